"""The notice of the option elected, at startup or later: 60.615(a) and 60.610(d)(4)."""

from datetime import date, timedelta

from ventledger_contracts.document import Block, Document, Facts, Paragraph, Section
from ventledger_contracts.nsps_iii import AirOxidationUnit, Choice, Election
from ventledger_contracts.plant import Device
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import cell
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availability_section
from ventledger_reporting._content._parameters import READINGS_BASIS, device_text, trends_section
from ventledger_reporting._content._wording import NOT_RECORDED, listing, table, words
from ventledger_reporting._content.process_vents._recalculations import history_charts
from ventledger_reporting._content.process_vents._shared import (
    MONITORING,
    SUBTITLE,
    TRENDS,
    facilities_section,
    option_text,
)
from ventledger_rules.part60.iii import OPTIONS


def election_notice(material: Material) -> tuple[Material, Document]:
    setup, period = material.setup, material.period
    startups = [
        (source, day)
        for duty in material.statement.duties
        if duty.report == "iii-election-notice" and duty.source in material.sources
        if (source := setup.get(AirOxidationUnit, duty.source)) and duty.entry == source.subject
        if (day := ReportingPeriod.parse(duty.period or "").first) in period
    ]
    elections = [
        election
        for election in sorted(setup.all(Election), key=lambda election: election.effective)
        if election.source in material.sources and _belongs(material, election)
    ]
    material = material.about([*(s.id for s, _ in startups), *(e.source for e in elections)])
    rows = [
        _row(material, s.id, _choice_on(material, s.id, day), day, "Initial startup")
        for s, day in startups
    ]
    rows += [
        _row(
            material,
            e.source,
            e,
            e.effective,
            f"Change from {OPTIONS[_before(material, e).option]}",
        )
        for e in elections
    ]
    headings = ["Source", "Occasion", "From", "Provision elected", "Device"]
    summary: list[Block] = [
        Paragraph(
            text="The owner or operator gives notice of the provision of 40 CFR 60.612 with which "
            "each source below has elected to comply."
        ),
        listing(
            headings,
            rows,
            "None. No source started up under subpart III, or changed its option, in this period.",
        ),
    ]
    trends = trends_section(material, TRENDS)
    sections = [
        _section(
            "Election at initial startup",
            "40 CFR 60.615(a), 60.7(a)(3)",
            [block for source, day in startups for block in _details(material, source, day)],
            "None. No source started up under subpart III in this period.",
        ),
        _section(
            "Change to another provision",
            "40 CFR 60.615(a)",
            [
                block
                for election in elections
                for block in _details(material, election, election.effective)
            ],
            "None. No change of provision was elected for this period.",
        ),
        facilities_section(material),
        availability_section(material, MONITORING),
        trends.model_copy(update={"blocks": [*history_charts(material), *trends.blocks]}),
    ]
    basis = (
        "Days are calendar days (60.19). The notice is due 90 days before a change takes effect, "
        "and the performance test within 180 days after."
    )
    return material, framed(
        material,
        title="Notice of the compliance option elected",
        subtitle=SUBTITLE,
        citation="40 CFR 60.615(a)",
        summary=summary,
        sections=sections,
        basis=[basis, READINGS_BASIS],
    )


def _belongs(material: Material, election: Election) -> bool:
    """It takes effect in the period or is still to come, or its notice is due in the period."""
    duties = [duty for duty in material.statement.duties if duty.entry == election.subject]
    today = material.statement.evaluated_at.date()
    return (
        election.effective in material.period
        or material.period.first <= today < election.effective
        or any(d.report == "iii-election-notice" and d.due in material.period for d in duties)
    )


def _choice_on(material: Material, source: str, day: date) -> Choice:
    elections = material.setup.all(Election)
    earlier = [other for other in elections if other.source == source and other.effective <= day]
    first = next(other for other in material.setup.all(AirOxidationUnit) if other.id == source)
    return max(earlier, key=lambda other: other.effective, default=None) or first


def _before(material: Material, election: Election) -> Choice:
    return _choice_on(material, election.source, election.effective - timedelta(days=1))


def _row(material: Material, source: str, choice: Choice, day: date, occasion: str) -> list[str]:
    return [
        source,
        occasion,
        cell.day(day),
        option_text(choice.option),
        device_text(material, choice.device),
    ]


def _section(title: str, citation: str, blocks: list[Block], none: str) -> Section:
    return Section(
        title=title, citation=citation, blocks=blocks or [Paragraph(text=none, tone="none")]
    )


def _details(material: Material, entry: AirOxidationUnit | Election, day: date) -> list[Block]:
    if isinstance(entry, AirOxidationUnit):
        title, rows = entry.id, [("Initial startup", str(day))]
        choice = _choice_on(material, entry.id, day)
    else:
        before, choice = _before(material, entry), entry
        title = f"{entry.source}: election {entry.id}"
        rows = [
            ("Takes effect", str(day)),
            ("Provision until then", option_text(before.option)),
            ("Device until then", device_text(material, before.device)),
        ]
    rows += [
        ("Provision elected", option_text(choice.option)),
        ("Device", device_text(material, choice.device)),
    ]
    if choice.option == "part-65":
        rows.append(("Part 65 provision, 60.610(d)(4)", choice.part_65_provision or NOT_RECORDED))
    rows += [
        ("Description", entry.description or NOT_RECORDED),
        ("Record", material.record(entry)),
    ]
    blocks: list[Block] = [Facts(title=title, rows=rows)]
    if (device := material.setup.get(Device, choice.device)) and device.monitors:
        monitors = ([m.tag, words(m.parameter), m.description or ""] for m in device.monitors)
        blocks.append(
            table(["Monitor", "Parameter", "Description"], monitors, f"Monitors of {device.id}")
        )
    duties = (duty for duty in material.statement.duties if duty.entry == entry.subject)
    return [*blocks, duties_listing(duties, "Subpart III sets no duty for it.")]
