"""The semiannual report, 60.585(b)."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from ventledger_contracts.document import Block, Document, Figure, Figures, Section
from ventledger_contracts.nsps_fff.entries import TemperatureCalibration
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Finding, Standing
from ventledger_documents import cell, key_figure
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._history import periods_section, withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import (
    availabilities,
    availability_section,
    cause_of,
    exceedance_listing,
    period_listing,
)
from ventledger_reporting._content._parameters import (
    NOT_EVALUATED,
    READINGS_BASIS,
    Absence,
    boundaries_section,
    lowest_availability,
    none_found,
    trends_section,
)
from ventledger_reporting._content._wording import (
    count_figure,
    figure_against,
    hours,
    listing,
    note,
    table,
)
from ventledger_reporting._content.nsps_fff._inks import (
    INKS_BASIS,
    determination_section,
    determinations,
    determinations_listing,
)
from ventledger_reporting._content.nsps_fff._lines import MONITORING, SUBTITLE, lines_section
from ventledger_rules.nsps_fff import INK_LIMIT, SOLVENT_RECOVERY, inaccuracies

_NOT_IN_USE = ("diversion", "device-not-operating", "no-flow", "pilot-absent")
_BY_DEVICE: list[tuple[str, str, str, Collection[str]]] = [
    ("60.585(b)(2)", "Exceedances of exhaust vent VOC", "solvent recovery", SOLVENT_RECOVERY),
    (
        "60.585(b)(3)",
        "Drops in incinerator temperature",
        "thermal incineration",
        ["thermal-incinerator"],
    ),
    (
        "60.585(b)(4)",
        "Drops in temperature at a catalyst bed",
        "catalytic incineration",
        ["catalytic-incinerator"],
    ),
]
_NO_INK_RECORD = NOT_EVALUATED._replace(
    text="Not evaluated. No ink record determines the VOC content of what was printed without a "
    "control device, so this is not a showing that there were none."
)
_INKS_UNPLACED = NOT_EVALUATED._replace(
    text="Not evaluated. An ink record below is not less than 1.0, but the records show no time in "
    "its period when the line was subject and without a control device."
)
_BLOCKS_BASIS = (
    "An hour's average is the mean of its valid readings. The 3-hour clock periods start at 00:00, "
    "03:00 and so on; each is averaged over those of its hours that have an average, and stands "
    "alone. The boundary comes from the latest passed test that had ended when the period began. "
    "In °F, the margin is the 50 °F of 60.584(b)(2), or 28 °C converted (50.4 °F) under "
    "60.584(c)(2). A value on the boundary is not past it."
)


class _Item(NamedTuple):
    """A line of the summary, and its section."""

    paragraph: str
    title: str
    findings: list[Finding]
    absence: Absence

    def section(self, block: Block, *sections: Section) -> Section:
        citation = f"40 CFR {self.paragraph}"
        return Section(title=self.title, citation=citation, blocks=[block], sections=list(sections))


def semiannual_report(material: Material) -> tuple[Material, Document]:
    inks, monitored, idle = _inks(material), list(_monitored(material)), _not_in_use(material)
    sections = [
        lines_section(material),
        _inks_section(material, inks),
        *(i.section(exceedance_listing(material, i.findings, i.absence.text)) for i in monitored),
        idle.section(period_listing(material, idle.findings, idle.absence.text)),
        boundaries_section(material, "60.582(a)(1), 60.584"),
        trends_section(material, "60.582(a)(1), 60.584"),
    ]
    downtime = _downtime(material)
    under_availability = [
        downtime.section(period_listing(material, downtime.findings, downtime.absence.text)),
        _calibrations(material),
    ]
    rows = [_row(material, item, str(n)) for n, item in enumerate([inks, *monitored, idle], 2)]
    rows.append(_row(material, downtime, f"{len(sections) + 1}.1"))
    figures = [
        _count("Ink exceedances", [inks]),
        _count("3-hour periods past a boundary", monitored),
        lowest_availability(material),
        count_figure(len(material.open_items), "Open items"),
    ]
    return material, framed(
        material,
        title="Semiannual report",
        subtitle=SUBTITLE,
        citation="40 CFR 60.585(b)",
        summary=[
            Figures(figures=figures),
            table(["Paragraph", "Subject", "#Number", "#Hours", "#Section"], rows),
            note(
                "Hours are those inside this period, added over lines; an ink exceedance counts "
                "its whole averaging period. A finding that crosses the period's edge appears in "
                "both reports."
            ),
        ],
        sections=[
            *sections,
            availability_section(material, MONITORING, under_availability),
            periods_section(material),
            withdrawn_section(material),
        ],
        basis=[INKS_BASIS, READINGS_BASIS, _BLOCKS_BASIS],
    )


def _row(material: Material, item: _Item, section: str) -> list[str]:
    count = cell.count(len(item.findings)) if item.findings else item.absence.word
    total = material.hours_of(item.findings)
    return [item.paragraph, item.title, count, hours(total) if total else "", section]


def _count(label: str, items: Sequence[_Item]) -> Figure:
    count = sum(len(item.findings) for item in items)
    if not count and not all(item.absence.is_evaluated for item in items):
        return key_figure("n/a", f"{label}: not evaluated", attention=True)
    return count_figure(count, label)


def _standings(material: Material) -> list[Standing]:
    """Those of the lines that were subject, and not idle throughout."""
    return [
        standing
        for item in material.accounts
        for standing in item.standings
        if standing.status == "subject"
        and not any(s.start <= standing.start and standing.end <= s.end for s in item.not_operating)
    ]


def _inks(material: Material) -> _Item:
    on_inks = any(standing.option == "low-voc-inks" for standing in _standings(material))
    subject = {i.source for i in material.accounts for s in i.standings if s.status == "subject"}
    outcomes = {i.result.passed for i in determinations(material) if i.record.source in subject}
    if False in outcomes:
        absence = _INKS_UNPLACED
    elif True in outcomes:
        absence = none_found(material, "no inks exceeded the limit while no device was in use")
    elif on_inks or material.findings(*_NOT_IN_USE):
        absence = _NO_INK_RECORD
    else:
        absence = Absence("None", "None. No line is recorded as printing without a control device.")
    findings = [finding for finding in material.findings("exceedance") if not finding.device]
    return _Item("60.585(b)(1)", "Exceedances of the inks' VOC content", findings, absence)


def _inks_section(material: Material, item: _Item) -> Section:
    found = {each.record.subject: each for each in determinations(material)}
    exceeded = [(finding, found[finding.entry or ""]) for finding in item.findings]
    rows = [
        [
            inks.record.source,
            inks.days,
            figure_against(finding.value or 0, INK_LIMIT),
            cell.limit("<", cell.fixed(INK_LIMIT, 1)),
            cause_of(finding),
            cell.serial(finding.record),
        ]
        for finding, inks in exceeded
    ]
    headings = ["Line", "Averaging period", "#kg of VOC per kg of solids", "#Limit"]
    none = "None is recorded for this period."
    return item.section(
        listing([*headings, "Cause and corrective action", "#Record"], rows, item.absence.text),
        Section(
            title="Determinations of VOC content",
            citation="40 CFR 60.583(b), (c)",
            blocks=[determinations_listing(material, list(found.values()), none)],
        ),
        *(determination_section(material, inks) for _, inks in exceeded),
    )


def _monitored(material: Material) -> Iterator[_Item]:
    kinds = {device.id: device.kind for device in material.setup.all(Device)}
    paragraphs = list(_BY_DEVICE)
    named = {kind for *_, of_kinds in paragraphs for kind in of_kinds}
    if others := {kinds[device] for device in material.devices} - named:
        paragraphs.append(("60.13(i)", "Exceedances on other devices", "another device", others))
    in_use = {s.device for s in _standings(material) if s.option == "reduce-voc"}
    trends = [trend for item in material.accounts for trend in item.trends]
    for paragraph, title, control, of_kinds in paragraphs:
        devices = {device for device, kind in kinds.items() if kind in of_kinds}
        if any(trend.device in devices and trend.limits and trend.points for trend in trends):
            absence = none_found(material, "no 3-hour clock period was past its boundary")
        elif None in in_use or in_use & devices:
            absence = NOT_EVALUATED
        else:
            absence = Absence("None", f"None. No line that printed relied on {control}.")
        findings = [f for f in material.findings("exceedance") if f.device in devices]
        yield _Item(paragraph, title, findings, absence)


def _not_in_use(material: Material) -> _Item:
    text = "None is recorded for a line that relies on a control device."
    title = "Operation with the control device not in use"
    return _Item("60.584(d)", title, material.findings(*_NOT_IN_USE), Absence("None", text))


def _downtime(material: Material) -> _Item:
    if availabilities(material):
        absence = none_found(material, "no monitor was without valid readings")
    elif any(standing.option == "reduce-voc" for standing in _standings(material)):
        absence = NOT_EVALUATED
    else:
        absence = Absence("None", "None. No line that printed relied on a control device.")
    return _Item("60.7(b)", "Monitor downtime", material.findings("monitor-downtime"), absence)


def _calibrations(material: Material) -> Section:
    """Those in the period, and each monitor's last before it."""
    rows, period = [], material.period
    every = sorted(material.setup.all(TemperatureCalibration), key=lambda each: each.date)
    for tag in dict.fromkeys(row.tag for _, row in availabilities(material)):
        own = [each for each in every if each.tag == tag]
        before = [each for each in own if each.date < period.first]
        for each in (*before[-1:], *(each for each in own if each.date in period)):
            within = "Within 0.75 percent or 2.5 °C" if each.checks else "No checks are recorded"
            accuracy = "\n".join(f"Left {fault}" for fault in inaccuracies(each)) or within
            rows.append([tag, cell.day(each.date), accuracy, material.record(each)])
    return Section(
        title="Calibrations of temperature monitors",
        citation="40 CFR 60.584(b)(1), (c)(1)",
        blocks=[listing(["Monitor", "Date", "Accuracy", "#Record"], rows, "None is recorded.")],
    )
