"""The Initial Notification, the report of a change, and the report of a test."""

from collections import Counter

from ventledger_contracts.document import Block, Document, Facts, Figures, Paragraph
from ventledger_contracts.hon.points import EmissionPoint
from ventledger_contracts.plant import Entry
from ventledger_documents import cell
from ventledger_reporting._content._duties import duties_listing
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import NOT_RECORDED, attention, count_figure, words
from ventledger_reporting._content.hon._monitoring import ranges_section
from ventledger_reporting._content.hon._points import (
    changes_in,
    changes_section,
    determination_sections,
    points_section,
    process_changes_section,
)
from ventledger_reporting._content.hon._shared import (
    compliance_date_text,
    hon_document,
    lines,
    listed,
    section,
    settings_of,
)
from ventledger_reporting._content.hon._tests import tests_in, tests_section

_CAN_COMPLY = {
    True: "The source can achieve compliance by its compliance date.",
    False: "The source cannot achieve compliance by its compliance date.",
    None: "Whether the source can achieve compliance by its compliance date is not recorded.",
}


def initial_notification(material: Material) -> tuple[Material, Document]:
    settings, plant = settings_of(material), material.setup.plant
    points = [point for point in material.setup.all(EmissionPoint) if material.covers([point.id])]
    kinds = [
        [
            words(kind),
            cell.count(count),
            ", ".join(point.id for point in points if point.kind == kind),
        ]
        for kind, count in Counter(point.kind for point in points).items()
    ]
    units = {point.process_unit: NOT_RECORDED for point in points if point.process_unit}
    units |= {unit.id: unit.description for unit in settings.process_units}
    statement = _CAN_COMPLY[settings.can_comply]
    lacking = {
        "the owner or operator": plant.owner,
        "the address": plant.address,
        "the process units": units,
        "whether it can comply": settings.can_comply is not None,
    }
    summary: list[Block] = [
        Facts(rows=[("Compliance date", compliance_date_text(material)), ("Statement", statement)])
    ]
    if missing := [what for what, given in lacking.items() if not given]:
        summary.append(
            attention(f"This notification is incomplete. It lacks {', '.join(missing)}.")
        )
    if any(point.new_source for point in points):
        summary.append(attention("A new source files the application of 63.5(d) in place of this."))
    sections = [
        listed(
            "Kinds of emission point",
            "63.151(b)(1)(iii)",
            ["Kind", "#Number", "Points"],
            kinds,
            "None.",
        ),
        listed(
            "Chemical manufacturing processes",
            "63.151(b)(1)(iv)",
            ["Process unit", "Description"],
            [list(unit) for unit in units.items()],
            f"{NOT_RECORDED}.",
        ),
        section("Compliance", "63.151(b)(1)(v)", Paragraph(text=statement)),
    ]
    return hon_document(material, "Initial Notification", "63.151(b)", summary, sections)


def change_report(material: Material) -> tuple[Material, Document]:
    changes = changes_in(material)
    entries = [material.setup.revisions[change.entry].entry for change in changes]
    material = material.about(dict.fromkeys(_sources(material, entries)))
    subjects = {change.entry for change in changes}
    duties = [duty for duty in material.statement.duties if duty.entry in subjects]
    sections = [
        changes_section(material, changes, "63.151(j)"),
        points_section(material, "63.151(e)(1), (2)"),
        process_changes_section(material),
        *determination_sections(material, subjects),
        ranges_section(material),
        section("Deadlines", "63.151(j)", duties_listing(duties, "None.")),
    ]
    statement = (
        "The compliance demonstration, monitoring, inspection, recordkeeping and reporting "
        "provisions of 63.113 to 63.149 that apply to each point will be implemented from its "
        "date of compliance (63.151(e)(3))."
    )
    summary: list[Block] = [
        Paragraph(text=lines(f"{change.day}: {change.text}." for change in changes))
        if changes
        else attention("No change that 63.151(j) asks for was made in this period."),
        *[Paragraph(text=statement)] * any(change.kind == "added" for change in changes),
    ]
    return hon_document(material, "Report of a change", "63.151(j)", summary, sections)


def _sources(material: Material, entries: list[Entry]) -> list[str]:
    """A change of range is about the points that its device serves."""
    served = {item.device: item.sources for item in material.accounts if item.device}
    return [
        source
        for entry in entries
        for name in [getattr(entry, "source", None) or entry.id]
        for source in ([name] if name in material.sources else served.get(name, []))
    ]


def test_report(material: Material) -> tuple[Material, Document]:
    tests = tests_in(material, material.period.__contains__)
    failed = sum(not tested[0][1].passed for tested in tests.values())
    devices = {name for tested in tests.values() for name, _ in tested}
    served = (item.sources for item in material.accounts if item.device in devices)
    material = material.about(dict.fromkeys(source for sources in served for source in sources))
    figures = [count_figure(len(tests), "Tests", is_bad=False), count_figure(failed, "Failed")]
    sections = [
        tests_section(material, "63.152(b)(1)(ii), (c)(3)", material.period.__contains__),
        ranges_section(material),
    ]
    basis = ["63.152(h) requires test results to be filed through CEDRI. This is not an ERT file."]
    results = lines(
        f"{each.day}: {name} {'passed' if each.passed else 'failed'} {subject.partition('/')[2]}."
        for subject, tested in tests.items()
        for name, each in tested
    )
    summary: list[Block] = [
        Figures(figures=figures),
        Paragraph(text=results) if tests else attention("No test ended in this period."),
    ]
    return hon_document(material, "Performance test report", "63.152(h)", summary, sections, basis)
