"""`docker compose up`, step by step as the images' entrypoints take it, on real servers."""

import subprocess
import sys

import psycopg
import pytest

from harness import steady
from paths import ROOT
from processes import wait_until
from stack.containers import Kafka, Postgres, Services
from stack.custom import unprivileged_folder

WITH_TABLES = ["records", "calculations", "reporting", "gateway"]


@pytest.fixture
def volumes(tmp_path):
    script, volumes = ROOT / "infra" / "docker" / "make_secrets.py", tmp_path / "volumes"
    volumes.mkdir()
    subprocess.run([sys.executable, script, volumes], check=True)
    return volumes


@pytest.fixture
def postgres(stack_tools, volumes):
    with unprivileged_folder() as folder:
        postgres = Postgres(folder, volumes / "postgres")
        postgres.initialise()
        yield postgres


def first_start(postgres):
    with postgres.temporary_server():
        done = postgres.run_scripts()
        assert done.returncode == 0, done.stderr
        assert postgres.health().returncode == 1


def is_healthy(container):
    return container.health().returncode == 0


def test_each_service_gets_a_database_that_only_its_password_opens(postgres, volumes):
    first_start(postgres)
    with postgres.server():
        assert is_healthy(postgres)
        for service in WITH_TABLES:
            password = (volumes / service / "ventledger_database_password").read_text()
            server = f"postgresql://{service}:{password}@127.0.0.1:{postgres.port}"
            with psycopg.connect(f"{server}/{service}") as own:
                own.execute("CREATE TABLE kept (n int)")
            for other in {*WITH_TABLES, "postgres"} - {service}:
                with pytest.raises(psycopg.OperationalError, match="permission denied"):
                    psycopg.connect(f"{server}/{other}")
            assert password not in (postgres.secrets.parent / "log").read_text()


def test_the_health_check_logs_in_and_says_how_to_mend_the_roles(postgres):
    def assert_mended_by_the_advice():
        health = postgres.health()
        assert health.returncode == 1
        assert "password authentication failed" in health.stderr
        advice = health.stderr.partition("docker compose exec postgres ")[2]
        assert postgres.execute(*postgres.here(advice).split()).stderr == ""
        assert is_healthy(postgres)

    # A first start that was interrupted: the entrypoint never runs the scripts again.
    with postgres.server():
        assert_mended_by_the_advice()
        for service, password in zip(WITH_TABLES, ["NULL", "'other'"] * 2, strict=True):
            postgres.execute("psql", f"--command=ALTER ROLE {service} PASSWORD {password}")
            assert_mended_by_the_advice()


def test_a_missing_password_stops_the_set_up(postgres):
    (postgres.secrets / "gateway").unlink()
    with postgres.temporary_server():
        done = postgres.run_scripts()
    assert done.returncode != 0
    assert "secrets/gateway" in done.stderr


def test_the_stack_comes_up_and_records_a_post(postgres, volumes, tmp_path):
    first_start(postgres)
    kafka = Kafka(tmp_path / "kafka")
    done = kafka.set_up()
    assert done.returncode == 0, done.stdout + done.stderr
    again = kafka.set_up()
    assert again.returncode == 0 or "already formatted" in again.stdout + again.stderr
    assert not is_healthy(kafka)
    with postgres.server(), kafka.server():
        wait_until(lambda: is_healthy(postgres) and is_healthy(kafka))
        with Services(tmp_path / "stack", volumes, kafka, postgres).services_only() as product:
            product.describe(**product.plant_file())
            product.post(steady("TI-101", "2026-04-01T00:00", "2026-04-01T03:00", 1500))
            assert [finding["value"] for finding in product.findings(None, "exceedance")] == [1500]
