"""The topics, and what each service does with them. The AsyncAPI file is generated from this."""

from enum import Enum
from typing import Literal, NamedTuple

_HOUR_MS = 3_600_000


class Topic(Enum):
    """Kafka only carries: nothing is lost when a message expires."""

    SUBMITTED = "submitted", _HOUR_MS
    ANSWERS = "answers", _HOUR_MS
    RECORDED = "recorded", 24 * _HOUR_MS
    PULSE = "pulse", _HOUR_MS, 1

    def __init__(self, suffix: str, retention_ms: int, partitions: int | None = None) -> None:
        self.suffix, self.retention_ms, self.partitions = suffix, retention_ms, partitions

    def address(self, prefix: str) -> str:
        return f"{prefix}.{self.suffix}"


class Right(NamedTuple):
    """In the words of Kafka's ACLs."""

    operation: Literal["Read", "Write", "Create"]
    resource: Literal["topic", "group"]
    name: str

    def __str__(self) -> str:
        return f"{self.operation} on the {self.resource} {self.name}"


class Use(NamedTuple):
    writes: tuple[Topic, ...]
    reads: tuple[Topic, ...]
    shares: Topic | None = None
    """The one that its replicas read as a group, which is named after the service."""

    @property
    def topics(self) -> list[Topic]:
        return [topic for topic in Topic if topic in (*self.writes, *self.reads)]

    def topic_rights(self, prefix: str) -> list[Right]:
        return [
            *(Right("Write", "topic", topic.address(prefix)) for topic in self.writes),
            *(Right("Read", "topic", topic.address(prefix)) for topic in self.reads),
        ]


CLIENT = Use(writes=(Topic.SUBMITTED, Topic.PULSE), reads=(Topic.ANSWERS,))
"""Whatever submits events, and waits for the answer."""

_FOLLOWER = Use(CLIENT.writes, (*CLIENT.reads, Topic.RECORDED), shares=Topic.RECORDED)

USES = {
    "gateway": CLIENT,
    "ingestion": CLIENT,
    "records": Use(
        writes=(Topic.ANSWERS, Topic.RECORDED, Topic.PULSE),
        reads=(Topic.SUBMITTED,),
        shares=Topic.SUBMITTED,
    ),
    "calculations": _FOLLOWER,
    "reporting": _FOLLOWER,
}


def group_id(service: str, prefix: str) -> str:
    return f"{prefix}.{service}"


def rights_of(service: str, prefix: str) -> list[Right]:
    """All that it needs once its topics exist."""
    use = USES[service]
    groups = [Right("Read", "group", group_id(service, prefix))] if use.shares else []
    return use.topic_rights(prefix) + groups
