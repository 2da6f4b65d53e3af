"""What later records, or a corrected rule, have done to a report."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from sqlalchemy import Connection

from ventledger_bus import Bus, latest
from ventledger_calculations._history import unstored
from ventledger_calculations._statement import statement_of
from ventledger_contracts.entries import is_of_rule
from ventledger_contracts.errors import NotFound
from ventledger_contracts.events import (
    PeriodClosed,
    ReadingsRecorded,
    ReportRendered,
)
from ventledger_contracts.ledger import Event, Query
from ventledger_contracts.life_cycle import Coverage, Difference, Differences, LaterRecord
from ventledger_contracts.plant import Entry, Filing, Plant
from ventledger_contracts.results import Statement
from ventledger_contracts.retention import Disposed
from ventledger_contracts.times import local
from ventledger_rules import SUBPARTS, Revision, Setup, differences
from ventledger_series import DAY, micros, moment
from ventledger_service import Setups

_MOST_FACTS = 20
# An operating day, or a three-hour average, can end this long after its period.
_OVERHANG = DAY


@dataclass(frozen=True)
class Review:
    """Holds one report against the first `setup.position` records."""

    bus: Bus
    connection: Connection
    setups: Setups
    setup: Setup
    report: int

    def differences(self) -> Differences:
        covers, subject = self._covers, f"statement/{self.report}"
        closed = latest(self.bus, self.setup.plant_id, Query(subject=subject))
        assert closed
        old = closed.read(PeriodClosed).statement
        then = self.setups.at(self.setup.plant_id, old.as_of)
        entries = list(self._entries(then, covers, old.rule))
        records = [
            self._later(event, entry.subject, entry.revision_reason, self._alters(then, entry))
            for entry, event in entries
        ]
        records += self._readings(old, covers)
        subpart = SUBPARTS[old.rule]
        is_rejudged = old.rule_version != subpart.version
        found: list[Difference] = []
        if records or is_rejudged:
            kept = then.revised(Revision(entry, event) for entry, event in entries)
            kept.position = self.setup.position
            new = self._again(old, kept)
            rejudged = None
            if is_rejudged:
                with suppress(Disposed), unstored(self.connection):
                    rejudged = self._again(old, then) if records else new
            found = differences(old, new, covers, self.setup.plant.zone, rejudged)
            found += [d for entry, _ in entries if (d := self._restated(then, entry))]
        corrections = subpart.corrections_since(old.rule_version) or []
        is_corrected = any(each.by_correction for each in found)
        return Differences(
            report=self.report,
            as_of=self.setup.position,
            differences=found,
            records=sorted(records, key=lambda record: record.position),
            corrections=[each for each in corrections if each.changes_results and is_corrected],
        )

    def _again(self, old: Statement, setup: Setup) -> Statement:
        """As it would be read back, so that only its content can differ."""
        new = statement_of(self.bus, self.connection, setup, old.rule, old.period, old.evaluated_at)
        return Statement.model_validate_json(new.model_dump_json(exclude_none=True))

    def still_holds(self, known: Differences) -> bool:
        if not self.setup.changed_at <= known.as_of <= self.setup.position:
            return False
        types, span = (ReadingsRecorded.event_type,), (moment(0), self._last_read())
        query = Query(
            after=known.as_of, upto=self.setup.position, types=types, during=span, limit=1
        )
        return next(self.bus.read(self.setup.plant_id, query), None) is None

    def _last_read(self) -> datetime:
        return moment(micros(self._covers.end) + _OVERHANG)

    @cached_property
    def _covers(self) -> Coverage:
        plant = self.setup.plant_id
        rendered = latest(self.bus, plant, Query(subject=f"report/{self.report}"))
        if rendered and (covers := rendered.read(ReportRendered).covers):
            return covers
        raise NotFound(f"{plant} has no report {self.report}; list its reports to see their ids")

    def _entries(self, then: Setup, covers: Coverage, rule: str) -> Iterator[tuple[Entry, Event]]:
        """Those recorded since, less what only tells of the time after its period."""
        for subject, (entry, event) in self.setup.revisions.items():
            before = then.revisions.get(subject)
            if event is None or event.position <= then.position or isinstance(entry, Filing):
                continue
            firsts = [
                self.setup.extent(each)[0] for each in (entry, before and before.entry) if each
            ]
            if is_of_rule(entry, rule) and min(firsts) < micros(covers.end):
                yield entry, event

    def _alters(self, then: Setup, entry: Entry) -> bool:
        return self.setup.alters(then.standing(entry.subject), entry, self._covers)

    def _restated(self, then: Setup, entry: Entry) -> Difference | None:
        """An entry of the period itself, which a report lists whatever its effect."""
        before = then.standing(entry.subject)
        if isinstance(entry, Plant) or not self._alters(then, entry):
            return None
        was, now = self._facts(before), self._facts(entry)
        keys = [key for key in {**was, **now} if was.get(key) != now.get(key)]
        old, new = (
            _listed([f"{key} {facts[key]}"[:200] for key in keys if key in facts])
            for facts in (was, now)
        )
        what = f"{entry.noun().replace('-', ' ').capitalize()} {entry.id}"
        return Difference(what=what, before=old, after=new) if keys else None

    def _facts(self, entry: Entry | None) -> Mapping[str, object]:
        if entry is None or entry.void:
            return {}
        if (rows := entry.rows_during(self.setup.days_of(self._covers))) is not None:
            return rows
        return entry.model_dump(
            mode="json", exclude_defaults=True, exclude={"id", "revision_reason"}
        )

    def _readings(self, old: Statement, covers: Coverage) -> Iterator[LaterRecord]:
        """Earlier ones count too: they can move a limit, or use up an excused excursion."""
        span = moment(0), min(old.evaluated_at, self._last_read())
        types, upto = (ReadingsRecorded.event_type,), self.setup.position
        query = Query(after=old.as_of, upto=upto, types=types, during=span)
        for event in self.bus.read(self.setup.plant_id, query):
            batch = event.read(ReadingsRecorded)
            if tags := sorted({t for frame in batch.frames for t in frame.tags} & {*covers.names}):
                origin = f" from {batch.file}" if batch.file else ""
                more = f" and {len(tags) - 3} more tags" if tags[3:] else ""
                what = f"readings of {', '.join(tags[:3])}{more}{origin}"
                yield self._later(
                    event, what, batch.reason, any(f.lies_in(covers) for f in batch.frames)
                )

    def _later(self, event: Event, what: str, reason: str | None, is_inside: bool) -> LaterRecord:
        submitted = self.setup.submissions.get(self.report)
        is_late = submitted is not None and submitted.position < event.position
        return LaterRecord(
            position=event.position,
            what=what,
            actor=event.actor,
            recorded_at=local(event.recorded_at, self.setup.plant.zone),
            reason=reason,
            flagged=is_late and is_inside and self._covers.is_periodic and not reason,
        )


def _listed(facts: list[str]) -> str | None:
    more = [f"{len(facts) - _MOST_FACTS:,} more"] if facts[_MOST_FACTS:] else []
    return "; ".join([*facts[:_MOST_FACTS], *more]) or None
