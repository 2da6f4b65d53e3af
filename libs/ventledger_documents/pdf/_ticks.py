"""Round values and times to label a chart's axes with."""

import sys
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta, tzinfo
from decimal import Decimal
from math import ceil, floor
from typing import NamedTuple

from ventledger_contracts.times import midnight

# strftime would follow the machine's locale.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MOST_TIME_STEPS = 12.5
_MOST_VALUE_STEPS = 6
_DAY = 86_400
_NEGLIGIBLE = Decimal("1e-200")
_LARGEST = sys.float_info.max


class Tick(NamedTuple):
    """`context` is the date under a time of day, or the year under a date."""

    at: float
    label: str
    context: str = ""


def number(value: float) -> str:
    """
    >>> number(1549.9999999999998), number(-0.00002)
    ('1,550', '−0.00002')
    """
    digits = 7 if abs(value) < 1e6 else 12
    return _written(Decimal(f"{value:.{digits}g}"))


def _written(value: Decimal) -> str:
    if not value:
        return "0"
    plain = -7 < value.adjusted() < 12
    return (f"{value:,f}" if plain else f"{value.normalize():e}").replace("-", "−")


def value_ticks(values: Sequence[float]) -> list[Tick]:
    """Ticks that reach a little beyond all the values, but not needlessly below zero.

    >>> [tick.label for tick in value_ticks([1510, 1622])]
    ['1,500', '1,525', '1,550', '1,575', '1,600', '1,625', '1,650']
    """
    low, high = Decimal(min(values)), Decimal(max(values))
    size = max(abs(low), abs(high))
    size = size if size > _NEGLIGIBLE else Decimal(0)
    flat = not size or high - low <= size / 10**7
    margin = (size / 20 or Decimal(1)) if flat else (high - low) / 14
    low, high = max(low - margin, Decimal(0)) if low >= 0 else low - margin, high + margin
    power = ((high - low) / _MOST_VALUE_STEPS).adjusted()
    steps = (Decimal(n).scaleb(power).normalize() for n in ("1", "2", "2.5", "5", "10", "20"))
    step = next(s for s in steps if ceil(high / s) - floor(low / s) <= _MOST_VALUE_STEPS)
    ticks = (step * n for n in range(floor(low / step), ceil(high / step) + 1))
    return [Tick(min(max(float(tick), -_LARGEST), _LARGEST), _written(tick)) for tick in ticks]


def time_ticks(start: float, end: float, zone: tzinfo) -> list[Tick]:
    """Ticks on the zone's clock and calendar, between two POSIX times."""
    least = (end - start) / _MOST_TIME_STEPS
    minutes = next((m for m in (1, 5, 15, 30, 60, 120, 180, 360, 720) if m * 60 >= least), None)
    ticks = _clock(start, end, zone, minutes) if minutes else _calendar(start, end, zone, least)
    shown, context = [], ""
    for tick in ticks:
        if start <= tick.at <= end:
            shown.append(tick._replace(context="") if tick.context == context else tick)
            context = tick.context
    return shown


def _clock(start: float, end: float, zone: tzinfo, minutes: int) -> Iterator[Tick]:
    # Stepping in real time shows the hour that repeats when clocks change, and skips the lost one.
    step = min(minutes, 15) * 60
    for at in range(ceil(start / step) * step, floor(end) + 1, step):
        there = datetime.fromtimestamp(at, zone)
        if (there.hour * 60 + there.minute) % minutes == 0:
            yield Tick(
                at, f"{there:%H:%M}", f"{_MONTHS[there.month - 1]} {there.day}, {there.year}"
            )


def _calendar(start: float, end: float, zone: tzinfo, least: float) -> Iterator[Tick]:
    first, last = (datetime.fromtimestamp(at, zone).date() for at in (start, end))
    days = next((days for days in (1, 2, 3, 7) if days * _DAY >= least), None)
    if days:
        for offset in range(0, (last - first).days + 1, days):
            day = first + timedelta(days=offset)
            label = f"{_MONTHS[day.month - 1]} {day.day}"
            yield Tick(midnight(day, zone).timestamp(), label, str(day.year))
        return
    fewest = least / (30.5 * _DAY)
    months = next((n for n in (1, 2, 3, 6) if n >= fewest), 12 * ceil(fewest / 12))
    for index in range(first.year * 12, last.year * 12 + last.month, months):
        year, month = divmod(index, 12)
        at = midnight(date(year, month + 1, 1), zone).timestamp()
        yield Tick(at, f"{_MONTHS[month]} 1", str(year))
