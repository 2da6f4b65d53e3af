"""The Implementation Plan and its updates, 63.151(c) to (i)."""

from ventledger_contracts.document import Block, Document, Figures, Paragraph, Section
from ventledger_contracts.hon.average import AverageAccount, AverageMember
from ventledger_contracts.hon.points import EmissionPoint
from ventledger_documents import cell, key_figure
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    count_figure,
    listing,
    note,
    words,
)
from ventledger_reporting._content.hon._average_tables import (
    AVERAGE_BASIS,
    approval_text,
    megagrams,
    stated_values,
    values_text,
    working_sections,
)
from ventledger_reporting._content.hon._monitoring import ranges_section
from ventledger_reporting._content.hon._points import (
    changes_section,
    determination_sections,
    points_section,
)
from ventledger_reporting._content.hon._shared import (
    average_of,
    entry_of,
    hon_document,
    lines,
    listed,
    points_of,
    section,
    settings_of,
)

_STATEMENT = (
    "The compliance demonstration, monitoring, inspection, recordkeeping and reporting provisions "
    "of {} that apply to each emission point will be implemented from the date of compliance."
)


def implementation_plan(material: Material) -> tuple[Material, Document]:
    """Of the emissions average; or, without one, of a new source."""
    average = average_of(material)
    material = (
        material.about(each.source or "" for each in average.projections) if average else material
    )
    used = (account.stages[-1].determination for _, account in points_of(material))
    determinations = list(determination_sections(material, used))
    stated = ", ".join(p.id for p, a in points_of(material) if not a.stages[-1].determination)
    none = [attention(f"The values that decide the group are not recorded for {stated}.")] * bool(
        stated
    )
    plans = [[p.id, p.operating_plan] for p, _ in points_of(material) if p.operating_plan]
    shared = [
        points_section(material, "63.151(d)(1)" if average else "63.151(e)(1), (2)"),
        section(
            "Group determinations",
            "63.151(d)(6)(i), (8)(i)" * bool(average),
            *none,
            parts=determinations,
        ),
        ranges_section(material),
        listed(
            "Operating plans of storage vessels",
            "63.151(d)(6)(v), (e)(4)",
            ["Vessel", "Plan"],
            plans,
            "None is recorded.",
        ),
    ]
    if average is None:
        summary: list[Block] = [Paragraph(text=_STATEMENT.format("63.113 to 63.149"))]
        return hon_document(material, "Implementation Plan", "63.151(c)(2), (e)", summary, shared)
    changes = [change for change in average.changes if change.day in material.period]
    updates = [changes_section(material, changes, "63.151(i)", "What this update changes")]
    sections = [
        *updates * bool(changes),
        shared[0],
        *_average_sections(material, average),
        *shared[1:],
    ]
    summary = [
        *_demonstration(average),
        Paragraph(text=_STATEMENT.format("63.150(m), (n) and (o)")),
        note(f"Approval of this plan: {approval_text(material)}"),
    ]
    title = "Implementation Plan for emissions averaging" + ": update" * bool(changes)
    paragraph = "63.151(d), (i)" if changes else "63.151(d)"
    return hon_document(material, title, paragraph, summary, sections, [AVERAGE_BASIS])


def _demonstration(average: AverageAccount) -> list[Block]:
    lacking = [
        f"{each.source} ({each.conclusion})" for each in average.projections if not each.pieces
    ]
    if lacking or not average.projections:
        return [attention(f"The plan has no projection for {'; '.join(lacking) or 'any point'}.")]
    debits = sum(each.debit_megagrams or 0 for each in average.projections)
    credits = sum(each.credit_megagrams or 0 for each in average.projections)
    figures = [
        key_figure(megagrams(debits), "Projected debits, Mg a month"),
        key_figure(
            megagrams(credits), "Projected credits, Mg a month", attention=credits <= debits
        ),
        count_figure(len(average.projections), "Points", is_bad=False),
    ]
    verdict = Paragraph(text="The projected credits are greater than the projected debits.")
    if credits <= debits:
        verdict = attention(
            "The projected credits are not greater than the debits, as 63.151(d)(2) requires."
        )
    return [Figures(figures=figures), verdict]


def projections_section(material: Material, average: AverageAccount) -> Section:
    rows = []
    for each in average.projections:
        member = entry_of(material, AverageMember, each.entry)
        prevention = "Pollution prevention" * member.fixed.pollution_prevention
        rows.append(
            [
                member.source,
                words(entry_of(material, EmissionPoint, member.source).kind),
                lines([member.technique or "None recorded", prevention]),
                cell.day(member.applied, NOT_RECORDED if member.technique else ""),
                megagrams(each.debit_megagrams),
                megagrams(each.credit_megagrams),
            ]
        )
    headings = ["Point", "Kind", "Control or measure", "Applied", "#Debit, Mg", "#Credit, Mg"]
    title = "Controls, and projected debits and credits of a month"
    return listed(title, "63.151(d)(2) to (4)", headings, rows, "None.")


def _average_sections(material: Material, average: AverageAccount) -> list[Section]:
    members = [entry_of(material, AverageMember, each.entry) for each in average.projections]
    values = [
        [
            member.source,
            values_text(member.fixed),
            values_text(member.projected) if member.projected else NOT_RECORDED,
            stated_values(member).get("planned_ranges") or "None",
        ]
        for member in members
    ]
    monitoring = [
        [member.source, member.monitoring or NOT_RECORDED]
        for member in members
        if member.monitoring or member.fixed.pollution_prevention
    ]
    settings = settings_of(material).averaging
    hazard = settings.hazard_equivalency if settings else None
    return [
        projections_section(material, average),
        section(
            "Values for the equations",
            "63.151(d)(6), (8)",
            listing(
                ["Point", "Tested or built", "A representative month", "Ranges"], values, "None."
            ),
            note(
                "These values, or their ranges where given, are enforceable operating conditions."
            ),
        ),
        listed(
            "Monitoring for which the rule names no parameter",
            "63.151(d)(7), (8)(v), (f)",
            ["Point", "What is monitored, recorded and reported"],
            monitoring,
            "None is recorded, and no point uses pollution prevention.",
        ),
        section(
            "Working of the projections",
            "63.150(g), (h)",
            parts=working_sections(material, average.projections),
        ),
        section(
            "Hazard or risk equivalency",
            "63.150(k)",
            Paragraph(text=hazard)
            if hazard
            else attention("No demonstration is recorded; the plan needs one."),
        ),
    ]
