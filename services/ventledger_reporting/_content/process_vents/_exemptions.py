"""What shows that a vent is exempt, and the changes that end an exemption."""

from collections.abc import Iterator, Sequence

from ventledger_contracts.document import Block, Document, Facts, Figures, Section
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.process_vents import (
    ExemptionDetermination,
    ExemptionResult,
    VentCalculation,
)
from ventledger_documents import cell, stacked
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    count_figure,
    figure_against,
    listing,
    operand,
    shown_working,
    words,
)
from ventledger_reporting._content.process_vents._recalculations import changes_in, name_of
from ventledger_reporting._content.process_vents._shared import (
    cite,
    facilities_section,
    option_text,
    subtitle,
    terms_in,
)

Determination = tuple[VentCalculation, ExemptionResult]


def determinations(material: Material) -> list[Determination]:
    """Those made in the period, and those for a change made in it."""
    changed = {change.id for change in changes_in(material)}
    return [
        (item, item.exemption)
        for item in material.calculations(VentCalculation)
        if item.exemption and (item.day in material.period or item.change in changed)
    ]


def determinations_listing(material: Material, items: Sequence[Determination], none: str) -> Block:
    rows = [
        [
            item.source,
            stacked(determination=name_of(item), exemption=words(result.exemption)),
            cell.day(item.day),
            _change(material, item),
            *_figures(result),
            "Exempt" if result.qualifies else "Not exempt",
            material.record(item.entry),
        ]
        for item, result in items
    ]
    headings = ["Source", "Determination", "Date", "After the change", "#Found", "#Limit"]
    return listing([*headings, "Outcome", "#Record"], rows, none)


def exemption_report(material: Material) -> tuple[Material, Document]:
    terms, items = terms_in(material), determinations(material)
    material = material.about(item.source for item, _ in items)
    lost = [(item, result) for item, result in items if not result.qualifies]
    used = [terms.exemptions[result.exemption] for _, result in items] or terms.exemptions.values()
    paragraphs = [each.initial_report for each in used]
    paragraphs += filter(
        None, (terms.exemptions[r.exemption].change_report for _, r in lost if r.ended_it)
    )
    none = "None. No exemption was determined in this period."
    figures = [
        count_figure(len(items) - len(lost), "Shown to be exempt", is_bad=False),
        count_figure(len(lost), "Not exempt"),
    ]
    return material, framed(
        material,
        title="Report of exemptions",
        subtitle=subtitle(terms),
        citation=cite(*sorted(paragraphs)),
        summary=[
            Figures(figures=figures),
            determinations_listing(material, items, none),
            *(attention(f"{item.source}: {result.conclusion}") for item, result in lost),
        ],
        sections=[*_sections(material, items), facilities_section(material)],
        basis=[
            "A value on its limit is not less than it. A determination applies from the process "
            "change that called for it; from a change until then, the exemption is not shown."
        ],
    )


def _sections(material: Material, items: Sequence[Determination]) -> Iterator[Section]:
    terms = terms_in(material)
    for item, result in items:
        entry = material.setup.get(ExemptionDetermination, name_of(item))
        assert entry
        facts = [
            ("Exemption", option_text(result.exemption, terms)),
            ("Process change", _change(material, item)),
            *([("Method", words(entry.method).title())] if entry.method else []),
            *([("Process design", text)] if (text := entry.design_description) else []),
            ("Description", entry.description or NOT_RECORDED),
        ]
        duties = [duty for duty in material.statement.duties if duty.entry == item.entry]
        yield Section(
            title=f"Determination {entry.id} for {item.source}",
            citation=cite(terms.exemptions[result.exemption].cite),
            blocks=[
                Facts(rows=facts),
                *(shown_working(f"Working of {entry.id}", result) if result.working else []),
                *([duties_listing(duties, "")] if duties else []),
            ],
        )


def _change(material: Material, item: VentCalculation) -> str:
    if change := material.setup.get(ProcessChange, item.change):
        return f"{change.id}, {material.time(change.time)}: {change.description}"
    return "None"


def _figures(result: ExemptionResult) -> list[str]:
    if result.value is None or result.limit is None:
        return ["", ""]
    found, limit = figure_against(result.value, result.limit), operand(result.limit)
    return [cell.in_unit(each, result.unit or "") for each in (found, cell.limit("<", limit))]
