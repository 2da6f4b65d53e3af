"""Everything that a subpart makes of one source."""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import Any

from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.process_vents import VentCalculation, VentSource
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
from ventledger_rules.programs.process_vents._history import Determined
from ventledger_rules.programs.process_vents._interruptions import (
    flame_zone_changes,
    vent_interruptions,
)
from ventledger_rules.programs.process_vents._open_items import standing_gaps
from ventledger_rules.programs.process_vents._seals import Seals
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._tests import Tested, tests_of
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_series import View


def scopes(terms: VentTerms, setup: Setup) -> Iterator[Scope]:
    for source in setup.all(terms.source_type):
        tags = Timeline(setup, source).tags
        yield Scope(source.id, tags, partial(SourceAssessment, setup, source))


class SourceAssessment:
    def __init__(self, setup: Setup, source: VentSource, readings: Readings) -> None:
        self._setup, self._source, self._readings = setup, source, readings
        self._timeline = Timeline(setup, source)
        self._terms = self._timeline.terms
        self._seals = Seals(self._timeline, readings.clock.now)
        self._citation = partial(monitoring_citation, self._terms)
        self._tests = tests_of(self._timeline)
        self._monitored = MonitoredSource(self._timeline, readings, tests_of)
        self._uses = self._monitored.uses

    def views(self) -> list[View]:
        return self._monitored.views()

    def findings(self) -> list[Occurrence]:
        return [
            *(finding for _, check in self._checks for finding in check.findings()),
            *flame_zone_changes(self._timeline),
            *self._seals.findings(),
            *vent_interruptions(self._timeline, self._monitored.watches),
            *(
                finding
                for watch in self._monitored.watches
                for finding in downtime_findings(watch, self._citation)
            ),
        ]

    def calculations(self) -> list[VentCalculation]:
        history = self._timeline.tre
        by_entry = {t.test.subject: t.calculation for t in self._tests if t.calculation}
        for item in history.determined:
            previous = before.tre if (before := history.before(item)) else None
            by_entry[item.entry] = self._calculation(item, tre=item.result, previous_tre=previous)
        for exemption in self._timeline.exemptions.values():
            for shown in exemption.determined:
                result = shown.result.model_copy(
                    update={"ended_it": shown in self._timeline.losses}
                )
                by_entry[shown.entry] = self._calculation(shown, exemption=result)
        return sorted(by_entry.values(), key=lambda calculation: calculation.day)

    def duties(self) -> list[Duty]:
        now, prefix = self._readings.clock.now, self._terms.duty_prefix
        planner = Planner(self._setup, self._source.id, now, prefix)
        deadlines = Deadlines(self._timeline, self._tests, planner, self._readings)
        return [*deadlines.all(), *self._seals.duties(planner), *map(planner.open_item, self._gaps)]

    def accounts(self, start: int, end: int) -> list[Account]:
        account = self._monitored.account(
            start,
            end,
            (*self._gaps, *self._period_gaps(start, self._monitored.until(end))),
            applicability=applicability_working(self._source, self._timeline.works, self._terms),
            trends=list(self._trends(start, end)),
            tests=[self._outcome(tested) for tested in self._tests if start < tested.end <= end],
        )
        return [account]

    def _calculation(self, item: Determined[Any], **result: Any) -> VentCalculation:
        return VentCalculation(
            entry=item.entry,
            source=self._source.id,
            day=item.day,
            conclusion=item.result.conclusion,
            change=item.change.id if item.change else None,
            **result,
        )

    @cached_property
    def _checks(self) -> list[tuple[DeviceUse, ThreeHourCheck | CycleCheck]]:
        checks: list[tuple[DeviceUse, ThreeHourCheck | CycleCheck]] = []
        blocks = self._source.three_hour_periods == "block"
        for use in self._uses:
            checks += [
                (use, ThreeHourCheck(use, item, blocks=blocks))
                for item in boundaries_of(use.device, self._terms)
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
                *gaps_in_tests(self._tests, self._readings, self._terms.cite.standards),
                *self._seals.gaps(),
                *(gap for _, check in self._checks for gap in check.gaps),
                *(gap for use in self._uses for gap in unrecorded_cycles(use)),
                *flow_while_not_operating(
                    self._timeline,
                    self._monitored.watches,
                    f"40 CFR {self._terms.cite.flow_records}",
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
                    citation=self._citation(watch.device, monitor.parameter),
                    averaged="hourly",
                    points=chart_points(hours[:-1][shown], hours[1:][shown], means),
                )

    def _outcome(self, tested: Tested) -> TestOutcome:
        boundaries = (item for _, check in self._checks for item in check.set_by(tested))
        return tested.outcome(self._readings, boundaries)
