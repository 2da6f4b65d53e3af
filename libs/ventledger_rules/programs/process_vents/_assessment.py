"""Everything that subpart III makes of one source."""

from collections.abc import Iterator
from functools import cached_property, partial

from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.nsps_iii import AirOxidationUnit, VentCalculation
from ventledger_contracts.results import Account, Duty, Occurrence, TestOutcome, Trend
from ventledger_rules._duties import Gap, Planner, merged
from ventledger_rules._monitoring import chart_points
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Readings, Scope
from ventledger_rules.monitored import (
    DeviceUse,
    MonitoredSource,
    ThreeHourCheck,
    downtime_findings,
    flow_while_not_operating,
    gaps_in_tests,
)
from ventledger_rules.programs.process_vents._applicability import applicability_working
from ventledger_rules.programs.process_vents._boundaries import boundaries_of
from ventledger_rules.programs.process_vents._carbon import (
    CycleCheck,
    cycle_checks,
    cycle_gaps,
    unrecorded_cycles,
)
from ventledger_rules.programs.process_vents._deadlines import Deadlines
from ventledger_rules.programs.process_vents._equipment import equipment_gaps, monitoring_citation
from ventledger_rules.programs.process_vents._interruptions import (
    flame_zone_changes,
    vent_interruptions,
)
from ventledger_rules.programs.process_vents._open_items import standing_gaps
from ventledger_rules.programs.process_vents._tests import Tested, tests_of
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_series import View


def scopes(setup: Setup) -> Iterator[Scope]:
    for source in setup.all(AirOxidationUnit):
        tags = Timeline(setup, source).tags
        yield Scope(source.id, tags, partial(SourceAssessment, setup, source))


class SourceAssessment:
    def __init__(self, setup: Setup, source: AirOxidationUnit, readings: Readings) -> None:
        self._setup, self._source, self._readings = setup, source, readings
        self._timeline = Timeline(setup, source)
        self._tests = tests_of(self._timeline)
        self._monitored = MonitoredSource(self._timeline, readings, tests_of)
        self._uses = self._monitored.uses

    def views(self) -> list[View]:
        return self._monitored.views()

    def findings(self) -> list[Occurrence]:
        return [
            *(finding for _, check in self._checks for finding in check.findings()),
            *flame_zone_changes(self._timeline),
            *vent_interruptions(self._timeline, self._monitored.watches),
            *(
                finding
                for watch in self._monitored.watches
                for finding in downtime_findings(watch, monitoring_citation)
            ),
        ]

    def calculations(self) -> list[VentCalculation]:
        history = self._timeline.tre
        by_entry = {t.test.subject: t.calculation for t in self._tests if t.calculation}
        for item in history.determined:
            by_entry[item.entry] = VentCalculation(
                entry=item.entry,
                source=self._source.id,
                day=item.day,
                conclusion=item.result.conclusion,
                tre=item.result,
                change=item.change.id if item.change else None,
                previous_tre=history.before(item),
            )
        return sorted(by_entry.values(), key=lambda calculation: calculation.day)

    def duties(self) -> list[Duty]:
        planner = Planner(self._setup, self._source.id, self._readings.clock.now)
        deadlines = Deadlines(self._timeline, self._tests, planner, self._readings)
        return [*deadlines.all(), *map(planner.open_item, self._gaps)]

    def accounts(self, start: int, end: int) -> list[Account]:
        account = self._monitored.account(
            start,
            end,
            (*self._gaps, *self._period_gaps(start, self._monitored.until(end))),
            applicability=applicability_working(self._source, self._timeline.works),
            trends=list(self._trends(start, end)),
            tests=[self._outcome(tested) for tested in self._tests if start < tested.end <= end],
        )
        return [account]

    @cached_property
    def _checks(self) -> list[tuple[DeviceUse, ThreeHourCheck | CycleCheck]]:
        checks: list[tuple[DeviceUse, ThreeHourCheck | CycleCheck]] = []
        blocks = self._source.three_hour_periods == "block"
        for use in self._uses:
            checks += [
                (use, ThreeHourCheck(use, item, blocks=blocks))
                for item in boundaries_of(use.device)
            ]
            checks += [(use, check) for check in cycle_checks(use)]
        return checks

    @cached_property
    def _gaps(self) -> list[Gap]:
        return merged(
            [
                *standing_gaps(self._timeline),
                *equipment_gaps(
                    self._timeline, {use.device.id for use in self._uses if use.others}
                ),
                *gaps_in_tests(self._tests, self._readings, "60.612"),
                *(gap for _, check in self._checks for gap in check.gaps),
                *(gap for use in self._uses for gap in unrecorded_cycles(use)),
                *flow_while_not_operating(
                    self._timeline, self._monitored.watches, "40 CFR 60.615(d)"
                ),
            ]
        )

    def _period_gaps(self, start: int, end: int) -> Iterator[Gap]:
        for use in self._uses:
            yield from cycle_gaps(use, start, end)

    def _trends(self, start: int, end: int) -> Iterator[Trend]:
        in_use = [
            c for use, c in self._checks if self._timeline.subject(use.device).within(start, end)
        ]
        for check in in_use:
            yield check.trend(start, end)
        hours = self._readings.clock.hours
        shown = (hours[:-1] >= start) & (hours[1:] <= end)
        for watch in self._monitored.watches:
            monitor = watch.monitor
            # With no boundary to draw, as for a flare, the state monitors show the period.
            is_all_there_is = not in_use and monitor.parameter in STATE_PARAMETERS
            if is_all_there_is and watch.operating.within(start, end):
                means = watch.summary.means(hours)[shown]
                yield Trend(
                    parameter=monitor.parameter,
                    tag=monitor.tag,
                    device=watch.device.id if watch.device else None,
                    unit=monitor.unit,
                    citation=monitoring_citation(watch.device, monitor.parameter),
                    averaged="hourly",
                    points=chart_points(hours[:-1][shown], hours[1:][shown], means),
                )

    def _outcome(self, tested: Tested) -> TestOutcome:
        boundaries = (item for _, check in self._checks for item in check.set_by(tested))
        return tested.outcome(self._readings, boundaries)
