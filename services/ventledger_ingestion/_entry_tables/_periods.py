"""Logs of outages, upsets, calibrations and other periods."""

import re
from collections.abc import Mapping
from datetime import datetime, timedelta

from ventledger_contracts.plant import MONITOR_PERIODS, Period
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._entry_tables import _logs
from ventledger_ingestion._entry_tables._dates import clock_in, written
from ventledger_ingestion._entry_tables._equipment import Equipment, Thing
from ventledger_ingestion._entry_tables._grid import Cell, folded
from ventledger_ingestion._entry_tables._headers import Vocabulary
from ventledger_ingestion._entry_tables._kinds import MONITOR_KINDS, PERIOD_KINDS, kind_in
from ventledger_ingestion._entry_tables._moments import Moments, Stamp, cell_of, stamp_in_id
from ventledger_ingestion._entry_tables._numbers import NUMBER, Numbers
from ventledger_ingestion._entry_tables._table import Record, Table, some, text_of
from ventledger_series import micros

_SURE_KINDS = "kind, period kind, period type, event kind, event type, type of event, outage type"
_VOCABULARY = Vocabulary(
    _logs.HEADERS
    | {
        "id": "id, period id, event id, record id, log id, entry id, event no, event number, ref",
        "kind": f"{_SURE_KINDS}, downtime type, type, event, category, period, activity, "
        "classification, reason code, condition, mode, state, status",
        "start": "start, started, starting, starts, begin, began, beginning, from, event start, "
        "period start, outage start, start of event",
        "end": "end, ended, ending, ends, to, until, stop, stopped, finish, finished, through, "
        "thru, event end, period end, outage end, end of event",
        "time": "date, event date",
        "duration": "duration, duration hours, duration hrs, duration h, duration min, "
        "duration minutes, hours, hrs, minutes, length",
        "corrective_action": "corrective action, corrective actions, corrective action taken, "
        "action taken, actions taken, action, remedy, resolution",
    }
)
_OPEN = ("", "open", "ongoing", "continuing", "inprogress", "present", "tbd", "na", "none", "null")
_SECONDS = {"d(ays?)?": 86_400, "h(ours?|rs?)?": 3600, "min(ute)?s?": 60, "s(ec(ond)?s?)?": 1}


def is_period_log(table: Table) -> bool:
    columns = _logs.log_columns(table, _VOCABULARY, PERIOD_KINDS)
    if "kind" not in columns or not columns.keys() & {"start", "start_clock"}:
        return False
    if _logs.holds_readings(table, columns):
        return False
    kinds = [folded(row.at(columns["kind"])) for row in table.rows if len(row.filled) > 2]
    known = sum(kind in PERIOD_KINDS for kind in kinds)
    header = folded(table.header.at(columns["kind"]))
    has_end = bool(columns.keys() & {"end", "end_clock", "duration"})
    if header in map(folded, _SURE_KINDS.split(",")):
        return bool(known) or not _logs.has_measurements(table, columns)
    # A reading's status can be "Calibration" too, but then a number stands beside it.
    if header in ("status", "state", "mode", "condition") or not has_end:
        return known * 2 > len(kinds) and not _logs.has_measurements(table, columns)
    is_likely = known > 0 or bool(columns.keys() & {"equipment", "source", "device"})
    return known * 2 > len(kinds) or (is_likely and not _logs.has_measurements(table, columns))


def read_periods(table: Table, latest: int) -> list[Offered]:
    table.note("a table of periods")
    columns, equipment = _logs.log_columns(table, _VOCABULARY, PERIOD_KINDS), Equipment(table)
    records = _logs.log_records(table, columns, PERIOD_KINDS, equipment)
    _check_end_is_not_missed(table, columns)
    reader = _Periods(table, equipment, Moments(table, records, latest), records)
    offered = []
    for record in records:
        with table.faults.gathering():
            offered.append(reader.period(record))
    table.faults.refuse()
    spans = [(item.entry.id, *item.entry.occurred()) for item in offered if not item.entry.void]
    for message, names in (
        ("with no end, these go on until one is given", [id_ for id_, _, end in spans if not end]),
        ("these start in the future", [id_ for id_, start, _ in spans if micros(start) > latest]),
        ("a date without a time is taken as 00:00, the start of that day", reader.days_alone),
    ):
        if names:
            table.warn(f"{message}: {some(names)}")
    return _logs.distinct(table, offered)


