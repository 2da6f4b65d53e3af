"""Tables whose headers are the keys of an entry, such as a source's monthly records."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from itertools import pairwise
from typing import Any, NamedTuple

from ventledger_contracts.entries import ENTRY_TYPES, LIST_TYPES, is_of_rule
from ventledger_contracts.errors import Location
from ventledger_contracts.plant import Source
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._entry_tables._grid import Cell, Row, folded
from ventledger_ingestion._entry_tables._keyed_cells import Cells, key_types
from ventledger_ingestion._entry_tables._keyed_columns import columns_of, meanings
from ventledger_ingestion._entry_tables._moments import stamp_in_id
from ventledger_ingestion._entry_tables._periods import is_period_log
from ventledger_ingestion._entry_tables._table import Record, Table, some


class Keyed(NamedTuple):
    """A kind of table. Its model is imported only once a table has been claimed."""

    key: str
    """The list of a plant file that its rows go into."""
    signs: str
    """Keys that no other table has as headers. One of them claims a table."""
    identity: tuple[str, ...] = ("source", "month")
    """The keys that tell entries apart. They make the id, where no column gives one."""
    gathers: str = ""
    """A list key. Its items' keys are headers too, and each row of an entry adds one item."""
    only_with: str = ""
    """The noun of an entry that the plant must have, where the signs are common words."""
    of_items: tuple[str, ...] = ()
    """Keys of the entry that are instead the item's in a row that has one."""


_KINDS = (
    Keyed("hhh_months", "makeup_solvent extruded_fiber", gathers="spinning_solutions"),
    Keyed("hhh_calibrations", "compounded_error_percent", ("source", "date")),
    Keyed("seal_inspections", "sealed seal_number", ("source", "date")),
    Keyed("jjj_tests", "final_flow", ("source", "first_day"), gathers="monitored_loads"),
    Keyed(
        "inspections",
        "found max_ppm inspector",
        ("equipment", "method", "date"),
        only_with="inspected-equipment",
    ),
    Keyed(
        "averaging_months",
        "throughput production volume hours",
        gathers="loads",
        only_with="averaged-point",
        of_items=("vapor_pressure",),
    ),
)

_SUMS = re.compile(r"\b(totals?|subtotal|sum|average|avg|mean|ytd)\b", re.I)


def keyed_kind(table: Table) -> Keyed | None:
    headers = table.header.texts
    names = [folded(header.replace("%", "percent")) for header in headers]
    for kind in _KINDS:
        signs = kind.signs.split()
        if not any(name.startswith(folded(sign)) for sign in signs for name in names):
            continue
        if kind.only_with and not any(
            s.startswith(f"{kind.only_with}/") for s in table.setup.revisions
        ):
            continue
        needs = {*kind.identity} - {"source"}
        found = {key for key, _, _ in meanings(headers, [*signs, *needs])}
        asks_for_readings = table.options.tag or table.options.column
        if needs < found and not (asks_for_readings or table.mentions_monitor(headers)):
            # A log of periods can have a date and hours too.
            return None if is_period_log(table) else kind
    return None


def read_keyed(table: Table, kind: Keyed, latest: int) -> list[Offered]:
    table.note(f"a table of {kind.key}")
    reader = _Reader(table, kind, latest)
    groups: dict[object, list[Record]] = {}
    identity, opener = None, None
    empty: list[int] = []
    for record in reader.records:
        with table.faults.gathering():
            filled = {key for key, cell in record.items() if cell.text}
            if not filled - {*kind.identity, "id", "year"}:
                empty.append(_line(record))
                opener = record if filled else opener
                continue
            # Under merged cells, only an entry's first row says whose it is.
            goes_on = filled & reader.item_types.keys() and not filled & {*kind.identity, "id"}
            if goes_on and opener:
                empty.remove(_line(opener))
                record |= {k: c._replace(line=_line(record)) for k, c in opener.items() if c.text}
            if identity is None or opener or not goes_on:
                identity, opener = "", None  # If it is refused, the rows under it add nothing.
                identity = reader.id_of(record)
            if identity:
                groups.setdefault(identity, []).append(record)
    if empty:
        table.warn(f"with no values, these are not recorded: {some(f'line {n}' for n in empty)}")
    offered = []
    for entry_id, records in groups.items():
        with table.faults.gathering():
            offered.append(reader.entry(str(entry_id), records))
    table.faults.refuse()
    return offered


def _line(record: Record) -> int:
    return next(iter(record.values())).line


