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
from ventledger_rules.programs.process_vents._exemptions import contradicts
from ventledger_rules.programs.process_vents._history import (
    Determined,
    exemption_histories,
    streams_of,
    tre_history,
)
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
        self._streams = list(streams_of(setup, source)) if self.exemptions else []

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
            *(time for time, _ in self._streams),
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

    @cached_property
    def losses(self) -> list[Determined[ExemptionResult]]:
        """The determinations that ended an exemption on which the source relied."""
        return [
            item
            for name, history in self.exemptions.items()
            for item in history.determined
            if not item.result.qualifies
            if (before.qualifies if (before := history.before(item)) else item.change)
            # An election on the day of the change takes effect at the midnight before it.
            if any(self._choice(time).option == name for time in self._around(item))
        ]

    def _around(self, item: Determined[ExemptionResult]) -> tuple[int, int]:
        day = self.setup.day_of(item.changed or item.effective)
        return self.setup.start_of(day) - 1, item.effective

    def _choice(self, time: int) -> Choice:
        made = [each for each in self.elections if self.setup.start_of(each.effective) <= time]
        return made[-1] if made else self.source

    def _shown(self, option: str, time: int) -> ExemptionResult | None:
        """None also where a stream that was measured since says otherwise."""
        history = self.exemptions.get(option)
        if not (item := history.at(time) if history else None):
            return None
        since = self.setup.start_of(item.day)
        later = (stream for measured, stream in self._streams if since <= measured <= time)
        is_doubted = any(contradicts(stream, item.result, self.terms) for stream in later)
        return None if is_doubted else item.result

    def _may_go_unmonitored(self, time: int) -> bool:
        lost = (item.result.exemption for item in self.losses if item.effective <= time)
        return not any(self.terms.exemptions[name].loss_bars_tre_exemption for name in lost)

    def _stage(self, start: int, end: int) -> Stage:
        choice = self._choice(start)
        determined = self.tre.at(start) if choice.option == "tre" else None
        tre, exemption = (
            determined.result.tre if determined else None,
            self._shown(choice.option, start),
        )
        works = [work for work in self.works if work.effective <= start]
        standing: tuple[StandingStatus, str, str] = coverage(self.source, works, self.terms)
        if standing[0] == "subject":
            counted = tre if self._may_go_unmonitored(start) else None
            standing = self._relief(choice.option, counted, exemption) or standing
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
