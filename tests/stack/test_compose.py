"""What can be checked of the Docker stack without an engine."""

import re
import shutil
import subprocess
import sys
import threading
import tomllib
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from cryptography.hazmat.primitives.serialization import load_pem_private_key
from infra.stack import SERVICES, Stack

from paths import ROOT
from stack.containers import COMPOSE, CONTAINERS

SERVERS = sorted(set(CONTAINERS) - {"secrets"})
DOCKERFILE = (ROOT / "Dockerfile").read_text()
POSTGRES_DOCKERFILE = (ROOT / "infra" / "docker" / "postgres.Dockerfile").read_text()
WITH_TABLES = ["records", "calculations", "reporting", "gateway"]


def run_script(in_image, *arguments):
    script = ROOT / "infra" / "docker" / Path(in_image).name
    assert re.search(rf"COPY .*infra/docker/{script.name} .*{Path(in_image).parent}/\n", DOCKERFILE)
    return subprocess.run([sys.executable, script, *arguments], capture_output=True, text=True)


def make_secrets(folder):
    return run_script(CONTAINERS["secrets"]["entrypoint"][1], folder)


def contents(folder):
    return {str(path.relative_to(folder)): path.read_text() for path in folder.glob("*/*")}


@pytest.fixture
def volumes(tmp_path):
    assert make_secrets(tmp_path).returncode == 0
    return tmp_path


def test_only_the_gateway_is_published_and_on_loopback_by_default():
    assert [name for name in CONTAINERS if "ports" in CONTAINERS[name]] == ["gateway"]
    [published] = CONTAINERS["gateway"]["ports"]
    assert re.sub(r"\$\{\w+:-(.*?)\}", r"\1", published) == "127.0.0.1:8000:8000"
    assert COMPOSE["networks"]["inside"]["internal"]
    reach_out = {name for name in SERVERS if CONTAINERS[name]["networks"] != ["inside"]}
    assert reach_out == {"gateway", "calculations"}


def test_images_are_pinned_and_kafka_is_the_version_that_the_tests_run():
    images = [container["image"] for container in CONTAINERS.values() if "image" in container]
    images += re.findall(r"FROM (\S+:\S+)", DOCKERFILE + POSTGRES_DOCKERFILE)
    assert len(images) == 3
    assert all(re.search(r":\d+\.\d+", image) for image in images)
    pom = (ROOT / "infra" / "kafka" / "pom.xml").read_text()
    version = re.search(r"kafka_2\.13</artifactId>\s*<version>(.*?)<", pom)[1]
    assert CONTAINERS["kafka"]["image"] == f"apache/kafka:{version}"


@pytest.mark.parametrize("name", SERVERS)
def test_a_server_is_checked_restarted_and_unprivileged(name):
    container = CONTAINERS[name]
    assert container["healthcheck"]["test"][0] == "CMD"
    assert container["restart"] == "unless-stopped"
    assert container["cap_drop"] == ["ALL"]
    assert container.get("user") == ("postgres" if name == "postgres" else None)


def test_the_image_runs_as_an_ordinary_user_with_the_pinned_libraries():
    assert re.findall(r"^USER (.*)", DOCKERFILE, re.MULTILINE) == ["10001:10001"]
    assert "--constraint constraints.txt" in DOCKERFILE


def test_the_build_sees_every_package_and_nothing_private():
    rules = [r for r in (ROOT / ".dockerignore").read_text().splitlines() if not r.startswith("#")]
    assert rules[0] == "*"
    admitted = [rule[1:] for rule in rules if rule.startswith("!")]
    lines = re.findall(r"^COPY (?!--from)(?:--\S+ )?(.*) \S+$", DOCKERFILE, re.MULTILINE)
    copied = " ".join(lines).split()
    for source in copied:
        assert (ROOT / source).exists()
        assert any(Path(source).is_relative_to(path) for path in admitted)
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["hatch"]["build"]
    for package in wheel["targets"]["wheel"]["packages"]:
        assert Path(package).parts[0] in copied


