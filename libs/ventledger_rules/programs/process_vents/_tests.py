"""Performance tests: whether each passed, on which device, and its averages."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device
from ventledger_contracts.process_vents import VentCalculation
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Readings
from ventledger_rules.general import PART_60_FLARES, combustion_test, flare_test
from ventledger_rules.monitored import Boundary, Doubt, SourceTest
from ventledger_rules.programs.process_vents._boundaries import boundaries_of
from ventledger_rules.programs.process_vents._equipment import RECOVERY_DEVICES
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_rules.programs.process_vents.tre._index import tre_index
from ventledger_series import micros


def calculated(setup: Setup, test: PerformanceTest, terms: VentTerms) -> VentCalculation | None:
    combustion = combustion_test(test.combustion, terms.combustion) if test.combustion else None
    flare = flare_test(test.flare, PART_60_FLARES) if test.flare else None
    tre = tre_index(test.stream, terms) if test.stream else None
    if (result := combustion or flare or tre) is None:
        return None
    return VentCalculation(
        entry=test.subject,
        source=test.source,
        day=setup.day_of(micros(test.end) - 1),
        conclusion=result.conclusion,
        combustion=combustion,
        flare=flare,
        tre=tre,
    )


@dataclass(frozen=True)
class Tested(SourceTest):
    timeline: Timeline

    @property
    def conditions_paragraph(self) -> str:
        return f"60.8(c), {self.timeline.terms.cite.test_conditions}"

    @property
    def averages_paragraph(self) -> str:
        return self.timeline.terms.cite.test_records

    @cached_property
    def calculation(self) -> VentCalculation | None:
        return calculated(self.timeline.setup, self.test, self.timeline.terms)

    @property
    def measurements_pass(self) -> bool | None:
        match self.calculation:
            case VentCalculation(tre=result) if result:
                return above(result.tre, self.timeline.terms.control_at_or_below_tre.value)
            case VentCalculation(combustion=combustion) if combustion:
                return combustion.passed
            case VentCalculation(flare=flare) if flare:
                return flare.passed
        return None

    @property
    def option(self) -> str:
        """The option with which it sets out to show compliance."""
        test = self.test
        if test.combustion or test.flare or test.stream:
            return "reduce-toc" if test.combustion else "flare" if test.flare else "tre"
        stages = [self.timeline.at(self.start), *self.timeline.stages]
        device_id = self.device.id if self.device else None
        option = next((s for s in stages if s.choice.device == device_id), stages[0]).choice.option
        # An exemption is no standard. A test of a vent that has one is of the stream itself.
        return option if option in self.timeline.terms.options else "tre"

    def shortfalls(self, readings: Readings) -> list[Doubt]:
        test, result, found = self.test, self.calculation, []
        if test.combustion and len(test.combustion.runs) < (2 if test.approval else 3):
            text = f"Test {test.id} has fewer than three runs; two need the agency's `approval`."
            found.append(Doubt("test-runs-missing", text, "60.8(f)"))
        if result and result.flare and result.flare.visible_emissions_passed is None:
            text = f"Test {test.id} has no two-hour observation of visible emissions."
            found.append(Doubt("observation-missing", text, "60.18(f)(1)"))
        pilots = [
            (self._readings(monitor, readings).values, monitor.threshold or 0)
            for monitor in self._monitors
            if monitor.parameter == "pilot-flame"
        ]
        were_out = [
            not above(values.min(), threshold) for values, threshold in pilots if len(values)
        ]
        if were_out and all(were_out):
            text = f"The pilot flame was absent during test {test.id}."
            found.append(Doubt("test-without-flame", text, "60.18(c)(2)"))
        return found

    def boundaries_of(self, device: Device) -> Iterator[Boundary]:
        return boundaries_of(device, self.timeline.terms)

    @property
    def sets_boundaries(self) -> bool:
        """A TRE test does not show that an incinerator works, nor the reverse."""
        if not (self.passed and self.device):
            return False
        is_recovery = self.device.kind in RECOVERY_DEVICES
        stages = (s for s in self.timeline.stages if s.choice.device == self.device.id)
        options = {stage.choice.option for stage in stages} | {
            "tre" if is_recovery else "reduce-toc"
        }
        return self.option in options


def tests_of(timeline: Timeline) -> list[Tested]:
    """In the order in which they ended."""
    tests = [
        t
        for t in timeline.setup.all(PerformanceTest)
        if t.source == timeline.source.id and not t.control_efficiency
    ]
    return [Tested(test, timeline) for test in sorted(tests, key=lambda test: test.end)]
