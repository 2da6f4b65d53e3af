"""The notice of a recalculated TRE index value."""

from ventledger_contracts.document import Block, Document, Figures, Paragraph, Section
from ventledger_contracts.results import Duty
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availability_section
from ventledger_reporting._content._wording import capitalised, count_figure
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
    cite,
    facilities_section,
    monitoring,
    subtitle,
    terms_in,
    tre_basis,
)
from ventledger_rules import above
from ventledger_rules.engine import cited
from ventledger_rules.programs.process_vents import (
    printed_tre,
)


def tre_notice(material: Material) -> tuple[Material, Document]:
    items = recalculations(material)
    material = material.about(item.source for item, _ in items)

    terms = terms_in(material)
    at, low_tre = terms.cite, terms.control_at_or_below_tre.value
    high_tre, due = terms.no_monitoring_above_tre.value, [i for i in items if _duties(material, i)]
    low = [item for item in due if not above(item[1].tre, low_tre)]
    monitored = [item for item in due if item not in low]
    is_any = terms.retests_every_monitored_tre.value
    fallen = f"{'recalculated at' if is_any else 'fallen to'} {high_tre} or below"
    standards = cited(
        *(terms.options[each] for each in terms.tre_too_low_test_of), joined_by=" or "
    )

    def duties_section(title: str, number: str, found: list[Recalculation], none: str) -> Section:
        listed = duties_listing((duty for item in found for duty in _duties(material, item)), none)
        return Section(title=title, citation=cite(at.recalculation + number), blocks=[listed])

    applying = f"{at.monitoring} to {at.reports} {'' if is_any else 'now '}apply"
    counts = (
        ("Recalculations", items),
        (f"At or below {low_tre}", low),
        (capitalised(fallen), monitored),
    )
    summary: list[Block] = [
        Figures(
            figures=[
                count_figure(len(found), label, is_bad=found is not items)
                for label, found in counts
            ]
        ),
        *(
            _statement(item, f"A performance test must show compliance with {standards}", material)
            for item in low
        ),
        *(
            _statement(item, f"{applying}, and a performance test is due", material)
            for item in monitored
        ),
        recalculations_listing(material, items),
    ]
    charts: list[Block] = list(history_charts(material))
    none = Paragraph(text="None. No TRE index value has been determined.", tone="none")
    sections = [
        Section(
            title="Process changes",
            citation=cite(at.recalculation, f"{at.change_records}(1)"),
            blocks=[changes_listing(material, items)],
        ),
        duties_section(
            f"TRE index at or below {low_tre}",
            "(1)",
            low,
            f"None. No source that relies on its TRE index was recalculated at or below {low_tre}.",
        ),
        duties_section(
            f"TRE index {fallen}",
            "(2)",
            monitored,
            f"None. No {'' if is_any else 'exempt '}source was recalculated at or below {high_tre} "
            f"and above {low_tre}.",
        ),
        Section(
            title="Recalculations",
            citation=cite(f"{at.change_records}(2)"),
            blocks=charts or [none],
            sections=list(working_sections(items, terms)),
        ),
        facilities_section(material),
        availability_section(material, monitoring(terms)),
    ]
    return material, framed(
        material,
        title="Notice of a recalculated TRE index value",
        subtitle=subtitle(terms),
        citation=cite(at.recalculation),
        summary=summary,
        sections=sections,
        basis=[tre_basis(terms)],
    )


def _duties(material: Material, item: Recalculation) -> list[Duty]:
    return [duty for duty in material.statement.duties if duty.entry == item[0].entry]


def _statement(item: Recalculation, consequence: str, material: Material) -> Paragraph:
    calculation, tre = item[0], printed_tre(item[1].tre, terms_in(material))
    due = max(duty.due for duty in _duties(material, item) if duty.report != material.kind)
    change = f" after process change {calculation.change}" if calculation.change else ""
    return Paragraph(
        text=f"On {calculation.day}, the TRE index value of {calculation.source} was recalculated"
        f"{change} as {tre} ({name_of(calculation)}). {consequence} by {due}."
    )
