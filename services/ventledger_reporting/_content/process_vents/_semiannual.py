"""The semiannual report, 60.615(j)."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from ventledger_contracts.document import Block, Document, Figure, Figures, Section
from ventledger_contracts.nsps_iii import AirOxidationUnit
from ventledger_contracts.operations import FlameZoneChange
from ventledger_contracts.results import Finding
from ventledger_documents import cell
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._history import periods_section, withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import (
    availability_section,
    exceedance_listing,
    period_listing,
)
from ventledger_reporting._content._parameters import (
    NOT_EVALUATED,
    READINGS_BASIS,
    Absence,
    boundaries_section,
    lowest_availability,
    trends_section,
)
from ventledger_reporting._content._wording import (
    count_figure,
    counted,
    hours,
    listing,
    note,
    table,
)
from ventledger_reporting._content.process_vents._absence import (
    no_diversion,
    no_downtime,
    no_exceedance,
    no_outage,
    no_pilot_absence,
)
from ventledger_reporting._content.process_vents._recalculations import (
    changes_listing,
    recalculations,
    recalculations_listing,
    working_sections,
)
from ventledger_reporting._content.process_vents._shared import (
    AVERAGES_BASIS,
    MONITORING,
    SUBTITLE,
    TRE_BASIS,
    TRENDS,
    facilities_section,
)

_TEMPLATE_FROM = date(2025, 7, 15)
_BOILER_OUTAGE = "40 CFR 60.615(e)"
_NO_MOVE = Absence(
    "None", "None. No change was recorded in where a vent enters a boiler or heater."
)


class _Item(NamedTuple):
    """A line of the summary, with the section that it points to."""

    paragraph: str
    title: str
    findings: list[Finding]
    absence: Absence
    section: str


def semiannual_report(material: Material) -> tuple[Material, Document]:
    found, clean = material.findings, no_exceedance(material)
    stopped = found("diversion", "no-flow", "device-not-operating")
    outages = [finding for finding in stopped if finding.citation == _BOILER_OUTAGE]
    diverted = [finding for finding in stopped if finding.citation != _BOILER_OUTAGE]
    exceedances = [
        _Item(
            "60.615(j)(1)", "Exceedances of monitored parameters", found("exceedance"), clean, "2"
        ),
        _Item("60.615(j)(1)", "Possible exceedances", found("possible-exceedance"), clean, "2.1"),
        _Item(
            "60.615(j)(1)", "Changes in the flame zone", found("flame-zone-change"), _NO_MOVE, "2.2"
        ),
    ]
    interruptions = [
        _Item(
            "60.615(j)(2)",
            "Vent stream diverted or without flow",
            diverted,
            no_diversion(material),
            "3",
        ),
        _Item(
            "60.615(j)(3)",
            "Boiler or process heater not operating",
            outages,
            no_outage(material),
            "4",
        ),
        _Item(
            "60.615(j)(4)",
            "Flare pilot flame absent",
            found("pilot-absent"),
            no_pilot_absence(material),
            "5",
        ),
    ]
    downtime = _Item(
        "60.7(b)", "Monitor downtime", found("monitor-downtime"), no_downtime(material), "8.1"
    )
    items = recalculations(material)
    sections = [
        facilities_section(material),
        _exceedances(material, clean),
        *(_periods(material, item) for item in interruptions),
        Section(
            title="Recalculations of the TRE index value",
            citation="40 CFR 60.615(j)(5), (h)",
            blocks=[recalculations_listing(material, items)],
            sections=[
                Section(
                    title="Process changes",
                    citation="40 CFR 60.615(h)(1)",
                    blocks=[changes_listing(material, items)],
                ),
                *working_sections(items),
            ],
        ),
        trends_section(material, TRENDS),
        availability_section(material, MONITORING, [_periods(material, downtime)]),
        periods_section(material),
        withdrawn_section(material),
    ]
    rows = [
        *(_line(material, item) for item in (*exceedances, *interruptions)),
        [
            "60.615(j)(5)",
            "Recalculations of the TRE index",
            cell.count(len(items)) if items else "None",
            "",
            "6",
        ],
        _line(material, downtime),
    ]
    summary: list[Block] = [
        _headline(material, exceedances[:1], interruptions),
        table(["Paragraph", "Subject", "#Number", "#Hours", "#Section"], rows),
        note(
            "Hours are those inside this period, added over sources. A finding that crosses the "
            "period's edge appears in both reports."
        ),
    ]
    return material, framed(
        material,
        title="Semiannual report",
        subtitle=SUBTITLE,
        citation="40 CFR 60.615(j)",
        summary=summary,
        sections=sections,
        basis=_basis(material, bool(items)),
    )


def _periods(material: Material, item: _Item) -> Section:
    block = period_listing(material, item.findings, item.absence.text)
    return Section(title=item.title, citation=f"40 CFR {item.paragraph}", blocks=[block])


def _line(material: Material, item: _Item) -> list[str]:
    count = cell.count(len(item.findings)) if item.findings else item.absence.word
    total = material.hours_of(item.findings)
    return [item.paragraph, item.title, count, hours(total) if total else "", item.section]


def _count(label: str, items: Sequence[_Item]) -> Figure:
    count = sum(len(item.findings) for item in items)
    if not count and any(item.absence is NOT_EVALUATED for item in items):
        return Figure(value="n/a", label=f"{label}: not evaluated", attention=True)
    return count_figure(count, label)


def _headline(material: Material, exceedances: list[_Item], interruptions: list[_Item]) -> Figures:
    open_items = len(material.open_items)
    return Figures(
        figures=[
            _count("Parameter exceedances", exceedances),
            _count("Flow, boiler and pilot periods", interruptions),
            lowest_availability(material),
            count_figure(open_items, "Open items"),
        ]
    )


def _exceedances(material: Material, absence: Absence) -> Section:
    found, possible = material.findings("exceedance"), material.findings("possible-exceedance")
    blocks = [exceedance_listing(material, found, absence.text)]
    if unexplained := sum(finding.cause is None for finding in found):
        blocks.append(note(f"No cause has been recorded for {counted(unexplained, 'exceedance')}."))
    return Section(
        title="Exceedances of monitored parameters",
        citation="40 CFR 60.615(j)(1), (c), (g)",
        blocks=blocks,
        sections=[
            Section(
                title="Possible exceedances",
                citation="40 CFR 60.615(c), (g)",
                blocks=[
                    note(
                        "3-hour periods that have an average for only one or two of their hours, "
                        "and are past the boundary on those."
                    ),
                    exceedance_listing(material, possible, f"{absence.word}."),
                ],
            ),
            _flame_zone_changes(material),
            boundaries_section(material, "60.615(c), (g)"),
        ],
    )


def _flame_zone_changes(material: Material) -> Section:
    locations = {c.subject: c.vent_introduced_at for c in material.setup.all(FlameZoneChange)}
    rows = [
        [
            f.source or "",
            f.device or "",
            material.time(f.start),
            locations[f.entry or ""],
            f.cause or "Not stated",
        ]
        for f in material.findings("flame-zone-change")
    ]
    return Section(
        title="Changes in the flame zone",
        citation="40 CFR 60.615(c)(4)",
        blocks=[
            listing(["Source", "Device", "Time", "Now enters at", "Cause"], rows, _NO_MOVE.text)
        ],
    )


def _basis(material: Material, has_tre: bool) -> list[str]:
    basis = [READINGS_BASIS, AVERAGES_BASIS]
    sources = [
        source for source in material.setup.all(AirOxidationUnit) if source.id in material.sources
    ]
    if blocks := [source.id for source in sources if source.three_hour_periods == "block"]:
        basis.append(
            f"For {', '.join(blocks)}, the 3-hour periods are instead clock blocks from midnight. "
            "Each is averaged over those of its hours that have an average, and stands alone."
        )
    basis.append(
        "A period without flow or pilot flame runs from the first valid reading at or below the "
        "monitor's threshold to the next valid one above it, less any time not operating; a "
        "diversion is the reverse on a bypass monitor. One that has not ended is counted to the "
        "end of the period."
    )
    if has_tre:
        basis.append(TRE_BASIS)
    if material.period.last >= _TEMPLATE_FROM:
        basis.append(
            "Once EPA's template for this subpart has been on CEDRI for a year, 60.615(j) requires "
            "the report to be filed on it. This document is not that template."
        )
    return basis
