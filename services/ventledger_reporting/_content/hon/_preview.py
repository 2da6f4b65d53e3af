"""For the plant's engineers: what the rules of 2027 would make of today's vents and days."""

from ventledger_contracts.document import Block, Document, Figures
from ventledger_contracts.hon.results import DayOutcome
from ventledger_documents import cell
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import count_figure, figure_against, note
from ventledger_reporting._content.hon._monitoring import deviation_text
from ventledger_reporting._content.hon._points import control_text, group_text
from ventledger_reporting._content.hon._shared import (
    DAYS_BASIS,
    NOT_COVERED,
    SUBTITLE,
    calculations_of,
    devices_of,
    lines,
    listed,
    points_of,
)


def preview(material: Material) -> tuple[Material, Document]:
    vents, differing, unknown = _vents(material)
    days = [
        [device.id, cell.day(each.day), _outcome(each.now), _outcome(each.from_2027)]
        for device, account in devices_of(material)
        for each in account.differences
    ]
    unexcused = [
        [finding.device or "", cell.day(finding.operating_day)]
        for finding in material.findings("excursion")
        if not finding.excused and not finding.emitted_pounds
    ]
    sections = [
        listed(
            "Process vents",
            "63.101, 63.113(a)(4)",
            ["Vent", "Now", "#Organic HAP, lb/hr", "From 2027", "Its date", "Control now"],
            vents,
            "No process vent is recorded.",
        ),
        listed(
            "Operating days that would come out differently",
            "63.152(c)(2)(ii)(C), (f)(7)(vi)",
            ["Device", "Operating day", "Now", "With upsets counted"],
            days,
            "None. Counting startups, shutdowns and malfunctions changes no day of this period.",
        ),
        listed(
            "Unexcused excursions that would need an estimate of pounds emitted",
            "63.152(c)(2)(ii)(F)",
            ["Device", "Operating day"],
            unexcused,
            "None, apart from any in the section above.",
        ),
    ]
    figures = [
        count_figure(differing, "Vents that change group"),
        count_figure(unknown, "Vents not known"),
        count_figure(len(days), "Days that differ"),
    ]
    summary: list[Block] = [
        Figures(figures=figures),
        note(
            "This is for planning, and is not for the agency. A vent that is Group 2 today has no "
            "monitored days to compare. The calendar shows when each test falls due again."
        ),
    ]
    return material, framed(
        material,
        title="Preview of the 2027 rules",
        subtitle=SUBTITLE,
        citation="40 CFR 63.100(k)(10)",
        summary=summary,
        sections=sections,
        basis=[DAYS_BASIS, NOT_COVERED],
        is_certified=False,
    )


def _vents(material: Material) -> tuple[list[list[str]], int, int]:
    """Its rows, how many vents change group, and how many cannot be told."""
    calculations, rows, differing, unknown = calculations_of(material), [], 0, 0
    for point, account in points_of(material):
        stage = account.stages[-1]
        if point.kind != "process-vent":
            continue
        vent = calculations[stage.determination].vent if stage.determination else None
        later = 1 if point.designated else vent.group_from_2027 if vent else None
        changes = later is not None and later != stage.group
        differing, unknown = differing + changes, unknown + (later is None)
        rows.append(
            [
                point.id,
                lines([group_text(stage), stage.reason]),
                figure_against(vent.hap_lb_per_hr, 1) if vent else "",
                f"Group {later}" + "\nChanges" * changes
                if later
                else "Not known: no determination",
                cell.day(account.amendments_from),
                control_text(material, stage),
            ]
        )
    return rows, differing, unknown


def _outcome(outcome: DayOutcome | None) -> str:
    if outcome is None:
        return "No excursion"
    status = "Excused excursion" if outcome.excused else "Unexcused excursion"
    return lines([status, *map(deviation_text, outcome.deviations)])
