"""A lab sheet's results, gathered into an analysis for each sample."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any

from ventledger_contracts.analyses import CONCENTRATION_UNITS, Analysis, Medium
from ventledger_contracts.errors import Location
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._entry_tables import _lab_compounds as compounds
from ventledger_ingestion._entry_tables._equipment import Equipment
from ventledger_ingestion._entry_tables._grid import Cell, folded
from ventledger_ingestion._entry_tables._headers import bracketed
from ventledger_ingestion._entry_tables._lab_layouts import Layout, lab_records
from ventledger_ingestion._entry_tables._lab_results import (
    Results,
    is_no,
    unit_of,
    was_not_analyzed,
)
from ventledger_ingestion._entry_tables._lab_units import medium_named, unit_named
from ventledger_ingestion._entry_tables._moments import Moments, cell_of, stamp_in_id
from ventledger_ingestion._entry_tables._numbers import NUMBER, Numbers
from ventledger_ingestion._entry_tables._table import Record, Table, some, text_of

_NUMERIC_KEYS = ("result", "limit", "reporting_limit", "flow")
# Laboratories round each isomer and their total apart.
_ROUNDING = 1.1


@dataclass
class _Sample:
    name: str
    time: datetime
    records: list[Record] = field(default_factory=list)
    flows: list[Record] = field(default_factory=list)


def read_lab_sheet(table: Table, layout: Layout, latest: int) -> list[Offered]:
    table.note(f"a lab sheet with {layout}")
    reader = _LabSheet(table, lab_records(table, layout))
    samples = reader.samples(latest)
    uses = Counter(sample.name for sample in samples)
    offered = []
    for sample in samples:
        is_unique = sample.name and uses[sample.name] == 1
        first = sample.records[0]
        name = sample.name or text_of(first, "point") or text_of(first, "source")
        with table.faults.gathering():
            id_ = sample.name if is_unique else f"{name[:150]}-{stamp_in_id(sample.time)}"
            offered.append(reader.analysis(id_, sample))
    table.faults.refuse()
    for why, names in reader.left_out.items():
        table.warn(f"left out as {why}: {some(names)}")
    return offered


class _LabSheet:
    def __init__(self, table: Table, records: Sequence[Record]) -> None:
        self._table, self._equipment = table, Equipment(table)
        self.left_out: defaultdict[str, list[str]] = defaultdict(list)
        self._records = [record for record in records if self._counts(record)]
        self._numbers = Numbers(table, (text_of(r, key) for r in records for key in _NUMERIC_KEYS))
        self._results = Results(table, self._numbers)

    def _counts(self, record: Record) -> bool:
        name = text_of(record, "compound") or text_of(record, "cas")
        reasons = {
            "quality control": compounds.is_quality_control(record),
            "not reportable": is_no(text_of(record, "reportable")),
            "not compounds": compounds.is_other_parameter(name),
            "not analyzed": was_not_analyzed(record),
        }
        why = next((why for why, holds in reasons.items() if holds), None)
        if why:
            self.left_out[why].append(f"{name:.40} (line {record['result'].line})")
        return why is None

    def samples(self, latest: int) -> list[_Sample]:
        table, moments = self._table, Moments(self._table, self._records, latest)
        samples: dict[tuple[str, datetime], _Sample] = {}
        for record in self._records:
            if cell_of(record, "time") is None:
                raise table.lacks("when the sample was taken", "Date sampled")
            name = text_of(record, "sample") or text_of(record, "laboratory_id")
            point = text_of(record, "point") or text_of(record, "source")
            with table.faults.gathering():
                if not (name or point):
                    message = "names no sample; give a Sample ID or a Sampling point"
                    raise table.refusal(Cell("", record["result"].line), message)
                time = moments.read(record, "time").instant
                sample = samples.setdefault((name or point, time), _Sample(name, time))
                if re.fullmatch(r"(vent|stream)?flow(rate)?", folded(text_of(record, "compound"))):
                    sample.flows.append({"flow": record["result"], "flow_unit": unit_of(record)})
                else:
                    sample.records.append(record)
        table.faults.refuse()
        return [sample for sample in samples.values() if sample.records]

    def analysis(self, id_: str, sample: _Sample) -> Offered:
        records = sample.records
        cells = {
            key: cell
            for key in ("source", "point", "medium", "basis")
            if (cell := self._agreed([record[key] for record in records if key in record]))
        }
        medium = self._medium(records, cells)
        rows = self._rows(records, medium)
        is_dry = {
            dry or folded(text_of(record, "basis")).startswith("dry") for record, _, dry in rows
        }
        if medium == "vent" and len(is_dry) > 1:
            message = f"{id_} has results on a wet and on a dry basis; give them all on one"
            raise self._table.refusal(records[0]["result"], message)
        results = [result for _, result, _ in rows]
        has_non_detects = not all(result["detected"] for result in results)
        flow, flow_cell = self._flow([*sample.flows, *records])
        facts = self._where(cells, sample, medium) | {
            "id": id_,
            "medium": medium,
            "time": sample.time,
            "flow": flow,
            "dry_basis": medium == "vent" and True in is_dry,
            "non_detects": self._table.options.non_detects if has_non_detects else None,
            "results": results,
        }
        for key in ("method", "laboratory", "laboratory_id"):
            facts[key] = "; ".join(sorted({text_of(record, key) for record, _, _ in rows} - {""}))

        def cell_at(location: Location) -> Cell:
            match location:
                case ["results", int(index), *rest]:
                    record = rows[index][0]
                    key = {"cas": "cas", "name": "compound"}.get(str(rest[0]) if rest else "name")
                    return record.get(key or "result", record["result"])
                case ["flow"] if flow_cell:
                    return flow_cell
                case [str(key), *_] if cell := cell_of(
                    records[0], "sample" if key == "id" else key
                ):
                    return cell
            return Cell("", records[0]["result"].line)

        offered = self._table.offered(Analysis, facts, cell_at)
        self._check_is_same_sample(id_, sample, cell_at(["id"]))
        return offered

    def _agreed(self, cells: Sequence[Cell]) -> Cell | None:
        filled = [cell for cell in cells if cell.text]
        for cell in filled:
            if cell.text.casefold() != filled[0].text.casefold():
                raise self._table.refusal(
                    cell,
                    f"is {cell.text:.40}, but {filled[0].text:.40} on line {filled[0].line} of the "
                    "same sample; correct one, or give each sample its own id",
                )
        return filled[0] if filled else None

    def _source_in(self, cell: Cell | None) -> str | None:
        named = self._equipment.named(cell.text) if cell else []
        return next((thing.id for thing in named if thing.key == "source"), None)

    def _medium(self, records: Sequence[Record], cells: Record) -> Medium:
        if cell := cells.get("medium"):
            if medium := medium_named(cell.text):
                return medium
            message = f"{cell.text!r:.40} is not a medium that is recorded; use vent or wastewater"
            raise self._table.refusal(cell, message)
        units = (unit_named(unit_of(record).text) for record in records)
        if medium := next((unit.medium for unit in units if unit and unit.medium), None):
            return medium
        if self._source_in(cells.get("source")) or self._source_in(cells.get("point")):
            return "vent"
        raise self._table.refusal(
            unit_of(records[0]),
            "does not tell a vent from wastewater; write a unit such as ppmv, ppmw or mg/L, "
            "or add a column headed Medium",
        )

    def _where(self, cells: Record, sample: _Sample, medium: Medium) -> dict[str, Any]:
        source, point = cells.get("source"), cells.get("point")
        if medium == "wastewater":
            return {"point": text_of(cells, "point") or text_of(cells, "source") or sample.name}
        if source:
            declared = self._equipment.one(source, ["source"], "a vent analysis").id
            return {"source": declared, "point": point and point.text}
        if found := self._source_in(point):
            return {"source": found}
        name = point.text if point else sample.name
        self._table.warn(
            f"{name} is no declared source, so its vent sample is kept under that name"
        )
        return {"point": name}

    def _rows(
        self, records: Sequence[Record], medium: Medium
    ) -> list[tuple[Record, dict[str, Any], bool]]:
        """Each compound's record and result, and whether its unit is on a dry basis."""
        table, rows = self._table, []
        for record in records:
            name, cas = text_of(record, "compound"), None
            if "cas" in record:
                cas = compounds.cas_in(table, record["cas"], name)
            if not cas and re.fullmatch(r"[-\d/.: ]+", name):
                name, cas = "", compounds.cas_in(table, record["compound"], "")
            if not (name or cas):
                raise table.refusal(
                    record.get("compound") or record["cas"], "is empty; name the compound"
                )
            if compounds.is_total(name, cas):
                self.left_out["totals"].append(f"{name:.40} (line {record['result'].line})")
                continue
            result, unit = self._results.read(record, medium)
            named = {"name": compounds.without_total(name) or None, "cas": cas}
            rows.append((record, named | result, unit.is_dry))
        if not rows:
            raise table.refusal(
                records[0]["result"], "the sample has only totals; list its compounds"
            )
        sums = self._sums_of_isomers(rows, CONCENTRATION_UNITS[medium])
        return [row for index, row in enumerate(rows) if index not in sums]

    def _sums_of_isomers(
        self, rows: Sequence[tuple[Record, dict[str, Any], bool]], unit: str
    ) -> set[int]:
        """Total xylenes beside m,p-xylene and o-xylene would count them twice."""
        known = [compounds.known(result["name"] or "", result["cas"]) for _, result, _ in rows]
        sums = set()
        for index, family in enumerate(known):
            if family and (parts := compounds.isomers_of(family, known)):
                record, total, _ = rows[index]
                most = sum(max(rows[p][1][unit], rows[p][1]["detection_limit"] or 0) for p in parts)
                if total["detected"] and total[unit] > _ROUNDING * most:
                    raise self._table.refusal(
                        record["result"],
                        f"{family.name} is more than its listed isomers; list them all, "
                        "or keep the total alone",
                    )
                sums.add(index)
                self.left_out["totals"].append(f"{family.name} (line {record['result'].line})")
        return sums

    def _flow(self, records: Sequence[Record]) -> tuple[str | None, Cell | None]:
        stated = [r for r in records if folded(text_of(r, "flow")) not in ("", "na")]
        if not (cell := self._agreed([record["flow"] for record in stated])):
            return None, None
        found = re.fullmatch(rf"({NUMBER}) ?(\D.*)?", cell.text[:100])
        unit = found and (found[2] or text_of(stated[0], "flow_unit") or bracketed(cell.column))
        if not found or not unit:
            message = f"{cell.text!r:.40} is not a flow with its unit; write it like 520 scfm"
            raise self._table.refusal(cell, message)
        return f"{self._numbers.value(found[1], cell)!r} {unit}", cell

    def _check_is_same_sample(self, id_: str, sample: _Sample, cell: Cell) -> None:
        """A name that is used for every month's sample must not replace last month's analysis."""
        old = self._table.setup.get(Analysis, id_)
        if old and abs(old.time - sample.time).days and not self._table.options.reason:
            raise self._table.refusal(
                cell,
                f"the analysis {id_} is recorded as sampled on {old.time.date()}; give a new "
                "sample its own id, or add --reason if this corrects the date",
            )
