"""Behind a pooler in transaction mode, each transaction may get another server connection."""

import os
import shutil
import subprocess
from contextlib import ExitStack, contextmanager, suppress

import psycopg
import pytest
from sqlalchemy import make_url

from harness import steady
from processes import free_port, wait_until
from stack.custom import CustomStack, unprivileged, unprivileged_folder

WITH_TABLES = ["records", "calculations", "reporting", "gateway"]
POOL = 5
SESSION_STATE = """
    SELECT statement FROM pg_prepared_statements
    UNION ALL SELECT statement FROM pg_cursors WHERE is_holdable
    UNION ALL SELECT locktype FROM pg_locks WHERE locktype = 'advisory' AND pid = pg_backend_pid()
    UNION ALL SELECT name FROM pg_settings WHERE source = 'session' AND setting <> reset_val
    UNION ALL SELECT relname FROM pg_class WHERE relnamespace = pg_my_temp_schema()
    UNION ALL SELECT pg_listening_channels()
"""


@pytest.fixture(scope="module")
def program():
    found = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if not found:
        missing = "This needs PgBouncer. On Debian or Ubuntu: apt-get install pgbouncer"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(missing)
    return found


@pytest.fixture
def pooled(program, stack, tmp_path):
    """The URL of an empty database for each service, through PgBouncer."""
    direct = {service: make_url(stack.create_database()) for service in WITH_TABLES}
    port = free_port()
    urls = {s: url.set(port=port).render_as_string(False) for s, url in direct.items()}
    with unprivileged_folder() as folder, (tmp_path / "pgbouncer.log").open("w") as log:
        settings = [
            "[databases]",
            f"* = host=127.0.0.1 port={direct['records'].port}",
            "[pgbouncer]",
            "listen_addr = 127.0.0.1",
            f"listen_port = {port}",
            "unix_socket_dir =",
            "auth_type = scram-sha-256",
            "auth_file = users",
            "pool_mode = transaction",
            f"default_pool_size = {POOL}",
            # Otherwise a quiet client keeps getting the same connection, and nothing shows.
            "server_round_robin = 1",
        ]
        users = [f'"{url.username}" "{url.password}"' for url in direct.values()]
        for name, lines in (("pgbouncer.ini", settings), ("users", users)):
            (folder / name).write_text("\n".join([*lines, ""]))
            (folder / name).chmod(0o644)
        command = [program, "pgbouncer.ini"]
        with subprocess.Popen(command, cwd=folder, stderr=log, **unprivileged()) as pooler:
            try:
                wait_until(lambda: admits(urls["records"]))
                yield urls
            finally:
                pooler.kill()


def admits(url):
    with suppress(psycopg.OperationalError), psycopg.connect(url):
        return True


@contextmanager
def whole_pool(url):
    """A transaction on each of the pooler's connections to the server."""
    with ExitStack() as held:
        clients = [held.enter_context(psycopg.connect(url)) for _ in range(POOL)]
        backends = {client.execute("SELECT pg_backend_pid()").fetchone() for client in clients}
        assert len(backends) == POOL
        yield clients


def test_the_services_work_through_pgbouncer_and_leave_nothing_in_a_session(
    pooled, stack, tmp_path
):
    def changes(service):
        kafka = {"kafka_servers": stack.kafka_servers, "kafka_topic_prefix": "pooled"}
        return kafka | {"kafka_partitions": 1, "database_url": pooled.get(service, "")}

    for url in pooled.values():
        with whole_pool(url):
            pass
    services = CustomStack(tmp_path / "stack", changes)
    with services.services_only() as product:
        product.describe(**product.plant_file())
        readings = steady("TI-101", "2026-04-01T00:00", "2026-04-01T12:00", 1500)
        answers = [product.request("POST", "readings", json={"readings": [r]}) for r in readings]
        assert [answer.text for answer in answers if answer.is_error] == []
        assert {finding["value"] for finding in product.findings(None, "exceedance")} == {1500}
        assert product.pdf(product.report("iii-semiannual", "2026-04")).startswith(b"%PDF")
        # These two read through cursors on the server.
        assert product.call("POST", "verification", json={})["ok"]
        whole = {"upto": product.call("GET", "checkpoint")["size"]}
        backup = product.request("GET", f"/v1/ledgers/{product.plant}/backup", params=whole)
        assert len(backup.text.splitlines()) > len(readings)

    for service, url in pooled.items():
        assert "Traceback" not in services.parts[f"{service}-0"].log_path.read_text()
        with whole_pool(url) as clients:
            assert [row for client in clients for row in client.execute(SESSION_STATE)] == []
