"""Keeps a service's tables in step with a ledger."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, count, takewhile
from typing import Any, NamedTuple

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    MetaData,
    Row,
    Select,
    Table,
    Text,
    bindparam,
    func,
    select,
)

from ventledger_bus import Bus, Damaged, latest
from ventledger_contracts.api import FollowerStatus
from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_contracts.errors import Conflict, NotFound, Refusal, Unavailable
from ventledger_contracts.events import PRODUCT_TYPES
from ventledger_contracts.ledger import Event, Overtaken, Query
from ventledger_contracts.retention import RecordsDisposed
from ventledger_service._database import Database, upsert
from ventledger_service._derived import DerivedDataDamaged, checked, checksum

Delivered = Mapping[int, Event]
"""Events that Kafka has brought, by position. Any that are missing are read from records."""

_ORDINARY_TYPES = tuple({*ENTRY_TYPES, *PRODUCT_TYPES} - {RecordsDisposed.event_type})
_AUDIT_SECONDS = 3600
_DISPOSED = "has followed a disposal"
_log = logging.getLogger("ventledger")


class Parked(Conflict):
    """A plant's records cannot be processed, so nothing is answered from them."""


class _State(NamedTuple):
    position: int = 0
    mark: str = ""
    parked: str | None = None
    tally: str = ""


def positions_table(metadata: MetaData) -> Table:
    """`mark` tells the event at `position` from another that a restored ledger put there.

    `tally` counts the plant's rows there. `parked` is why the follower cannot get further.
    """
    return Table(
        "positions",
        metadata,
        Column("plant", Text, primary_key=True),
        Column("position", BigInteger, nullable=False, server_default="0"),
        Column("mark", Text, nullable=False, server_default=""),
        Column("parked", Text),
        Column("tally", Text, nullable=False, server_default=""),
    )


