"""A device's tests and design evaluations, and when they are due: 63.103(b), 63.145(a)."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from ventledger_contracts.hon.devices import WastewaterTest
from ventledger_contracts.hon.results import HonCalculation
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Duty
from ventledger_contracts.times import months_after
from ventledger_rules._duties import Gap, Planner, arising
from ventledger_rules._setup import Setup
from ventledger_rules.hon._calculated import calculated, last_day, outcome
from ventledger_rules.hon._dates import (
    ELECTRONIC_TESTS_FROM,
    amendments_from,
    days,
    ethylene_oxide_from,
    settings_of,
)
from ventledger_rules.hon._device_use import DeviceUse
from ventledger_rules.hon._parameters import is_exempt_boiler
from ventledger_rules.hon._point import points_of
from ventledger_series import FOREVER, Spans, micros

_WITHOUT_RUNS = ("design-steam-stripper", "list-1-exemption")
_TESTED_UNDER = {
    "process-vent": "63.116",
    "storage-vessel": "63.120",
    "transfer-rack": "63.128",
    "wastewater-stream": "63.145(a)",
}


class Tested(NamedTuple):
    entry: PerformanceTest | WastewaterTest
    calculation: HonCalculation | None
    day: date
    passed: bool

    @property
    def has_runs(self) -> bool:
        """A design evaluation and a flare's determination are not performance tests."""
        if isinstance(self.entry, PerformanceTest):
            return self.entry.flare is None
        if self.entry.treatment:
            return self.entry.treatment.option not in _WITHOUT_RUNS
        return bool(self.entry.control and self.entry.control.runs)


def tested_devices(setup: Setup, test: PerformanceTest) -> list[Device]:
    """The one that it names, or else all that its point's stream went through."""
    point = setup.derived(points_of).get(test.source)
    if point is None or test.stream or test.control_efficiency:
        return []
    named = setup.get(Device, test.device)
    return [named] if named else point.devices(point.at(micros(test.start)))


def _with_ethylene_oxide(use: DeviceUse) -> Spans:
    """When it treats a stream that is in ethylene oxide service, and that rule applies."""
    spans = Spans()
    for point, stage, served in use.services:
        water = stage.determined.calculation.wastewater if stage.determined else None
        if water and water.in_ethylene_oxide_service:
            spans |= served.within(use.setup.start_of(ethylene_oxide_from(point.entry)), FOREVER)
    return spans & use.running


