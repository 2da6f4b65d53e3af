"""The readings that count, as a CSV file for each tag. A verifier makes the same bytes again."""

import re
from collections.abc import Iterable, Iterator
from datetime import UTC, tzinfo
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np

from ventledger_contracts.events import ReadingsRecorded
from ventledger_contracts.ledger import Query
from ventledger_contracts.plant import MONITOR_PERIODS, Plant
from ventledger_evidence._selection import READINGS
from ventledger_evidence._shelf import Shelf
from ventledger_rules import Setup, spans_of
from ventledger_series import WEEK, Label, Series, Spans, counting_readings, micros, moment
from ventledger_service import Setups, batches_between

FOLDER = "readings/"
HEADING = b"tag,time,value,unit,quality,text\r\n"
_ROWS_AT_ONCE = 20_000


class Rows(NamedTuple):
    member: str
    number: int
    text: bytes


def csv_rows(shelf: Shelf, as_of: int, spans: Spans) -> Iterator[Rows]:
    """A week at a time, so each member's rows come in order but mixed with the others'."""
    setup = Setups(shelf).at(shelf.plant, as_of)
    plant = setup.get(Plant, shelf.plant)
    members, zone = _members(setup.units), plant.zone if plant else UTC
    for week in _weeks(shelf, as_of):
        for start, end in spans.within(week * WEEK, (week + 1) * WEEK):
            batches = batches_between(shelf, shelf.plant, start, end, as_of)
            for tag, series in counting_readings(batches, setup.units, start, end):
                for at in range(0, len(series), _ROWS_AT_ONCE):
                    part = _with_periods(setup, tag, series.take(slice(at, at + _ROWS_AT_ONCE)))
                    yield Rows(members[tag], len(part), _lines(tag, setup.units[tag], part, zone))


def _weeks(shelf: Shelf, as_of: int) -> list[int]:
    weeks: set[int] = set()
    for event in shelf.read(shelf.plant, Query(upto=as_of, types=(READINGS,))):
        for frame in event.read(ReadingsRecorded).frames:
            weeks.update(range(micros(frame.first) // WEEK, micros(frame.last) // WEEK + 1))
    return sorted(weeks)


def _members(tags: Iterable[str]) -> dict[str, str]:
    """Names that are safe, and differ, on any file system.

    >>> list(_members(["TI-1", "../ti 1", "ti-1"]).values())
    ['readings/tag-___ti_1.csv', 'readings/tag-TI-1.csv', 'readings/tag-ti-1~2.csv']
    """
    members, taken = {}, set[str]()
    for tag in sorted(tags):
        stem = re.sub(r"[^A-Za-z0-9-]", "_", tag)[:80]
        names = (f"{stem}~{number}" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name.lower() not in taken)
        taken.add(name.lower())
        members[tag] = f"{FOLDER}tag-{name}.csv"
    return members


def _with_periods(setup: Setup, tag: str, series: Series) -> Series:
    """A good reading of a monitor that was out of service has that as its quality."""
    codes, labels = series.codes.copy(), list(series.labels)
    for kind in MONITOR_PERIODS:
        if spans := spans_of(p for p in setup.periods(tags=[tag]) if p.kind == kind):
            codes[spans.hold(series.times) & series.good] = len(labels)
            labels.append(Label(kind))
    return Series(series.times, series.values, codes, tuple(labels))


def _lines(tag: str, unit: str | None, series: Series, zone: tzinfo) -> bytes:
    distinct, which = np.unique(series.values + 0.0, return_inverse=True)
    numbers = ["" if value != value else repr(value) for value in distinct.tolist()]
    ends = [",".join(map(_cell, (unit, *label))) for label in series.labels]
    rows = zip(
        _stamps(series.times.tobytes(), zone), which.tolist(), series.codes.tolist(), strict=True
    )
    name = _cell(tag)
    lines = [f"{name},{time},{numbers[at]},{ends[code]}\r\n" for time, at, code in rows]
    return "".join(lines).encode(errors="backslashreplace")


@lru_cache(maxsize=4)
def _stamps(times: bytes, zone: tzinfo) -> list[str]:
    """Most tags are read at the same instants."""
    return [moment(time, zone).isoformat() for time in np.frombuffer(times, np.int64).tolist()]


def _cell(text: str | None) -> str:
    """An apostrophe keeps a spreadsheet from running text, wherever it takes a cell to start.

    >>> print(_cell("=1+1"), _cell('a,"b"'), _cell("a;@b"), _cell("I/O Timeout"))
    '=1+1 "a,""b""\" "a;'@b" I/O Timeout
    """
    text = re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[-=+@'])", r"\1'", text or "")
    return '"' + text.replace('"', '""') + '"' if re.search(r'[,;"\t\r\n]', text) else text
