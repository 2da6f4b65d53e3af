"""How the subpart applies to a source over time, and when the source operates."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import Device, Source
from ventledger_contracts.process_vents import Choice, Election, ExemptionResult, VentSource
from ventledger_contracts.results import StandingStatus
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup
from ventledger_rules.monitored import SourceStage, SourceTimeline
from ventledger_rules.programs.process_vents._applicability import coverage, works_on
from ventledger_rules.programs.process_vents._history import exemption_histories, tre_history
from ventledger_rules.programs.process_vents._terms import terms_of
from ventledger_rules.programs.process_vents.tre._working import printed_tre
from ventledger_series import FOREVER


@dataclass(frozen=True)
class Stage(SourceStage):
    """`tre` and `exemption` are what is known, where the source's option rests on them."""

    choice: Choice
    tre: float | None
    exemption: ExemptionResult | None


class Timeline(SourceTimeline[Stage]):
    source: VentSource

    def __init__(self, setup: Setup, source: VentSource) -> None:
        super().__init__(setup, source)
        self.terms = terms_of(source.rule)
        self.works = works_on(setup, source, self.terms)
        self.tre = tre_history(setup, source, self.terms)
        self.exemptions = exemption_histories(setup, source, self.terms)
        self.elections = _elections(setup, source)

    def choices_of(self, source: VentSource) -> list[Choice]:
        return [source, *_elections(self.setup, source)]

    @property
    def peers(self) -> list[VentSource]:
        """Under any of the program's subparts: one oxidizer has one test and one temperature."""
        return [source for source in self.setup.all(Source) if isinstance(source, VentSource)]

    def monitors_of(self, owner: Source | Device) -> list[Monitor]:
        asks_for_flow = "no-flow" in self.terms.interruptions
        return [m for m in owner.monitors if asks_for_flow or m.parameter != "vent-flow"]

    @cached_property
    def stages(self) -> list[Stage]:
        edges = {
            *(work.effective for work in self.works),
            *(self.setup.start_of(election.effective) for election in self.elections),
            *self.tre.edges,
            *(edge for history in self.exemptions.values() for edge in history.edges),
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
        option, history = choice.option, self.exemptions.get(choice.option)
        result = self.tre.at(start) if option == "tre" else None
        tre, exemption = result.tre if result else None, history.at(start) if history else None
        works = [work for work in self.works if work.effective <= start]
        standing: tuple[StandingStatus, str, str] = coverage(self.source, works, self.terms)
        if standing[0] == "subject":
            standing = self._relief(option, tre, exemption) or standing
        return Stage(start, end, standing[0], choice, *standing[1:], tre, exemption)

    def _relief(
        self, option: str, tre: float | None, exemption: ExemptionResult | None
    ) -> tuple[StandingStatus, str, str] | None:
        """An exemption holds only while a determination shows it."""
        terms, citation = self.terms, f"40 CFR {self.terms.paragraphs.get(option)}"
        for name, excluded in terms.not_affected.items():
            if name == option:
                return "not-affected", excluded.value, citation
        if option == "part-65":
            reason = (
                f"It complies with 40 CFR 65 subpart D in place of {terms.cite.standards} to "
                f"{terms.cite.reports}. Ventledger does not cover part 65 and does not evaluate it."
            )
            return "part-65", reason, citation
        if tre is not None and above(tre, (unmonitored := terms.no_monitoring_above_tre).value):
            reason = (
                f"Its TRE index is {printed_tre(tre, terms)}, greater than {unmonitored.value}: "
                "it need not be monitored, but each process change needs a recalculation."
            )
            return "exempt", reason, f"40 CFR {unmonitored.cite}"
        if exemption and exemption.qualifies:
            return "exempt", exemption.conclusion, citation
        return None


def _elections(setup: Setup, source: VentSource) -> list[Election]:
    elections = [election for election in setup.all(Election) if election.source == source.id]
    return sorted(elections, key=lambda election: election.effective)
