"""Runs the rules on whatever has changed, and records what they find."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path

from pydantic import TypeAdapter
from sqlalchemy import Connection, bindparam, select

from ventledger_bus import Bus, latest
from ventledger_calculations._amendment_duties import AmendmentDuties
from ventledger_calculations._amendments import Review
from ventledger_calculations._changes import Changes
from ventledger_calculations._findings import by_subject, store_findings, stored_findings
from ventledger_calculations._history import Evaluation, unstored
from ventledger_calculations._readings import StoredReadings
from ventledger_calculations._statement import in_order, statement_of
from ventledger_calculations._tables import (
    ASSESSED,
    FOLLOWED_TYPES,
    RESULT_TYPES,
    apply,
    assessments,
    metadata,
    recorded,
    tags,
)
from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal
from ventledger_contracts.events import PeriodClosed, ReportRequested
from ventledger_contracts.ledger import Guard, NewEvent, Query
from ventledger_contracts.life_cycle import Differences
from ventledger_contracts.plant import Plant
from ventledger_contracts.results import Account, Duty, Finding
from ventledger_contracts.times import ReportingPeriod
from ventledger_contracts.trends import ListedMonitor, MonitorTrend, TrendQuery
from ventledger_contracts.what_if import LatestStream
from ventledger_rules import SUBPARTS, Setup, calendar, evaluated, explained, scopes_of
from ventledger_series import QUARTER, micros
from ventledger_service import (
    Database,
    Delivered,
    DerivedDataDamaged,
    Follower,
    Now,
    Setups,
    Storage,
    checked,
    checked_time,
    event_at,
    ledger_as_of,
    own_event,
    put,
    require_records,
)

_MOST_ROUNDS = 3
_DUTIES = TypeAdapter(list[Duty])
_RECORDED_SCOPES = select(recorded.c.scope).filter_by(plant=bindparam("plant")).distinct()
_NEWEST = select(tags).filter_by(plant=bindparam("plant"))


class Calculations:
    def __init__(self, bus: Bus, storage: Storage, now: Now) -> None:
        self._bus, self._now = bus, now
        self._setups = Setups(bus)
        self._reviews: dict[tuple[str, int], Differences] = {}
        database = Database(storage, "calculations", Path(__file__).with_name("_migrations"))
        self.follower = Follower(bus, database, metadata, FOLLOWED_TYPES, apply)

    def settle(self, plant: str, delivered: Delivered | None = None) -> int:
        """Bring the findings up to date with the ledger and the clock."""
        with self._settled(plant, delivered) as (_, setup):
            return setup.position

    def plant(self, plant: str) -> Plant:
        return self._setups.at(plant).plant

    def now(self) -> datetime:
        return self._now()

    def rebuild(self, plant: str) -> int:
        self._reviews.clear()
        self.follower.rebuild(plant)
        return self.settle(plant)

    def findings(self, plant: str, period: str | None) -> list[Finding]:
        with self._settled(plant) as (connection, setup):
            require_records(self._bus, setup, period)
            bounds = ReportingPeriod.parse(period).bounds(setup.plant.zone) if period else None
            found = stored_findings(connection, plant, bounds)
        records = {finding.id: record for finding, record in found}
        return [explained(setup, f, records[f.id]) for f in in_order(f for f, _ in found)]

    def calendar(self, plant: str, period: str | None) -> list[Duty]:
        with self._settled(plant) as (connection, setup):
            stored = checked(connection, ASSESSED, {"plant": plant})
            duties = [duty for row in stored for duty in _DUTIES.validate_json(row.duties)]
            duties += self._amendments(connection, setup)
            duties = calendar(setup, duties, micros(self._now()))
        return [duty for duty in duties if not period or duty.due in ReportingPeriod.parse(period)]

    def accounts(self, plant: str, rule: str | None, period: str) -> list[Account]:
        if rule and rule not in SUBPARTS:
            raise Refusal.at("rule", f"{rule!r} is not known; {suggestion(rule, SUBPARTS)}")
        with self._settled(plant) as (connection, setup):
            require_records(self._bus, setup, period)
            readings = StoredReadings(self._bus, connection, setup, micros(self._now()))
            start, end = map(micros, ReportingPeriod.parse(period).bounds(setup.plant.zone))
            return [
                account.model_copy(update={"rule": scope.name.partition("/")[0]})
                for _, scope in scopes_of(setup, rule)
                for account in scope.assess(readings).accounts(start, end)
            ]

    def latest_streams(self, plant: str) -> list[LatestStream]:
        setup = self._setups.at(plant)
        return [stream for rule in setup.rules for stream in SUBPARTS[rule].latest_streams(setup)]

    def monitors(self, plant: str) -> list[ListedMonitor]:
        from ventledger_calculations._trend import monitors_of

        return list(self._setups.at(self.plant(plant).id).derived(monitors_of).values())

    def trend(self, plant: str, asked: TrendQuery) -> MonitorTrend:
        from ventledger_calculations._trend import trend_of

        with self._settled(plant) as (connection, setup):
            readings = StoredReadings(self._bus, connection, setup, micros(self._now()))
            return trend_of(connection, setup, readings, asked)

    def close_period(self, plant: str, request: int) -> int:
        """Answer the report request at this position; gives the position of the answer."""
        asked = event_at(self._bus, plant, request, ReportRequested).read(ReportRequested)
        subject = f"statement/{request}"
        with self._settled(plant) as (connection, setup):
            if answer := latest(self._bus, plant, Query(subject=subject)):
                return answer.position
            setup = self._setups.at(plant, asked.as_of or setup.position)
            statement = statement_of(self._bus, connection, setup, asked.rule, asked.period)
            changes = self._review(connection, setup, asked.amends) if asked.amends else None
            closed = PeriodClosed(request=request, statement=statement, changes=changes)
            event = own_event("calculations", closed, subject=subject)
            return self._bus.submit(plant, [event])[0].position

    def differences(self, plant: str, report: int) -> Differences:
        with self._settled(plant) as (connection, setup):
            return self._review(connection, setup, report)

    def _review(self, connection: Connection, setup: Setup, report: int) -> Differences:
        """Worked out again only after an entry, or after readings that could bear on it."""
        key = setup.plant_id, report
        review = Review(self._bus, connection, self._setups, setup, report)
        known = self._reviews.get(key)
        if known is None or not review.still_holds(known):
            known = review.differences()
        self._reviews[key] = known = known.model_copy(update={"as_of": setup.position})
        return known

    def _amendments(self, connection: Connection, setup: Setup) -> Iterator[Duty]:
        """What is left of a time that was disposed of cannot be held against its report."""
        cut = setup.disposal.before if setup.disposal else date.min
        standing = {
            report.request
            for report in setup.standing_submissions
            if report.covers and ReportingPeriod.parse(report.period).first >= cut
        }
        for name, (report, _) in setup.submissions.items():
            found = self._review(connection, setup, name) if name in standing else None
            yield from AmendmentDuties(setup, report).of(found)

    @contextmanager
    def looking(self, plant: str, as_of: str | None = None) -> Iterator[Evaluation]:
        """The present, or the plant at the time of an earlier record. Nothing of it is stored."""
        now = self._now()
        then = ledger_as_of(self._bus, self._setups.at(plant), as_of, now) if as_of else None
        failure = None
        with self._settled(plant) as (connection, setup), unstored(connection):
            evaluation = Evaluation(self._bus, self._setups, connection, setup, now)
            try:
                yield evaluation.earlier(then.position, then.time) if then else evaluation
            except DerivedDataDamaged:
                raise
            except Exception as error:
                # It is of the question. Raised within the turn, it would park the plant.
                failure = error
        if failure:
            raise failure

    @contextmanager
    def _settled(
        self, plant: str, delivered: Delivered | None = None
    ) -> Iterator[tuple[Connection, Setup]]:
        with self.follower.turn(plant, delivered) as (connection, head):
            setup, now = self._setups.at(plant, head), checked_time(self._bus, plant, self._now())
            # The position never passes a record that has not been assessed, so no lag means done.
            for rounds_left in reversed(range(_MOST_ROUNDS)):
                if not (events := list(self._assess(connection, setup, now))):
                    break
                receipts = self._bus.submit(plant, events, Guard(head, RESULT_TYPES))
                last = max(head, *(receipt.position for receipt in receipts))
                is_alone = last == head + len(events)
                if is_alone or rounds_left:
                    head = self.follower.advance(connection, plant, upto=last)
                    setup = self._setups.at(plant, head)
                if is_alone:
                    break
            yield connection, setup

    def _assess(self, connection: Connection, setup: Setup, time: datetime) -> Iterator[NewEvent]:
        plant, now = setup.plant.id, micros(time)
        readings = StoredReadings(self._bus, connection, setup, now)
        before = {row.scope: row for row in checked(connection, ASSESSED, {"plant": plant})}
        newest = {row.tag: row.position for row in checked(connection, _NEWEST, {"plant": plant})}
        due = []
        for subpart, scope in scopes_of(setup):
            read_at = max((newest.get(tag, 0) for tag in scope.tags), default=0)
            when = now // QUARTER if scope.tags else setup.day_of(now)
            inputs = f"{setup.changed_at} {read_at} {when} {subpart.version}"
            last = before.pop(scope.name, None)
            if last is None or inputs != last.inputs:
                since = (last.position, last.rule_version) if last else ()
                changes = Changes(self._bus, connection, setup, time, scope.name, *since)
                due.append((scope.name, subpart.version, inputs, changes, scope.assess(readings)))
        readings.prepare(view for *_, assessment in due for view in assessment.views())
        while due:
            # Let go of each when it is done: it holds arrays as long as the plant's history.
            name, version, inputs, changes, assessment = due.pop(0)
            found = by_subject(evaluated(setup, assessment.findings()))
            yield from changes.to_calculations(assessment.calculations())
            yield from changes.to_findings(found, version)
            store_findings(connection, plant, name, found)
            row = {
                "plant": plant,
                "scope": name,
                "inputs": inputs,
                "position": setup.position,
                "duties": _DUTIES.dump_json(assessment.duties()).decode(),
                "rule_version": version,
            }
            put(connection, assessments, [row])
        for name in sorted(before.keys() | _orphaned(connection, setup)):
            yield from Changes(self._bus, connection, setup, time, name).to_findings({}, "")
            store_findings(connection, plant, name, {})
            connection.execute(assessments.delete().filter_by(plant=plant, scope=name))


def _orphaned(connection: Connection, setup: Setup) -> set[str]:
    """The scopes that are gone but have results in the ledger. Only a revision removes one."""
    if not setup.derived(_has_revisions):
        return set()
    names = connection.scalars(_RECORDED_SCOPES, {"plant": setup.plant_id})
    return set(names) - {scope.name for _, scope in scopes_of(setup)}


def _has_revisions(setup: Setup) -> bool:
    return any(event and event.replaces for _, event in setup.revisions.values())
