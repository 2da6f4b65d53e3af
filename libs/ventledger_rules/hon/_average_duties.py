"""When an emissions average's plan, its updates and its reports are due."""

from collections.abc import Iterator
from datetime import date
from itertools import pairwise

from ventledger_contracts.results import Duty
from ventledger_contracts.times import months_after
from ventledger_rules._duties import Planner, advised
from ventledger_rules._printing import figure
from ventledger_rules.hon._average_plan import PlanChange, Update, projection
from ventledger_rules.hon._dates import days, nth_period, period_index, settings_of
from ventledger_rules.hon._point import Point


def quarterly_report(planner: Planner, starts: date, index: int) -> Duty:
    quarter = nth_period(starts, 3, index)
    annual = ", with the annual demonstration" * (index % 4 == 3)
    return planner.filing(
        f"hon-averaging-quarterly/{quarter}",
        quarter.last + days(60) if index else months_after(starts, 5),
        not_before=quarter.last,
        title=f"Quarterly report of the emissions average for {quarter}{annual}",
        citation="40 CFR 63.152(c)(5)",
        report="hon-averaging-quarterly",
        period=str(quarter),
    )


def plan_duties(planner: Planner, starts: date, changes: list[PlanChange]) -> Iterator[Duty]:
    yield planner.filing(
        "hon-implementation-plan",
        months_after(starts, -18),
        title="Implementation Plan for emissions averaging, 18 months before it starts",
        citation="40 CFR 63.151(c)(1), (d)",
        report="hon-implementation-plan",
        period=str(starts),
    )
    status_due = settings_of(planner.setup).compliance_status_due
    for change in changes:
        title, done = f"Update of the Implementation Plan: {change.text}", None
        is_beforehand = change.update.is_beforehand
        due = change.day + days(-120 if is_beforehand else 90)
        if not is_beforehand and status_due and change.day > status_due:
            carrier = quarterly_report(planner, starts, period_index(starts, 3, change.day))
            title += f". The quarterly report for {carrier.period} can carry it"
            due, done = max(due, carrier.due), carrier.done_on
        yield planner.filing(
            f"hon-plan-update/{change.key}",
            due,
            title=title,
            citation=change.citation,
            entry=change.entry,
            report="hon-implementation-plan",
            period=str(change.day),
            done_on=done,
        )


def group_changes_ahead(planner: Planner, point: Point) -> Iterator[Duty]:
    """Due on the last day on which a new technique could still be notified, 63.151(i)(1)."""
    for before, stage in pairwise(point.stages):
        if stage.start <= planner.now or (before.group, stage.group) != (2, 1):
            continue
        for member, spans in point.members:
            if spans.within(stage.start, stage.start + 1):
                day = planner.setup.day_of(stage.start)
                title = f"Review the average: {point.id} becomes Group 1 on {day}"
                months = [projection(point, member, time) for time in (before.start, stage.start)]
                now, then = ((m.credit_megagrams or 0) - (m.debit_megagrams or 0) for m in months)
                if all(month.pieces for month in months):
                    title += f", and its monthly credit of {figure(now)} Mg becomes "
                    title += f"a {'debit' if then < 0 else 'credit'} of {figure(abs(then))} Mg"
                key, citation = f"hon-average-review/{day}/{point.id}", Update.CONTROL.value
                yield advised(planner.filing(key, day - days(120), title=title, citation=citation))
