"""Notice of an alternative standard for valves, and of the initial tests: 60.487(d) and (e)."""

from ventledger_contracts.document import Document, Paragraph, Section
from ventledger_contracts.nsps_vv.units import ProcessUnit, VvElection
from ventledger_contracts.results import Duty
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import cell
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import NOT_RECORDED, listing
from ventledger_reporting._content.nsps_vv._shared import (
    READINGS_BASIS,
    percent_listing,
    percents,
    subtitle,
    units_section,
)
from ventledger_rules.nsps_vv import OPTIONS

_STANDARDS = {
    "allowable-percentage": "An allowable percentage of valves leaking of 2.0 or less",
    "skip-one": "Skipping 1 quarter after 2 in a row at 2.0 percent or less",
    "skip-three": "Skipping 3 quarters after 5 in a row at 2.0 percent or less",
}


def _notices(material: Material, kind: str) -> list[Duty]:
    """Those that are due in the period, or about a day in it."""
    return [
        duty
        for duty in material.statement.duties
        if duty.report == kind and duty.source in material.sources
        if duty.due in material.period
        or ReportingPeriod.parse(duty.period or "").first in material.period
    ]


def alternative_notice(material: Material) -> tuple[Material, Document]:
    duties = {duty.entry: duty for duty in _notices(material, "vv-alternative-notice")}
    elections = [each for each in material.setup.all(VvElection) if each.subject in duties]
    material = material.about(election.source for election in elections)
    rows = [
        [
            each.source,
            f"{_STANDARDS[each.option]}, {OPTIONS[each.option]}. {each.description or ''}".strip(),
            cell.day(each.effective),
            cell.day(duties[each.subject].due),
        ]
        for each in elections
    ]
    opening = "The owner or operator gives notice of the alternative standard for valves selected."
    headings = ["Process unit", "Standard", "From", "Notice due"]
    history = percent_listing(percents(material), "No quarter with valve readings has ended.")
    return material, framed(
        material,
        title="Notice of an alternative standard for valves",
        subtitle=subtitle(material),
        citation="40 CFR 60.487(d)",
        summary=[
            Paragraph(text=opening),
            listing(headings, rows, "None takes effect, or is due for notice, in this period."),
        ],
        sections=[
            units_section(material, "40 CFR 60.480(a)(2)"),
            Section(
                title="Percent of valves leaking", citation="40 CFR 60.485(h)", blocks=[history]
            ),
        ],
        basis=[READINGS_BASIS],
    )


def test_notice(material: Material) -> tuple[Material, Document]:
    duties = {duty.source: duty for duty in _notices(material, "vv-test-notice")}
    tested = [unit for unit in material.setup.all(ProcessUnit) if unit.id in duties]
    material = material.about(unit.id for unit in tested)
    rows = [
        [
            unit.id,
            cell.day(unit.startup),
            cell.day(unit.initial_test, NOT_RECORDED),
            cell.day(duties[unit.id].due),
        ]
        for unit in tested
    ]
    opening = (
        "The owner or operator gives notice of the schedule for the initial performance tests."
    )
    headings = ["Process unit", "Initial startup", "Tests start", "Notice due"]
    return material, framed(
        material,
        title="Notice of the initial performance tests",
        subtitle=subtitle(material),
        citation="40 CFR 60.487(e)",
        summary=[
            Paragraph(text=opening),
            listing(headings, rows, "None starts, or is due for notice, in this period."),
        ],
        sections=[units_section(material, "40 CFR 60.480(a)(2)")],
        basis=["Leaks are found by Method 21, and flares are tested by 60.485(g)."],
    )
