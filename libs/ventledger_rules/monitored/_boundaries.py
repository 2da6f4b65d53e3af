"""How far a parameter may stray from its value in a performance test."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import Device
from ventledger_contracts.results import TestBoundary
from ventledger_contracts.units import convert, dimension_of, unit_symbol
from ventledger_contracts.working import Step
from ventledger_rules._printing import operand

RISE = "bed-temperature-rise"


class Bounds(NamedTuple):
    """The limits in force from `since`."""

    since: int
    low: float | None
    high: float | None
    test: str | None
    working: Step


def set_by(bounds: list[Bounds], test: str, tag: str | None = None) -> list[TestBoundary]:
    return [
        TestBoundary(tag=tag, low=item.low, high=item.high, working=item.working)
        for item in bounds
        if item.test == test
    ]


@dataclass(frozen=True)
class Margin:
    """How far an average may stray from the test's: an amount or a percentage, or the greater."""

    paragraph: str
    sides: str
    amount: float = 0
    amount_in_fahrenheit: float | None = None
    percent: float = 0
    floor_ppmv: float = 0
    """No concentration up to this is past the boundary, whatever the test's."""

    def around(self, baseline: float, unit: str | None, name: str, since: int, test: str) -> Bounds:
        in_fahrenheit = unit in ("degF", "degR") and self.amount_in_fahrenheit
        amount = in_fahrenheit or self.amount
        margin = max(amount, abs(baseline) * self.percent / 100)
        low = baseline - margin if self.sides in "−±" else None
        high = baseline + margin if self.sides in "+±" else None
        stated = f"{self.percent:g} percent" if self.percent else with_unit(margin, unit)
        if self.percent and amount:
            stated += f" or {with_unit(amount, unit)}, whichever is greater"
        inputs = f"{operand(baseline)} {self.sides} {operand(margin)}"
        if self.floor_ppmv and high is not None and dimension_of(unit or "") == "concentration":
            floor = convert(self.floor_ppmv, "ppmv", unit or "")
            high = max(high, floor)
            stated += f", or {self.floor_ppmv:g} ppmv if that is greater"
            inputs += f", or {operand(floor)}"
        working = Step(
            name=f"{name}, from test {test}",
            citation=f"40 CFR {self.paragraph}",
            equation=f"test value {self.sides} {stated}",
            inputs=inputs,
            result=allowed(low, high, unit),
        )
        return Bounds(since, low, high, test, working)


def with_unit(value: float, unit: str | None) -> str:
    return f"{operand(value)} {unit_symbol(unit)}".strip()


def allowed(low: float | None, high: float | None, unit: str | None) -> str:
    sides = (("at least", low), ("at most", high))
    return " and ".join(f"{word} {with_unit(v, unit)}" for word, v in sides if v is not None)


@dataclass(frozen=True)
class Boundary:
    """A three-hour parameter: `monitor`, less `inlet` for a rise. No margin: a stated range."""

    parameter: str
    monitor: Monitor
    margin: Margin | None
    paragraph: str
    inlet: Monitor | None = None

    @property
    def tags(self) -> list[str]:
        return [monitor.tag for monitor in (self.monitor, self.inlet) if monitor]

    @property
    def label(self) -> str:
        return " − ".join(self.tags)

    @property
    def name(self) -> str:
        return f"{self.parameter.replace('-', ' ').capitalize()} ({self.label})"

    @property
    def unit(self) -> str | None:
        return (self.inlet or self.monitor).unit

    @property
    def citation(self) -> str:
        return f"40 CFR {self.paragraph}"


def boundaries_with(
    device: Device, margins: Mapping[str, Margin], waived: Collection[str]
) -> Iterator[Boundary]:
    """Those that a test sets. A monitor with an approved range keeps to that instead."""

    def measuring(parameter: str) -> list[Monitor]:
        monitors = [monitor for monitor in device.monitors if monitor.parameter == parameter]
        return [] if parameter in waived else monitors

    for parameter, margin in margins.items():
        unranged = (monitor for monitor in measuring(parameter) if not monitor.approval)
        yield from (Boundary(parameter, m, margin, margin.paragraph) for m in unranged)
    if rise := margins.get(RISE):
        pairs = product(measuring("bed-outlet-temperature"), measuring("bed-inlet-temperature"))
        yield from (Boundary(RISE, outlet, rise, rise.paragraph, inlet) for outlet, inlet in pairs)
