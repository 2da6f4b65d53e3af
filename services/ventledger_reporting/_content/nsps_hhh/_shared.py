"""The sections and wording that subpart HHH's reports share."""

from collections.abc import Iterator, Sequence
from datetime import date

from ventledger_contracts.document import Block, Chart, ChartLimit, ChartPoints, Section, Working
from ventledger_contracts.nsps_hhh import FiberMonthResult, FiberProcess, SolventMeterCalibration
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import cell, stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    figure,
    figure_against,
    listing,
    note,
    operand,
    table,
    words,
)
from ventledger_rules.nsps_hhh import named

SUBTITLE = "NSPS subpart HHH: synthetic fiber production facilities"
BASIS = [
    "The equations of 60.603(b) are rebuilt from the rule's list of variables and a mass balance; "
    "they have not been checked against the printed ones. Everything is computed in metric units: "
    "1 kg/Mg is 2 lb/ton.",
    "The 6-month average is the plain mean of the monthly values, and belongs to the period in "
    "which its last month ends. The feed-weighted average is shown for information. The limit is "
    "17 kg/Mg only if all six months made nonacrylic fiber alone. A value on the limit meets it.",
    "A month without solvent feed has no value, and the mean is of the others. A month without a "
    "record is unknown, and no average that holds it shows compliance. A negative value counts as "
    "it is, and so do months with a startup, shutdown or malfunction.",
]
OUTCOMES = {
    "meets": "Meets the standard",
    "exceeds": "Exceeds the standard",
    "not-determined": "Not determined",
    "not-operating": "No solvent feed",
}
_STATUSES = {"subject": "Subject", "exempt": "Exempt", "not-affected": "Not an affected facility"}


def behind(material: Material, tested: Sequence[FiberMonthResult]) -> list[FiberMonthResult]:
    """The months that enter these averages."""
    return [
        each
        for each in material.calculations(FiberMonthResult)
        if any(
            r.source == each.source
            and (r.test.first_month if r.test else r.month) <= each.month <= r.month
            for r in tested
        )
    ]


def averages_listing(results: Sequence[FiberMonthResult], none: str) -> Block:
    rows = []
    for result in results:
        if not (test := result.test):
            continue
        shown = [
            "n/a" if value is None or test.missing else figure_against(value, test.limit)
            for value in (test.average, test.feed_weighted_average)
        ]
        outcome = OUTCOMES[test.outcome] + f": lacks {named(*test.missing)}" * bool(test.missing)
        months = f"{named(test.first_month)} to {named(result.month)}"
        rows.append([result.source, months, *shown, operand(test.limit), outcome])
    headings = ["Source", "Months", "#Average, kg/Mg", "#Feed-weighted", "#Limit", "Result"]
    return listing(headings, rows, none)


def balances_section(material: Material, results: Sequence[FiberMonthResult]) -> Section:
    rows, warnings = [], []
    for result in results:
        record = material.record(result.record) if result.record else ""
        cells = ["", "", "", "", "No solvent feed" if result.is_idle else NOT_RECORDED]
        if balance := result.balance:
            cells = [
                figure(balance.solvent_feed_megagrams),
                figure(balance.makeup_kg),
                cell.count(round(balance.inventory_change_kg)),
                operand(balance.nongaseous_kg_per_megagram),
                figure(balance.voc_kg_per_megagram),
            ]
            warnings += [f"{result.source}, {named(result.month)}: {w}" for w in balance.warnings]
        rows.append([result.source, named(result.month), *cells, record])
    headings = ["Source", "Month", "#Feed, Mg", "#Makeup, kg", "#Inventory change, kg"]
    headings += ["#N, kg/Mg", "#VOC, kg/Mg", "#Record"]
    blocks = [listing(headings, rows, "No month of a subject facility ended in this period.")]
    return Section(
        title="Monthly solvent balances",
        citation="40 CFR 60.603(b)",
        blocks=[*blocks, *map(attention, warnings)],
    )


def working_section(results: Sequence[FiberMonthResult]) -> Section:
    blocks: list[Block] = []
    for result in results:
        steps = result.balance.working if result.balance else []
        # The basis says once what each month's last step says of the equations.
        steps = [*steps[:-1], *(result.test.working if result.test else ())]
        if steps:
            blocks.append(Working(title=f"{result.source}, {named(result.month)}", steps=steps))
    none = note("There is no balance to show.")
    return Section(title="Working", citation="40 CFR 60.603(b)", blocks=blocks or [none])


def monthly_chart(
    material: Material, title: str, unit: str, values: Sequence[tuple[date, float, float]]
) -> Iterator[Chart]:
    """From each month's value and limit."""
    zone = material.setup.plant.zone
    spans = [(*ReportingPeriod.months_from(m, 1).bounds(zone), v, limit) for m, v, limit in values]
    if spans:
        yield Chart(
            title=title,
            series="At each month",
            unit=unit,
            timezone=material.setup.plant.timezone,
            start=spans[0][0],
            end=spans[-1][1],
            points=ChartPoints.of([(start, end, value, value) for start, end, value, _ in spans]),
            separate=True,
            limits=[ChartLimit(start=start, end=end, value=v) for start, end, _, v in spans],
        )


def facilities_section(material: Material) -> Section:
    rows, allowances = [], []
    for name, item in material.sources.items():
        source = material.setup.get(FiberProcess, name)
        assert source is not None
        standings = [
            _STATUSES[s.status] + f" from {s.start.date()}" * (s.start > material.bounds[0])
            for s in item.standings
        ]
        fibers = words(item.standings[-1].option if item.standings else source.fibers)
        rows.append(
            [
                stacked(source=name, description=source.description),
                stacked(fiber=fibers, solvent=source.solvent),
                "\n".join(standings) or "Not yet started up",
                " ".join(step.result for step in item.applicability),
            ]
        )
        allowances += [
            [name, named(a.from_month), operand(a.kg_per_megagram), a.approval]
            for a in source.nongaseous_allowances
        ]
    blocks: list[Block] = [table(["Source", "Fiber, solvent", "Standing", "Why"], rows)]
    if allowances:
        headings = ["Source", "From", "#kg/Mg", "Approval"]
        blocks.append(table(headings, allowances, "Approved nongaseous allowances"))
    return Section(title="Facilities", citation="40 CFR 60.600, 60.602", blocks=blocks)


def meters_section(material: Material, since: date) -> Section:
    rows = []
    for name in material.sources:
        ours = [c for c in material.setup.all(SolventMeterCalibration) if c.source == name]
        in_force = max((c.date for c in ours if c.date <= since), default=since)
        rows += [
            [
                name,
                cell.day(c.date),
                operand(c.compounded_error_percent, -1, 1),
                c.description or "",
            ]
            for c in sorted(ours, key=lambda each: each.date)
            if in_force <= c.date <= material.period.last
        ]
    headings = ["Source", "Calibrated", "#Compounded error, %", "Description"]
    return Section(
        title="Solvent meters",
        citation="40 CFR 60.603(b)(1)",
        blocks=[table(headings, rows) if rows else attention("No calibration is recorded.")],
    )
