"""The emissions average: its months, quarters and years, and their tests. 63.150(e)."""

from collections.abc import Iterator
from functools import cached_property

from ventledger_contracts.hon.average import AverageAccount, AverageTotal, MonthBalance
from ventledger_contracts.hon.settings import AveragingSettings
from ventledger_contracts.results import Duty, Occurrence
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules._duties import Gap, Planner, merged, open_items
from ventledger_rules._limits import above
from ventledger_rules._monitoring import shared_finding
from ventledger_rules._printing import figure
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Readings
from ventledger_rules.hon._average_duties import group_changes_ahead, plan_duties, quarterly_report
from ventledger_rules.hon._average_gaps import missing_inputs, months_before_records, unmonitored
from ventledger_rules.hon._average_months import PointHistory
from ventledger_rules.hon._average_plan import (
    PlanChange,
    new_ranges,
    outside_plan,
    plan_changes,
    projection,
)
from ventledger_rules.hon._balances import month_name
from ventledger_rules.hon._dates import RULE, nth_period, period_index, periods_between
from ventledger_rules.hon._device import DeviceAssessment
from ventledger_rules.hon._device_use import uses_of
from ventledger_rules.hon._point import Point, points_of
from ventledger_rules.hon._point_assessment import PointAssessment
from ventledger_series import Spans, View, micros

# The months in each period, the most that debits may be as a multiple of credits, and the rule.
_TESTS = {"quarter": (3, 1.30, "63.150(e)(4)"), "year": (12, 1.0, "63.150(e)(3)")}


def averaged_points(setup: Setup) -> list[Point]:
    return [point for point in setup.derived(points_of).values() if point.averaged]


