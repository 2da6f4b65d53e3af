"""The notice of a recalculated TRE index value, 60.614(g)."""

from ventledger_contracts.document import Block, Document, Figures, Paragraph, Section
from ventledger_contracts.results import Duty
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availability_section
from ventledger_reporting._content._wording import count_figure
from ventledger_reporting._content.process_vents._recalculations import (
    Recalculation,
    changes_listing,
    history_charts,
    name_of,
    recalculations,
    recalculations_listing,
    working_sections,
)
from ventledger_reporting._content.process_vents._shared import (
    MONITORING,
    SUBTITLE,
    TRE_BASIS,
    facilities_section,
)
from ventledger_rules.part60.iii import printed_tre

_AT_OR_BELOW_1, _AT_OR_BELOW_4 = "40 CFR 60.614(g)(1)", "40 CFR 60.614(g)(2)"


def tre_notice(material: Material) -> tuple[Material, Document]:
    items = recalculations(material)
    material = material.about(item.source for item, _ in items)

    def crossing(citation: str) -> list[Recalculation]:
        return [
            item for item in items if any(d.citation == citation for d in _duties(material, item))
        ]

    def duties_section(title: str, citation: str, none: str) -> Section:
        duties = (duty for item in crossing(citation) for duty in _duties(material, item))
        return Section(title=title, citation=citation, blocks=[duties_listing(duties, none)])

    low, monitored = crossing(_AT_OR_BELOW_1), crossing(_AT_OR_BELOW_4)
    counts = (
        ("Recalculations", items),
        ("At or below 1.0", low),
        ("Fallen to 4.0 or below", monitored),
    )
    summary: list[Block] = [
        Figures(
            figures=[
                count_figure(len(found), label, is_bad=found is not items)
                for label, found in counts
            ]
        ),
        *(
            _statement(item, "A performance test must show compliance with 60.612(a)", material)
            for item in low
        ),
        *(
            _statement(item, "60.613 to 60.615 now apply, and a performance test is due", material)
            for item in monitored
        ),
        recalculations_listing(material, items),
    ]
    charts: list[Block] = list(history_charts(material))
    none = Paragraph(text="None. No TRE index value has been determined.", tone="none")
    sections = [
        Section(
            title="Process changes",
            citation="40 CFR 60.614(g), 60.615(h)(1)",
            blocks=[changes_listing(material, items)],
        ),
        duties_section(
            "TRE index at or below 1.0",
            _AT_OR_BELOW_1,
            "None. No source that relies on its TRE index was recalculated at or below 1.0.",
        ),
        duties_section(
            "TRE index fallen to 4.0 or below",
            _AT_OR_BELOW_4,
            "None. No exempt source was recalculated at or below 4.0 and above 1.0.",
        ),
        Section(
            title="Recalculations",
            citation="40 CFR 60.615(h)(2)",
            blocks=charts or [none],
            sections=list(working_sections(items)),
        ),
        facilities_section(material),
        availability_section(material, MONITORING),
    ]
    return material, framed(
        material,
        title="Notice of a recalculated TRE index value",
        subtitle=SUBTITLE,
        citation="40 CFR 60.614(g)",
        summary=summary,
        sections=sections,
        basis=[TRE_BASIS],
    )


def _duties(material: Material, item: Recalculation) -> list[Duty]:
    return [duty for duty in material.statement.duties if duty.entry == item[0].entry]


def _statement(item: Recalculation, consequence: str, material: Material) -> Paragraph:
    calculation, result = item
    due = max(duty.due for duty in _duties(material, item) if duty.report != "iii-tre-notice")
    change = f" after process change {calculation.change}" if calculation.change else ""
    return Paragraph(
        text=f"On {calculation.day}, the TRE index value of {calculation.source} was recalculated"
        f"{change} as {printed_tre(result.tre)} ({name_of(calculation)}). {consequence} by {due}."
    )
