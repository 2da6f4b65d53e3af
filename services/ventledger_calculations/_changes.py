"""The events that bring the ledger's findings and calculations in line with the rules'."""

import json
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

from sqlalchemy import Connection, Row, bindparam, select

from ventledger_bus import Bus
from ventledger_calculations._findings import Found, finding_subject, tags_in
from ventledger_calculations._tables import content_of, recorded
from ventledger_contracts.events import (
    CalculationRecorded,
    FindingRaised,
    FindingWithdrawn,
    ReadingsRecorded,
)
from ventledger_contracts.ledger import Event, NewEvent, Payload, Query
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Entry, Explanation, Filing, Period, Plant
from ventledger_contracts.results import Calculation, Occurrence
from ventledger_rules import SUBPARTS, Setup, is_disposed, same
from ventledger_service import checked, event_at, is_ahead, own_event

_WINDOW = timedelta(hours=3)
_MOST_CAUSES = 5
_RECORDED = (
    select(recorded)
    .filter_by(plant=bindparam("plant"), scope=bindparam("of"))
    .order_by(recorded.c.position)
)


@dataclass(frozen=True)
class Changes:
    """For one scope, last assessed at position `since` and under `last_version` of its rule.

    A result that is the same in all but its wording is not recorded again.
    """

    bus: Bus
    connection: Connection
    setup: Setup
    now: datetime
    scope: str
    since: int = 0
    last_version: str = ""

    def to_findings(self, found: Mapping[str, Found], rule_version: str) -> Iterator[NewEvent]:
        wanted = {subject: item.finding for subject, item in found.items()}
        standing = set()
        for subject, row in self._recorded.items():
            if subject in found and _is_same(row.content, found[subject].content):
                del wanted[subject]
            elif subject.startswith("finding/"):
                old = Occurrence.model_validate_json(row.content)
                if is_disposed(self.setup, old):
                    continue
                if subject in wanted and self._continues(old, wanted[subject]):
                    standing.add(subject)
                else:
                    findings = [item.finding for item in found.values()]
                    yield self._withdrawal(old, row, findings)
        for subject, finding in wanted.items():
            if subject in standing or not finding.awaits_data:
                as_of = self.setup.position
                raised = FindingRaised(
                    finding=finding, scope=self.scope, as_of=as_of, rule_version=rule_version
                )
                yield _event(raised, finding)

    def to_calculations(self, calculations: Iterable[Calculation]) -> Iterator[NewEvent]:
        for calculation in (c for c in calculations if not is_disposed(self.setup, c)):
            subject = f"calculation/{self.scope.partition('/')[0]}/{calculation.entry}"
            if not self._stands(calculation, self._recorded.get(subject)):
                payload = CalculationRecorded(
                    calculation=calculation, scope=self.scope, as_of=self.setup.position
                )
                yield own_event("calculations", payload, subject=subject)

    @cached_property
    def _recorded(self) -> dict[str, Row[Any]]:
        whose = {"plant": self.setup.plant_id, "of": self.scope}
        return {row.subject: row for row in checked(self.connection, _RECORDED, whose)}

    def _stands(self, calculation: Calculation, row: Row[Any] | None) -> bool:
        """A revision of its own entry may show in the working alone."""
        if row is None:
            return False
        _, event = self.setup.revisions.get(calculation.entry, (None, None))
        is_revised = event is not None and event.position > row.position
        return _is_same(row.content, content_of(calculation), with_wording=is_revised)

    def _continues(self, old: Occurrence, new: Occurrence) -> bool:
        """It has grown or ended. One that was cut short no longer holds as it was raised."""
        if not {*old.components} <= {*new.components}:
            return False
        if new.end is None:
            return True
        if old.end is None:
            return not any(
                isinstance(entry, Period) and entry.subject != old.entry
                for entry, _ in self._entries_about(old, self.since)
            )
        return new.end >= old.end

    def _withdrawal(
        self, old: Occurrence, raised: Row[Any], findings: list[Occurrence]
    ) -> NewEvent:
        since = max(raised.position, self.since)
        causes = sorted([*self._entry_causes(old, since), *self._reading_causes(old, since)])
        texts = [f"{text} (record {position})" for position, text in causes[:_MOST_CAUSES]]
        texts += [f"{len(causes) - _MOST_CAUSES} more records"] if causes[_MOST_CAUSES:] else []
        reasons = [f"After {'; '.join(texts)}."] * bool(texts) + self._other_causes(old, raised)
        reason = " ".join(reasons) or "Re-evaluated from the later records."
        successors = [
            new
            for new in findings
            if (new.parameter, new.tag) == (old.parameter, old.tag)
            and new.kind.endswith(old.kind.removeprefix("possible-"))
            and new.overlaps(old.start, old.end)
        ]
        if successors:
            reason += " What remains of it is a finding of its own."
        because = [position for position, _ in causes]
        as_of = self.setup.position
        return _event(
            FindingWithdrawn(
                finding=old, scope=self.scope, as_of=as_of, reason=reason, because=because
            ),
            old,
        )

    def _other_causes(self, finding: Occurrence, raised: Row[Any]) -> list[str]:
        version = self.last_version or raised.rule_version
        corrections = SUBPARTS[finding.rule].corrections_since(version) or []
        causes = [
            f"Ventledger's rule was corrected: {c}." for c in corrections if c.changes_results
        ]
        if is_ahead(event_at(self.bus, self.setup.plant_id, raised.position), self.now):
            causes.append("It was raised while the clock was ahead.")
        return causes

    def _entries_about(self, finding: Occurrence, since: int) -> Iterator[tuple[Entry, Event]]:
        names = {*finding.all_sources, finding.device, *tags_in(self.setup, finding)}
        for entry, event in self.setup.revisions.values():
            if not event or event.position <= since or isinstance(entry, Explanation | Filing):
                continue
            named = {entry.id, *(name for key in entry.references() for name in entry.named(key))}
            elsewhen = (
                isinstance(entry, Period)
                and not event.replaces
                and not finding.overlaps(entry.start - _WINDOW, entry.end and entry.end + _WINDOW)
            )
            is_its_own = isinstance(entry, Plant) or entry.subject == finding.entry
            if is_its_own or (names & named and not elsewhen):
                yield entry, event

    def _entry_causes(self, finding: Occurrence, since: int) -> Iterator[tuple[int, str]]:
        for entry, event in self._entries_about(finding, since):
            kind = f"{entry.kind} " if isinstance(entry, Period) else ""
            verb = "voided" if entry.void else "revised" if event.replaces else "recorded"
            why = f": {entry.revision_reason}" if entry.revision_reason else ""
            yield event.position, f"{kind}{entry.noun()} {entry.id}, {verb} by {event.actor}{why}"

    def _reading_causes(self, finding: Occurrence, since: int) -> Iterator[tuple[int, str]]:
        """Readings around the finding, and in the tests from which its limit can come."""
        spans = [(finding.start - _WINDOW, (finding.end or finding.start) + _WINDOW)]
        spans += [
            (test.start, test.end)
            for test in self.setup.all(PerformanceTest)
            if finding.test and (test.id == finding.test or test.source == finding.source)
        ]
        query = Query(after=since, upto=self.setup.position, types=(ReadingsRecorded.event_type,))
        found = (self.bus.read(self.setup.plant_id, replace(query, during=span)) for span in spans)
        for event in {event.position: event for events in found for event in events}.values():
            batch = event.read(ReadingsRecorded)
            if any(
                tag in frame.tags for frame in batch.frames for tag in tags_in(self.setup, finding)
            ):
                origin = f" from {batch.file}" if batch.file else ""
                why = f": {batch.reason}" if batch.reason else ""
                yield event.position, f"readings{origin}, recorded by {event.actor}{why}"


def _is_same(before: str, after: str, *, with_wording: bool = False) -> bool:
    return before == after or same(json.loads(before), json.loads(after), with_wording=with_wording)


def _event(payload: Payload, finding: Occurrence) -> NewEvent:
    return own_event(
        "calculations",
        payload,
        subject=finding_subject(finding),
        occurred_at=finding.start,
        occurred_until=finding.end,
    )