class DeviceTests:
    def __init__(self, use: DeviceUse, planner: Planner) -> None:
        self._use, self._planner = use, planner
        setup, device = use.setup, use.device
        entries: list[PerformanceTest | WastewaterTest] = [
            *(test for test in setup.all(PerformanceTest) if device in tested_devices(setup, test)),
            *(test for test in setup.all(WastewaterTest) if test.device == device.id),
        ]
        self.all = [self._tested(entry) for entry in sorted(entries, key=lambda entry: entry.end)]

    def calculations(self) -> list[HonCalculation]:
        """A test of several devices is calculated with the first."""
        setup, device = self._use.setup, self._use.device
        return [
            calculation
            for entry, calculation, *_ in self.all
            if calculation
            and (isinstance(entry, WastewaterTest) or tested_devices(setup, entry)[0] == device)
        ]

    def gaps(self) -> Iterator[Gap]:
        use = self._use
        serves_only_water = use.point_kinds == {"wastewater-stream"}
        for index, (entry, calculation, _, passed) in enumerate(self.all):
            start, end = micros(entry.start), micros(entry.end)
            mended = next((later for later in self.all[index:] if later.passed), None)
            spans = use.running.within(end, micros(mended.entry.end) if mended else FOREVER)
            if not passed:
                text = f"{use.device.id} failed test {entry.id}, and has passed none since."
                key, day = f"hon-test-failed/{use.device.id}/{entry.id}", mended and mended.day
                yield Gap(key, text, "40 CFR 63.152(b)(1)", spans, day)
            treatment = calculation.treatment if calculation else None
            if treatment and passed and not treatment.ethylene_oxide_passed:
                text = f"Test {entry.id} does not show ethylene oxide treated to under 1 ppmw."
                key = f"hon-test-ethylene-oxide/{use.device.id}/{entry.id}"
                until = next((micros(t.entry.end) for t in self.all[index + 1 :]), FOREVER)
                yield Gap(
                    key, text, "40 CFR 63.138(b)(3)", _with_ethylene_oxide(use).within(end, until)
                )
            if passed and (overlap := use.upsets.within(start, end)):
                text = f"Test {entry.id} overlaps an upset, so is not representative."
                key = f"hon-test-unrepresentative/{use.device.id}/{entry.id}"
                is_water = serves_only_water or isinstance(entry, WastewaterTest)
                paragraph = "63.145(a)(3)" if is_water else "63.103(b)(3)"
                yield Gap(key, text, f"40 CFR {paragraph}", overlap)

    def duties(self) -> Iterator[Duty]:
        use, planner = self._use, self._planner
        services = [service for service in use.services if service.is_group_1]
        if not services or is_exempt_boiler(use.device):
            return
        device, passed = use.device.id, [test for test in self.all if test.passed]
        if any(s.point.entry.kind == "process-vent" and s.stage.must_control for s in services):
            # 63.139(c) asks for less than 63.113(a)(2), so its showings do not serve a vent.
            passed = [test for test in passed if isinstance(test.entry, PerformanceTest)]
        first_use = min((start for service in services for start, _ in service.spans), default=0)
        dues = [settings_of(use.setup).compliance_status_due or use.setup.stated_plant.records_from]
        dues += [use.setup.day_of(first_use) + days(150)] if first_use > 0 else []
        sections = sorted({_TESTED_UNDER[service.point.entry.kind] for service in services})
        yield planner.task(
            f"hon-initial-test/{device}",
            max(dues),
            passed[0].day if passed else None,
            title=f"Initial test, design evaluation or flare determination of {device}",
            citation=f"40 CFR 63.152(b)(1), {', '.join(sections)}",
        )
        for test in self.all:
            if test.has_runs:
                yield from arising(test.entry.subject, self._notices(test))
        amended = min(amendments_from(service.point.entry) for service in services)
        tests = [test for test in passed if test.has_runs and use.device.kind != "flare"]
        for index, test in enumerate(tests):
            following = tests[index + 1].day if tests[index + 1 :] else None
            due = max(months_after(test.day, 60), amended)
            is_needed = use.in_use.within(use.setup.start_of(due), FOREVER)
            if is_needed and (following is None or following >= amended):
                key = f"hon-repeat-test/{device}/{test.entry.id}"
                title = f"Test {device} again, within 60 months of test {test.entry.id}"
                yield planner.task(key, due, following, title=title, citation="40 CFR 63.103(b)(1)")

    def _notices(self, test: Tested) -> Iterator[Duty]:
        name, began = test.entry.id, self._use.setup.day_of(micros(test.entry.start))
        yield self._planner.filing(
            f"hon-test-notice/{name}",
            began - days(30),
            title=f"Notice of test {name}, 30 days before it",
            citation="40 CFR 63.103(b)(2)",
        )
        if test.day >= ELECTRONIC_TESTS_FROM:
            yield self._planner.filing(
                f"hon-test-report/{name}",
                test.day + days(60),
                not_before=test.day,
                title=f"Results of test {name}, through CEDRI",
                citation="40 CFR 63.152(h)",
                report="hon-performance-test",
                period=str(test.day),
            )

    def _tested(self, entry: PerformanceTest | WastewaterTest) -> Tested:
        setup = self._use.setup
        calculation = calculated(setup, entry)
        is_sound = outcome(setup, entry) is calculation
        shown = getattr(calculation.result, "passed", True) if calculation else True
        passed = is_sound and shown and getattr(entry, "passed", None) is not False
        return Tested(entry, calculation, last_day(setup, entry), passed)
