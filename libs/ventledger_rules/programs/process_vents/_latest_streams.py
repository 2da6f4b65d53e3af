"""The stream behind each source's latest TRE index."""

from collections.abc import Iterator

from ventledger_contracts.nsps_iii import AirOxidationUnit, TreDetermination
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.what_if import LatestStream
from ventledger_rules._setup import Setup
from ventledger_rules.programs.process_vents.tre._analysis import determined_stream
from ventledger_rules.programs.process_vents.tre._history import TreHistory


def latest_streams(setup: Setup) -> Iterator[LatestStream]:
    for source in setup.all(AirOxidationUnit):
        for latest in TreHistory(setup, source).determined[-1:]:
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
