"""What has been determined of a vent over time. Each process change calls for it anew."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Generic, TypeVar

from ventledger_contracts.calculators import TreResult, VentStream
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.process_vents import (
    ExemptionDetermination,
    ExemptionResult,
    TreDetermination,
    VentSource,
)
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup
from ventledger_rules.programs.process_vents._exemptions import judged
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents.tre._analysis import determined_stream, determined_tre
from ventledger_rules.programs.process_vents.tre._index import tre_index
from ventledger_series import FOREVER, micros

_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Determined(Generic[_Result]):
    """A result that was worked out on `day`. It reflects every change before `reflects`."""

    entry: str
    day: date
    reflects: int
    result: _Result
    change: ProcessChange | None
    is_test: bool = False
    effective: int = -FOREVER
    changed: int | None = None
    """The first change since the result before, from which the 180 days count."""


class History(Generic[_Result]):
    """A result describes the vent from the change that called for it; the first, from startup."""

    def __init__(self, setup: Setup, source: str, results: Iterable[Determined[_Result]]) -> None:
        changes = [change for change in setup.all(ProcessChange) if change.source == source]
        self.changes = sorted(changes, key=lambda change: change.time)
        self.determined: list[Determined[_Result]] = []
        reflected = -FOREVER
        for item in sorted(results, key=self._order):
            waiting = [c for c in self.changes if reflected <= micros(c.time) < item.reflects]
            # It says nothing of the vent before the last change that it reflects.
            if change := item.change or next(reversed(waiting), None):
                first = micros((waiting or [change])[0].time)
                item = replace(item, change=change, effective=micros(change.time), changed=first)
            if self.determined and (not change or self._has_stood(item.effective)):
                effective = max(setup.start_of(item.day), self.determined[-1].effective)
                item = replace(item, effective=effective)
            self.determined.append(item)
            reflected = max(reflected, item.reflects)

    def _order(self, item: Determined[_Result]) -> tuple[int, date, int]:
        """Of those that reflect the same changes, the last to be worked out governs."""
        changes = sum(micros(change.time) < item.reflects for change in self.changes)
        return changes, item.day, item.reflects

    def _has_stood(self, change: int) -> bool:
        """A recalculation does not reach back over a test, or over a later state of the vent."""
        return any(
            item.effective > change or (item.is_test and item.effective == change)
            for item in self.determined
        )

    @property
    def edges(self) -> list[int]:
        changes = (micros(change.time) for change in self.changes)
        return [*changes, *(item.effective for item in self.determined)]

    def at(self, time: int) -> Determined[_Result] | None:
        """None before the first, and after a change that has not been recalculated."""
        earlier = [item for item in self.determined if item.effective <= time]
        if not earlier or any(earlier[-1].reflects <= micros(c.time) <= time for c in self.changes):
            return None
        return earlier[-1]

    def before(self, item: Determined[_Result]) -> _Result | None:
        index = self.determined.index(item)
        return self.determined[index - 1].result if index else None

    def recalculated_on(self, change: ProcessChange) -> date | None:
        answers = (item for item in self.determined if micros(change.time) < item.reflects)
        return min((item.day for item in answers), default=None)


def tre_history(setup: Setup, source: VentSource, terms: VentTerms) -> History[TreResult]:
    typed = (
        _determined(setup, entry, determined_tre(setup, entry, terms))
        for entry in setup.all(TreDetermination)
        if entry.source == source.id
    )
    return History(setup, source.id, [*typed, *_tested(setup, source, terms)])


def exemption_histories(
    setup: Setup, source: VentSource, terms: VentTerms
) -> dict[str, History[ExemptionResult]]:
    """For each of the subpart's exemptions."""
    own = [entry for entry in setup.all(ExemptionDetermination) if entry.source == source.id]
    return {
        name: History(
            setup,
            source.id,
            (_determined(setup, e, judged(e, terms)) for e in own if e.exemption == name),
        )
        for name in terms.exemptions
    }


def streams_of(setup: Setup, source: VentSource) -> Iterator[tuple[int, VentStream]]:
    """Each that was stated in a test or a determination, with its time."""
    for test in setup.all(PerformanceTest):
        if test.source == source.id and test.stream and test.passed is not False:
            yield micros(test.start), test.stream
    for entry in setup.all(TreDetermination):
        if entry.source == source.id:
            yield setup.start_of(entry.date), determined_stream(setup, entry)


def _determined(
    setup: Setup, entry: TreDetermination | ExemptionDetermination, result: _Result
) -> Determined[_Result]:
    change = setup.get(ProcessChange, entry.change)
    day_end = setup.start_of(entry.date + timedelta(days=1))
    reflects = micros(change.time) + 1 if change else day_end
    return Determined(entry.subject, entry.date, reflects, result, change)


def _tested(setup: Setup, source: VentSource, terms: VentTerms) -> Iterator[Determined[TreResult]]:
    for test in setup.all(PerformanceTest):
        # A test that the plant threw out says nothing of the vent, unless its TRE failed it.
        if test.source == source.id and test.stream:
            result = tre_index(test.stream, terms)
            is_too_low = not above(result.tre, terms.control_at_or_below_tre.value)
            if test.passed is not False or is_too_low:
                day = setup.day_of(micros(test.end) - 1)
                yield Determined(test.subject, day, micros(test.start), result, None, is_test=True)
