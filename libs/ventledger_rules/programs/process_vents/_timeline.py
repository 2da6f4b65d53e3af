"""How the subpart applies to a source over time, and when the source operates: 60.610, 60.612."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ventledger_contracts.nsps_iii import AirOxidationUnit, Choice, Election
from ventledger_contracts.results import StandingStatus
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup
from ventledger_rules.monitored import SourceStage, SourceTimeline
from ventledger_rules.programs.process_vents._applicability import coverage, works_on
from ventledger_rules.programs.process_vents.tre._history import TreHistory
from ventledger_rules.programs.process_vents.tre._working import EXEMPTION_LIMIT, printed_tre
from ventledger_series import FOREVER

OPTIONS = {
    "reduce-toc": "60.612(a)",
    "flare": "60.612(b)",
    "tre": "60.612(c)",
    "part-65": "60.610(d)",
}


@dataclass(frozen=True)
class Stage(SourceStage):
    choice: Choice
    tre: float | None


class Timeline(SourceTimeline[Stage]):
    source: AirOxidationUnit

    def __init__(self, setup: Setup, source: AirOxidationUnit) -> None:
        super().__init__(setup, source)
        self.works = works_on(setup, source)
        self.tre = TreHistory(setup, source)
        self.elections = _elections(setup, source)

    def choices_of(self, source: AirOxidationUnit) -> list[Choice]:
        return [source, *_elections(self.setup, source)]

    @cached_property
    def stages(self) -> list[Stage]:
        edges = {
            *(work.effective for work in self.works),
            *(self.setup.start_of(election.effective) for election in self.elections),
            *self.tre.edges,
            FOREVER,
        }
        stages: list[Stage] = []
        for start, end in pairwise(sorted(e for e in edges if e >= self.works[0].effective)):
            stage = self._stage(start, end)
            if stages and replace(stages[-1], start=start, end=end) == stage:
                stage = replace(stages.pop(), end=end)
            stages.append(stage)
        return stages

    def _stage(self, start: int, end: int) -> Stage:
        choice: Choice = self.source
        for election in self.elections:
            if self.setup.start_of(election.effective) <= start:
                choice = election
        tre = self.tre.at(start) if choice.option == "tre" else None
        status: StandingStatus
        status, reason, citation = coverage(
            self.source, [work for work in self.works if work.effective <= start]
        )
        if status == "subject" and choice.option == "part-65":
            status, citation = "part-65", "40 CFR 60.610(d)"
            reason = (
                "It complies with 40 CFR 65 subpart D in place of 60.612 to 60.615. "
                "Ventledger does not cover part 65 and does not evaluate it."
            )
        elif status == "subject" and tre is not None and above(tre, EXEMPTION_LIMIT):
            status, citation = "exempt", "40 CFR 60.610(c)"
            reason = (
                f"Its TRE index is {printed_tre(tre)}, greater than 4.0: "
                "it need not be monitored, but each process change needs a recalculation."
            )
        return Stage(start, end, status, choice, reason, citation, tre)


def _elections(setup: Setup, source: AirOxidationUnit) -> list[Election]:
    elections = [election for election in setup.all(Election) if election.source == source.id]
    return sorted(elections, key=lambda election: election.effective)
