"""Determinations of the inks' VOC content, 60.583(b) and (c)."""

from collections.abc import Sequence
from typing import NamedTuple

from ventledger_contracts.document import Block, Facts, Section
from ventledger_contracts.nsps_fff.calculators import DilutionSolvent, Ink, InkAsApplied, InkResult
from ventledger_contracts.nsps_fff.entries import InkRecord, PrintingCalculation, PrintingLine
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    figure_against,
    listing,
    operand,
    shown_working,
    table,
    words,
)
from ventledger_rules.nsps_fff import INK_LIMIT

INKS_BASIS = (
    "An ink record holds what one line used in one averaging period while no control device was "
    "in use. Under an inventory system, the VOC and the solids of recycled and discarded ink are "
    "both deducted. A weighted average of exactly 1.0 is an exceedance."
)
_METHODS = {
    "weighted-average": "Weighted average, 60.583(b)(2)",
    "inventory": "Inventory system, 60.583(c)",
    "each-ink": "Each ink, 60.583(b)(5)",
}
_ACCOUNTING = {
    "calendar-month": "Calendar months",
    "four-weeks": "Periods of four consecutive weeks",
    "28-28-35": "Quarters of two 28-day periods and one 35-day period",
}
_OUTCOMES = {True: "Less than 1.0", False: "Not less than 1.0", None: "Not determined"}


class ReportedInks(NamedTuple):
    record: InkRecord
    result: InkResult

    @property
    def days(self) -> str:
        return f"{self.record.days.first} to {self.record.last_day}"

    @property
    def content(self) -> str:
        if (average := self.result.voc_kg_per_kg_solids) is not None:
            return figure_against(average, INK_LIMIT)
        return f"highest {figure_against(self.result.highest_voc_kg_per_kg_solids or 0, INK_LIMIT)}"


def determinations(material: Material) -> list[ReportedInks]:
    """Those whose periods overlap the report's."""
    records = {record.subject: record for record in material.setup.all(InkRecord)}
    found = [
        ReportedInks(records[item.entry], item.inks)
        for item in material.calculations(PrintingCalculation)
        if item.inks and item.day >= material.period.first
    ]
    return [item for item in found if item.record.days.first <= material.period.last]


def determinations_listing(material: Material, items: Sequence[ReportedInks], none: str) -> Block:
    def kilograms(mass: float | None) -> str:
        return "n/a" if mass is None else cell.fixed(mass, 1)

    rows = [
        [
            item.record.source,
            item.days,
            _METHODS[item.result.method],
            kilograms(item.result.voc_kg),
            kilograms(item.result.solids_kg),
            item.content,
            _OUTCOMES[item.result.passed],
            material.record(item.record),
        ]
        for item in items
    ]
    headings = ["Line", "Averaging period", "Method", "#VOC, kg", "#Solids, kg", "#kg/kg"]
    return listing([*headings, "Outcome", "#Record"], rows, none)


def determination_section(material: Material, item: ReportedInks) -> Section:
    record, result = item
    line = material.setup.get(PrintingLine, record.source)
    assert line is not None
    facts = [
        ("Method", _METHODS[result.method]),
        ("Accounting system, 60.583(b)(3)", _ACCOUNTING[line.averaging_period]),
    ]
    if result.method == "inventory":
        facts.append(("Approval, 60.583(c)(5)", line.inventory_approval or NOT_RECORDED))
    used: dict[str, Sequence[InkAsApplied | DilutionSolvent]] = {
        "Ink": record.inks,
        "Dilution solvent": record.solvents,
        "Recycled": record.recycled,
        "Discarded": record.discarded,
        "Ink as applied": record.inks_as_applied,
    }
    rows = [
        [
            kind,
            each.name or "",
            operand(each.mass.to("kg")) if isinstance(each, Ink | DilutionSolvent) else "n/a",
            operand(each.voc_fraction),
            operand(each.solids_fraction) if isinstance(each, InkAsApplied) else "n/a",
            words(each.basis) or NOT_RECORDED,
        ]
        for kind, listed in used.items()
        for each in listed
    ]
    headings = ["Type", "Name", "#Mass, kg", "#VOC fraction", "#Solids fraction", "Content from"]
    return Section(
        title=f"Inks of {record.source}, {item.days}",
        citation="40 CFR 60.583(b), (c)",
        blocks=[
            Facts(rows=facts),
            table(headings, rows),
            *shown_working(f"Working of {record.id}", result),
        ],
    )
