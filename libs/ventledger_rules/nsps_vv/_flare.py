"""A flare that process units rely on: 60.482-10(d), 60.485(g) and 60.18."""

from collections.abc import Iterator, Sequence
from functools import cached_property, reduce
from operator import or_

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.nsps_vv.results import VvFlareTest
from ventledger_contracts.nsps_vv.units import ProcessUnit
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Account, Duty, Occurrence
from ventledger_rules._duties import Gap, Planner, open_items
from ventledger_rules._monitoring import availability, downtime, shared_finding, view_of
from ventledger_rules._setup import Setup, spans_of
from ventledger_rules._subpart import Readings
from ventledger_rules.general import PART_60_FLARES, flare_test
from ventledger_rules.nsps_vv._unit import Unit
from ventledger_series import FOREVER, Spans, View, micros


def pilots_of(flare: Device) -> list[Monitor]:
    return [monitor for monitor in flare.monitors if monitor.parameter == "pilot-flame"]


class FlareAssessment:
    def __init__(
        self, setup: Setup, flare: Device, sources: Sequence[ProcessUnit], readings: Readings
    ) -> None:
        self._setup, self._flare, self._readings = setup, flare, readings
        self._sources = [source.id for source in sources]
        units = [Unit(setup, source) for source in sources]
        self._operating = reduce(or_, (unit.subject - unit.stopped for unit in units))
        self._first_due = setup.start_of(min(unit.demonstrated_by for unit in units))

    def views(self) -> list[View]:
        rule = ProcessUnit.subpart
        return [view_of(rule, self._setup, m, self._operating) for m in pilots_of(self._flare)]

    def findings(self) -> list[Occurrence]:
        found, out, lit = [], Spans(), Spans()
        for view in self.views():
            summary = self._readings.summary(view)
            down = downtime(summary, self._readings.clock.quarters, self._operating)
            out, lit = out | summary.spans(on=False), lit | (summary.spans(on=True) - down)
            found += [self._finding("monitor-downtime", "60.485(g)(2)", s, view.tag) for s in down]
        declared = spans_of(
            period
            for period in self._setup.periods(sources=self._sources, devices=[self._flare.id])
            if period.kind == "pilot-absent"
        )
        absent = ((out - lit) | declared) & self._operating
        return found + [self._finding("pilot-absent", "60.18(c)(2)", span) for span in absent]

    def calculations(self) -> list[VvFlareTest]:
        return [result for _, result in self._tests if result]

    def duties(self) -> list[Duty]:
        planner = Planner(self._setup, None, self._readings.clock.now)
        return [planner.open_item(gap) for gap in self._gaps() if gap.spans.within(0, planner.now)]

    def accounts(self, start: int, end: int) -> list[Account]:
        until = min(end, self._readings.clock.now)
        operating, rows = self._operating.within(start, until), []
        for monitor, view in zip(pilots_of(self._flare), self.views(), strict=True):
            summary = self._readings.summary(view)
            down = downtime(summary, self._readings.clock.quarters, self._operating)
            rows.append(availability(monitor, summary, operating, down))
        account = Account(
            device=self._flare.id,
            sources=self._sources,
            operating_hours=operating.hours,
            availability=rows,
            open_items=open_items(self._setup, self._gaps(), start, until),
        )
        return [account]

    def _finding(
        self, kind: str, paragraph: str, span: tuple[int, int], tag: str | None = None
    ) -> Occurrence:
        return shared_finding(
            self._setup,
            ProcessUnit.subpart,
            self._flare.id,
            self._sources,
            span,
            kind=kind,
            device=self._flare.id,
            parameter="pilot-flame",
            tag=tag,
            citation=f"40 CFR 60.482-10(d), {paragraph}",
        )

    @cached_property
    def _tests(self) -> list[tuple[PerformanceTest, VvFlareTest | None]]:
        """Those that name the flare, whatever their source, and its units' own flare tests."""
        tests = []
        for test in sorted(self._setup.all(PerformanceTest), key=lambda test: test.end):
            is_own = test.device is None and test.source in self._sources
            if not (is_own or test.device == self._flare.id) or test.combustion or test.stream:
                continue
            calculation = None
            if test.flare:
                result = flare_test(test.flare, PART_60_FLARES)
                calculation = VvFlareTest(
                    entry=test.subject,
                    day=self._setup.day_of(micros(test.end) - 1),
                    device=self._flare.id,
                    conclusion=result.conclusion,
                    result=result,
                )
            tests.append((test, calculation))
        return tests

    def _gaps(self) -> Iterator[Gap]:
        name, operating = self._flare.id, self._operating
        if not pilots_of(self._flare):
            text = f"Flare {name} has no pilot-flame monitor."
            yield Gap(f"vv-pilot-monitor-missing/{name}", text, "40 CFR 60.485(g)(2)", operating)
        ends = [*(micros(test.end) for test, _ in self._tests), FOREVER]
        text = f"Flare {name} has no recorded test."
        untested = operating.within(self._first_due, ends[0])
        yield Gap(f"vv-flare-test-missing/{name}", text, "40 CFR 60.485(g)", untested)
        for (test, calculation), until in zip(self._tests, ends[1:], strict=True):
            spans = operating.within(micros(test.start), until)
            result = calculation.result if calculation else None
            if test.passed is False or (result and not result.passed):
                text = f"Test {test.id} did not show that flare {name} meets 60.18."
                yield Gap(f"vv-flare-test-failed/{test.id}", text, "40 CFR 60.485(g)", spans)
            elif result and result.visible_emissions_passed is None:
                text = f"Test {test.id} has no complete Method 22 observation of flare {name}."
                yield Gap(f"vv-observation-missing/{test.id}", text, "40 CFR 60.485(g)(1)", spans)
