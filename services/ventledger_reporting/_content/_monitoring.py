"""Findings, trends and data availability, as any report shows them."""

from collections.abc import Iterator, Sequence
from typing import get_args

from ventledger_contracts.document import Block, Chart, ChartLimit, ChartMark, MarkKind, Section
from ventledger_contracts.results import Account, Availability, Finding, Trend
from ventledger_contracts.units import unit_symbol
from ventledger_documents import cell, stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    figure_against,
    hours,
    listing,
    lower_words,
    note,
    operand,
    percent_of,
    short_citation,
    with_unit,
    words,
)
from ventledger_rules import tags_of_label

_SERIES = {
    "three-hour": "3-hour average",
    "hourly": "Hourly average",
    "daily": "Daily average",
    "monthly": "Each month",
    "cycle": "Each cycle",
    "measurement": "Each measurement",
}


def cause_of(finding: Finding) -> str:
    action = f"\nAction: {finding.corrective_action}" if finding.corrective_action else ""
    cause = finding.cause or "Not stated"
    return stacked(cause + action, cause=cause, corrective_action=finding.corrective_action)


def _when(material: Material, finding: Finding) -> list[str]:
    return [material.times(finding.start, finding.end), hours(material.share(finding).hours)]


def _where(finding: Finding) -> str:
    return stacked(source="\n".join(finding.all_sources), device=finding.device)


def exceedance_listing(material: Material, findings: Sequence[Finding], none: str) -> Block:
    rows = []
    for finding in findings:
        value, limit = finding.value or 0, finding.limit or 0
        origin = finding.tag or (finding.entry or "").partition("/")[2]
        origin += f"\n{finding.text}" if finding.text else ""
        rows.append(
            [
                _where(finding),
                stacked(
                    parameter=words(finding.parameter),
                    monitor_or_entry=origin,
                    rule=short_citation(finding.citation),
                ),
                *_when(material, finding),
                with_unit(figure_against(value, limit, digits=5), finding.unit),
                cell.limit(
                    "≥" if value < limit else "≤", with_unit(operand(limit, value), finding.unit)
                ),
                cause_of(finding),
                cell.serial(finding.record),
            ]
        )
    headings = ["Source, device", "Parameter", "Start, end", "#Hours", "#Worst", "#Limit"]
    return listing([*headings, "Cause and corrective action", "#Record"], rows, none)


def period_listing(material: Material, findings: Sequence[Finding], none: str) -> Block:
    rows = []
    for finding in findings:
        what = finding.parameter if finding.kind == "monitor-downtime" else finding.kind
        origin = finding.tag or (finding.entry or "").partition("/")[2]
        when, record = _when(material, finding), cell.serial(finding.record)
        named = stacked(what=words(what), monitor_or_entry=origin)
        rows.append([_where(finding), named, *when, cause_of(finding), record])
    headings = ["Source, device", "What", "Start, end", "#Hours", "Cause and corrective action"]
    return listing([*headings, "#Record"], rows, none)


def availabilities(material: Material) -> list[tuple[str, Availability]]:
    material.shown.add("monitors")
    return [(item.name, row) for item in material.accounts for row in item.availability]


def has_data(row: Availability) -> bool:
    is_held = row.longest_hold_hours is not None and row.downtime_hours < row.operating_hours
    return is_held or row.valid_readings > 0


def available(row: Availability) -> str:
    return percent_of(row.operating_hours - row.downtime_hours, row.operating_hours)


def availability_section(
    material: Material, paragraph: str, sections: Sequence[Section] = ()
) -> Section:
    rows = [
        [
            source,
            row.tag,
            words(row.parameter),
            hours(row.operating_hours),
            hours(row.downtime_hours),
            available(row),
            cell.count(row.valid_readings),
            cell.count(row.invalid_readings),
        ]
        for source, row in availabilities(material)
    ]
    headings = ["Source or device", "Monitor", "Parameter", "#Operating hours", "#Downtime hours"]
    none = "None. No monitor had to record during this period, as far as the records reach."
    blocks = [listing([*headings, "#Available", "#Valid readings", "#Invalid"], rows, none)]
    if rows:
        blocks.append(
            note(
                "Downtime is each clock quarter-hour of operation without a valid reading (each "
                "clock hour, for vent flow). Nothing is known of those times: they enter no "
                "average, and do not show compliance."
            )
        )
    holds = {row.tag: row.longest_hold_hours for _, row in availabilities(material)}
    if held := [f"{tag} ({length:g} h)" for tag, length in holds.items() if length]:
        blocks.append(
            note(
                f"Stored on change, with the longest hold: {', '.join(held)}. Each valid value "
                "stands for a valid reading until the next reading, the end of its hold, or a "
                "calibration or breakdown, and averages weight it by that time."
            )
        )
    return Section(
        title="Data availability",
        citation=f"40 CFR {paragraph}",
        blocks=blocks,
        sections=list(sections),
    )


def trend_charts(material: Material) -> Iterator[Chart]:
    material.shown.add("monitors")
    for item in material.accounts:
        for trend in item.trends:
            yield Chart(
                title=", ".join(filter(None, (item.source, trend.device)))
                + f": {lower_words(trend.parameter)}"
                + (f" ({trend.tag})" if trend.tag else ""),
                series=_SERIES[trend.averaged],
                unit=unit_symbol(trend.unit),
                timezone=material.setup.plant.timezone,
                start=material.bounds[0],
                end=material.bounds[1],
                points=trend.points,
                separate=trend.averaged in ("cycle", "monthly", "measurement"),
                limits=[
                    ChartLimit(start=limit.start, end=limit.end, value=float(f"{value:.6g}"))
                    for limit in trend.limits
                    for value in (limit.low, limit.high)
                    if value is not None
                ],
                marks=list(_marks(material, item, trend)),
            )


def _marks(material: Material, item: Account, trend: Trend) -> Iterator[ChartMark]:
    for span in item.not_operating:
        yield ChartMark(kind="not-operating", start=span.start, end=span.end)
    tags = tags_of_label(material.setup, trend.tag or "")
    for finding in material.findings():
        if finding.kind == "excursion":
            yield from (
                ChartMark(
                    kind="excursion",
                    start=finding.start,
                    end=finding.end or material.until,
                    value=d.value,
                )
                for d in finding.deviations
                if (finding.device, d.parameter, d.tag)
                == (trend.device, trend.parameter, trend.tag)
            )
            continue
        if finding.kind == "monitor-downtime":
            is_shown = finding.tag in tags
        else:
            is_shown = (finding.parameter, finding.tag) == (trend.parameter, trend.tag)
        if is_shown and finding.kind != "alert" and item.name in (finding.source, finding.device):
            kind = finding.kind if finding.kind in get_args(MarkKind) else "interruption"
            facts = {"kind": kind, "start": finding.start, "value": finding.value}
            yield ChartMark.model_validate(facts | {"end": finding.end or material.until})
