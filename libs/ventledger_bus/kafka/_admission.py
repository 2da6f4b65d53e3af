"""Before a service uses Kafka: its topics are there, and it has its rights on them."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from kafka.errors import (
    TopicAlreadyExistsError,
    TopicAuthorizationFailedError,
    UnknownTopicOrPartitionError,
)

from ventledger_bus.kafka._settings import KafkaSettings
from ventledger_bus.kafka._topics import Right, Topic, Use


def admit(admin: Any, settings: KafkaSettings, use: Use) -> list[Right]:
    """Creates those of its topics that are missing, and gives the rights that it lacks."""
    prefix = settings.kafka_topic_prefix
    topics = {topic.address(prefix): topic for topic in use.topics}
    lacking = []
    for found in admin.describe_topics(list(topics)):
        if found["error_code"] == UnknownTopicOrPartitionError.errno:
            try:
                _create(admin, settings, topics[found["name"]])
            except TopicAuthorizationFailedError:
                lacking.append(Right("Create", "topic", found["name"]))
    return [*_withheld(admin.describe_topics(list(topics)), use.topic_rights(prefix)), *lacking]


def denial(service: str, rights: Sequence[Right]) -> str:
    are_missing = any(right.operation == "Create" for right in rights)
    remedy = "grant that to its Kafka user" + (", or create the topics" if are_missing else "")
    return f"Kafka denies {service} {', '.join(map(str, rights))}; {remedy}"


def _create(admin: Any, settings: KafkaSettings, topic: Topic) -> None:
    name, retention = topic.address(settings.kafka_topic_prefix), str(topic.retention_ms)
    options = {
        "num_partitions": topic.partitions or settings.kafka_partitions,
        "replication_factor": settings.kafka_replication_factor or -1,
        "configs": {"retention.ms": retention, "segment.ms": retention},
    }
    with suppress(TopicAlreadyExistsError):
        admin.create_topics({name: options})
    admin.wait_for_topics([name])


def _withheld(described: Sequence[Any], rights: Sequence[Right]) -> Iterator[Right]:
    topics = {topic["name"]: topic for topic in described}
    for right in rights:
        topic = topics[right.name]
        allowed = topic.get("authorized_operations") or ()
        is_hidden = topic["error_code"] == TopicAuthorizationFailedError.errno
        # It was described, so a list without DESCRIBE is from a broker that does not fill it in.
        if is_hidden or ("DESCRIBE" in allowed and right.operation.upper() not in allowed):
            yield right
