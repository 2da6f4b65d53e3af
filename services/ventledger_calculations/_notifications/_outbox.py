"""What each destination has been told, and what is on its way. A rebuild leaves these tables.

Transactions here are short: a replica holds a destination by a lease while it sends.
"""

from collections.abc import Iterator, Sequence
from collections.abc import Set as AbstractSet
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, field
from datetime import UTC
from typing import Any, NamedTuple
from uuid import uuid4

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Integer,
    MetaData,
    Table,
    Text,
    Update,
    bindparam,
    select,
)

from ventledger_contracts.notifications import Notification
from ventledger_series import SECOND, micros, moment
from ventledger_service import Database, Now, upsert

_LEASE = 300 * SECOND
_RETRY_MINUTES = (1, 5, 15, 30, 60, 120, 240)

metadata = MetaData()
# `looked_at` is the state of the plant that was last searched for news; empty before the first.
destinations = Table(
    "destinations",
    metadata,
    Column("destination", Text, primary_key=True),
    Column("looked_at", Text, nullable=False),
    Column("holder", Text),
    Column("held_until", BigInteger),
    Column("delivered_at", BigInteger),
    Column("trouble", Text),
)
told = Table(
    "told",
    metadata,
    Column("destination", Text, primary_key=True),
    Column("key", Text, primary_key=True),
)
messages = Table(
    "messages",
    metadata,
    Column("destination", Text, primary_key=True),
    Column("id", Text, primary_key=True),
    Column("body", Text, nullable=False),
    Column("attempts", Integer, nullable=False),
    Column("due", BigInteger, nullable=False),
    Column("error", Text),
)


class Held(Exception):
    """Another replica is at work on the destination."""


class Message(NamedTuple):
    id: str
    body: str
    attempts: int = 0

    @classmethod
    def of(cls, notification: Notification) -> "Message":
        return cls(f"msg_{uuid4().hex}", notification.model_dump_json())


@dataclass(frozen=True)
class Outbox:
    database: Database
    destination: str
    now: Now
    _holder: str = field(default_factory=lambda: uuid4().hex)

    @contextmanager
    def held(self) -> Iterator[None]:
        with self._writing() as connection:
            state = self._state(connection)
            # A lease from far ahead was taken with a wrong clock.
            if state and state.holder and 0 < state.held_until - micros(self.now()) < 2 * _LEASE:
                raise Held
            row = {"destination": self.destination, "looked_at": state.looked_at if state else ""}
            lease = {"holder": self._holder, "held_until": micros(self.now()) + _LEASE}
            upsert(connection, destinations, [row | lease])
        try:
            yield
        finally:
            with self._writing() as connection:
                connection.execute(self._own().values(holder=None))

    def looked_at(self) -> str:
        with self.database.reading() as connection:
            return state.looked_at if (state := self._state(connection)) else ""

    def told(self) -> set[str]:
        with self.database.reading() as connection:
            query = select(told.c.key).filter_by(destination=self.destination)
            return set(connection.scalars(query))

    def put(self, looked_at: str, keys: AbstractSet[str], news: Sequence[Notification]) -> None:
        """What no longer stands is forgotten, so that it is told again if it comes back."""
        whose, before, now = {"destination": self.destination}, self.told(), micros(self.now())
        with self._renewed(looked_at=looked_at, trouble=None) as connection:
            if gone := [{"gone": key} for key in before - keys]:
                connection.execute(told.delete().filter_by(key=bindparam("gone"), **whose), gone)
            if added := [whose | {"key": key} for key in keys - before]:
                connection.execute(told.insert(), added)
            for nth, notification in enumerate(news):
                due = {"due": now - len(news) + nth}
                row = Message.of(notification)._asdict() | whose | due
                connection.execute(messages.insert(), row)

    def note_trouble(self, why: str) -> None:
        with self._renewed(trouble=why):
            pass

    def next_due(self) -> Message | None:
        """The least tried first, so that one which is always refused holds up no other."""
        query = (
            select(messages.c.id, messages.c.body, messages.c.attempts)
            .filter_by(destination=self.destination)
            .where(messages.c.due <= micros(self.now()))
            .order_by(messages.c.attempts, messages.c.due)
        )
        with self.database.reading() as connection:
            row = connection.execute(query.limit(1)).first()
        return Message(*row) if row else None

    def delivered(self, message: Message) -> None:
        with self._renewed(delivered_at=micros(self.now())) as connection:
            which = {"destination": self.destination, "id": message.id}
            connection.execute(messages.delete().filter_by(**which))

    def failed(self, message: Message, error: str) -> None:
        minutes = _RETRY_MINUTES[min(message.attempts, len(_RETRY_MINUTES) - 1)]
        due = micros(self.now()) + minutes * 60 * SECOND
        with self._renewed() as connection:
            row = messages.update().filter_by(destination=self.destination, id=message.id)
            connection.execute(row.values(attempts=message.attempts + 1, due=due, error=error))

    def status(self) -> dict[str, object]:
        query = select(messages.c.due, messages.c.error).filter_by(destination=self.destination)
        with self.database.reading() as connection:
            state = self._state(connection)
            waiting = connection.execute(query.order_by(messages.c.due)).all()
        errors = [state and state.trouble, *(row.error for row in waiting)]
        delivered_at = state and state.delivered_at
        return {
            "waiting": len(waiting),
            "error": next(filter(None, errors), None),
            "next_attempt": moment(waiting[0].due, UTC) if waiting else None,
            "last_delivered": moment(delivered_at, UTC) if delivered_at else None,
        }

    def discard(self) -> None:
        with self._writing() as connection:
            for table in metadata.tables.values():
                connection.execute(table.delete().filter_by(destination=self.destination))

    @contextmanager
    def _renewed(self, **changes: object) -> Iterator[Connection]:
        """A replica that froze past its lease writes nothing more."""
        with self._writing() as connection:
            renewal = self._own().values(held_until=micros(self.now()) + _LEASE, **changes)
            if not connection.execute(renewal).rowcount:
                raise Held
            yield connection

    def _writing(self) -> AbstractContextManager[Connection]:
        return self.database.writing(f"destination/{self.destination}")

    def _own(self) -> Update:
        return destinations.update().filter_by(destination=self.destination, holder=self._holder)

    def _state(self, connection: Connection) -> Any:
        query = select(destinations).filter_by(destination=self.destination)
        return connection.execute(query).first()
