"""A table being read: its rows, the plant that it is about, and what there is to say of it."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import tzinfo
from functools import cached_property
from typing import Any

from ventledger_contracts.api import ImportOptions
from ventledger_contracts.errors import Faults, Location, Refusal
from ventledger_contracts.plant import Entry
from ventledger_contracts.units import dimension_of
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._entry_tables._grid import Cell, Row, folded
from ventledger_rules import Setup
from ventledger_service import parsed

Record = dict[str, Cell]
"""One entry's or result's cells, by key."""

_SHARE = re.compile(r"(wt\.?|weight)? ?(%|fraction)", re.I)
_OF = "(inks?|solvents?|solutions?|polymer|loads|month(ly)?)?"
_TOTAL = re.compile(f"{_OF}((sub|grand)?totals?|(weighted)?average){_OF}(used)?")


def text_of(record: Record, key: str) -> str:
    return record[key].text if key in record else ""


def some(names: Iterable[str]) -> str:
    """
    >>> some("abcdefgh")
    'a, b, c, d, e, f and 2 more'
    """
    distinct = list(dict.fromkeys(names))
    return ", ".join(distinct[:6]) + (f" and {len(distinct) - 6:,} more" if distinct[6:] else "")


@dataclass
class Table:
    name: str
    titles: list[Row]
    header: Row
    rows: list[Row]
    delimiter: str
    is_from_workbook: bool
    setup: Setup
    zone: tzinfo
    options: ImportOptions
    read_as: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    read_columns: set[int] = field(default_factory=set)
    faults: Faults = field(default_factory=Faults)

    def place(self, cell: Cell) -> str:
        column = f", column {cell.column}" if cell.column else ""
        return f"{self.name}, line {cell.line}{column}"

    def refusal(self, cell: Cell, message: str) -> Refusal:
        return Refusal.at(self.place(cell), message)

    def lacks(self, column: str, example: str) -> Refusal:
        message = f"has no column for {column}; add one headed {example}"
        return self.refusal(Cell("", self.header.line), message)

    def warn(self, message: str) -> None:
        self.warnings.append(f"{self.name}: {message}")

    def note(self, understood: str) -> None:
        if understood not in self.read_as:
            self.read_as.append(understood)

    def cell(self, row: Row, index: int) -> Cell:
        return Cell(row.at(index), row.line, self.header.at(index) or str(index + 1))

    def record(self, row: Row, columns: Mapping[str, int]) -> Record:
        self.read_columns.update(columns.values())
        return {key: self.cell(row, index) for key, index in columns.items()}

    def required(self, record: Record, key: str, what: str) -> Cell:
        if not record[key].text:
            raise self.refusal(record[key], f"is empty; give {what}")
        return record[key]

    @cached_property
    def tags(self) -> dict[str, str]:
        """The tag of each monitor's name or alias."""
        monitors = self.setup.monitors.values()
        return {
            name: monitor.tag for monitor in monitors for name in (monitor.tag, *monitor.aliases)
        }

    def mentions_monitor(self, texts: Iterable[str]) -> bool:
        names = {folded(name) for name in self.tags}
        return any(
            folded(part) in names
            for text in texts
            for part in (text, *re.split(r"[\s.:(\[/\\]+", text))
        )

    def take_units(self) -> list[str]:
        """Each column's, if there is a row of them under the header. That row is taken out."""
        texts = [text.strip("()[]") for text in self.rows[0].texts] if self.rows else []
        known = [text for text in texts if dimension_of(text) or _SHARE.fullmatch(text)]
        if not known or any(re.search(r"\d", text) for text in texts if text not in known):
            return []
        del self.rows[0]
        return [text if text.strip("-") else "" for text in texts]

    def totals(self, rows: Sequence[Row], columns: Collection[int]) -> set[int]:
        """The lines that one of these columns calls a total, which would count the rest twice."""
        lines = {r.line for r in rows if any(_TOTAL.fullmatch(folded(r.at(i))) for i in columns)}
        if lines:
            self.warn(f"taken as totals and not read: {some(f'line {n}' for n in sorted(lines))}")
        return lines

    def body(self, is_data: Callable[[Row], bool]) -> list[Row]:
        """The rows without repeated headers, notes and footers, and those not asked for."""
        header = [folded(text) for text in self.header.filled]
        rows = [row for row in self.rows if [folded(text) for text in row.filled] != header]
        data = {row.line for row in rows if is_data(row)}
        last = max(data, default=0)
        notes = {
            row.line: row
            for row in rows
            if row.line not in data and (0 < last < row.line or len(row.filled) <= 2)
        }
        if notes:
            shown = some(f"line {line} ({row.filled[0]:.30})" for line, row in notes.items())
            self.warn(f"taken as notes and not read: {shown}")
        rows = [row for row in rows if row.line not in notes]
        self._check_widths(rows)
        return self._asked_for(rows)

    def _check_widths(self, rows: Sequence[Row]) -> None:
        width = len(self.header.texts)
        lengths = Counter(len(row.texts) for row in rows)
        for row in rows:
            if any(row.texts[width:]) or (len(row.texts) > width and lengths[width]):
                raise self.refusal(
                    Cell("", row.line),
                    f"has {len(row.texts)} cells, and the header has {width}; put quotes round "
                    f"any text or number that holds {self.delimiter!r}",
                )

    def _asked_for(self, rows: list[Row]) -> list[Row]:
        headers = [folded(text) for text in self.header.texts]
        wanted: dict[int, set[str]] = {}
        for header, _, text in (pair.partition("=") for pair in self.options.where):
            if folded(header) in headers:
                wanted.setdefault(headers.index(folded(header)), set()).add(text.strip().casefold())
        self.read_columns.update(wanted)
        return [r for r in rows if all(r.at(i).casefold() in texts for i, texts in wanted.items())]

    def offered(
        self, kind: type[Entry], facts: Mapping[str, Any], cell_at: Callable[[Location], Cell]
    ) -> Offered:
        def place(location: Location) -> str:
            return self.place(cell_at(location))

        given = {key: value for key, value in facts.items() if value not in (None, "")}
        return Offered(parsed(kind, given, self.zone, place), place)

    @property
    def ignored_columns(self) -> list[str]:
        return [
            header or f"column {index + 1}"
            for index, header in enumerate(self.header.texts)
            if index not in self.read_columns and (header or any(r.at(index) for r in self.rows))
        ]
