"""The position that a ledger had reached at some moment."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from ventledger_bus import Bus, latest
from ventledger_contracts.as_of import parse_as_of
from ventledger_contracts.errors import Refusal, faults_from
from ventledger_contracts.ledger import Event, Query
from ventledger_contracts.times import Moment, local, midnight
from ventledger_rules import Setup
from ventledger_service._clock import CLOCK_SLACK, checked_time, is_ahead


class AsOf(NamedTuple):
    """`time` is that of the record at `position`, unless a wrong clock has `misdated` it."""

    position: int
    time: datetime
    misdated: bool = False


def ledger_as_of(bus: Bus, present: Setup, as_of: int | str, now: datetime) -> AsOf:
    plant, head, zone = present.plant_id, present.position, present.plant.zone
    now = checked_time(bus, plant, now)

    def first(after: int, **when: Any) -> Event | None:
        query = Query(after=after, upto=head, with_disposed=True, limit=1, **when)
        return next(bus.read(plant, query), None)

    if isinstance(asked := parse_as_of(str(as_of)), int):
        if asked > head:
            raise Refusal.at("as_of", f"the ledger has {head} records; give {head} or less")
        position, time = asked, None
    else:
        time = min(_instant(asked, present), now)
        later = _first_later(first, time, now) if time < now else None
        if later and later.position == 1:
            earliest = local(later.recorded_at, zone).isoformat(" ", "seconds")
            message = (
                f"nothing had been recorded by then; the first record is of {earliest}. "
                "To ask about a time at the plant, give it as the period"
            )
            raise Refusal.at("as_of", message)
        position = later.position - 1 if later else head
    last = first(position - 1)
    assert last
    if is_ahead(last, now):
        return AsOf(position, now, misdated=True)
    after = last.recorded_at + CLOCK_SLACK
    between = Query(upto=position, recorded_after=after, recorded_by=time, with_disposed=True)
    if time and (sound := latest(bus, plant, between)):
        return AsOf(position, sound.recorded_at, misdated=True)
    return AsOf(position, last.recorded_at)


def _instant(asked: date, present: Setup) -> datetime:
    zone = present.plant.zone
    if not isinstance(asked, datetime):
        return midnight(asked + timedelta(days=1), zone) - timedelta(microseconds=1)
    try:
        instant: datetime = TypeAdapter(Moment).validate_python(asked, context={"zone": zone})
    except ValidationError as error:
        raise Refusal.of(faults_from(error.errors(), lambda _: "as_of")) from None
    return instant


def _first_later(first: Callable[..., Event | None], time: datetime, now: datetime) -> Event | None:
    """Where the times of recording go back, the clock was either ahead before, or behind after.

    It was ahead if it gave a time that is yet to come, or if it then went on from where it left.
    """
    later = first(0, recorded_after=time)
    while later and (back := first(later.position, recorded_by=time)):
        before = first(later.position - 2) if later.position > 1 else None
        goes_on = before is not None and not is_ahead(before, back.recorded_at)
        if not (goes_on or is_ahead(later, now)):
            break
        later = first(back.position, recorded_after=time)
    return later