class _Reader:
    def __init__(self, table: Table, kind: Keyed, latest: int) -> None:
        self._table, self._kind = table, kind
        self._model = ENTRY_TYPES[LIST_TYPES[kind.key]]
        own, items = key_types(self._model, kind.gathers)
        self.item_types = {key: items[key] for key in items if key not in own}
        types = own | self.item_types | ({"year": str} if "month" in own else {})
        columns, units = columns_of(table, types)
        given = {*columns, *([kind.gathers] if columns.keys() & self.item_types else [])}
        self._kept = self._model.model_fields.keys() - given - {"void", "revision_reason"}
        self._implied = {} if "source" in columns or "source" not in own else self._only_source()

        def is_item(row: Row) -> bool:
            return any(row.at(columns.get(key)) for key in self.item_types)

        def is_data(row: Row) -> bool:
            named = " ".join(row.at(columns.get(key)) for key in kind.identity)
            is_sum = _SUMS.search(named) and not re.search(r"\d", row.at(when))
            is_full = len(row.filled) > 1 or row.line in openers
            return not is_sum and is_full and bool(named.strip() or is_item(row))

        when = columns[kind.identity[-1]]
        pairs = pairwise(table.rows)
        openers = {a.line for a, b in pairs if a.at(when) and not b.at(when) and is_item(b)}
        table.read_columns.update(columns.values())
        rows, item_keys = table.body(is_data), columns.keys() & self.item_types
        self.records = [table.record(row, columns) for row in rows]
        totals = table.totals(rows, [columns[key] for key in item_keys])
        # Such a row may still name the entry, and give its own values.
        for record in (record for record in self.records if _line(record) in totals):
            record |= {key: record[key]._replace(text="") for key in item_keys}
        self._cells = Cells(table, types, units, self.records, latest)
        self._recorded = {
            tuple(getattr(entry, key) for key in kind.identity): entry.id
            for entry in table.setup.all(self._model)
        }

    def _only_source(self) -> dict[str, str]:
        sources = {s.id for s in self._table.setup.all(Source) if is_of_rule(self._model, s.rule)}
        if len(sources) != 1:
            raise self._table.lacks("the source", "Source")
        self._table.note(f"every row as of {min(sources)}, the only source that it can be")
        return {"source": min(sources)}

    def id_of(self, record: Record) -> str:
        """That of a recorded entry with the same identity, so that a row corrects it."""
        if "id" in record and record["id"].text:
            return record["id"].text
        values = []
        for key in self._kind.identity:
            if key not in self._implied:
                self._table.required(record, key, f"the {key.replace('_', ' ')}")
            values.append(self._implied.get(key) or self._cells.value(record, key))
        words = map(_in_id, self._kind.identity, values)
        return self._recorded.get(tuple(values)) or "-".join(words)

    def entry(self, entry_id: str, records: list[Record]) -> Offered:
        table, gathers = self._table, self._kind.gathers
        facts: dict[str, Any] = {"id": entry_id, **self._implied}
        cells: Record = {}
        notes: list[str] = []
        items: list[tuple[Record, dict[str, Any]]] = []
        for record in records:
            values = {key: self._cells.value(record, key) for key in record if key != "year"}
            values = {key: value for key, value in values.items() if value is not None}
            item = {key: values.pop(key) for key in self.item_types if key in values}
            item |= {key: values.pop(key) for key in self._kind.of_items if item and key in values}
            if (note := values.pop("description", None)) and note not in notes:
                notes.append(note)
            for key, value in values.items():
                first = cells.setdefault(key, record[key])
                if facts.setdefault(key, value) != value:
                    raise table.refusal(
                        record[key],
                        f"is {record[key].text}, but line {first.line} has {first.text} for the "
                        f"same entry, {entry_id}; keep one",
                    )
            twin = next((other for other, known in items if known == item), None)
            if twin or (not item and record is not records[0]):
                fate = "both count" if twin else "they are recorded as one entry"
                lines = f"lines {_line(twin or records[0])} and {_line(record)}"
                table.warn(f"{lines} are both of {entry_id}; {fate}")
            if item:
                items.append((record, item))
            elif any(record[k].text.casefold() == "none" for k in self.item_types if k in record):
                facts.setdefault(gathers, [])
        if notes:
            facts["description"] = "\n".join(notes)
        if items:
            facts[gathers] = [item for _, item in items]

        def cell_at(at: Location) -> Cell:
            record, key = records[0] | cells, str(at[0]) if at else ""
            if key == gathers and len(at) > 1:
                record, key = items[int(at[1])][0], str(at[-1])
            named = (
                key.replace("_", " ")
                if key in (*self._model.model_fields, *self.item_types)
                else ""
            )
            return record.get(key) or Cell("", _line(record), named)

        return table.offered(self._model, self._carried_over(facts) | facts, cell_at)

    def _carried_over(self, facts: Mapping[str, Any]) -> dict[str, Any]:
        """A table cannot erase what it has no column for: another table may have given it."""
        old = self._table.setup.get(self._model, facts["id"])
        if old is None or any(getattr(old, key) != facts.get(key) for key in self._kind.identity):
            return {}
        return old.model_dump(mode="json", include=self._kept, exclude_defaults=True)


def _in_id(key: str, value: object) -> str:
    if isinstance(value, datetime):
        return stamp_in_id(value)
    return f"{value:%Y-%m}" if key == "month" and isinstance(value, date) else str(value)[:150]