class AverageAssessment:
    def __init__(self, setup: Setup, settings: AveragingSettings, readings: Readings) -> None:
        self._setup, self._settings, self._readings = setup, settings, readings
        self._starts, self._planner = settings.starts, Planner(setup, None, readings.clock.now)
        self._points = {p: PointAssessment(p, readings) for p in averaged_points(setup)}
        self._sources = [point.id for point in self._points]
        self._devices = {
            name: DeviceAssessment(use, readings)
            for name, use in setup.derived(uses_of).items()
            if set(use.sources) & {*self._sources}
        }
        self._now = int(readings.clock.quarters[-1])

    def views(self) -> list[View]:
        return [
            *(view for point in self._points.values() for view in point.views()),
            *(view for device in self._devices.values() for view in device.views()),
        ]

    def findings(self) -> list[Occurrence]:
        return [finding for name in _TESTS for finding in self._failures(name)]

    def calculations(self) -> list[MonthBalance]:
        today = self._planner.today
        return [b for month in self._balances.values() for b in month if b.pieces and b.day < today]

    def duties(self) -> list[Duty]:
        planner, starts = self._planner, self._starts
        quarters = periods_between(starts, 3, self._setup.plant.records_from, planner.today)
        return [
            *plan_duties(planner, starts, self._changes),
            *(quarterly_report(planner, starts, index) for index, _ in quarters),
            *(duty for point in self._points for duty in group_changes_ahead(planner, point)),
            *map(planner.open_item, self._gaps),
        ]

    def accounts(self, start: int, end: int) -> list[AverageAccount]:
        setup, starts = self._setup, self._starts
        first, last = setup.day_of(start), setup.day_of(end - 1)
        years = [index for index, _ in periods_between(starts, 12, first, last)] or [0]
        begun = period_index(starts, 1, self._planner.today) + 1
        months = range(years[0] * 12, min(years[-1] * 12 + 12, begun))
        asked = ReportingPeriod(first, last)
        account = AverageAccount(
            sources=self._sources,
            starts=starts,
            balances=[
                balance
                for index in months
                if nth_period(starts, 1, index).first in asked
                for balance in self._balances.get(index, [])
            ],
            months=[self._month_total(index) for index in months],
            quarters=[self._total("quarter", i) for i in sorted({m // 3 for m in months})],
            years=[self._total("year", index) for index in sorted({m // 12 for m in months})],
            first_quarter=self._total("quarter", 0) if begun > 0 else None,
            first_balances=[b for index in range(3) for b in self._balances.get(index, [])],
            projections=[
                projection(point, member, self._plan_time(end)[0])
                for point in self._points
                for member, spans in point.members
                if spans.within(*self._plan_time(end))
            ],
            changes=[*self._changes],
            reservations=[
                text
                for _, year in periods_between(starts, 12, first, last)
                if year.last in asked
                for text in self._reservations(year)
            ],
            open_items=open_items(setup, self._gaps, start, min(end, self._now)),
        )
        return [account]

    def _plan_time(self, end: int) -> tuple[int, int]:
        """A plan is of the average as it stands at the period's end, or will when it starts."""
        time = max(end - 1, self._setup.start_of(self._starts))
        return time, time + 1

    @cached_property
    def _changes(self) -> list[PlanChange]:
        changes = [change for point in self._points for change in plan_changes(point, self._starts)]
        changes += [c for month in self.calculations() for c in outside_plan(self._setup, month)]
        for name, device in self._devices.items():
            changes += new_ranges(self._setup.derived(uses_of)[name], device.excursions.parameters)
        return sorted(changes, key=lambda change: change.day)

    @cached_property
    def _balances(self) -> dict[int, list[MonthBalance]]:
        """By the month's index."""
        histories = list(map(self._history, self._points))
        first, today = self._setup.plant.records_from, self._planner.today
        return {
            index: list(filter(None, (history.month(month, self._now) for history in histories)))
            for index, month in periods_between(self._starts, 1, first, today)
            if month.first.replace(day=1) not in self._settings.earlier_months
        }

    def _history(self, point: Point) -> PointHistory:
        """A time without control counts like an excursion, whatever flow a monitor then shows."""
        uncontrolled, names = self._points[point].interruptions.uncontrolled, []
        stopped = (point.during("no-flow") | self._points[point].without_flow) - uncontrolled
        excursions, idle = Spans(), Spans()
        for name, use in self._setup.derived(uses_of).items():
            if own := Spans(s for each in use.services if each.point is point for s in each.spans):
                device = self._devices[name]
                excursions |= own & device.excursions.spans
                uncontrolled |= own & device.interruptions.uncontrolled
                idle |= own & device.without_flow
                names.append(name)
        # A device on a stream's vapors says nothing of whether the water flows.
        if point.entry.kind != "wastewater-stream":
            stopped |= idle - uncontrolled
        flowing = point.operating - stopped
        return PointHistory(point, flowing, point.left_out(names), excursions | uncontrolled)

    def _month_total(self, index: int) -> AverageTotal:
        month = nth_period(self._starts, 1, index)
        balances, totals = self._balances.get(index), None
        if earlier := self._settings.earlier_months.get(month.first.replace(day=1)):
            totals = earlier.debits.to("Mg"), earlier.credits.to("Mg")
        elif balances is not None and all(balance.pieces for balance in balances):
            totals = (
                sum(balance.debit_megagrams or 0 for balance in balances),
                sum(balance.credit_megagrams or 0 for balance in balances),
            )
        return AverageTotal(
            period=str(month),
            number=index + 1,
            debits_megagrams=totals[0] if totals else None,
            credits_megagrams=totals[1] if totals else None,
            has_ended=month.last < self._planner.today,
            lacking=[] if totals else [month_name(month)],
        )

    def _total(self, name: str, index: int) -> AverageTotal:
        length, ratio, _ = _TESTS[name]
        period, today = nth_period(self._starts, length, index), self._planner.today
        months = [
            self._month_total(month)
            for month in range(index * length, index * length + length)
            if nth_period(self._starts, 1, month).first <= today
        ]
        lacking = [name for month in months for name in month.lacking]
        facts = {"period": str(period), "number": index + 1, "lacking": lacking}
        facts |= {"has_ended": period.last < today}
        if len(lacking) == len(months):
            return AverageTotal.model_validate(facts)
        debits = sum(month.debits_megagrams or 0 for month in months)
        credits = sum(month.credits_megagrams or 0 for month in months)
        is_whole = period.last < today and not lacking
        return AverageTotal.model_validate(
            facts
            | {"debits_megagrams": debits, "credits_megagrams": credits}
            | {"room_megagrams": ratio * credits - debits}
            | {"passed": not above(debits, ratio * credits) if is_whole else None}
        )

    def _failures(self, name: str) -> Iterator[Occurrence]:
        setup, (length, ratio, paragraph) = self._setup, _TESTS[name]
        first, today = setup.plant.records_from, self._planner.today
        for index, period in periods_between(self._starts, length, first, today):
            total = self._total(name, index)
            debits, limit = total.debits_megagrams or 0, ratio * (total.credits_megagrams or 0)
            if not above(debits, limit):
                continue
            start, end = map(micros, period.bounds(setup.plant.zone))
            text = (
                f"Debits of the {name} {period} are over the limit by {figure(debits - limit)} Mg"
            )
            facts: dict[str, object] = {
                "parameter": f"{name}ly-debits",
                "value": debits,
                "limit": limit,
                "unit": "Mg",
            }
            facts |= {"entry": f"average/{period}", "citation": f"40 CFR {paragraph}"}
            if total.passed is False:
                facts |= {"kind": "exceedance", "text": text}
            else:
                facts |= {"kind": "alert", "causes": ("debits-so-far",), "awaits_data": True}
                facts |= {"text": f"{text} so far"}
            yield shared_finding(setup, RULE, "average", self._sources, (start, end), **facts)

    @cached_property
    def _gaps(self) -> list[Gap]:
        setup, first = self._setup, self._setup.plant.records_from
        gaps = [gap for point in self._points for gap in unmonitored(point, self._now)]
        for index, balances in self._balances.items():
            if (month := nth_period(self._starts, 1, index)).last < self._planner.today:
                gaps += missing_inputs(setup, month, balances)
        for index, _ in periods_between(self._starts, 12, first, first):
            gaps += months_before_records(setup, self._total("year", index))
        return merged(gaps)

    def _reservations(self, year: ReportingPeriod) -> Iterator[str]:
        """63.152(c)(5)(iv)(B) certifies all of 63.150, and (m) brings in the monitoring."""
        start, end = map(micros, year.bounds(self._setup.plant.zone))
        yield from (gap.text for gap in self._gaps if gap.spans.within(start, end))
        owners: list[PointAssessment | DeviceAssessment] = [*self._points.values()]
        for owner in (*owners, *self._devices.values()):
            for account in owner.accounts(start, end):
                yield from (f"{account.name}: {item.text}" for item in account.open_items)
        for name, device in self._devices.items():
            dates, outcomes = device.excursions.days.dates, device.excursions.outcomes
            if count := sum(not o.excused and dates[i] in year for i, o in outcomes.items()):
                yield f"{name} had {count} unexcused excursion{'s' * (count > 1)}."
