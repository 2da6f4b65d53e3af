"""A report's statement worked out afresh, from whichever records a bus gives."""

import logging

from sqlalchemy import NullPool, create_engine

from ventledger_bus import Bus
from ventledger_calculations._statement import statement_of
from ventledger_calculations._tables import apply, metadata
from ventledger_contracts.errors import Refusal, Unavailable
from ventledger_contracts.events import ReadingsRecorded
from ventledger_contracts.evidence import EvidenceReport
from ventledger_contracts.ledger import Query
from ventledger_contracts.plant import Entry, Source
from ventledger_contracts.results import Statement
from ventledger_rules import Setup
from ventledger_service import Setups

_log = logging.getLogger("ventledger")


def recompute(bus: Bus, plant: str, report: EvidenceReport) -> Statement | None:
    """No stored summary is used. None if the rules cannot run on so little."""
    setup = _without_orphans(Setups(bus).at(plant, report.as_of))
    readings = Query(upto=report.as_of, types=(ReadingsRecorded.event_type,))
    with create_engine("sqlite://", poolclass=NullPool).begin() as connection:
        metadata.create_all(connection)
        apply(connection, plant, bus.read(plant, readings))
        try:
            return statement_of(bus, connection, setup, report.rule, report.period)
        except Unavailable:
            raise
        # The rules count on entries that were checked together, and some may be withheld.
        except (Refusal, AssertionError, AttributeError, LookupError, TypeError, ValueError):
            _log.debug("report %s cannot be recomputed", report.id, exc_info=True)
            return None


def _without_orphans(setup: Setup) -> Setup:
    """An entry that names a withheld one cannot be assessed, but the others still can."""
    while True:
        standing = {s: r.entry for s, r in setup.revisions.items() if not r.entry.void}
        known = {
            *standing,
            *(f"{noun}/{source.id}" for source in setup.all(Source) for noun in source.nouns()),
            *(f"tag/{tag}" for tag in setup.monitors),
        }
        if not (orphans := {s for s, entry in standing.items() if not _named(entry) <= known}):
            return setup
        kept = {s: revision for s, revision in setup.revisions.items() if s not in orphans}
        setup = Setup(setup.plant_id, setup.position, kept, setup.disposed)


def _named(entry: Entry) -> set[str]:
    references = entry.references().items()
    return {f"{noun}/{name}" for key, noun in references for name in entry.named(key)}
