"""Apache Kafka as one KRaft node, both broker and controller."""

import base64
import re
import socket
import struct
import uuid
from dataclasses import dataclass, field
from pathlib import Path

from infra.stack._files import LOOPBACK, private_folder, remembered, remembered_port, write_private
from infra.stack._jars import fetch_jars, find_java, jars_folder
from infra.stack._part import Part, inherited_environment

# A small heap and the quick compiler alone: the broker shares its cores with everything else.
_JAVA_OPTIONS = (
    "-Xms64m",
    "-Xmx512m",
    "-XX:+UseSerialGC",
    "-XX:TieredStopAtLevel=1",
    "-XX:-UsePerfData",
    "-XX:+ExitOnOutOfMemoryError",
    "-Djava.awt.headless=true",
    "-Djava.net.preferIPv4Stack=true",
    "-Djava.io.tmpdir=tmp",
    "-Dorg.slf4j.simpleLogger.showDateTime=true",
    "-Dorg.slf4j.simpleLogger.dateTimeFormat=yyyy-MM-dd'T'HH:mm:ss.SSSXXX",
)

_PROPERTIES = {
    "process.roles": "broker,controller",
    "node.id": "1",
    "controller.listener.names": "CONTROLLER",
    "inter.broker.listener.name": "PLAINTEXT",
    "listener.security.protocol.map": "PLAINTEXT:PLAINTEXT,CONTROLLER:PLAINTEXT,SASL_SSL:SASL_SSL",
    "log.dirs": "data",
    "auto.create.topics.enable": "false",
    "group.initial.rebalance.delay.ms": "0",
    "offsets.topic.num.partitions": "2",
    "offsets.topic.replication.factor": "1",
    "transaction.state.log.num.partitions": "2",
    "transaction.state.log.replication.factor": "1",
    "transaction.state.log.min.isr": "1",
    "share.coordinator.state.topic.replication.factor": "1",
    "share.coordinator.state.topic.min.isr": "1",
    "log.cleaner.dedupe.buffer.size": str(8 * 2**20),
    "num.network.threads": "2",
    "num.io.threads": "4",
    # After a crash the broker cannot register again until its old session has run out.
    "broker.heartbeat.interval.ms": "500",
    "broker.session.timeout.ms": "4000",
}

_AUTHORIZER = "org.apache.kafka.metadata.authorizer.StandardAuthorizer"

# Metadata (key 3) version 4, correlation id 1, no client id, no topics, no topic creation.
_METADATA_REQUEST = struct.pack(">ihhihi?", 15, 3, 4, 1, -1, 0, False)
_METADATA_HEAD = struct.Struct(">iiii")  # size, correlation id, throttle time, brokers


@dataclass(frozen=True)
class SaslListener:
    """A SASL_SSL listener that takes PLAIN, SCRAM-SHA-256 and SCRAM-SHA-512.

    `keystore` is a PEM file (a PKCS8 key, then its certificates), or else a PKCS12 file with its
    `keystore_password`. The SCRAM user is stored when the broker first starts in its folder.

    With `restricted` users, who have the same password, the broker enforces ACLs: they may do only
    what one allows. `user`, and whoever comes by the plain listener, may do anything.
    """

    keystore: Path
    user: str
    password: str = field(repr=False)
    keystore_password: str | None = field(default=None, repr=False)
    restricted: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        # These pass through JAAS and StorageTool, whose quoting rules differ.
        if not all(re.fullmatch(r"[\w.-]+", t, re.ASCII) for t in (*self._users, self.password)):
            raise ValueError("Use only letters, digits, '.', '_' and '-' in the user and password.")

    @property
    def _users(self) -> tuple[str, ...]:
        return self.user, *self.restricted

    def properties(self) -> dict[str, str]:
        prefix, modules = "listener.name.sasl_ssl", "org.apache.kafka.common.security"
        scram = f"{modules}.scram.ScramLoginModule required;"
        logins = " ".join(f'"user_{user}"="{self.password}"' for user in self._users)
        plain = f"{modules}.plain.PlainLoginModule required {logins};"
        properties = {
            "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-256,SCRAM-SHA-512",
            f"{prefix}.plain.sasl.jaas.config": plain,
            f"{prefix}.scram-sha-256.sasl.jaas.config": scram,
            f"{prefix}.scram-sha-512.sasl.jaas.config": scram,
            "ssl.keystore.location": str(self.keystore.resolve()),
            "ssl.keystore.type": "PEM" if self.keystore_password is None else "PKCS12",
        }
        if self.keystore_password is not None:
            properties["ssl.keystore.password"] = self.keystore_password
        if self.restricted:
            properties["authorizer.class.name"] = _AUTHORIZER
            properties["super.users"] = f"User:ANONYMOUS;User:{self.user}"
        return properties

    def format_options(self) -> list[str]:
        return [
            word
            for user in self._users
            for bits in (256, 512)
            for word in ("-S", f"SCRAM-SHA-{bits}=[name={user},password={self.password}]")
        ]


