"""Does outside containers what the Compose file and its images do inside them.

Only paths, hosts and ports are changed, to those of a test.
"""

import os
import re
import shlex
import shutil
import signal
import subprocess
from contextlib import contextmanager
from pathlib import Path

import yaml
from infra.stack import SERVICES
from infra.stack._jars import fetch_jars, find_java
from infra.stack._postgres import find_binaries

from paths import ROOT
from processes import free_port, wait_until
from stack.custom import CustomStack, unprivileged

COMPOSE = yaml.safe_load((ROOT / "docker-compose.yml").read_text())
CONTAINERS = COMPOSE["services"]


def translated(text, changes):
    return re.sub("|".join(map(re.escape, changes)), lambda found: str(changes[found[0]]), text)


class _Container:
    def __init__(self, name, folder, changes, **identity):
        self._described, self._folder, self._changes = CONTAINERS[name], folder, changes
        self._identity = identity
        given = self._described["environment"]
        self.environment = {key: translated(value, changes) for key, value in given.items()}
        self.environment["PATH"] = os.environ["PATH"]

    def here(self, text):
        return translated(text, self._changes)

    def execute(self, *command, environment=None):
        """As `docker exec`: what the entrypoint did to its own environment does not show."""
        options = {"capture_output": True, "text": True, "timeout": 120}
        return subprocess.run(command, **options, **self._options(environment))

    def health(self):
        _, *command = self._described["healthcheck"]["test"]
        return self.execute(*map(self.here, command))

    @contextmanager
    def _running(self, command, environment, stop):
        with (self._folder / "log").open("ab") as log:
            server = subprocess.Popen(command, stdout=log, stderr=log, **self._options(environment))
        try:
            yield
        finally:
            server.send_signal(stop)
            server.wait()

    def _options(self, environment):
        return {"env": environment or self.environment, "cwd": self._folder, **self._identity}


class Postgres(_Container):
    """The official image. `folder` stands for the root of its file system."""

    def __init__(self, folder, secrets):
        self.port, self.secrets = free_port(), folder / "secrets"
        self.scripts = folder / "docker-entrypoint-initdb.d"
        inside = ("/secrets", "/usr/local/bin", "/docker-entrypoint-initdb.d")
        changes = {path: f"{folder}{path}" for path in inside}
        super().__init__("postgres", folder, changes, **unprivileged())
        self.environment |= {
            "PATH": f"{find_binaries()}:{os.environ['PATH']}",
            "PGDATA": str(folder / "data"),
            "PGHOST": str(folder),
            "PGPORT": str(self.port),
            "PGUSER": "postgres",
        }
        shutil.copytree(secrets, self.secrets)
        build = self._described["build"]
        context = ROOT / build["context"]
        copies = r"^COPY --chmod=(\d+) (\S+) /(\S+)/$"
        for mode, name, to in re.findall(copies, (context / build["dockerfile"]).read_text(), re.M):
            (folder / to).mkdir(parents=True, exist_ok=True)
            Path(shutil.copy(context / name, folder / to)).chmod(int(mode, 8))

    def initialise(self):
        """The first thing that the entrypoint does with an empty volume."""
        environment = self._entrypoint_environment()
        options = shlex.split(environment["POSTGRES_INITDB_ARGS"])
        password = f"--pwfile={self.environment['POSTGRES_PASSWORD_FILE']}"
        done = self.execute("initdb", "--username=postgres", password, "--no-sync", *options)
        assert done.returncode == 0, done.stderr
        # Below initdb's own lines, which trust the socket and, unless told otherwise, loopback.
        with (self._folder / "data" / "pg_hba.conf").open("a") as rules:
            rules.write("host all all all scram-sha-256\n")

    def temporary_server(self):
        """The scripts run against this one, which has only its socket."""
        return self.server(listen="")

    def run_scripts(self):
        psql = ["psql", "--no-psqlrc", "--no-password", "--set=ON_ERROR_STOP=1"]
        files = [f"--file={script}" for script in sorted(self.scripts.glob("*.sql"))]
        return self.execute(*psql, *files, environment=self._entrypoint_environment())

    @contextmanager
    def server(self, listen="127.0.0.1"):
        places = [f"--listen_addresses={listen}", f"--unix_socket_directories={self._folder}"]
        command = [*self._described["command"], *places]
        with self._running(command, self._entrypoint_environment(), signal.SIGINT):
            wait_until(lambda: self.execute("pg_isready").returncode == 0)
            yield

    def _entrypoint_environment(self):
        """It reads each POSTGRES_X_FILE into POSTGRES_X, and unsets the first."""
        environment = dict(self.environment)
        for name in self.environment:
            if re.fullmatch(r"POSTGRES_\w+_FILE", name):
                environment[name.removesuffix("_FILE")] = Path(environment.pop(name)).read_text()
        return environment


class Kafka(_Container):
    """Apache's image, whose set-up is a class in the broker's own jar."""

    def __init__(self, folder):
        self.port = free_port()
        self.address = f"127.0.0.1:{self.port}"
        changes = {
            "//:9092": f"//{self.address}",
            "kafka:9092": self.address,
            "9092": self.port,
            "9093": free_port(),
            "/var/lib/kafka/data": folder / "data",
        }
        for name in ("data", "default", "mounted", "final"):
            (folder / name).mkdir(parents=True)
        super().__init__("kafka", folder, changes)
        heap = self.environment["KAFKA_HEAP_OPTS"].split()
        self._java = [find_java(), *heap, "-XX:TieredStopAtLevel=1", "-cp", f"{fetch_jars()}/*"]

    def set_up(self):
        """At every start. The image goes on if this succeeds, or says "already formatted"."""
        folders = [f"--{name}-configs-dir={name}" for name in ("default", "mounted", "final")]
        return self.execute(*self._java, "kafka.docker.KafkaDockerWrapper", "setup", *folders)

    def server(self):
        command = [*self._java, "kafka.Kafka", "final/server.properties"]
        return self._running(command, self.environment, signal.SIGKILL)


class Services(CustomStack):
    """With no setting but those of the Compose file, and each with its volume of secrets."""

    def __init__(self, folder, volumes, kafka, postgres):
        super().__init__(folder, None)
        self._volumes = volumes
        self._hosts = {"kafka:9092": kafka.address, "postgres:5432": f"127.0.0.1:{postgres.port}"}
        self._hosts |= {f"http://{service}:8000": self.urls(service)[0] for service in SERVICES}

    def settings(self, service):
        changes = self._hosts | {"/secrets": self._volumes / service}
        return {k: translated(v, changes) for k, v in CONTAINERS[service]["environment"].items()}