def _check_end_is_not_missed(table: Table, columns: Mapping[str, int]) -> None:
    """Periods without an end go on for ever, so an end under an unknown header is refused."""
    if columns.keys() & {"end", "end_clock", "duration"}:
        return
    for row in table.rows:
        for index, text in enumerate(row.texts):
            if index not in columns.values() and (written(text) or clock_in(text)):
                message = (
                    "may be the end; head it End, or add an End column, empty if there is none"
                )
                raise table.refusal(table.cell(row, index), message)


class _Periods:
    def __init__(
        self, table: Table, equipment: Equipment, moments: Moments, records: list[Record]
    ) -> None:
        self._table, self._equipment, self._moments = table, equipment, moments
        self._numbers = Numbers(table, (text_of(record, "duration") for record in records))
        self.days_alone: list[str] = []

    def period(self, record: Record) -> Offered:
        kind, thing = self._kind_and_thing(record)
        start = self._stamp(record, "start")
        facts = _logs.shared_facts(self._table, record) | {
            "id": text_of(record, "id") or f"{kind}-{thing.id[:150]}-{stamp_in_id(start.instant)}",
            "kind": kind,
            thing.key: thing.id,
            "start": start.instant,
            "end": self._end(record, start),
            "corrective_action": text_of(record, "corrective_action"),
        }
        return self._table.offered(Period, facts, _logs.cells_by_key(record))

    def _kind_and_thing(self, record: Record) -> tuple[str, Thing]:
        table, equipment = self._table, self._equipment
        said = table.required(record, "kind", "the kind of period")
        kind = kind_in(table, said, PERIOD_KINDS, "period")
        cells = {key: record[key] for key in _logs.THING_KEYS if key in record}
        filled = {key: cell for key, cell in cells.items() if folded(cell.text) not in ("", "na")}
        if not filled:
            raise table.refusal(
                next(iter(cells.values())), "is empty; name a source, device or tag"
            )
        is_tag = {
            key: {thing.key for thing in equipment.named(cell.text)} == {"tag"}
            for key, cell in filled.items()
        }
        if any(is_tag.values()) and folded(said.text) in MONITOR_KINDS:
            kind = MONITOR_KINDS[folded(said.text)]
            table.note(f"{said.text} as {kind} in a row that names a monitor")
        of_monitor = kind in MONITOR_PERIODS
        if not of_monitor and {"source", "device"} <= filled.keys() and "equipment" not in filled:
            message = f"a {kind} period is of a source or of a device; empty one of the two cells"
            raise table.refusal(filled["device"], message)
        key = next((key for key in filled if is_tag[key] == of_monitor), next(iter(filled)))
        keys = ["tag"] if of_monitor else ["source", "device"]
        return kind, equipment.one(filled[key], keys, f"a {kind} period", preferred=key)

    def _stamp(self, record: Record, key: str, after: Stamp | None = None) -> Stamp:
        stamp = self._moments.read(record, key, after)
        if not stamp.has_clock:
            if {key, f"{key}_clock"} <= record.keys():
                raise self._table.refusal(record[f"{key}_clock"], "is empty; give the time of day")
            self.days_alone.append(f"line {stamp.cell.line}")
        return stamp

    def _end(self, record: Record, start: Stamp) -> datetime | None:
        cell = cell_of(record, "end")
        if cell and folded(cell.text) not in _OPEN:
            end = self._stamp(record, "end", start).instant
        elif folded(text_of(record, "duration")) not in _OPEN and not (cell and folded(cell.text)):
            cell = record["duration"]
            end = start.instant + self._duration(cell)
        else:
            return None
        if end <= start.instant:
            message = f"{end:%Y-%m-%d %H:%M} is not after the start, {start.instant:%Y-%m-%d %H:%M}"
            raise self._table.refusal(cell, f"{message}; correct one of them")
        return end

    def _duration(self, cell: Cell) -> timedelta:
        if clock := re.fullmatch(r"([0-9]{1,5}):([0-5][0-9])(?::([0-5][0-9]))?", cell.text):
            return timedelta(hours=int(clock[1]), minutes=int(clock[2]), seconds=int(clock[3] or 0))
        if found := re.fullmatch(rf"({NUMBER}) ?([A-Za-z]*)", cell.text):
            words = re.findall("[a-z]+", (found[2] or cell.column).lower())
            for unit, size in _SECONDS.items():
                if any(re.fullmatch(unit, word) for word in words):
                    seconds = self._numbers.value(found[1], cell) * size
                    if seconds < 1e9:
                        return timedelta(seconds=round(seconds))
        message = f"{cell.text!r:.40} is not a duration with its unit; write it like 1.5 hr or 1:30"
        raise self._table.refusal(cell, message)
