"""The stream behind each source's latest TRE index."""

from collections.abc import Iterator

from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.process_vents import TreDetermination
from ventledger_contracts.what_if import LatestStream
from ventledger_rules._setup import Setup
from ventledger_rules.programs.process_vents._history import tre_history
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents.tre._analysis import determined_stream


def latest_streams(terms: VentTerms, setup: Setup) -> Iterator[LatestStream]:
    for source in setup.all(terms.source_type):
        for latest in tre_history(setup, source, terms).determined[-1:]:
            match setup.standing(latest.entry):
                case TreDetermination() as entry:
                    stream = determined_stream(setup, entry)
                case PerformanceTest(stream=tested) if tested:
                    stream = tested
            yield LatestStream(
                source=source.id,
                rule=source.rule,
                entry=latest.entry,
                day=latest.day,
                stream=stream.model_dump(mode="json", exclude_defaults=True),
                tre=latest.result.tre,
            )
