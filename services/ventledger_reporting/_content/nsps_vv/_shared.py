"""What the reports on equipment leaks have in common."""

from collections.abc import Iterable

from ventledger_contracts.document import Block, Section
from ventledger_contracts.nsps_vv.results import VvAccount, VvPercentLeaking
from ventledger_contracts.nsps_vv.units import ProcessUnit, VvElection
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    as_percent,
    figure_against,
    listing,
    short_citation,
    table,
)
from ventledger_rules.nsps_vv import MOST_PERCENT, OPTIONS

KINDS = ("valve", "pump", "compressor")
NOT_EVALUATED = "Not evaluated"
READINGS_BASIS = (
    "A reading of 10,000 ppm or greater, or one past the instrument's range, is a leak; background "
    "is taken off only in a test for no detectable emissions. A word in a reading's place means "
    "that the component was not monitored. A reading without a calibration that meets "
    "60.485(b)(1) can show a leak, but is no monitoring and verifies no repair."
)


def units(material: Material) -> list[tuple[ProcessUnit, VvAccount]]:
    return [
        (unit, material.sources[unit.id].read(VvAccount))
        for unit in material.setup.all(ProcessUnit)
        if unit.id in material.sources
    ]


def subtitle(material: Material) -> str:
    subparts = {
        unit.under for unit in material.setup.all(ProcessUnit) if unit.id in material.sources
    }
    named = "subparts VV and GGG" if len(subparts) > 1 else f"subpart {min(subparts, default='VV')}"
    return f"40 CFR 60 {named}: equipment leaks of VOC"


def units_section(material: Material, citation: str) -> Section:
    rows = []
    for unit, account in units(material):
        standings = [
            f"From {standing.start.date()}: " * (standing.start.date() > material.period.first)
            + f"{standing.reason} ({short_citation(standing.citation)})"
            for standing in account.standings
        ]
        if (marked := unit.subpart_h) and marked.equipment == "marked":
            standings.append(
                f"From {marked.compliance_date}: equipment under part 63, subpart H complies only "
                "with that subpart, and is left out (63.160(b))."
            )
        if unit.north_slope:
            standings.append("Its pumps and valves are exempt (60.593(e)).")
        elections = [
            f"{OPTIONS[election.option]} from {election.effective}"
            for election in sorted(material.setup.all(VvElection), key=lambda e: e.effective)
            if election.source == unit.id and election.effective <= material.period.last
        ]
        rows.append(
            [
                "\n".join(filter(None, (unit.id, unit.description))),
                cell.day(unit.startup),
                "\n".join(standings) or "Not evaluated in this period.",
                "\n".join(elections) or OPTIONS["standard"],
            ]
        )
    headings = ["Process unit", "Initial startup", "Applicability", "Standard for valves"]
    return Section(title="Process units", citation=citation, blocks=[table(headings, rows)])


def percents(material: Material) -> list[VvPercentLeaking]:
    return material.calculations(VvPercentLeaking, "vv-quarter", "vv-valve-test")


def percent_listing(results: Iterable[VvPercentLeaking], none: str) -> Block:
    rows = [
        [
            result.source or "",
            "Test, " * result.is_test + str(ReportingPeriod(result.first, result.day)),
            result.working.inputs,
            cell.count(result.unmonitored),
            as_percent(figure_against(result.percent, MOST_PERCENT, digits=3)),
        ]
        for result in results
    ]
    headings = ["Unit", "Period", "%VL = (VL / VT) × 100", "#Not monitored", "#Leaking"]
    return listing(headings, rows, none)
