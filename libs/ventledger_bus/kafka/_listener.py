"""Reads a topic on a thread of its own, for as long as the service runs."""

import logging
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any
from zlib import crc32

from kafka import KafkaConsumer, TopicPartition
from kafka.errors import GroupAuthorizationFailedError, KafkaError, TopicAuthorizationFailedError

from ventledger_bus.kafka._admission import denial
from ventledger_bus.kafka._broker import Broker
from ventledger_bus.kafka._topics import Right, Topic, group_id
from ventledger_contracts.errors import Unavailable

_log = logging.getLogger("ventledger")


class Listener:
    """With a `group`, replicas share the partitions, and offsets are committed after handling.

    Without one it reads a single partition, picked by `name`, from its end.
    """

    def __init__(
        self,
        broker: Broker,
        topic: Topic,
        handle: Callable[[Any], None],
        *,
        group: str | None = None,
        name: str = "",
    ) -> None:
        self._broker, self._topic, self._handle = broker, broker.name(topic), handle
        self._group = group and group_id(group, broker.settings.kafka_topic_prefix)
        self._name = name
        self._stop = threading.Event()
        self._is_reading = False
        self._denial: str | None = None
        self.partition = 0
        self._thread = threading.Thread(target=self._run, name=self._topic, daemon=True)
        self._thread.start()

    def require(self) -> None:
        self._broker.require()
        if not self._is_reading:
            waiting = f"not yet reading {self._topic}; send this again shortly"
            raise Unavailable(self._denial or waiting)

    def close(self) -> None:
        """Leaves the group, so that the other replicas take over at once."""
        self._stop.set()
        self._thread.join(8)

    def _run(self) -> None:
        while not self._stop.wait(0.05):
            if self._broker.is_up:
                try:
                    self._read()
                except Exception as error:
                    self._report(error)
                    self._stop.wait(0.5)

    def _report(self, error: Exception) -> None:
        if isinstance(error, GroupAuthorizationFailedError) and self._group:
            if not self._denial:
                self._denial = denial(self._broker.service, [Right("Read", "group", self._group)])
                _log.error("%s", self._denial)
            return
        self._denial = None
        _log.warning("reading %s starts again after %r", self._topic, error)
        if isinstance(error, TopicAuthorizationFailedError):
            self._broker.check_rights_again()

    def _read(self) -> None:
        generation = self._broker.generation
        consumer = KafkaConsumer(
            **self._broker.options,
            group_id=self._group,
            enable_auto_commit=False,
            auto_offset_reset="earliest",
            allow_auto_create_topics=False,
            session_timeout_ms=6000,
            heartbeat_interval_ms=1000,
            max_poll_records=100,
            fetch_max_bytes=8 * 2**20,
            metrics_enabled=False,
        )
        try:
            self._join(consumer)
            while not self._stop.is_set() and generation == self._broker.generation:
                batches = consumer.poll(timeout_ms=500)
                if not self._is_reading and consumer.assignment():
                    self._is_reading, self._denial = True, None
                # In a group, poll is silent about a topic that Kafka now hides, or has deleted.
                if self._is_reading and not consumer.partitions_for_topic(self._topic):
                    self._broker.check_rights_again()
                    raise Unavailable("the broker no longer lists the topic")
                for records in batches.values():
                    for record in records:
                        self._handled(record)
                if batches and self._group:
                    # If this fails the records come again, which every handler allows.
                    consumer.commit_async()
        finally:
            self._is_reading = False
            with suppress(KafkaError):
                consumer.close(autocommit=False, timeout_ms=2000)

    def _join(self, consumer: Any) -> None:
        if self._group:
            consumer.subscribe([self._topic])
            return
        partitions = sorted(consumer.partitions_for_topic(self._topic))
        if not partitions:
            raise Unavailable("the broker does not list the topic yet")
        self.partition = partitions[crc32(self._name.encode()) % len(partitions)]
        own = TopicPartition(self._topic, self.partition)
        consumer.assign([own])
        consumer.seek(own, consumer.end_offsets([own], timeout_ms=3000)[own])
        self._is_reading = True

    def _handled(self, record: Any) -> None:
        try:
            self._handle(record)
        except Unavailable as error:
            _log.warning("%s, offset %d: %s", self._topic, record.offset, error)
        except Exception:
            # Nothing that is only in Kafka has been acknowledged, so going on loses nothing.
            where = self._topic, record.partition, record.offset
            _log.exception("skipped a message that cannot be read: %s-%d, offset %d", *where)