class Kafka(Part):
    def __init__(self, folder: Path, sasl: SaslListener | None = None) -> None:
        super().__init__(folder, "kafka", remembered_port(folder, "kafka"))
        self._home = folder / "kafka"
        self._sasl = sasl
        self._listeners = {
            "PLAINTEXT": self.port,
            "CONTROLLER": remembered_port(folder, "kafka-controller"),
        }
        if sasl:
            self._listeners["SASL_SSL"] = remembered_port(folder, "kafka-sasl")

    def address(self, listener: str = "PLAINTEXT") -> str:
        return f"{LOOPBACK}:{self._listeners[listener]}"

    def _ports(self) -> list[int]:
        return list(self._listeners.values())

    def _properties(self) -> dict[str, str]:
        listeners = ",".join(f"{name}://{self.address(name)}" for name in self._listeners)
        addresses = {
            "listeners": listeners,
            "advertised.listeners": listeners,
            "controller.quorum.voters": f"1@{self.address('CONTROLLER')}",
        }
        return _PROPERTIES | addresses | (self._sasl.properties() if self._sasl else {})

    def _settings(self) -> object:
        return [self._properties(), jars_folder().name]

    def _launch(self) -> None:
        java = [find_java() or "java", *_JAVA_OPTIONS, "-cp", f"{fetch_jars()}/*"]
        lines = (f"{key}={_escaped(value)}\n" for key, value in self._properties().items())
        write_private(self._home / "server.properties", "".join(lines))
        # Each start unpacks the native compression libraries here, and a crash leaves them.
        for leftover in private_folder(self._home / "tmp").iterdir():
            leftover.unlink()
        environment = inherited_environment()
        if not (self._home / "data" / "meta.properties").exists():
            cluster = remembered(self._home / "cluster-id", _cluster_id)
            tool = ["kafka.tools.StorageTool", "format", "--config", "server.properties"]
            users = self._sasl.format_options() if self._sasl else []
            command = [*java, *tool, f"--cluster-id={cluster}", *users]
            self._set_up(command, environment, cwd=self._home)
        self._spawn([*java, "kafka.Kafka", "server.properties"], environment, cwd=self._home)

    def _answers(self) -> bool:
        """A broker lists itself only once the controller lets it lead partitions."""
        try:
            with socket.create_connection((LOOPBACK, self.port), timeout=2) as connection:
                connection.sendall(_METADATA_REQUEST)
                with connection.makefile("rb") as answer:
                    *_, brokers = _METADATA_HEAD.unpack(answer.read(_METADATA_HEAD.size))
        except (OSError, struct.error):
            return False
        return bool(brokers)


def _cluster_id() -> str:
    return base64.urlsafe_b64encode(uuid.uuid4().bytes).decode().rstrip("=")


def _escaped(value: str) -> str:
    """Java reads properties as Latin-1, with backslash escapes in UTF-16 units."""

    def units(match: re.Match[str]) -> str:
        return "\\u" + match[0].encode("utf-16-be").hex(" ", 2).replace(" ", "\\u")

    return re.sub(r"[^ -~]|\\", units, value)
