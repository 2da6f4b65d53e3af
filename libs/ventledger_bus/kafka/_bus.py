"""The bus of a service that runs apart from records."""

import time
from collections.abc import Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any
from uuid import uuid4

import httpx
from pydantic import TypeAdapter

from ventledger_bus._correlation import CORRELATION_HEADER, correlation_id
from ventledger_bus._replicas import Replicas
from ventledger_bus.kafka._broker import Broker
from ventledger_bus.kafka._listener import Listener
from ventledger_bus.kafka._parts import Parts
from ventledger_bus.kafka._topics import Topic
from ventledger_contracts.errors import Problem, Refusal, Unavailable
from ventledger_contracts.ledger import Event, Guard, NewEvent, Query, Receipt, SignedCheckpoint
from ventledger_contracts.messages import Answer, EventPage, Submission

_QUERY = TypeAdapter(Query)
# Long enough for the group to replace a records replica that has died.
_PATIENCE_SECONDS = 12


class KafkaBus:
    def __init__(self, broker: Broker, records: Replicas, secret: str) -> None:
        self._broker, self._records = broker, records
        self._http = httpx.Client(
            headers={"Authorization": f"Bearer {secret}"}, timeout=8, trust_env=False
        )
        self._waiting: dict[str, Future[Answer]] = {}
        self._parts = Parts()
        self._answers = Listener(broker, Topic.ANSWERS, self._answered, name=uuid4().hex)

    def submit(
        self, plant: str, events: Sequence[NewEvent], guard: Guard | None = None
    ) -> list[Receipt]:
        self._answers.require()
        size = sum(len(event.data) + len(event.attachment) for event in events)
        patience = _PATIENCE_SECONDS + size / 2**20 + len(events) / 50
        submission = Submission(
            id=uuid4().hex,
            plant=plant,
            events=list(events),
            guard=guard,
            expires=datetime.now(UTC) + timedelta(seconds=patience),
            answer_partition=self._answers.partition,
            correlation_id=correlation_id.get(),
        )
        deadline = time.monotonic() + patience
        self._waiting[submission.id] = future = Future[Answer]()
        try:
            message = submission.model_dump_json().encode()
            self._broker.send(Topic.SUBMITTED, plant, Parts.of(message))
            answer = self._await(future, deadline)
        finally:
            del self._waiting[submission.id]
        if answer.problem:
            raise Refusal.from_problem(answer.problem)
        return answer.receipts

    def read(self, plant: str, query: Query) -> Iterator[Event]:
        while True:
            body = _QUERY.dump_python(query, mode="json")
            page = EventPage.model_validate_json(self._ask(plant, "events", body).content)
            yield from page.events
            if not page.more:
                return
            last = page.events[-1].position
            query = replace(
                query,
                after=query.after if query.newest_first else last,
                upto=last - 1 if query.newest_first else query.upto,
                limit=query.limit and query.limit - len(page.events),
            )

    def head(self, plant: str) -> int:
        return int(self._ask(plant, "head").content)

    def heads(self) -> dict[str, int]:
        return dict(self._ask(None, "heads").json())

    def checkpoint(self, plant: str, size: int) -> SignedCheckpoint:
        return SignedCheckpoint.model_validate_json(self._ask(plant, f"checkpoints/{size}").content)

    def require(self) -> None:
        self._answers.require()
        self.head("-")

    def close(self) -> None:
        self._answers.close()
        self._http.close()

    def _await(self, future: Future[Answer], deadline: float) -> Answer:
        while time.monotonic() < deadline:
            with suppress(TimeoutError):
                return future.result(0.2)
            self._broker.require()
        raise Unavailable("the records service did not answer in time; send this again")

    def _answered(self, record: Any) -> None:
        future = self._waiting.get(record.key.decode())
        if future and not future.done() and (message := self._parts.add(record)):
            future.set_result(Answer.model_validate_json(message))

    def _ask(self, plant: str | None, path: str, body: Any = None) -> httpx.Response:
        """Every one of these only reads, so another replica can be asked instead."""
        headers = {CORRELATION_HEADER: request} if (request := correlation_id.get()) else None
        path = f"bus/{plant}/{path}" if plant else f"bus/{path}"
        for url, _ in self._records.live(plant or "") or self._records.revived(plant or ""):
            with suppress(httpx.TransportError):
                method = "GET" if body is None else "POST"
                answer = self._http.request(method, f"{url}/{path}", json=body, headers=headers)
                if answer.status_code == httpx.codes.UNAUTHORIZED:
                    raise Unavailable("records refuses this service's secret; give both the same")
                if answer.is_error:
                    raise Refusal.from_problem(Problem.model_validate_json(answer.content))
                return answer
        raise self._records.unreachable()
