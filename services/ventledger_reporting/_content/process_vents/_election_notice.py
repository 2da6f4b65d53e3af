"""The notice of the option elected, at startup or later."""

from datetime import date, timedelta

from ventledger_contracts.document import Block, Document, Facts, Paragraph, Section
from ventledger_contracts.plant import Device
from ventledger_contracts.process_vents import Choice, Election, VentSource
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
    cite,
    facilities_section,
    monitoring,
    option_text,
    subtitle,
    terms_in,
    trends,
)


def election_notice(material: Material) -> tuple[Material, Document]:
    setup, period, terms = material.setup, material.period, terms_in(material)
    name, paragraph = f"subpart {terms.name}", terms.cite.election
    startups = [
        (source, day)
        for duty in material.statement.duties
        if duty.report == material.kind and duty.source in material.sources
        if (source := setup.get(terms.source_type, duty.source)) and duty.entry == source.subject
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
            f"Change from {terms.paragraphs[_before(material, e).option]}",
        )
        for e in elections
    ]
    headings = ["Source", "Occasion", "From", "Provision elected", "Device"]
    summary: list[Block] = [
        Paragraph(
            text="The owner or operator gives notice of the provision of "
            f"{cite(terms.cite.standards)} with which each source below has elected to comply."
        ),
        listing(
            headings,
            rows,
            f"None. No source started up under {name}, or changed its option, in this period.",
        ),
    ]
    shown = trends_section(material, trends(terms))
    sections = [
        _section(
            "Election at initial startup",
            cite(paragraph, "60.7(a)(3)"),
            [block for source, day in startups for block in _details(material, source, day)],
            f"None. No source started up under {name} in this period.",
        ),
        _section(
            "Change to another provision",
            cite(paragraph),
            [
                block
                for election in elections
                for block in _details(material, election, election.effective)
            ],
            "None. No change of provision was elected for this period.",
        ),
        facilities_section(material),
        availability_section(material, monitoring(terms)),
        shown.model_copy(update={"blocks": [*history_charts(material), *shown.blocks]}),
    ]
    basis = (
        f"Days are calendar days (60.19). The notice is due {terms.days['election-notice'].value} "
        "days before a change takes effect, and the performance test within "
        f"{terms.days['election-test'].value} days after."
    )
    return material, framed(
        material,
        title="Notice of the compliance option elected",
        subtitle=subtitle(terms),
        citation=cite(paragraph),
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
        or any(d.report == material.kind and d.due in material.period for d in duties)
    )


def _choice_on(material: Material, source: str, day: date) -> Choice:
    elections = material.setup.all(Election)
    earlier = [other for other in elections if other.source == source and other.effective <= day]
    first = material.setup.get(terms_in(material).source_type, source)
    assert first
    return max(earlier, key=lambda other: other.effective, default=None) or first


def _before(material: Material, election: Election) -> Choice:
    return _choice_on(material, election.source, election.effective - timedelta(days=1))


def _row(material: Material, source: str, choice: Choice, day: date, occasion: str) -> list[str]:
    return [
        source,
        occasion,
        cell.day(day),
        option_text(choice.option, terms_in(material)),
        device_text(material, choice.device),
    ]


def _section(title: str, citation: str, blocks: list[Block], none: str) -> Section:
    return Section(
        title=title, citation=citation, blocks=blocks or [Paragraph(text=none, tone="none")]
    )


def _details(material: Material, entry: VentSource | Election, day: date) -> list[Block]:
    terms = terms_in(material)
    if isinstance(entry, VentSource):
        title, rows = entry.id, [("Initial startup", str(day))]
        choice = _choice_on(material, entry.id, day)
    else:
        before, choice = _before(material, entry), entry
        title = f"{entry.source}: election {entry.id}"
        rows = [
            ("Takes effect", str(day)),
            ("Provision until then", option_text(before.option, terms)),
            ("Device until then", device_text(material, before.device)),
        ]
    rows += [
        ("Provision elected", option_text(choice.option, terms)),
        ("Device", device_text(material, choice.device)),
    ]
    if choice.option == "part-65":
        label = f"Part 65 provision, {terms.cite.alternative}(4)"
        rows.append((label, choice.part_65_provision or NOT_RECORDED))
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
    return [*blocks, duties_listing(duties, f"Subpart {terms.name} sets no duty for it.")]
