"""A producer whose every send is checked, and whether Kafka can be used now."""

import logging
import time
from collections.abc import Iterable
from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from kafka import KafkaAdminClient, KafkaProducer
from kafka.errors import KafkaError, TopicAuthorizationFailedError

from ventledger_bus._pulse import SILENCE_SECONDS, Pulse
from ventledger_bus.kafka._admission import admit, denial
from ventledger_bus.kafka._settings import KafkaSettings
from ventledger_bus.kafka._topics import CLIENT, USES, Right, Topic
from ventledger_contracts.errors import Unavailable

_AWAY = "Kafka cannot be reached; send this again shortly"
_IN_FLIGHT = 16
_SEND_SECONDS = 15

_log = logging.getLogger("ventledger")


class Outgoing(NamedTuple):
    value: bytes
    headers: list[tuple[str, bytes]] | None = None


class _Producer(KafkaProducer):  # type: ignore[misc]
    def flush(self, timeout: float | None = None) -> None:
        """Only `close` flushes. If that raised, as it does when the broker is gone, the sender
        would run on, to deliver later what was reported as failed."""
        with suppress(KafkaError):
            super().flush(timeout)


class Broker:
    """The producer is replaced after any outage, so that none of its state outlives one."""

    def __init__(self, settings: KafkaSettings, service: str) -> None:
        self.settings, self.service = settings, service
        self.options = settings.client_options() | {"client_id": f"ventledger-{service}"}
        self.generation = 0
        self._producer: Any = None
        self._denial: str | None = None
        self.pulse = Pulse("Kafka", self._probe)

    def name(self, topic: Topic) -> str:
        return topic.address(self.settings.kafka_topic_prefix)

    @property
    def is_up(self) -> bool:
        return self._producer is not None and self.pulse.is_up

    def require(self) -> None:
        if not self.is_up:
            raise Unavailable(self._denial or _AWAY)

    def send(
        self, topic: Topic, key: str, messages: Iterable[Outgoing], partition: int | None = None
    ) -> None:
        """In order, and returns once every in-sync replica has them all."""
        producer, name, pending = self._producer, self.name(topic), iter(messages)
        if producer is None or not self.is_up:
            raise Unavailable(self._denial or _AWAY)
        try:
            # The library's buffer has no bound, so a large batch goes a few parts at a time.
            while futures := [
                producer.send(name, value, key.encode(), headers, partition)
                for value, headers in islice(pending, _IN_FLIGHT)
            ]:
                for future in futures:
                    self._await(future)
        except TopicAuthorizationFailedError as error:
            self.check_rights_again()
            raise Unavailable(denial(self.service, [Right("Write", "topic", name)])) from error
        # A producer that the pulse discards during a send raises the last two.
        except (KafkaError, OSError, RuntimeError) as error:
            raise Unavailable(f"Kafka did not take the message ({error!r}); send again") from error

    def check_rights_again(self) -> None:
        """For when one was taken away. The pulse looks before it makes another producer."""
        self._discard_producer()

    def close(self) -> None:
        self.pulse.stop()
        self._discard_producer()

    def _await(self, future: Any) -> None:
        deadline = time.monotonic() + _SEND_SECONDS
        while not future.is_done and time.monotonic() < deadline:
            self.require()
            with suppress(KafkaError):
                future.get(timeout=0.2)
        future.get(timeout=0)

    def _probe(self) -> None:
        try:
            if (producer := self._producer) is None:
                self._admit()
                self._producer = producer = self._new_producer()
                self.generation += 1
            producer.send(self.name(Topic.PULSE), b"", partition=0).get(SILENCE_SECONDS)
        except Exception:
            self._discard_producer()
            raise

    def _new_producer(self) -> Any:
        return _Producer(
            **self.options,
            acks="all",
            enable_idempotence=True,
            allow_auto_create_topics=False,
            max_block_ms=3000,
            delivery_timeout_ms=_SEND_SECONDS * 1000,
            metrics_enabled=False,
        )

    def _discard_producer(self) -> None:
        producer, self._producer = self._producer, None
        if producer is not None:
            producer.close(timeout=0)

    def _admit(self) -> None:
        before, lacking = self._denial, []
        try:
            with KafkaAdminClient(**self.options) as admin:
                lacking = admit(admin, self.settings, USES.get(self.service, CLIENT))
        finally:
            self._denial = denial(self.service, lacking) if lacking else None
        if self._denial:
            # The pulse logs only the first reason of an outage.
            if self._denial != before:
                _log.error("%s", self._denial)
            raise Unavailable(self._denial)
