"""The startup, shutdown and malfunction report, 63.152(d)(1) and 63.10(d)(5)."""

from ventledger_contracts.document import Block, Document, Figures, Paragraph
from ventledger_contracts.plant import UPSETS, Period
from ventledger_documents import stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    count_figure,
    hours,
    words,
)
from ventledger_reporting._content.hon._shared import (
    UPSETS_BASIS,
    hon_document,
    lines,
    listed,
    points_of,
)
from ventledger_rules import spans_of
from ventledger_series import Spans, micros

_FOLLOWED = {True: "Yes", False: "No", None: "Not stated"}


def upset_report(material: Material) -> tuple[Material, Document]:
    bounds = micros(material.bounds[0]), micros(material.until)
    ours = material.setup.periods(sources=material.sources, devices=material.devices)
    upsets = [
        period
        for period in sorted(ours, key=lambda period: period.start)
        if period.kind in UPSETS and spans_of([period]).within(*bounds)
    ]
    left_out = {
        point.id: Spans((micros(span.start), micros(span.end)) for span in account.left_out)
        for point, account in points_of(material)
    }
    served = {item.device: item.sources for item in material.accounts if item.device}

    def row(period: Period) -> list[str]:
        share = spans_of([period]).within(*bounds)
        points = [period.source] if period.source else served.get(period.device or "", [])
        omitted = max(((share & left_out.get(name, Spans())).hours for name in points), default=0)
        action = period.corrective_action and f"Action: {period.corrective_action}"
        required = "" if period.operated_as_required else "Not operated as 63.102(a)(4) requires"
        description = period.description or NOT_RECORDED
        return [
            period.source or period.device or "",
            stacked(what=words(period.kind), period=period.id),
            material.times(period.start, period.end),
            hours(share.hours),
            hours(omitted),
            stacked(
                lines([description, action, required]),
                description=description,
                corrective_action=period.corrective_action,
                remark=required,
            ),
            _FOLLOWED[period.plan_followed],
        ]

    headings = [
        "Where",
        "What",
        "Start, end",
        "#Hours",
        "#Left out",
        "Description",
        "Plan followed",
    ]
    title, none = "Startups, shutdowns and malfunctions", "None was recorded in this period."
    sections = [listed(title, "63.10(d)(5)(i)", headings, list(map(row, upsets)), none)]
    figures = [
        count_figure(sum(p.kind == kind for p in upsets), f"{words(kind)}s", is_bad=False)
        for kind in UPSETS
    ]
    figures.append(count_figure(sum(p.plan_followed is False for p in upsets), "Not by the plan"))
    summary: list[Block] = [Figures(figures=figures), *_statement(upsets)]
    name = "Startup, shutdown and malfunction report"
    return hon_document(
        material, name, "63.152(d)(1), 63.10(d)(5)", summary, sections, [UPSETS_BASIS]
    )


def _statement(upsets: list[Period]) -> list[Block]:
    plan = "the source's startup, shutdown and malfunction plan"
    unstated = ", ".join(period.id for period in upsets if period.plan_followed is None)
    departed = ", ".join(period.id for period in upsets if period.plan_followed is False)
    if upsets and not unstated and not departed:
        return [Paragraph(text=f"In each of these, the actions taken were consistent with {plan}.")]
    return [
        *[attention(f"The actions taken in {departed} were not consistent with {plan}.")]
        * bool(departed),
        *[attention(f"Whether {plan} was followed is not recorded for {unstated}.")]
        * bool(unstated),
    ]
