"""Excursions and the other results of monitoring: 63.152(c)(2), 63.118(f), 63.146(d) and (e)."""

from collections.abc import Sequence

from ventledger_contracts.document import Block, Paragraph, Section
from ventledger_contracts.hon.results import RangeInForce
from ventledger_contracts.results import Availability, Deviation, Finding
from ventledger_documents import cell, stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import exceedance_listing
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    counted,
    figure,
    figure_against,
    hours,
    listing,
    note,
    operand,
    table,
    with_unit,
    words,
)
from ventledger_reporting._content.hon._shared import (
    NOT_EVALUATED,
    devices_of,
    is_evaluated,
    lines,
    listed,
    section,
    settings_of,
)
from ventledger_rules import range_text


def evaluated_days(material: Material) -> int:
    """Of all devices together."""
    return sum(
        len({day for daily in account.daily for day in daily.days if day != daily.under_way})
        for _, account in devices_of(material)
    )


def deviation_text(deviation: Deviation) -> str:
    what = f"{words(deviation.parameter)} ({deviation.tag})"
    limits = [end for end in (deviation.low, deviation.high) if end is not None]
    average = "no valid reading"
    if deviation.value is not None:
        value = figure_against(deviation.value, *limits, digits=5)
        average = f"average {with_unit(value, deviation.unit)}"
    if deviation.cause == "out-of-range" and deviation.value is not None:
        is_low = deviation.low is not None and deviation.value < deviation.low
        side, limit = (
            ("below the minimum", limits[0]) if is_low else ("above the maximum", limits[-1])
        )
        return f"{what}: {average}, {side} of {with_unit(operand(limit), deviation.unit)}"
    return (
        f"{what}: {deviation.valid_hours} of {deviation.operating_hours} operating hours valid, "
        f"{hours(deviation.hours_without_data or 0)} hours without data; {average}"
    )


def explanation_text(finding: Finding) -> str:
    emitted = [f"{figure(pounds)} lb of {name}" for name, pounds in finding.emitted_pounds.items()]
    text = lines(
        [
            finding.cause or "Not stated",
            finding.corrective_action and f"Action: {finding.corrective_action}",
            f"Emitted over the limit: {', '.join(emitted)}" if emitted else None,
            finding.estimate_method and f"Estimated by: {finding.estimate_method}",
        ]
    )
    return stacked(
        text,
        cause=finding.cause or "Not stated",
        corrective_action=finding.corrective_action,
        emitted_over_the_limit=lines(emitted),
        estimated_by=finding.estimate_method,
    )


def excursions_section(material: Material, paragraph: str) -> Section:
    rows = [
        [
            stacked(device=finding.device, points=lines(finding.all_sources)),
            cell.day(finding.operating_day),
            lines(map(deviation_text, finding.deviations)),
            "Excused" if finding.excused else "Not excused",
            explanation_text(finding),
            cell.serial(finding.record),
        ]
        for finding in sorted(material.findings("excursion"), key=lambda f: (f.device, f.start))
    ]
    days = evaluated_days(material)
    none = f"None, in {counted(days, 'operating day')} of the monitored devices together."
    if not days:
        none = "Not evaluated. No device had an operating day with a monitored parameter."
    headings = ["Device, points", "Operating day", "What", "Status", "Cause and action", "#Record"]
    starts = settings_of(material).operating_day_starts
    blocks = [
        Paragraph(text=f"The operating day starts at {starts} on the plant's clock."),
        listing(headings, rows, none),
        *_allowances(material),
    ]
    return section("Excursions", paragraph, *blocks)


def _allowances(material: Material) -> list[Block]:
    allowances = [
        (d.id, each) for d, account in devices_of(material) for each in account.allowances
    ]
    rows = []
    for device, each in allowances:
        total = each.excursions + (each.before_records or 0)
        counts = (each.allowed, total, max(total - each.allowed, 0))
        rows.append([device, each.period, cell.serial(each.number), *map(cell.count, counts)])
    headings = ["Device", "Semiannual period", "#Its number", "#Excused at most", "#Excursions"]
    title = "Excused excursions, 63.152(c)(2)(ii)(B)"
    blocks: list[Block] = [table([*headings, "#Not excused"], rows, title)] if rows else []
    if unknown := [device for device, each in allowances if each.before_records is None]:
        blocks.append(
            note(
                f"The records start inside this semiannual period. No earlier excursion of "
                f"{', '.join(unknown)} is recorded, so none is counted against the allowance."
            )
        )
    return blocks


def other_values_section(material: Material) -> Section:
    findings = [finding for finding in material.findings("exceedance") if finding.device]
    none = (
        "None. No Group 2 vent's daily average, regeneration cycle or periodic measurement that "
        "was recorded lay outside its range."
    )
    none = none if is_evaluated(material) else NOT_EVALUATED
    paragraph = "63.118(f)(1), (6), 63.146(d)"
    return section(
        "Other values outside their ranges", paragraph, exceedance_listing(material, findings, none)
    )


def events_section(
    material: Material, title: str, paragraph: str, kinds: Sequence[str], none: str
) -> Section:
    rows = [
        [
            stacked(
                device_or_equipment=finding.device or finding.equipment,
                points=lines(finding.all_sources),
            ),
            stacked(what=words(finding.kind), monitor=finding.tag, detail=finding.text),
            material.times(finding.start, finding.end),
            "" if finding.equipment else hours(material.share(finding).hours),
            explanation_text(finding),
            cell.serial(finding.record),
        ]
        for finding in material.findings(*kinds)
    ]
    headings = ["Where", "What", "Start, end", "#Hours", "Cause and action", "#Record"]
    return listed(
        title, paragraph, headings, rows, none if is_evaluated(material) else NOT_EVALUATED
    )


def _monitors_of(material: Material, parameter: str) -> list[Availability]:
    return [r for item in material.accounts for r in item.availability if r.parameter == parameter]


def lacks_readings(material: Material, parameter: str) -> bool:
    """Monitors of this kind had to record, and none of them did."""
    rows = _monitors_of(material, parameter)
    return bool(rows) and not any(row.downtime_hours < row.operating_hours for row in rows)


def none_seen(material: Material, parameter: str, what: str) -> str:
    """What it means that a kind of monitor showed nothing."""
    rows = _monitors_of(material, parameter)
    if not rows:
        return f"None was recorded. No {parameter} monitor had to record in this period."
    if lacks_readings(material, parameter):
        return f"Not evaluated. No {parameter} monitor has a valid reading in this period."
    return f"None. The valid readings of {', '.join(row.tag for row in rows)} show {what}."


def ranges_section(material: Material) -> Section:
    def row(device: str, item: RangeInForce) -> list[str]:
        since = f"From {item.since}" if item.since and item.since > material.period.first else None
        why = lines(
            [item.rationale or NOT_RECORDED, item.approval and f"Approved: {item.approval}"]
        )
        allowed = lines([range_text(item.low, item.high, item.unit), since])
        return [device, stacked(parameter=words(item.parameter), monitor=item.tag), allowed, why]

    rows = [row(d.id, item) for d, account in devices_of(material) for item in account.ranges]
    starts = settings_of(material).operating_day_starts
    day = f"The operating day runs from {starts} to {starts} the next day, on the plant's clock."
    block = listing(["Device", "Parameter", "Range", "Rationale"], rows, "None is established.")
    return section("Ranges and the operating day", "63.152(b)(2)", Paragraph(text=day), block)
