"""When the plant's notifications and Periodic Reports are due: 63.151(b), (c) and 63.152."""

from collections.abc import Iterator
from datetime import date

from ventledger_contracts.hon.points import EmissionPoint, QuarterlyRequest
from ventledger_contracts.plant import UPSETS
from ventledger_contracts.results import Duty
from ventledger_contracts.times import months_after
from ventledger_rules._duties import Planner
from ventledger_rules._setup import spans_of
from ventledger_rules.hon._dates import (
    PROMULGATED,
    days,
    nth_period,
    period_index,
    periods_between,
    settings_of,
)
from ventledger_rules.hon._device_use import uses_of
from ventledger_rules.hon._point import points_of
from ventledger_series import FOREVER, Spans, micros


def plant_reports(planner: Planner) -> Iterator[Duty]:
    setup = planner.setup
    settings = settings_of(setup)
    yield from _initial(planner)
    if not (status_due := settings.compliance_status_due):
        return
    yield planner.filing(
        "hon-compliance-status",
        status_due,
        title="Notification of Compliance Status",
        citation="40 CFR 63.152(b)",
        report="hon-compliance-status",
        period=str(status_due),
    )
    upsets = _reportable_upsets(planner)
    for index, period in periods_between(status_due, 6, setup.plant.records_from, planner.today):
        yield (report := periodic_report(planner, status_due, index))
        if upsets.within(*map(micros, period.bounds(setup.plant.zone))):
            yield planner.filing(
                f"hon-startup-shutdown-malfunction/{period}",
                report.due,
                not_before=period.last,
                title=f"Startup, shutdown and malfunction report for {period}",
                citation="40 CFR 63.152(d)(1), 63.10(d)(5)",
                report="hon-startup-shutdown-malfunction",
                period=str(period),
            )


def periodic_report(planner: Planner, status_due: date, index: int) -> Duty:
    period = nth_period(status_due, 6, index)
    return planner.filing(
        f"hon-periodic/{period}",
        period.last + days(60) if index else months_after(status_due, 8),
        not_before=period.last,
        source=None,
        title=f"HON Periodic Report for {period}",
        citation="40 CFR 63.152(c)(1)",
        report="hon-periodic",
        period=str(period),
    )


def quarterly_reports(planner: Planner) -> Iterator[Duty]:
    """Of the planner's point. Its quarters are halves of the semiannual periods."""
    origin = settings_of(planner.setup).compliance_status_due or date(2000, 1, 1)
    for request in planner.setup.all(QuarterlyRequest):
        first = period_index(origin, 3, request.start)
        for index in range(first, first + request.quarters):
            quarter = nth_period(origin, 3, index)
            if request.source == planner.source and quarter.first <= planner.today:
                yield planner.filing(
                    f"hon-periodic/{quarter}",
                    quarter.last + days(60),
                    not_before=quarter.last,
                    title=f"Quarterly report on {request.source} for {quarter}",
                    citation="40 CFR 63.152(c)(6)",
                    entry=request.subject,
                    report="hon-periodic",
                    period=str(quarter),
                )


def _initial(planner: Planner) -> Iterator[Duty]:
    due = settings_of(planner.setup).initial_notification_due
    is_new = any(point.new_source for point in planner.setup.all(EmissionPoint))
    if due or not is_new:
        due = due or PROMULGATED + days(120)
        yield planner.filing(
            "hon-initial-notification",
            due,
            title="Initial Notification"
            + ", or the construction application in its place" * is_new,
            citation="40 CFR 63.151(b)",
            report="hon-initial-notification",
            period=str(due),
        )
    if due and is_new:
        yield planner.filing(
            "hon-implementation-plan/new-source",
            due,
            title="Implementation Plan of a new source, unless a permit application stands for it",
            citation="40 CFR 63.151(c)(2)",
            report="hon-implementation-plan",
            period=str(due),
        )


def _reportable_upsets(planner: Planner) -> Spans:
    """The report ends with the exemption that it accounts for."""
    setup, spans = planner.setup, Spans()
    for point in setup.derived(points_of).values():
        spans |= point.during(*UPSETS).within(-FOREVER, point.amended)
    for use in setup.derived(uses_of).values():
        own = (p for p in setup.periods(devices=[use.device.id]) if p.kind in UPSETS)
        spans |= spans_of(own).within(-FOREVER, max(s.point.amended for s in use.services))
    return spans
