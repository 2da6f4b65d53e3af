"""The semiannual report."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ventledger_contracts.document import Block, Document, Figure, Figures, Section
from ventledger_contracts.operations import FlameZoneChange
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Finding
from ventledger_documents import cell
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._history import periods_section, withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import (
    availability_section,
    cause_of,
    exceedance_listing,
    period_listing,
)
from ventledger_reporting._content._parameters import (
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
    no_broken_seal,
    no_diversion,
    no_downtime,
    no_exceedance,
    no_lost_exemption,
    no_outage,
    no_pilot_absence,
)
from ventledger_reporting._content.process_vents._exemptions import (
    determinations,
    determinations_listing,
)
from ventledger_reporting._content.process_vents._recalculations import (
    Recalculation,
    changes_listing,
    recalculations,
    recalculations_listing,
    working_sections,
)
from ventledger_reporting._content.process_vents._shared import (
    AVERAGES_BASIS,
    cite,
    facilities_section,
    monitoring,
    subtitle,
    terms_in,
    tre_basis,
    trends,
)
from ventledger_rules.engine import cited
from ventledger_rules.programs.process_vents import (
    is_boiler_outage,
)

_NO_MOVE = Absence(
    "None", "None. No change was recorded in where a vent enters a boiler or heater."
)


class _Item(NamedTuple):
    """A line of the summary, with the section that it points to."""

    paragraph: str
    title: str
    findings: list[Finding]
    absence: Absence
    section: str = ""


class _Part(NamedTuple):
    """One of the rule's numbered items, where it has no subsection to point to."""

    paragraph: str
    line: list[str]
    section: Section


def semiannual_report(material: Material) -> tuple[Material, Document]:
    terms, found, clean = terms_in(material), material.findings, no_exceedance(material)
    first = terms.semiannual["exceedances"]
    exceedances = [
        _Item(first, "Exceedances of monitored parameters", found("exceedance"), clean, "2"),
        _Item(first, "Possible exceedances", found("possible-exceedance"), clean, "2.1"),
        _Item(first, "Changes in the flame zone", found("flame-zone-change"), _NO_MOVE, "2.2"),
    ]
    interruptions, items = list(_interruptions(material)), recalculations(material)
    parts = [
        *(_Part(i.paragraph, _line(material, i), _periods(material, i)) for i in interruptions),
        _recalculations(material, items),
        *_missed_inspections(material),
        *_lost_exemptions(material),
    ]
    parts.sort(key=lambda part: part.paragraph)
    downtime = _Item(
        "60.7(b)", "Monitor downtime", found("monitor-downtime"), no_downtime(material)
    )
    sections = [
        facilities_section(material),
        _exceedances(material, clean),
        *(part.section for part in parts),
        trends_section(material, trends(terms)),
        availability_section(material, monitoring(terms), [_periods(material, downtime)]),
    ]
    rows = [
        *([*_line(material, item), item.section] for item in exceedances),
        *([*part.line, str(sections.index(part.section) + 1)] for part in parts),
        [*_line(material, downtime), f"{len(sections)}.1"],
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
        subtitle=subtitle(terms),
        citation=cite(terms.cite.semiannual),
        summary=summary,
        sections=[*sections, periods_section(material), withdrawn_section(material)],
        basis=_basis(material, bool(items)),
    )


def _interruptions(material: Material) -> Iterator[_Item]:
    terms, found = terms_in(material), material.findings
    stopped = found("diversion", "no-flow", "device-not-operating")
    outages = [
        f for f in stopped if is_boiler_outage(terms, f.kind, material.setup.get(Device, f.device))
    ]
    title = "Vent stream diverted" + " or without flow" * ("no-flow" in terms.interruptions)
    diverted = [finding for finding in stopped if finding not in outages]
    yield _Item(terms.semiannual["diversions"], title, diverted, no_diversion(material))
    if paragraph := terms.semiannual.get("boiler-outages"):
        title = "Boiler or process heater not operating"
        yield _Item(paragraph, title, outages, no_outage(material))
    absent, none = found("pilot-absent"), no_pilot_absence(material)
    yield _Item(terms.semiannual["pilot"], "Flare pilot flame absent", absent, none)
    if paragraph := terms.semiannual.get("seals"):
        title = "Seal broken or bypass valve moved"
        yield _Item(paragraph, title, found("seal-broken"), no_broken_seal(material))


def _recalculations(material: Material, items: list[Recalculation]) -> _Part:
    terms = terms_in(material)
    paragraph, records = terms.semiannual["recalculations"], terms.cite.change_records
    changes = Section(
        title="Process changes",
        citation=cite(f"{records}(1)"),
        blocks=[changes_listing(material, items)],
    )
    section = Section(
        title="Recalculations of the TRE index value",
        citation=cite(paragraph, records),
        blocks=[recalculations_listing(material, items)],
        sections=[changes, *working_sections(items, terms)],
    )
    return _counted(paragraph, "Recalculations of the TRE index", len(items), section)


