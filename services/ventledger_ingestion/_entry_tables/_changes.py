"""Logs of process changes, such as an export of management-of-change records."""

import re
from collections import defaultdict

from ventledger_contracts.operations import ProcessChange
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._entry_tables import _logs
from ventledger_ingestion._entry_tables._equipment import Equipment
from ventledger_ingestion._entry_tables._grid import folded
from ventledger_ingestion._entry_tables._headers import Vocabulary
from ventledger_ingestion._entry_tables._kinds import CHANGE_KINDS, kind_in
from ventledger_ingestion._entry_tables._moments import Moments, stamp_in_id
from ventledger_ingestion._entry_tables._table import Record, Table, text_of

_VOCABULARY = Vocabulary(
    _logs.HEADERS
    | {
        "id": "id, change id, change no, change number, moc, moc id, moc no, moc number, ref",
        "kind": "kind, change kind, change type, type of change, kind of change, type, category",
        "description": f"{_logs.HEADERS['description']}, process change, change, what changed",
        "time": "effective, implemented, implementation, changed, change date, in service, date, "
        "when, start",
        "modification_commenced": "modification commenced, modification commenced on, "
        "modification start, modification date",
    }
)


def is_change_log(table: Table) -> bool:
    columns = _logs.log_columns(table, _VOCABULARY, CHANGE_KINDS)
    has_needs = columns.keys() & {"time", "time_clock"} and columns.keys() & _logs.THING_KEYS
    if not has_needs or _logs.holds_readings(table, columns):
        return False
    kinds = {CHANGE_KINDS.get(folded(row.at(columns.get("kind")))) for row in table.rows}
    headers = " ".join(table.header.at(index) for index in columns.values())
    titles = " ".join(text for row in table.titles for text in row.filled)
    signs = [
        bool(kinds - {None}),
        bool(re.search(r"change|\bmoc", headers, re.I)),
        bool(re.search(r"process change|management of change|\bmoc\b", titles, re.I)),
        folded(table.header.at(columns.get("kind"))) == "kind",
    ]
    if "description" not in columns:
        return signs[0] and signs[1] and not _logs.has_measurements(table, columns)
    return (signs[0] and signs[1]) or (any(signs) and not _logs.has_measurements(table, columns))


def read_changes(table: Table, latest: int) -> list[Offered]:
    table.note("a table of process changes")
    columns, equipment = _logs.log_columns(table, _VOCABULARY, CHANGE_KINDS), Equipment(table)
    if "description" not in columns:
        raise table.lacks("what was changed", "Description")
    if "kind" not in columns:
        table.note("every change as of the kind other, since no column gives one")
    records = _logs.log_records(table, columns, CHANGE_KINDS, equipment)
    begun = [
        {"time": r["modification_commenced"]} for r in records if "modification_commenced" in r
    ]
    moments = Moments(table, records + begun, latest)
    described: defaultdict[str, dict[str, int]] = defaultdict(dict)
    offered = []
    for record in records:
        with table.faults.gathering():
            offered.append(_change(table, record, equipment, moments, described))
    table.faults.refuse()
    return _logs.distinct(table, offered)


def _change(
    table: Table,
    record: Record,
    equipment: Equipment,
    moments: Moments,
    described: defaultdict[str, dict[str, int]],
) -> Offered:
    cells = [record[key] for key in ("source", *_logs.THING_KEYS) if key in record]
    cell = next((cell for cell in cells if cell.text), cells[0])
    source = equipment.one(cell, ["source"], "a process change").id
    kind = "other"
    if "kind" in record:
        said = table.required(record, "kind", "the kind of change")
        kind = kind_in(table, said, CHANGE_KINDS, "process change")
    description = table.required(record, "description", "what was changed").text
    time = moments.read(record, "time").instant
    # Changes of one kind on one day are told apart by their order.
    made_id = f"{kind}-{source[:150]}-{stamp_in_id(time)}"
    number = described[made_id].setdefault(description, len(described[made_id]) + 1)
    facts = _logs.shared_facts(table, record) | {
        "id": text_of(record, "id") or (f"{made_id}-{number}" if number > 1 else made_id),
        "source": source,
        "time": time,
        "kind": kind,
    }
    if text_of(record, "modification_commenced"):
        begun = moments.read({"time": record["modification_commenced"]}, "time")
        facts["modification_commenced"] = begun.instant.date()
    return table.offered(ProcessChange, facts, _logs.cells_by_key(record))