@dataclass(frozen=True)
class Follower:
    """Every other table of `metadata` is a `derived_table`, which `apply` can remake.

    The position is stored in the same transaction as what `apply` writes. Damage to a plant's
    rows drops them all.
    """

    bus: Bus
    database: Database
    metadata: MetaData
    types: tuple[str, ...]
    apply: Callable[[Connection, str, Iterator[Event]], None]
    _audited: dict[str, float] = field(default_factory=dict, init=False, compare=False)

    @contextmanager
    def turn(
        self, plant: str, delivered: Delivered | None = None
    ) -> Iterator[tuple[Connection, int]]:
        """Sole use of a plant's rows, which hold everything up to the position given.

        A turn that fails for a lasting reason parks the plant, until a later one succeeds.
        """
        try:
            with self.database.writing(plant) as connection:
                connection.info.pop(_DISPOSED, None)
                self._audit(connection, plant)
                yield connection, self.advance(connection, plant, delivered)
                has_disposed = connection.info.pop(_DISPOSED, False)
                state = self._state(connection, plant)
                if (tally := self._tally(connection, plant, state)) != state.tally or state.parked:
                    row = {"plant": plant, "tally": tally, "parked": None}
                    upsert(connection, self._positions, [row])
        except DerivedDataDamaged as error:
            self._drop(plant, error)
            raise
        except Overtaken as error:
            raise Unavailable("another replica was at work on this plant; ask again") from error
        except (Unavailable, NotFound):
            raise
        except Exception as error:
            raise self._park(plant, error) from error
        if has_disposed:
            self.database.scrub()

    def catch_up(self, plant: str, delivered: Delivered | None = None) -> None:
        with self.database.reading() as connection:
            state = self._state(connection, plant)
        if state.parked or state.mark != _mark(latest(self.bus, plant, Query())):
            with self.turn(plant, delivered):
                pass

    def rows(self, plant: str, query: Select[Any]) -> Sequence[Row[Any]]:
        """Of one derived table, up to date, and without waiting for a turn if they already are."""
        try:
            self.catch_up(plant)
            with self.database.reading(snapshot=True) as connection:
                self._audit(connection, plant)
                return checked(connection, query)
        except DerivedDataDamaged as error:
            self._drop(plant, error)
            with self.turn(plant) as (connection, _):
                return checked(connection, query)

    def advance(
        self,
        connection: Connection,
        plant: str,
        delivered: Delivered | None = None,
        *,
        upto: int | None = None,
    ) -> int:
        position, mark, *_ = self._state(connection, plant)
        last = latest(self.bus, plant, Query(upto=upto, with_disposed=True))
        if mark == _mark(last):
            return position
        if last is None or mark != self._mark_at(plant, position):
            raise Damaged(
                f"it has seen a record {position} that the ledger no longer holds; run `ventledger "
                "verify`, and if the ledger was restored from a backup, `ventledger rebuild`"
            )
        if self._meets_disposal(plant, position, last):
            # Whatever came from the erased records goes, since all is remade from the rest.
            self._delete(connection, plant)
            position, delivered, connection.info[_DISPOSED] = 0, None, True
        self.apply(connection, plant, self._events(plant, position, last, delivered or {}))
        row = {"plant": plant, "position": last.position, "mark": _mark(last)}
        upsert(connection, self._positions, [row])
        return last.position

    def rebuild(self, plant: str) -> int:
        try:
            self._clear(plant)
        except Damaged:
            self.database.discard()
        with self.turn(plant) as (_, position):
            return position

    def statuses(self) -> list[FollowerStatus]:
        with self.database.reading() as connection:
            rows = {row.plant: row for row in connection.execute(select(self._positions))}
        statuses = []
        for plant, head in self.bus.heads().items():
            position, parked = (
                (rows[plant].position, rows[plant].parked) if plant in rows else (0, None)
            )
            facts = {"position": position, "lag": head - position, "parked": parked}
            statuses.append(FollowerStatus(service=self.database.name, plant=plant, **facts))
        return statuses

    @property
    def _positions(self) -> Table:
        return self.metadata.tables["positions"]

    def _events(self, plant: str, after: int, last: Event, delivered: Delivered) -> Iterator[Event]:
        in_order = takewhile(lambda at: at in delivered and at <= last.position, count(after + 1))
        brought = [delivered[position] for position in in_order]
        # Kafka can still hold records of a ledger that has since been restored.
        if brought and _mark(brought[-1]) != self._mark_at(plant, brought[-1].position):
            brought = []
        rest = Query(after=after + len(brought), upto=last.position, types=self.types)
        read = self.bus.read(plant, rest) if rest.after < last.position else ()
        return chain((event for event in brought if event.type in self.types), read)

    def _meets_disposal(self, plant: str, after: int, last: Event) -> bool:
        """Refuses a record of a type that this release does not know."""
        query = Query(after=after, upto=last.position, other_than=_ORDINARY_TYPES)
        has_disposal = False
        for event in self.bus.read(plant, query):
            if not (has_disposal := event.type == RecordsDisposed.event_type):
                raise Conflict(f"record {event.position} is a {event.type}; upgrade Ventledger")
        return has_disposal

    def _audit(self, connection: Connection, plant: str) -> None:
        """A query does not meet a row that is gone, or whose key is damaged."""
        state = self._state(connection, plant)
        if self._tally(connection, plant, state) != state.tally:
            raise DerivedDataDamaged("rows were missing or damaged")
        if time.monotonic() >= self._audited.get(plant, -math.inf) + _AUDIT_SECONDS:
            for table in self._tallied:
                checked(connection, select(table).filter_by(plant=plant))
            self._audited[plant] = time.monotonic()

    def _tally(self, connection: Connection, plant: str, state: _State) -> str:
        counts = connection.execute(self._counting, {"plant": plant}).one()
        is_empty = not (state.position or state.mark or any(counts))
        return "" if is_empty else str(checksum([state.position, state.mark, *counts]))

    @cached_property
    def _tallied(self) -> list[Table]:
        tables = self.metadata.sorted_tables
        return [table for table in tables if not table.info.get("is_cache", True)]

    @cached_property
    def _counting(self) -> Select[Any]:
        counts = (
            select(func.count()).where(t.c.plant == bindparam("plant")) for t in self._tallied
        )
        return select(*(each.scalar_subquery() for each in counts))

    def _drop(self, plant: str, error: DerivedDataDamaged) -> None:
        _log.warning("%s remakes its tables of %s: %s", self.database.name, plant, error)
        self._clear(plant)

    def _park(self, plant: str, error: Exception) -> Parked:
        why = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}; see the log"
        with suppress(Damaged), self.database.writing(plant) as connection:
            if self._state(connection, plant).parked != why:
                trace = None if isinstance(error, Refusal) else error
                _log.error("%s has parked %s: %s", self.database.name, plant, why, exc_info=trace)
                upsert(connection, self._positions, [{"plant": plant, "parked": why}])
        return Parked(f"{self.database.name} cannot process the records of {plant}: {why}")

    def _clear(self, plant: str) -> None:
        with self.database.writing(plant) as connection:
            self._delete(connection, plant)

    def _delete(self, connection: Connection, plant: str) -> None:
        for table in self.metadata.tables.values():
            connection.execute(table.delete().where(table.c.plant == plant))

    def _state(self, connection: Connection, plant: str) -> _State:
        row = connection.execute(select(self._positions).filter_by(plant=plant)).first()
        return _State(row.position, row.mark, row.parked, row.tally) if row else _State()

    def _mark_at(self, plant: str, position: int) -> str:
        return (
            _mark(latest(self.bus, plant, Query(upto=position, with_disposed=True)))
            if position
            else ""
        )


def _mark(event: Event | None) -> str:
    return f"{event.position} {event.id} {event.recorded_at.timestamp()}" if event else ""
