"""A long table as columns of text, in which each distinct text is understood once."""

import re
from collections.abc import Callable, Mapping, Sequence
from datetime import date, datetime, time
from typing import NamedTuple, TypeVar

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal
from ventledger_contracts.times import midnight
from ventledger_ingestion._entry_tables._dates import clock_in, written
from ventledger_ingestion._entry_tables._grid import Cell, Row, folded, rows_of
from ventledger_ingestion._entry_tables._moments import Moments
from ventledger_ingestion._entry_tables._table import Table, some
from ventledger_ingestion._sheets import Sheet

_T = TypeVar("_T")

_MOST_BYTES = 64 << 20
_MOST_ROWS = 1_000_000
_NOTE = re.compile(
    r"(grand |sub)?(totals?|count|rows|page|printed|generated|exported|report|notes?)\b", re.I
)
_DAY_AND_CLOCK = re.compile(r"(.{6,}?\d)[ T](\d\d?:\d\d.*)")


class Columns:
    def __init__(self, table: Table, sheet: Sheet, indexes: Mapping[str, int], name: str) -> None:
        """`name` is the key whose cell every row must have."""
        self.table, self._indexes = table, indexes
        self.lines: list[int] = []
        self._headers: dict[str, list[str]] = {}
        self.texts: dict[str, list[str]] = {key: [] for key in indexes}
        table.read_columns.update(indexes.values())
        header, wanted, notes = table.header, self._wanted(), []
        known: dict[str, str] = {}
        if sheet.size > _MOST_BYTES:
            raise self._too_large()
        sheet.text.seek(0)
        for row in rows_of(sheet.text.read().decode(), table.delimiter, sheet.name, header.line):
            if row.line <= header.line or row.at(indexes[name]) == header.at(indexes[name]):
                continue
            self._check_width(row)
            if any(row.at(index).casefold() not in texts for index, texts in wanted.items()):
                continue
            if _is_note(row):
                notes.append(f"line {row.line} ({row.filled[0]:.30})")
                continue
            self.lines.append(row.line)
            for key, index in indexes.items():
                text = row.at(index)
                self.texts[key].append(known.setdefault(text, text))
            if len(self.lines) > _MOST_ROWS:
                raise self._too_large()
        if notes:
            table.warn(f"taken as notes and not read: {some(notes)}")

    def cell(self, key: str, row: int) -> Cell:
        if key not in self.texts:
            return Cell("", self.lines[row])
        return Cell(self.texts[key][row], self.lines[row], self.header(key, row))

    def header(self, key: str, row: int = 0) -> str:
        if key in self._headers:
            return self._headers[key][row]
        return self.table.header.at(self._indexes.get(key))

    def restack(self, rows: Sequence[Mapping[str, Cell]]) -> None:
        """These take the rows' place. Each cell keeps the line and header that it came from."""
        keys, blank = dict.fromkeys(key for row in rows for key in row), Cell("", 0)
        self.lines = [row["component"].line for row in rows]
        self.texts = {key: [row.get(key, blank).text for row in rows] for key in keys}
        self._headers = {key: [row.get(key, blank).column for row in rows] for key in keys}

    def distinct(self, key: str) -> list[Cell]:
        """The first cell with each text."""
        texts = self.texts.get(key, [])
        first = {text: row for row, text in reversed(list(enumerate(texts)))}
        return [self.cell(key, row) for row in sorted(first.values())]

    def read(self, key: str, meaning: Callable[[Cell], _T], needed: str = "") -> list[_T | None]:
        """`needed` says what to give, for a column in which no cell may be empty."""
        meant: dict[str, _T] = {}
        for cell in self.distinct(key):
            with self.table.faults.gathering():
                if cell.text:
                    meant[cell.text] = meaning(cell)
                elif needed:
                    raise self.table.refusal(cell, f"is empty; give {needed}")
        self.table.faults.refuse()
        return [meant.get(text) for text in self.texts.get(key, [""] * len(self.lines))]

    def plain(self, key: str, needed: str = "") -> list[str | None]:
        texts = self.texts.get(key, [""] * len(self.lines))
        if needed and "" in texts:
            raise self.table.refusal(self.cell(key, texts.index("")), f"is empty; give {needed}")
        return [text or None for text in texts]

    def words(self, key: str, known: Mapping[str, str], needed: str = "") -> list[str | None]:
        def meaning(cell: Cell) -> str | None:
            if (found := known.get(folded(cell.text), None if folded(cell.text) else "")) is None:
                hint = suggestion(cell.text[:60], set(known.values()) - {""})
                raise self.table.refusal(cell, f"{cell.text!r:.60} is not known here; {hint}")
            return found or None

        return self.read(key, meaning, needed)

    def _wanted(self) -> dict[int, set[str]]:
        headers, wanted = [folded(text) for text in self.table.header.texts], {}
        for header, _, text in (pair.partition("=") for pair in self.table.options.where):
            if folded(header) in headers:
                wanted[headers.index(folded(header))] = {text.strip().casefold()}
        self.table.read_columns.update(wanted)
        return wanted

    def _check_width(self, row: Row) -> None:
        width = len(self.table.header.texts)
        if any(row.texts[width:]):
            raise self.table.refusal(
                Cell("", row.line),
                f"has {len(row.texts)} cells, and the header has {width}; put quotes round any "
                f"text or number that holds {self.table.delimiter!r}",
            )

    def _too_large(self) -> Refusal:
        limits = f"{_MOST_BYTES >> 20} MiB and {_MOST_ROWS:,} rows"
        return Refusal.at(self.table.name, f"is too large (the limits are {limits}); split it")