def _missed_inspections(material: Material) -> Iterator[_Part]:
    terms, title = terms_in(material), "Months without an inspection of the seal"
    if terms.seal_inspections:
        missed = material.findings("missed-inspection")
        rows = [[f.source or "", f"{f.start:%Y-%m}", cause_of(f)] for f in missed]
        none = "None. No seal went a whole month without an inspection."
        listed = listing(["Source", "Month", "Cause and corrective action"], rows, none)
        section = Section(title=title, citation=cite(terms.seal_inspections), blocks=[listed])
        part = _counted(terms.seal_inspections, title, len(missed), section)
        yield part._replace(paragraph=terms.semiannual["seals"])


def _lost_exemptions(material: Material) -> Iterator[_Part]:
    items = determinations(material)
    for name, exemption in terms_in(material).exemptions.items():
        if paragraph := exemption.change_report:
            lost = [item for item in items if item[1].exemption == name and item[1].ended_it]
            title = f"Changes that ended a {name} exemption"
            absence = no_lost_exemption(material, name)
            listed = determinations_listing(material, lost, absence.text)
            section = Section(title=title, citation=cite(paragraph), blocks=[listed])
            yield _counted(paragraph, title, len(lost), section, absence.word)


def _counted(paragraph: str, title: str, count: int, section: Section, none: str = "None") -> _Part:
    return _Part(paragraph, [paragraph, title, cell.count(count) if count else none, ""], section)


def _periods(material: Material, item: _Item) -> Section:
    block = period_listing(material, item.findings, item.absence.text)
    return Section(title=item.title, citation=f"40 CFR {item.paragraph}", blocks=[block])


def _line(material: Material, item: _Item) -> list[str]:
    count = cell.count(len(item.findings)) if item.findings else item.absence.word
    total = material.hours_of(item.findings)
    return [item.paragraph, item.title, count, hours(total) if total else ""]


def _count(label: str, items: Sequence[_Item]) -> Figure:
    count = sum(len(item.findings) for item in items)
    if not count and not all(item.absence.is_evaluated for item in items):
        return Figure(value="n/a", label=f"{label}: not evaluated", attention=True)
    return count_figure(count, label)


def _headline(material: Material, exceedances: list[_Item], interruptions: list[_Item]) -> Figures:
    open_items = len(material.open_items)
    other = "seal" if "seals" in terms_in(material).semiannual else "boiler"
    return Figures(
        figures=[
            _count("Parameter exceedances", exceedances),
            _count(f"Flow, {other} and pilot periods", interruptions),
            lowest_availability(material),
            count_figure(open_items, "Open items"),
        ]
    )


def _exceedances(material: Material, absence: Absence) -> Section:
    found, possible = material.findings("exceedance"), material.findings("possible-exceedance")
    terms = terms_in(material)
    records = terms.cite.combustion_records, terms.cite.recovery_records
    blocks = [exceedance_listing(material, found, absence.text)]
    if unexplained := sum(finding.cause is None for finding in found):
        blocks.append(note(f"No cause has been recorded for {counted(unexplained, 'exceedance')}."))
    return Section(
        title="Exceedances of monitored parameters",
        citation=cite(terms.semiannual["exceedances"], *records),
        blocks=blocks,
        sections=[
            Section(
                title="Possible exceedances",
                citation=cite(*records),
                blocks=[
                    note(
                        "3-hour periods that have an average for only one or two of their hours, "
                        "and are past the boundary on those."
                    ),
                    exceedance_listing(material, possible, f"{absence.word}."),
                ],
            ),
            _flame_zone_changes(material),
            boundaries_section(material, cited(*records)),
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
        citation=cite(f"{terms_in(material).cite.combustion_records}(4)"),
        blocks=[
            listing(["Source", "Device", "Time", "Now enters at", "Cause"], rows, _NO_MOVE.text)
        ],
    )


def _basis(material: Material, has_tre: bool) -> list[str]:
    basis, terms = [READINGS_BASIS, AVERAGES_BASIS], terms_in(material)
    sources = [s for s in material.setup.all(terms.source_type) if s.id in material.sources]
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
        basis.append(tre_basis(terms))
    if (template := terms.reports_on_template.on(material.period.last)).value:
        basis.append(
            f"Once EPA's template for this subpart has been on CEDRI for a year, {template.cite} "
            "requires the report to be filed on it. This document is not that template."
        )
    return basis
