"""One source's use of one device, which other sources may share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import Device
from ventledger_rules._duties import Gap
from ventledger_rules._monitoring import view_of
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Readings
from ventledger_rules.monitored._boundaries import Bounds
from ventledger_rules.monitored._tests import SourceTest
from ventledger_rules.monitored._timeline import AnyTimeline
from ventledger_series import FOREVER, Spans, Summary, View

TestsOf = Callable[[Any], Sequence[SourceTest]]
"""A timeline's tests, in the order in which they ended."""


@dataclass(frozen=True)
class DeviceUse:
    timeline: AnyTimeline
    device: Device
    readings: Readings
    tests_of: TestsOf
    _summaries: dict[str, Summary] = field(default_factory=dict, compare=False)

    @property
    def setup(self) -> Setup:
        return self.timeline.setup

    @cached_property
    def operating(self) -> Spans:
        return self.timeline.operating(self.device)

    @cached_property
    def others(self) -> list[AnyTimeline]:
        return self.timeline.sharing(self.device)

    def summary(self, monitor: Monitor) -> Summary:
        if monitor.tag not in self._summaries:
            self._summaries[monitor.tag] = self.readings.summary(self.view(monitor))
        return self._summaries[monitor.tag]

    def view(self, monitor: Monitor) -> View:
        """A shared device operates when any of its sources does."""
        operating = self.operating
        for other in self.others:
            operating |= other.operating(self.device)
        # All of a boiler's periods are on record, whether or not the vent flows.
        if monitor.parameter == "operating-status":
            operating = self.timeline.setup.recorded
        return view_of(self.timeline.source.rule, self.setup, monitor, operating)

    @cached_property
    def baseline_tests(self) -> list[SourceTest]:
        """The device's passed tests. Until the source has its own, another source's serve."""

        def passed(timeline: AnyTimeline) -> list[SourceTest]:
            return [
                t for t in self.tests_of(timeline) if t.sets_boundaries and t.device == self.device
            ]

        own = passed(self.timeline)
        first = own[0].end if own else FOREVER
        borrowed = [test for other in self.others for test in passed(other) if test.end < first]
        return [*sorted(borrowed, key=lambda test: test.end), *own]

    def limits(
        self, parameter: str, label: str, citation: str, of: Callable[[SourceTest], Bounds | None]
    ) -> tuple[list[Bounds], list[Gap]]:
        """The bounds that each test sets, and the times when the right ones are not known."""
        bounds: list[Bounds] = []
        gaps = []
        ends = [*(test.end for test in self.baseline_tests), FOREVER]
        for test, until in zip(self.baseline_tests, ends[1:], strict=True):
            if found := of(test):
                bounds.append(found)
            elif bounds:
                text = (
                    f"Test {test.test.id} has no value of {parameter} ({label}), stated or "
                    f"recorded, so the boundary of test {bounds[-1].test} is still used."
                )
                key = f"test-value-missing/{test.test.id}/{label}"
                gaps.append(Gap(key, text, citation, self.operating.within(test.end, until)))
        text = (
            f"No passed test sets the boundary of {parameter} ({label}), "
            "so exceedances cannot be determined."
        )
        unbounded = self.operating.within(-FOREVER, bounds[0].since if bounds else FOREVER)
        return bounds, [*gaps, Gap(f"baseline-missing/{label}", text, citation, unbounded)]