def _is_note(row: Row) -> bool:
    """Two cells can be a tag and its reading, so they are a note only by their first word."""
    filled = len(row.texts) - row.texts.count("")
    return filled < 2 or (filled == 2 and bool(_NOTE.match(row.filled[0])))


class When(NamedTuple):
    day: date
    clock: str | None


def days_in(columns: Columns, keys: Sequence[str], latest: int) -> list[list[date | None]]:
    cells = [{"time": cell} for key in keys for cell in columns.distinct(key)]
    moments = Moments(columns.table, cells, latest)
    return [
        columns.read(
            key,
            lambda c: (
                moments.read({"time": c}, "time").instant.date()
                if folded(c.text) not in ("", "na")
                else None
            ),
        )
        for key in keys
    ]


def times_in(columns: Columns, latest: int) -> list[When]:
    """On the plant's clock. Days and times of day are read apart, since each has few values."""
    table, zone, count = columns.table, columns.table.setup.plant.zone, len(columns.lines)
    keys = [key for key in ("time", "time_clock", "zone") if key in columns.texts]
    if not {"time", "time_clock"} & {*keys}:
        raise table.lacks("the day of each row", "Date")
    if keys[:2] == ["time", "time_clock"]:
        # A crew writes INACC across the row, also where the time of day belongs.
        texts = columns.texts["time_clock"]
        words = {text for text in set(texts) if not re.search(r"\d", text)}
        columns.texts["time_clock"] = ["" if text in words else text for text in texts]
    stamps = list(zip(*(columns.texts[key] for key in keys), strict=True))
    first = {stamps[row]: row for row in reversed(range(count))}
    parts = {stamp: _apart(stamp, keys) for stamp in first}
    dated = {parts[stamp][0]: row for stamp, row in first.items()}
    cells = {day: columns.cell(keys[0], row)._replace(text=day) for day, row in dated.items()}
    moments = Moments(table, [{"time": cell} for cell in cells.values()], latest)
    starts: dict[str, datetime] = {}
    clocks = {clock: clock_in(clock) for clock in {clock for _, clock in parts.values()}}
    found: dict[tuple[str, ...], When] = {}
    for stamp, row in reversed(first.items()):
        day, clock = parts[stamp][0], clocks[parts[stamp][1]]
        with table.faults.gathering():
            if clock and not clock.zone and "zone" not in keys and _is_bare(day, starts):
                if day not in starts:
                    starts[day] = moments.read({"time": cells[day]}, "time").instant
                start = starts[day]
                if start == midnight(start.date(), zone):
                    found[stamp] = _when(start + clock.since_midnight)
                    continue
            read = moments.read({key: columns.cell(key, row) for key in keys}, "time")
            instant = read.instant
            has_clock = read.has_clock and instant.time() != time()
            found[stamp] = (
                _when(instant.astimezone(zone)) if has_clock else When(instant.date(), None)
            )
    table.faults.refuse()
    return [found[stamp] for stamp in stamps]


def _apart(stamp: tuple[str, ...], keys: Sequence[str]) -> tuple[str, str]:
    if keys[:2] == ["time", "time_clock"] and stamp[1]:
        return stamp[0], stamp[1]
    both = _DAY_AND_CLOCK.fullmatch(stamp[0])
    return (both[1], both[2]) if both else (stamp[0], "")


def _is_bare(day: str, known: Mapping[str, datetime]) -> bool:
    return day in known or bool((found := written(day)) and found.clock is None)


def _when(moment: datetime) -> When:
    """Midnight is what a spreadsheet adds to a bare date."""
    if moment.time() == time():
        return When(moment.date(), None)
    seconds = f":{moment.second:02}" if moment.second else ""
    return When(moment.date(), f"{moment.hour:02}:{moment.minute:02}{seconds}")
