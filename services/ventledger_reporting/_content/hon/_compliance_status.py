"""The Notification of Compliance Status, 63.152(b)."""

from ventledger_contracts.document import Block, Document, Facts, Figures
from ventledger_contracts.hon.points import Control
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import NOT_RECORDED, count_figure, listing, note
from ventledger_reporting._content.hon._averaging_quarterly import first_quarter_sections
from ventledger_reporting._content.hon._inspections import defects_section, inspections_section
from ventledger_reporting._content.hon._monitoring import ranges_section
from ventledger_reporting._content.hon._points import determination_sections, points_section
from ventledger_reporting._content.hon._shared import (
    NOT_COVERED,
    compliance_date_text,
    entry_of,
    hon_document,
    listed,
    points_of,
    section,
    settings_of,
)
from ventledger_reporting._content.hon._tests import tests_in, tests_section
from ventledger_reporting._content.hon._wastewater import open_systems_section, wastewater_section


def compliance_status(material: Material) -> tuple[Material, Document]:
    """As things stand at the end of the period."""
    settings, points = settings_of(material), points_of(material)
    stages = [account.stages[-1] for _, account in points]
    determinations = list(determination_sections(material, (s.determination for s in stages)))
    none = [] if determinations else [listing([], [], "None is recorded.")]
    transfers = [
        [point.id, point.description or "", control.transferee]
        for (point, _), stage in zip(points, stages, strict=True)
        if (control := entry_of(material, Control, stage.control)).transferee
    ]
    sections = [
        points_section(material, "63.152(b)(1), 63.151(e)"),
        section("Group determinations", "63.152(b)(1)", *none, parts=determinations),
        tests_section(material, "63.152(b)(1), 63.146(b)(7) to (9)", lambda _: True),
        ranges_section(material),
        wastewater_section(material),
        open_systems_section(material),
        inspections_section(material, initial=True),
        defects_section(material),
        listed(
            "Streams transferred for treatment",
            "63.152(b)(5), (6)",
            ["Point", "Description", "Transferee"],
            [[text or "" for text in row] for row in transfers],
            "None.",
        ),
        *first_quarter_sections(material),
    ]
    figures = [
        count_figure(sum(stage.group == 1 for stage in stages), "Group 1 points", is_bad=False),
        count_figure(sum(stage.group == 2 for stage in stages), "Group 2 points", is_bad=False),
        count_figure(
            len(tests_in(material, lambda _: True)), "Tests and evaluations", is_bad=False
        ),
        count_figure(len(material.open_items), "Open items"),
    ]
    facts = [
        ("Compliance date", compliance_date_text(material)),
        ("Notification due", cell.day(settings.compliance_status_due, NOT_RECORDED)),
        ("Where rules overlap", settings.overlapping_rules or "No choice under 63.110 is recorded"),
    ]
    summary: list[Block] = [
        Figures(figures=figures),
        Facts(rows=facts),
        note("Groups, ranges and controls are those in force at the end of the period above."),
    ]
    title = "Notification of Compliance Status"
    return hon_document(material, title, "63.152(b)", summary, sections, [NOT_COVERED])
