"""The emission points, their groups, and the changes to them."""

from collections.abc import Iterable, Iterator

from ventledger_contracts.document import Block, Facts, Section
from ventledger_contracts.hon.points import Control, GroupDetermination
from ventledger_contracts.hon.results import GroupStage, ReportableChange
from ventledger_contracts.operations import ProcessChange
from ventledger_documents import cell, stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    short_citation,
    shown_working,
    words,
)
from ventledger_reporting._content.hon._shared import (
    calculations_of,
    device_text,
    devices_of,
    entry_of,
    lines,
    listed,
    points_of,
    section,
)

# The statement that 63.118(g) to (j) ask for.
_WILL_COMPLY = "The owner or operator will comply with the provisions"


def control_text(material: Material, stage: GroupStage) -> str:
    control = entry_of(material, Control, stage.control)
    ways = [
        *(device_text(material, name) for name in stage.devices),
        control.control,
        control.transferee and f"Transferred to {control.transferee}",
        control.compliance_option,
        "In the emissions average" * stage.is_averaged,
    ]
    return lines(ways) or ("None required" if stage.group == 2 else NOT_RECORDED)


def group_text(stage: GroupStage) -> str:
    return f"Group {stage.group}" if stage.group else "Not determined"


def points_section(material: Material, paragraph: str) -> Section:
    rows = []
    for point, account in points_of(material):
        shown = None
        for stage in account.stages:
            facts = [group_text(stage), stage.reason, control_text(material, stage)]
            if shown is None:
                what = stacked(
                    kind=words(point.kind),
                    description=point.description,
                    unit_operation=point.unit_operation,
                )
                rows.append(
                    [stacked(point=point.id, process_unit=point.process_unit), what, *facts]
                )
            elif facts != shown:
                rows.append([point.id, f"From {material.time(stage.start)}", *facts])
            shown = facts
    headings = ["Point, unit", "Kind", "Group", "Why", "How it complies"]
    return listed("Emission points", paragraph, headings, rows, "None had started up.")


def changes_in(material: Material) -> list[ReportableChange]:
    changes = [change for _, account in points_of(material) for change in account.changes]
    changes += [change for _, account in devices_of(material) for change in account.changes]
    until = material.statement.evaluated_at.date()
    return sorted(
        (change for change in changes if change.day in material.period and change.day <= until),
        key=lambda change: change.day,
    )


def changes_section(
    material: Material, changes: Iterable[ReportableChange], paragraph: str, title: str = "Changes"
) -> Section:
    rows = []
    for change in changes:
        entry = material.setup.revisions[change.entry].entry
        schedule = entry.compliance_schedule if isinstance(entry, GroupDetermination) else None
        what = [f"{change.text}."]
        if change.becomes_group_1:
            what.append(f"Compliance schedule: {schedule or NOT_RECORDED.lower()}")
            what.append(f"{_WILL_COMPLY} for Group 1 points, by the dates of subpart F.")
        elif change.kind == "tre":
            what.append(f"{_WILL_COMPLY} of 63.113(d).")
        rule, record = short_citation(change.citation), material.record(entry)
        rows.append([cell.day(change.day), lines(what), rule, record])
    none = "None. No group, control, range or point changed in this period."
    return listed(title, paragraph, ["Day", "Change", "Rule", "#Record"], rows, none)


def process_changes_section(material: Material) -> Section:
    start, end = material.bounds
    rows = [
        [change.source, material.time(change.time), f"{words(change.kind)}: {change.description}"]
        for change in sorted(material.setup.all(ProcessChange), key=lambda change: change.time)
        if change.source in material.sources and start <= change.time < end
    ]
    none = "None was recorded in this period."
    return listed("Process changes", "63.152(c)(4)(i)", ["Point", "Time", "Change"], rows, none)


def determination_sections(material: Material, subjects: Iterable[str | None]) -> Iterator[Section]:
    calculations = calculations_of(material)
    for subject in dict.fromkeys(subjects):
        if subject and subject.startswith("group-determination/") and subject in calculations:
            entry = entry_of(material, GroupDetermination, subject)
            facts = {
                "Made on": str(entry.date),
                "After process change": entry.change,
                "Methodology": entry.methodology or NOT_RECORDED,
                "Samples": ", ".join(entry.analyses),
                "Record": material.record(entry),
            }
            blocks: list[Block] = [Facts(rows=[(k, v) for k, v in facts.items() if v])]
            blocks += shown_working("Working", calculations[subject].result)
            yield section(f"{entry.source}: determination {entry.id}", "", *blocks)
