"""A source's TRE index over time: each process change calls for a new one, 60.614(g)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta

from ventledger_contracts.calculators import TreResult
from ventledger_contracts.nsps_iii import AirOxidationUnit, TreDetermination
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup
from ventledger_rules.programs.process_vents.tre._analysis import determined_tre
from ventledger_rules.programs.process_vents.tre._index import tre_index
from ventledger_rules.programs.process_vents.tre._working import CONTROL_LIMIT
from ventledger_series import FOREVER, micros


@dataclass(frozen=True)
class Determined:
    """A TRE calculated on `day`. It reflects every change before `reflects`."""

    entry: str
    day: date
    reflects: int
    result: TreResult
    change: ProcessChange | None
    effective: int = -FOREVER
    changed: int | None = None
    """The first change since the TRE before, from which the 180 days count."""


class TreHistory:
    """A TRE describes the vent from the change that called for it; the first, from startup."""

    def __init__(self, setup: Setup, source: AirOxidationUnit) -> None:
        changes = [change for change in setup.all(ProcessChange) if change.source == source.id]
        self.changes = sorted(changes, key=lambda change: change.time)
        self.determined: list[Determined] = []
        reflected = -FOREVER
        for item in sorted(_determined(setup, source), key=lambda item: (item.reflects, item.day)):
            waiting = [c for c in self.changes if reflected <= micros(c.time) < item.reflects]
            # It says nothing of the vent before the last change that it reflects.
            if change := item.change or next(reversed(waiting), None):
                first = micros((waiting or [change])[0].time)
                item = replace(item, change=change, effective=micros(change.time), changed=first)
            elif self.determined:
                effective = max(setup.start_of(item.day), self.determined[-1].effective)
                item = replace(item, effective=effective)
            self.determined.append(item)
            reflected = item.reflects
        self.determined.sort(key=lambda item: item.effective)

    @property
    def edges(self) -> list[int]:
        changes = (micros(change.time) for change in self.changes)
        return [*changes, *(item.effective for item in self.determined)]

    def at(self, time: int) -> float | None:
        """None before the first, and after a change that has not been recalculated."""
        earlier = [item for item in self.determined if item.effective <= time]
        if not earlier or any(earlier[-1].reflects <= micros(c.time) <= time for c in self.changes):
            return None
        return earlier[-1].result.tre

    def before(self, item: Determined) -> float | None:
        index = self.determined.index(item)
        return self.determined[index - 1].result.tre if index else None

    def recalculated_on(self, change: ProcessChange) -> date | None:
        answers = (item for item in self.determined if micros(change.time) < item.reflects)
        return min((item.day for item in answers), default=None)


def _determined(setup: Setup, source: AirOxidationUnit) -> Iterator[Determined]:
    for item in setup.all(TreDetermination):
        if item.source == source.id:
            change = setup.get(ProcessChange, item.change)
            day_end = setup.start_of(item.date + timedelta(days=1))
            reflects = micros(change.time) + 1 if change else day_end
            yield Determined(item.subject, item.date, reflects, determined_tre(setup, item), change)
    for test in setup.all(PerformanceTest):
        # A test that the plant threw out says nothing of the vent, unless its TRE failed it.
        if test.source == source.id and test.stream:
            result = tre_index(test.stream)
            if test.passed is not False or not above(result.tre, CONTROL_LIMIT):
                day = setup.day_of(micros(test.end) - 1)
                yield Determined(test.subject, day, micros(test.start), result, None)