def test_data_lies_in_named_volumes():
    kafka = CONTAINERS["kafka"]
    assert f"kafka:{kafka['environment']['KAFKA_LOG_DIRS']}" in kafka["volumes"]
    # From version 18 the image keeps its data elsewhere.
    assert int(re.search(r"FROM postgres:(\d+)", POSTGRES_DOCKERFILE)[1]) < 18
    assert "postgres:/var/lib/postgresql/data" in CONTAINERS["postgres"]["volumes"]
    mounted = {mount.split(":")[0] for c in CONTAINERS.values() for mount in c["volumes"]}
    # No file of the checkout, which a container's user may be unable to read.
    assert mounted == set(COMPOSE["volumes"])


@pytest.mark.parametrize("name", [*SERVICES, "postgres"])
def test_a_container_sees_only_its_own_secrets(name):
    container = CONTAINERS[name]
    mounts = [mount for mount in container["volumes"] if mount.startswith("secrets-")]
    assert mounts == [f"secrets-{name}:/secrets:ro"]
    assert f"secrets-{name}:/secrets/{name}" in CONTAINERS["secrets"]["volumes"]
    assert container["depends_on"]["secrets"] == {"condition": "service_completed_successfully"}


@pytest.mark.parametrize("service", SERVICES)
def test_a_service_has_the_settings_that_make_up_gives_it(service, volumes):
    container = CONTAINERS[service]
    assert container["command"] == ["run", service, "--host", "0.0.0.0", "--port", "8000"]
    environment = container["environment"]
    files = {path.name for path in (volumes / service).iterdir()}
    if service == "records":
        files.remove(environment["VENTLEDGER_SIGNING_KEY_FILE"].removeprefix("/secrets/"))
    if service in WITH_TABLES:
        files.remove("ventledger_database_password")
        url = urlsplit(environment["VENTLEDGER_DATABASE_URL"])
        assert (url.username, url.password, url.path) == (service, None, f"/{service}")
    assert files == {"ventledger_service_secret"}
    given = set(environment) - {"VENTLEDGER_SECRETS_DIR"} | {"VENTLEDGER_SERVICE_SECRET"}
    assert given == set(Stack(volumes / "stack").settings(service))
    for other in SERVICES:
        address = f"http://{other}:8000"
        assert environment.get(f"VENTLEDGER_{other.upper()}_URL", address) == address


def test_secrets_are_long_and_shared_only_where_they_must_be(volumes):
    found = contents(volumes)
    [shared] = {found[f"{service}/ventledger_service_secret"] for service in SERVICES}
    passwords = {found[f"postgres/{role}"] for role in [*WITH_TABLES, "postgres"]}
    assert len({shared, *passwords}) == 6
    assert min(map(len, {shared, *passwords})) >= 32
    key = load_pem_private_key(found["records/signing-key.pem"].encode(), None)
    assert isinstance(key, Ed25519PrivateKey)


def test_a_later_start_keeps_the_secrets_and_restores_a_lost_copy(volumes):
    before = contents(volumes)
    shutil.rmtree(volumes / "gateway")
    assert make_secrets(volumes).returncode == 0
    assert contents(volumes) == before


def test_a_lost_signing_key_is_not_quietly_replaced(volumes):
    shutil.rmtree(volumes / "records")
    done = make_secrets(volumes)
    assert done.returncode == 1
    assert "Restore signing-key.pem" in done.stderr
    assert not (volumes / "records").exists()


def test_copies_that_differ_are_named(volumes):
    (volumes / "postgres" / "gateway").unlink()
    (volumes / "postgres" / "gateway").write_text("changed")
    done = make_secrets(volumes)
    assert done.returncode == 1
    assert "gateway/ventledger_database_password" in done.stderr


@pytest.mark.parametrize(("status", "exit_code"), [(200, 0), (503, 1)])
def test_the_health_check_follows_readiness(status, exit_code):
    class Service(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(status if self.path == "/readyz" else 404)
            self.end_headers()

    script = CONTAINERS["gateway"]["healthcheck"]["test"][2]
    with HTTPServer(("127.0.0.1", 0), Service) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        assert run_script(script, str(server.server_port)).returncode == exit_code
    assert "No answer" in run_script(script, str(server.server_port)).stderr
