"""Carbon bed regeneration cycles."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from ventledger_contracts.document import ChartPoints
from ventledger_contracts.operations import Regeneration
from ventledger_contracts.performance_tests import TestedRegeneration
from ventledger_contracts.results import Occurrence, TestBoundary, Trend
from ventledger_contracts.units import Quantity
from ventledger_rules._duties import Gap
from ventledger_rules._limits import above, below
from ventledger_rules._monitoring import finding
from ventledger_rules._regenerations import cycle_span, cycles_of, measured
from ventledger_rules.monitored import Bounds, DeviceUse, SourceTest, limits_during, set_by
from ventledger_rules.programs.process_vents._equipment import waived
from ventledger_rules.programs.process_vents._terms import VentTerms, terms_of
from ventledger_series import QUARTER, Spans, micros


@dataclass(frozen=True)
class _Measure:
    parameter: str
    monitored: str
    stated: Callable[[Regeneration | TestedRegeneration], Quantity | None]


_MEASURES = (
    _Measure("regeneration-steam", "steam-flow", lambda cycle: cycle.steam),
    _Measure(
        "bed-temperature",
        "bed-temperature",
        lambda cycle: cycle.bed_temperature,
    ),
)


def _terms(use: DeviceUse) -> VentTerms:
    return terms_of(use.timeline.source.rule)


def _citation(use: DeviceUse) -> str:
    return f"40 CFR {_terms(use).cite.recovery_records}(3)"


def _measures(use: DeviceUse) -> list[_Measure]:
    measures = _MEASURES if use.device.kind == "carbon-adsorber" else ()
    return [
        measure for measure in measures if measure.monitored not in waived(use.device, _terms(use))
    ]


def cycle_checks(use: DeviceUse) -> list["CycleCheck"]:
    return [CycleCheck(use, measure) for measure in _measures(use)]


def cycle_gaps(use: DeviceUse, start: int, end: int) -> Iterator[Gap]:
    """A period without a recorded cycle has not been checked at all."""
    cycles = Spans(map(cycle_span, cycles_of(use.setup, use.device.id)))
    if _measures(use) and not cycles.within(start, end):
        text = f"No regeneration cycle of {use.device.id} is recorded, so none is evaluated."
        yield Gap(f"cycles-missing/{use.device.id}", text, _citation(use), use.operating)


def unrecorded_cycles(use: DeviceUse) -> Iterator[Gap]:
    """Steam that flows outside every recorded cycle belongs to one that nobody has judged."""
    edges = use.readings.clock.quarters
    starts, ends = edges[:-1], edges[1:]
    for monitor in use.device.monitors if _measures(use) else ():
        if monitor.parameter == "steam-flow":
            recorded = Spans(map(cycle_span, cycles_of(use.setup, use.device.id))).overlap(
                starts - QUARTER, ends + QUARTER
            )
            rates = np.nan_to_num(use.summary(monitor).means(edges))
            # A meter at rest drifts about zero; a tenth of its peak is clear of that.
            steaming = rates > rates.max(initial=0) / 10
            spans = Spans.where(starts, ends, steaming & ~recorded) & use.operating
            text = (
                f"{monitor.tag} shows steam outside every recorded cycle, which is not evaluated."
            )
            yield Gap(f"cycle-unrecorded/{monitor.tag}", text, _citation(use), spans)


class CycleCheck:
    def __init__(self, use: DeviceUse, measure: _Measure) -> None:
        self._use, self._measure = use, measure
        self._margin = _terms(use).margins_of("carbon-adsorber")[measure.parameter]
        self._citation = f"40 CFR {self._margin.paragraph}"
        self._monitors = [m for m in use.device.monitors if m.parameter == measure.monitored]
        self._unit = self._shown_unit()
        self._label = f"{use.device.id} {measure.parameter}"
        self._bounds, self.gaps = use.limits(
            measure.parameter, self._label, self._citation, self._bounds_from
        )
        in_use = use.timeline.subject(use.device)
        self._values: list[tuple[Regeneration, float]] = []
        for cycle in cycles_of(use.setup, use.device.id):
            if spans := in_use.within(*cycle_span(cycle)):
                if (value := self._value(cycle)) is None:
                    self.gaps.append(self._unmeasured(cycle, spans))
                else:
                    self._values.append((cycle, value))

    def findings(self) -> Iterator[Occurrence]:
        since = [item.since for item in self._bounds]
        for cycle, value in self._values:
            index = np.searchsorted(since, micros(cycle.start), "right")
            if not index:
                continue
            _, low, high, test, _ = self._bounds[index - 1]
            if (low is not None and below(value, low)) or (high is not None and above(value, high)):
                yield finding(
                    self._use.setup,
                    self._use.timeline.source,
                    cycle_span(cycle),
                    kind="exceedance",
                    device=self._use.device.id,
                    parameter=self._measure.parameter,
                    value=value,
                    limit=high if low is None else low,
                    unit=self._unit,
                    test=test,
                    entry=cycle.subject,
                    citation=self._citation,
                )

    def trend(self, start: int, end: int) -> Trend:
        return Trend(
            parameter=self._measure.parameter,
            device=self._use.device.id,
            unit=self._unit,
            citation=self._citation,
            averaged="cycle",
            limits=limits_during(self._use, self._bounds, start, end),
            points=ChartPoints.of(
                [
                    (cycle.start, cycle.end, value, value)
                    for cycle, value in self._values
                    if micros(cycle.start) < end and cycle_span(cycle)[1] > start
                ]
            ),
        )

    def set_by(self, tested: SourceTest) -> list[TestBoundary]:
        return set_by(self._bounds, tested.test.id)

    def _shown_unit(self) -> str:
        # The rule takes its 10 percent in degrees Celsius.
        if self._measure.parameter == "bed-temperature":
            return "degC"
        units = [monitor.unit or "" for monitor in self._monitors]
        tested = (tested.test.regeneration for tested in self._use.baseline_tests)
        units += [cycle.steam.unit for cycle in tested if cycle]
        return "lb" if units and "lb" in units[0] else "kg"

    def _value(self, cycle: Regeneration) -> float | None:
        use = self._use
        quantity = self._measure.stated(cycle) or measured(
            use.setup, use.readings, cycle, self._monitors
        )
        return None if quantity is None else quantity.to(self._unit)

    def _bounds_from(self, tested: SourceTest) -> Bounds | None:
        test = tested.test
        if test.regeneration and (stated := self._measure.stated(test.regeneration)):
            values = [stated.to(self._unit)]
        else:
            during = (
                c
                for c in cycles_of(self._use.setup, self._use.device.id)
                if test.start <= c.start and c.end <= test.end
            )
            values = [value for cycle in during if (value := self._value(cycle)) is not None]
        if not values:
            return None
        name = f"{self._measure.parameter.replace('-', ' ').capitalize()} ({self._use.device.id})"
        return self._margin.around(fmean(values), self._unit, name, tested.end, test.id)

    def _unmeasured(self, cycle: Regeneration, spans: Spans) -> Gap:
        parameter = self._measure.parameter
        text = f"Regeneration {cycle.id} has no {parameter}, stated or from valid readings."
        return Gap(f"cycle-value-missing/{cycle.id}/{parameter}", text, self._citation, spans)
