"""Evaluates the plant as a disposal would leave it, and compares that with the present."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any

from ventledger_calculations._history import Evaluation
from ventledger_contracts.errors import Refusal, Unavailable
from ventledger_contracts.results import Duty
from ventledger_contracts.retention import KeptReadings, RecordsDisposed
from ventledger_contracts.times import ReportingPeriod, midnight, months_after
from ventledger_rules import (
    ENTRY_CLASSES,
    Setup,
    calendar,
    checks_of,
    ended_before,
    explained,
    is_of_time_before,
    named_by,
    same,
)
from ventledger_series import micros
from ventledger_service import LONG_AGO

_UNDONE = ("overdue", "open", "upcoming")


@dataclass
class Outcome:
    """`results` are those from the cut-off on, each under words that name it."""

    results: dict[str, object] = field(default_factory=dict)
    duties: dict[str, Duty] = field(default_factory=dict)
    excursions: list[tuple[str, date]] = field(default_factory=list)
    excerpts: set[tuple[int, int]] = field(default_factory=set)


@dataclass
class Verdict:
    """What would change; and what the disposal must carry, so that the calendar does not."""

    changes: list[str]
    duties: list[Duty] = field(default_factory=list)
    open_since: dict[str, date] = field(default_factory=dict)
    excerpts: set[tuple[int, int]] = field(default_factory=set)


@dataclass(frozen=True)
class Trial:
    present: Evaluation
    before: date

    def without(self, subjects: Collection[str]) -> Verdict:
        setup = self.present.setup
        revisions = {s: revision for s, revision in setup.revisions.items() if s not in subjects}
        # Its readings are as they are now. The excerpts that the rules ask for are then kept.
        kept = setup.disposal.kept_readings if setup.disposal else []
        disposal = RecordsDisposed(
            before=self.before,
            positions=[],
            reason="",
            confirmation="",
            kept_readings=[*kept, *self._undisposed],
            excursion_days=self.excursion_days,
        )
        left = Setup(setup.plant_id, setup.position, revisions, (setup.position, disposal))
        try:
            then = self._outcome(self.present.of(left))
        except Unavailable:
            raise
        except Refusal as refusal:
            return Verdict([f"the rules could not be run: {refusal}"])
        now = self._now
        changes = [
            f"{name} would change"
            for name in sorted(now.results.keys() | then.results.keys())
            if not same(now.results.get(name), then.results.get(name), with_wording=True)
        ]
        verdict = Verdict(changes, excerpts=then.excerpts)
        for name in sorted(now.duties.keys() | then.duties.keys()):
            if not self._carry(now.duties.get(name), then.duties.get(name), subjects, verdict):
                changes.append(f"the calendar entry {name} would change")
        changes += (f"{subject} would be refused" for subject in _unsound(left) - self._unsound)
        return verdict

    @cached_property
    def excursion_days(self) -> dict[str, list[date]]:
        """Those that can share a semiannual period with the cut-off."""
        disposal, by_device = self.present.setup.disposal, defaultdict(list)
        earlier = disposal.excursion_days.items() if disposal else ()
        known = {*self._now.excursions, *((name, day) for name, days in earlier for day in days)}
        for device, day in sorted(known):
            if day > months_after(self.before, -7):
                by_device[device].append(day)
        return dict(by_device)

    def removable(self, subjects: list[str]) -> set[str]:
        """Of entries in time order: as many of each kind, from the oldest on, as change nothing."""
        if not self.without(everything := self._unreferenced(set(subjects))).changes:
            return everything
        chosen: set[str] = set()
        # What refers to others comes first, or it would hold them back.
        nouns = dict.fromkeys(subject.partition("/")[0] for subject in subjects)
        for noun in sorted(nouns, reverse=True):
            own = [subject for subject in subjects if subject.startswith(f"{noun}/")]
            can, cannot, count = 0, len(own) + 1, len(own)
            while cannot - can > 1:
                if self.without(self._unreferenced({*chosen, *own[:count]})).changes:
                    cannot = count
                else:
                    can = count
                count = (can + cannot) // 2
            chosen |= set(own[:can])
        return self._unreferenced(chosen)

    def _unreferenced(self, subjects: set[str]) -> set[str]:
        """Less those that a remaining entry names, and those that name one which so remains."""
        while True:
            staying = (named for s, named in self._named.items() if s not in subjects)
            held = subjects & set().union(*staying)
            held |= {s for s in subjects if self._named[s] & self._occurrences - subjects}
            if not held:
                return subjects
            subjects = subjects - held

    @cached_property
    def _named(self) -> dict[str, set[str]]:
        return {s: named_by(entry) for s, (entry, _) in self.present.setup.revisions.items()}

    @cached_property
    def _occurrences(self) -> set[str]:
        return {s for s in self._named if s.partition("/")[0] in ENTRY_CLASSES}

    @cached_property
    def _undisposed(self) -> list[KeptReadings]:
        setup = self.present.setup
        start = midnight(setup.disposal.before, setup.plant.zone) if setup.disposal else LONG_AGO
        return [KeptReadings(start=start, end=self.present.now)]

    @cached_property
    def _now(self) -> Outcome:
        return self._outcome(self.present)

    @cached_property
    def _unsound(self) -> set[str]:
        return _unsound(self.present.setup)

    def _outcome(self, evaluation: Evaluation) -> Outcome:
        setup, now, outcome = evaluation.setup, micros(evaluation.now), Outcome()
        cut, duties = setup.start_of(self.before), []
        for scope, assessment in evaluation.assessments():
            for finding in assessment.findings():
                if not ended_before(setup, finding, self.before):
                    name = f"the {finding.kind} {finding.id}, from {finding.start:%Y-%m-%d},"
                    outcome.results[name] = explained(setup, finding, None).model_dump()
                elif finding.excused is not None and finding.device and finding.operating_day:
                    outcome.excursions.append((finding.device, finding.operating_day))
            for result in assessment.calculations():
                if not is_of_time_before(result, self.before, setup):
                    outcome.results[f"the result {result.entry} of {scope}"] = result.model_dump()
            accounts = [account.model_dump() for account in assessment.accounts(cut, now)]
            outcome.results[f"what later reports say of {scope}"] = _from(self.before, accounts)
            duties += assessment.duties()
        # A filing that names no duty is a notice, which has no meaning without its time.
        outcome.duties = {
            duty.id: duty
            for duty in calendar(setup, duties, now)
            if not duty.id.startswith("filing/")
        }
        outcome.excerpts = evaluation.readings.excerpts
        return outcome

    def _carry(
        self, old: Duty | None, new: Duty | None, going: Collection[str], verdict: Verdict
    ) -> bool:
        """Whether the entry can stay on the calendar as it is."""
        if old is None or old == new:
            return old == new
        first = ReportingPeriod.parse(old.period).first if old.period else old.due
        if min(first, old.due) >= self.before or (old.entry in going and old.status in _UNDONE):
            return False
        if new and old.status == "open" and new.model_copy(update={"due": old.due}) == old:
            verdict.open_since[old.id] = old.due
        elif new is None or new.status == "before-records" or (old.done_on and new.done_on):
            verdict.duties.append(old)
        else:
            return False
        return True


def _from(day: date, account: Any) -> Any:
    """Without what tells of a `day` or `period` before this one, and without charts.

    A chart's first rolling average reaches back over the cut-off, which shifts how it is thinned.
    """

    def is_earlier(item: Any) -> bool:
        when = (item.get("period") or item.get("day")) if isinstance(item, dict) else None
        with suppress(ValueError):
            return bool(when) and ReportingPeriod.parse(str(when)).first < day
        return False

    if isinstance(account, dict):
        return {
            key: _from(day, value)
            for key, value in account.items()
            if key != "points" and not is_earlier(value)
        }
    if isinstance(account, list):
        return [_from(day, item) for item in account if not is_earlier(item)]
    return account


def _unsound(setup: Setup) -> set[str]:
    """The entries that a later import, which checks them all again, would stumble over."""

    def refused() -> Iterator[str]:
        for check in checks_of(setup):
            for subject, (entry, _) in setup.revisions.items():
                if not entry.void and any(remark.refuses for remark in check(setup, entry)):
                    yield subject

    return set(refused())
