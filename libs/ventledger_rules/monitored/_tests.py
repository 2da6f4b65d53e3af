"""Performance tests: whether each passed, on which device, and its averages."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import UPSETS, Device
from ventledger_contracts.results import TestAverage, TestBoundary, TestOutcome
from ventledger_contracts.times import ReportingPeriod
from ventledger_contracts.units import Quantity
from ventledger_rules._duties import Gap
from ventledger_rules._monitoring import average_during, view_of
from ventledger_rules._setup import spans_of
from ventledger_rules._subpart import Readings
from ventledger_rules.monitored._boundaries import Boundary
from ventledger_rules.monitored._timeline import AnyTimeline
from ventledger_series import FOREVER, QUARTER, Series, Spans, micros


class Doubt(NamedTuple):
    key: str
    text: str
    paragraph: str


@dataclass(frozen=True)
class SourceTest(ABC):
    """A performance test, read against its source's timeline."""

    test: PerformanceTest
    timeline: AnyTimeline

    @property
    @abstractmethod
    def conditions_paragraph(self) -> str:
        """The one that asks for representative conditions."""

    @property
    @abstractmethod
    def averages_paragraph(self) -> str: ...

    @property
    def start(self) -> int:
        return micros(self.test.start)

    @property
    def end(self) -> int:
        return micros(self.test.end)

    @property
    def day(self) -> date:
        return self.timeline.setup.day_of(self.end - 1)

    @property
    def days(self) -> ReportingPeriod:
        return ReportingPeriod(self.timeline.setup.day_of(self.start), self.day)

    @property
    @abstractmethod
    def measurements_pass(self) -> bool | None:
        """None where it has none."""

    @property
    def passed(self) -> bool:
        return self.test.passed is not False and self.measurements_pass is not False

    @cached_property
    def device(self) -> Device | None:
        """The one named, else the one whose tags it states, else the one in use."""
        for device in self.timeline.devices:
            tagged = any(monitor.tag in self.test.averages for monitor in device.monitors)
            if device.id == self.test.device or (tagged and not self.test.device):
                return device
        in_use = self.test.device or self.timeline.at(self.start).choice.device
        return self.timeline.setup.get(Device, in_use)

    @property
    @abstractmethod
    def option(self) -> str:
        """The one with which it sets out to show compliance."""

    @abstractmethod
    def shortfalls(self, readings: Readings) -> list[Doubt]:
        """What keeps a passed test from being the test that the rule requires."""

    @abstractmethod
    def boundaries_of(self, device: Device) -> Iterable[Boundary]: ...

    def doubts(self, readings: Readings) -> list[Doubt]:
        """Its shortfalls, and what makes the boundaries that it sets unsound."""
        test, found = self.test, self.shortfalls(readings)
        devices = [self.device.id] if self.device else []
        for period in self.timeline.setup.periods(sources=[test.source], devices=devices):
            if period.kind in UPSETS and spans_of([period]).within(self.start, self.end):
                text = (
                    f"Test {test.id} overlaps {period.kind} {period.id}, so is not representative."
                )
                found.append(
                    Doubt(f"test-unrepresentative/{period.id}", text, self.conditions_paragraph)
                )
        bounded = self.boundaries_of(self.device) if self.device else ()
        tags = {tag for boundary in bounded if boundary.margin for tag in boundary.tags}
        for monitor in self._monitors:
            if monitor.tag in tags - test.averages.keys():
                covered = self.described_average(monitor, readings).quarter_hours_covered
                if 0 < covered < (whole := (self.end - self.start) // QUARTER):
                    text = (
                        f"The average of {monitor.tag} in test {test.id} rests on readings in "
                        f"only {covered} of its {whole} quarter-hours."
                    )
                    found.append(
                        Doubt(f"test-readings-missing/{monitor.tag}", text, self.averages_paragraph)
                    )
        return found

    @property
    def sets_boundaries(self) -> bool:
        return self.passed and self.device is not None

    @property
    def _monitors(self) -> list[Monitor]:
        return self.device.monitors if self.device else []

    def average(self, monitor: Monitor, readings: Readings) -> float | None:
        stated = self.test.averages.get(monitor.tag)
        if isinstance(stated, Quantity):
            return stated.to(monitor.unit or stated.unit)
        if stated is not None:
            return stated
        series = self._readings(monitor, readings)
        return float(series.values.mean()) if len(series) else None

    def described_average(self, monitor: Monitor, readings: Readings) -> TestAverage:
        series, stated = self._readings(monitor, readings), self.test.averages.get(monitor.tag)
        return average_during(series, monitor, (self.start, self.end), stated)

    def outcome(self, readings: Readings, boundaries: Iterable[TestBoundary]) -> TestOutcome:
        monitors = [*self._monitors, *self.timeline.source.monitors]
        return TestOutcome(
            test=self.test.id,
            device=self.device.id if self.device else None,
            option=self.option,
            passed=self.passed,
            doubts=[doubt.text for doubt in self.doubts(readings)],
            averages=[self.described_average(monitor, readings) for monitor in monitors],
            boundaries=list(boundaries),
        )

    def _readings(self, monitor: Monitor, readings: Readings) -> Series:
        view = view_of(
            self.timeline.source.rule,
            self.timeline.setup,
            monitor,
            ~spans_of(self.timeline.shutdowns),
        )
        return readings.valid(view, self.start, self.end)


def gaps_in_tests(tests: Sequence[SourceTest], readings: Readings, standard: str) -> Iterator[Gap]:
    """Each lasts until a retest, or until the source relies on another option."""
    for index, tested in enumerate(tests):
        timeline = tested.timeline
        later = (t for t in tests[index + 1 :] if t.passed and t.option == tested.option)
        retest = next(later, None)
        relied_on = Spans(
            (s.start, s.end) for s in timeline.stages if s.choice.option == tested.option
        )
        spans = (timeline.subject() & relied_on).within(
            tested.start, retest.end if retest else FOREVER
        )
        text = f"Test {tested.test.id} of {tested.day} did not show compliance."
        doubts = (
            tested.doubts(readings) if tested.passed else [Doubt("test-failed", text, standard)]
        )
        for key, text, paragraph in doubts:
            mended_on = retest.day if retest else None
            yield Gap(f"{key}/{tested.test.id}", text, f"40 CFR {paragraph}", spans, mended_on)
