"""Holds this machine's clock against the times that are already in a ledger."""

import logging
import os
from datetime import UTC, datetime, timedelta
from functools import cache

from ventledger_bus import Bus, latest
from ventledger_contracts.errors import Unavailable
from ventledger_contracts.events import ReadingsRecorded
from ventledger_contracts.ledger import Event, Query

CLOCK_SLACK = timedelta(hours=1)
"""A clock that is behind by less is merely slow."""

_ONE_SITTING = timedelta(hours=1)
_TODAY = "VENTLEDGER_TODAY"
_log = logging.getLogger("ventledger")


class ClockBehind(Unavailable):
    """A sender keeps its readings, and sends them again once the clock is right."""


def checked_time(bus: Bus, plant: str, now: datetime) -> datetime:
    """The time at which to evaluate. Raises ClockBehind if the ledger has been to a later one."""
    last = latest(bus, plant, Query(with_disposed=True))
    if last is None or not is_ahead(last, now):
        return max(now, last.recorded_at) if last else now
    reached = f"the ledger of {plant} has reached {_minute(last.recorded_at)}"
    if _is_vouched_for(now) or _is_slip(bus, last, now):
        _warn_once(f"{reached}; the clock is taken to have been ahead then. Check that it is right")
        return now
    _warn_once(f"{reached}, and the clock is behind that")
    raise ClockBehind(
        f"this machine's clock says {_minute(now)}, but {reached}, so nothing is recorded or "
        f"evaluated. Set the clock. If it is right and was ahead then, set {_TODAY} to today's "
        "date, as YYYY-MM-DD"
    )


def is_ahead(event: Event, now: datetime) -> bool:
    return event.recorded_at > now + CLOCK_SLACK


def _is_slip(bus: Bus, last: Event, now: datetime) -> bool:
    """Whether the last records are one sitting with the clock ahead, and nothing bears them out."""
    query = Query(upto=last.position, recorded_by=now + CLOCK_SLACK, with_disposed=True)
    if (sound := latest(bus, last.plant, query)) is None:
        return False
    first = next(bus.read(last.plant, Query(after=sound.position, with_disposed=True, limit=1)))
    # A reading has the time of another clock, unless its sender shares this one.
    readings = Query(
        after=sound.position,
        types=(ReadingsRecorded.event_type,),
        during=(now + CLOCK_SLACK, last.recorded_at + CLOCK_SLACK),
        limit=2,
    )
    is_borne_out = len(list(bus.read(last.plant, readings))) > 1
    return abs(last.recorded_at - first.recorded_at) <= _ONE_SITTING and not is_borne_out


def _is_vouched_for(now: datetime) -> bool:
    """The setting lapses by itself, and agrees with no wrong clock. Any zone's date will do."""
    days = ((now + timedelta(hours=hours)).astimezone(UTC).date() for hours in (-12, 0, 14))
    return os.environ.get(_TODAY, "").strip() in map(str, days)


@cache
def _warn_once(text: str) -> None:
    _log.warning(text)


def _minute(time: datetime) -> str:
    return f"{time.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
