"""Everything that the HON makes of one device."""

from collections.abc import Iterator
from functools import cached_property

from ventledger_contracts.hon.results import (
    DeviceAccount,
    HonCalculation,
)
from ventledger_contracts.operations import FlameZoneChange
from ventledger_contracts.results import Duty, Occurrence
from ventledger_rules._causes import explained
from ventledger_rules._duties import Gap, Planner, merged, open_items
from ventledger_rules._monitoring import availability
from ventledger_rules._regenerations import cycle_span
from ventledger_rules._setup import spans_of
from ventledger_rules._subpart import Readings
from ventledger_rules.hon._alerts import alerts, silence
from ventledger_rules.hon._carbon_replacement import CarbonSchedule
from ventledger_rules.hon._changes import change_report, range_changes
from ventledger_rules.hon._device_records import DeviceRecords
from ventledger_rules.hon._device_tests import DeviceTests
from ventledger_rules.hon._device_use import DeviceUse
from ventledger_rules.hon._excursions import Excursions
from ventledger_rules.hon._interruptions import (
    WATCHED,
    Interruptions,
    downtime_findings,
    without_flow,
)
from ventledger_rules.hon._measurements import cycle_findings, periodic_findings
from ventledger_rules.hon._parameters import monitoring_gaps, tables_of
from ventledger_series import FOREVER, Spans, View, micros


class DeviceAssessment:
    def __init__(self, use: DeviceUse, readings: Readings) -> None:
        self._use, self._setup, self._readings = use, use.setup, readings
        self._planner = Planner(use.setup, None, readings.clock.now)
        self.excursions = Excursions(use, readings)
        self._records = DeviceRecords(self.excursions, readings)
        self._watched = [m for m in use.device.monitors if m.parameter in WATCHED]
        self._carbon = CarbonSchedule(use, self._planner)
        self._tests = DeviceTests(use, self._planner)

    def views(self) -> list[View]:
        return [*self.excursions.views(), *map(self._use.view, self._watched)]

    @cached_property
    def interruptions(self) -> Interruptions:
        use = self._use
        return Interruptions(
            [(monitor, self.excursions.summary(monitor)) for monitor in self._watched],
            self._setup.periods(devices=[use.device.id]),
            use.running,
            self._readings.clock,
            use.finding,
        )

    @property
    def without_flow(self) -> Spans:
        use = self._use
        summaries = [
            self.excursions.summary(m) for m in use.device.monitors if m.parameter == "vent-flow"
        ]
        periods = (p for p in self.interruptions.periods if p.kind == "no-flow")
        return without_flow(summaries, self._readings.clock, use.running) | spans_of(periods)

    def findings(self) -> list[Occurrence]:
        use, excursions, now = self._use, self.excursions, self._readings.clock.now
        found = [*self._daily, *alerts(excursions), *self.interruptions.findings()]
        silent = [(monitor, excursions.downtime(monitor)) for monitor in excursions.monitors]
        for monitor, spans in silent:
            found += downtime_findings(monitor, spans, use.finding)
        silent += [(monitor, self.interruptions.downtime[monitor.tag]) for monitor in self._watched]
        for monitor, spans in silent:
            found += silence(monitor, use.view(monitor), spans, now, use.finding)
        for record in self._records.periodic:
            found += periodic_findings(use, record)
        for parameter, values in self._records.cycles:
            found += cycle_findings(use, parameter, values)
        return [*found, *self._carbon.findings(), *self._flame_zone_changes()]

    def calculations(self) -> list[HonCalculation]:
        return self._tests.calculations()

    def duties(self) -> list[Duty]:
        changes = range_changes(self._use, self.excursions.parameters)
        return [
            *self._tests.duties(),
            *self._carbon.duties(),
            *(change_report(self._planner, change) for change in changes),
            *map(self._planner.open_item, self._gaps),
        ]

    def accounts(self, start: int, end: int) -> list[DeviceAccount]:
        use, setup, excursions, records = self._use, self._setup, self.excursions, self._records
        first, last = setup.day_of(start), setup.day_of(end - 1)
        until = min(end, int(self._readings.clock.quarters[-1]))
        if not use.in_use.within(start, end):
            return []
        counted = use.counted.within(start, until)
        account = DeviceAccount(
            device=use.device.id,
            sources=use.sources_during(start, end),
            operating_hours=use.running.within(start, until).hours,
            not_operating=setup.described((setup.recorded - use.running).within(start, until)),
            availability=[
                availability(
                    monitor, excursions.summary(monitor), counted, excursions.downtime(monitor)
                )
                for monitor in (excursions.monitors if counted else ())
            ]
            + self.interruptions.availability(start, until),
            trends=list(records.trends(start, end)),
            daily=list(records.daily(start, end)),
            ranges=[
                item.model_copy(update={"tag": parameter.label})
                for parameter in excursions.parameters
                for item, span in parameter.range_spans(setup)
                if Spans([span]).within(start, end)
            ],
            allowances=list(excursions.allowances(first, last)),
            device_tests=[
                records.of_test(t) for t in self._tests.all if micros(t.entry.end) <= end
            ],
            changes=list(range_changes(use, excursions.parameters)),
            differences=list(records.differences(start, end)),
            open_items=open_items(
                setup, [*self._gaps, *self._no_cycles(start, until)], start, until
            ),
        )
        return [account]

    @cached_property
    def _daily(self) -> list[Occurrence]:
        return list(self.excursions.findings())

    @cached_property
    def _gaps(self) -> list[Gap]:
        parameters = self.excursions.parameters
        gaps = [*monitoring_gaps(self._use, parameters), *self._tests.gaps(), *self._carbon.gaps()]
        now = self._readings.clock.now
        gaps = [gap for gap in gaps if gap.spans.within(-FOREVER, now)]
        return merged([*gaps, self._unexplained()])

    def _unexplained(self) -> Gap:
        amended = min(service.point.amended for service in self._use.services)
        lacking = []
        for finding in self._daily:
            if finding.excused is False and micros(finding.start) >= amended:
                said = explained(self._setup, finding, None)
                is_estimated = said.emitted_pounds and said.estimate_method
                if not (is_estimated and said.cause and said.corrective_action):
                    lacking.append((micros(finding.start), micros(finding.end)))
        text = (
            f"Unexcused excursions of {self._use.device.id} lack the pounds emitted, the method "
            "of that estimate, the cause or the corrective action."
        )
        key = f"hon-excursion-unexplained/{self._use.device.id}"
        return Gap(key, text, "40 CFR 63.152(c)(2)(ii)(F)", Spans(lacking))

    def _no_cycles(self, start: int, end: int) -> Iterator[Gap]:
        """A period without a recorded cycle has not been checked at all."""
        by_parameter = self._records.cycles
        cycles = Spans(cycle_span(cycle) for _, values in by_parameter for cycle, _ in values)
        if by_parameter and not cycles.within(start, end):
            text = f"No regeneration of {self._use.device.id} is recorded, so none is evaluated."
            yield Gap("", text, f"40 CFR 63 subpart G, {tables_of(self._use)}", self._use.running)

    def _flame_zone_changes(self) -> Iterator[Occurrence]:
        for change in self._setup.all(FlameZoneChange):
            time = micros(change.time)
            if change.device == self._use.device.id and self._use.running.within(time, time + 1):
                yield self._use.finding(
                    (time, time),
                    kind="flame-zone-change",
                    entry=change.subject,
                    text=f"The vent now enters at: {change.vent_introduced_at}",
                    citation="40 CFR 63.147(c)",
                )
