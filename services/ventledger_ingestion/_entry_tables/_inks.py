"""A printing line's inks and solvents, a row for each: subpart FFF's ink records."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest

from ventledger_contracts.errors import Location
from ventledger_contracts.nsps_fff.entries import InkRecord
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._entry_tables import _logs
from ventledger_ingestion._entry_tables._equipment import Equipment
from ventledger_ingestion._entry_tables._grid import Cell, Row, folded
from ventledger_ingestion._entry_tables._headers import Vocabulary
from ventledger_ingestion._entry_tables._ink_cells import FRACTIONS, InkCells, scale_of
from ventledger_ingestion._entry_tables._table import Record, Table, some, text_of


def _of_fraction(what: str) -> str:
    forms = (
        "{}, {} fraction, {} percent, {} pct, {} content, {} wt, wt {}, {} weight, weight {}, "
        "percent {}, {} by weight, {} weight fraction, weight fraction {}, {} wt fraction, "
        "{} weight percent, {} percent by weight"
    )
    return forms.replace("{}", what)


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    return {folded(word): key for key, words in spellings.items() for word in words.split(",")}


_VOCABULARY = Vocabulary(
    {
        "source": "line, printing line, print line, line id, line no, source, source id, press",
        "period": "period, averaging period, month",
        "year": "year",
        "start": "first, start, period start, from",
        "end": "last, end, period end, to, through",
        "kind": "type, kind, category, material type",
        "name": "name, material, material name, ink, ink name, product, item, description",
        "mass": "mass, mass used, weight, weight used, amount, amount used, quantity, "
        "quantity used, qty, used, usage",
        "unit": "unit, units, uom",
        "voc_fraction": _of_fraction("voc"),
        "solids_fraction": _of_fraction("solids"),
        "basis": "basis, content from, data source, method",
        "void": _logs.HEADERS["void"],
        "revision_reason": _logs.HEADERS["revision_reason"],
    }
)
_LISTS = _by_spelling(
    {
        "inks": "ink, inks, coating, topcoat",
        "solvents": "solvent, solvents, dilution solvent, diluent, thinner",
        "recycled": "recycled, recycled ink, recycled solvent, returned",
        "discarded": "discarded, discarded ink, waste, waste ink",
        "inks_as_applied": "as applied, ink as applied",
    }
)
_TYPES = "Ink, Solvent, Recycled, Discarded or As applied"
_BASES = _by_spelling(
    {
        "method-24": "method 24, epa method 24, m24, 24",
        "formulation-data": "formulation data, formulation, manufacturer, manufacturer's data",
        "blending-records": "blending records, plant blending records, blending",
    }
)
_OWN_ROW = re.compile("solvent|thinner|dilu|recycl|return|discard|waste", re.I)


def _columns(table: Table) -> dict[str, int]:
    """Of `VOC (kg)` and `VOC (%)`, the second is the fraction."""
    headers = table.header.texts
    scaled = _VOCABULARY.columns([header if scale_of(header) else "" for header in headers])
    return _VOCABULARY.columns(headers) | {key: scaled[key] for key in FRACTIONS if key in scaled}


def is_ink_table(table: Table) -> bool:
    keys = _columns(table).keys()
    return keys >= set(FRACTIONS) and ("mass" in keys or keys >= {"kind", "source", "name"})


def read_inks(table: Table, latest: int) -> list[Offered]:
    table.note("a table of inks")
    headers = zip_longest(table.header.texts, table.take_units(), fillvalue="")
    table.header = Row(table.header.line, [f"{h} ({unit})" if unit else h for h, unit in headers])
    columns, equipment = _columns(table), Equipment(table)
    _check_columns(table, columns)

    def is_data(row: Row) -> bool:
        is_typed = folded(row.at(columns["kind"])) in _LISTS
        is_named = equipment.named(row.at(columns["source"]))
        return len(row.filled) > 1 and bool(is_typed or is_named or row.at(columns[FRACTIONS[0]]))

    table.read_columns.update(columns.values())
    body = table.body(is_data)
    totals = table.totals(body, range(len(table.header.texts)))
    records = [table.record(row, columns) for row in body if row.line not in totals]
    cells = InkCells(table, records, latest)
    groups: dict[tuple[str, str], list[Record]] = {}
    for record in records:
        with table.faults.gathering():
            line = table.required(record, "source", "the printing line")
            source = equipment.one(line, ["source"], "an ink record").id
            groups.setdefault((source, cells.period(record)), []).append(record)
    table.faults.refuse()
    offered = []
    for (source, period), rows in groups.items():
        with table.faults.gathering():
            offered.append(_ink_record(table, cells, source, period, rows))
    table.faults.refuse()
    return offered


def _check_columns(table: Table, columns: dict[str, int]) -> None:
    if "source" not in columns:
        raise table.lacks("the printing line", "Line")
    if "period" not in columns and not columns.keys() >= {"start", "end"}:
        raise table.lacks("the averaging period", "Month, or two headed First day and Last day")
    if "kind" not in columns:
        raise table.lacks("whether a row is ink, solvent, recycled or discarded", "Type")
    for index, header in enumerate(table.header.texts):
        has_amounts = any(re.match(r"[\d.,]*\d", row.at(index)) for row in table.rows)
        if index not in columns.values() and _OWN_ROW.search(header) and has_amounts:
            raise table.refusal(
                table.cell(table.header, index),
                "would be left out of the average; give each solvent, and each recycled or "
                "discarded ink, a row of its own, and remove this column",
            )


def _ink_record(
    table: Table, cells: InkCells, source: str, period: str, rows: Sequence[Record]
) -> Offered:
    by_list: dict[str, list[Record]] = {}
    for row in rows:
        key = _one_of(table, table.required(row, "kind", "its type"), _LISTS, _TYPES)
        by_list.setdefault(key, []).append(row)
    shared = [_logs.shared_facts(table, row) for row in rows]
    if len({facts["void"] for facts in shared}) > 1:
        message = "withdraws a whole period; mark all of its rows, or delete the row that is wrong"
        raise table.refusal(rows[0]["void"], message)
    recorded = (r for r in table.setup.all(InkRecord) if (r.source, r.period) == (source, period))
    old = next(recorded, None)
    facts = {
        "id": old.id if old else f"{source[:170]}-{period}",
        "source": source,
        "period": period,
        "void": shared[0]["void"],
        "revision_reason": next(filter(None, (each["revision_reason"] for each in shared)), None),
        **{key: [_item(table, cells, key, row) for row in each] for key, each in by_list.items()},
    }

    def cell_at(location: Location) -> Cell:
        row, keys = rows[0], list(location)
        if keys and (listed := by_list.get(str(keys[0]))):
            row, keys = listed[int(keys[1]) if keys[1:] else 0], keys[2:]
        key = "period" if keys == ["last_day"] else str(keys[0]) if keys else ""
        return row.get(key) or Cell("", row["kind"].line)

    offered = table.offered(InkRecord, facts, cell_at)
    _warn_of_repeats(table, rows)
    if old and (lost := _names(old) - _names(offered.entry)):
        table.warn(f"replaces the whole of {old.id}, which then no longer has {some(lost)}")
    return offered


def _one_of(table: Table, cell: Cell, known: dict[str, str], choices: str) -> str:
    if folded(cell.text) not in known:
        raise table.refusal(cell, f"{cell.text!r:.40} is not understood; write {choices}")
    return known[folded(cell.text)]


def _item(table: Table, cells: InkCells, key: str, row: Record) -> dict[str, object]:
    item: dict[str, object] = {
        "name": text_of(row, "name") or None,
        "voc_fraction": cells.fraction(row, "voc_fraction"),
    }
    if text_of(row, "basis"):
        choices = "Method 24, Formulation data or Blending records"
        item["basis"] = _one_of(table, row["basis"], _BASES, choices)
    if key != "inks_as_applied":
        item["mass"] = cells.mass(row)
    if key != "solvents":
        item["solids_fraction"] = cells.fraction(row, "solids_fraction")
    elif re.search("[1-9]", row["solids_fraction"].text):
        raise table.refusal(row["solids_fraction"], "a solvent has no solids; make its type Ink")
    return item


def _warn_of_repeats(table: Table, rows: Sequence[Record]) -> None:
    first: dict[tuple[str, ...], int] = {}
    for row in rows:
        line = row["kind"].line
        if (other := first.setdefault(tuple(cell.text for cell in row.values()), line)) != line:
            table.warn(f"line {line} repeats line {other}, and both are counted")


def _names(record: object) -> Counter[str]:
    lists = (getattr(record, key) for key in dict.fromkeys(_LISTS.values()))
    return Counter(item.name or "a row without a name" for items in lists for item in items)
