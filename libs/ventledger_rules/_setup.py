"""A plant as its entries describe it: the latest revision of each."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple, TypeVar, cast

from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_contracts.errors import NotFound
from ventledger_contracts.events import ReportSubmitted
from ventledger_contracts.ledger import Event
from ventledger_contracts.life_cycle import Coverage
from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import (
    Device,
    Entry,
    Explanation,
    Filing,
    Lasting,
    Period,
    Plant,
    Source,
)
from ventledger_contracts.results import Span
from ventledger_contracts.retention import RecordsDisposed
from ventledger_contracts.times import ReportingPeriod, midnight, months_after
from ventledger_rules.engine import ByTime
from ventledger_series import FOREVER, Spans, micros, moment

_E = TypeVar("_E", bound=Entry)
_T = TypeVar("_T")
# The keys that date an entry: each with its length in months, 0 for a day, or None for good.
_DATED_BY = {"month": 1, "date": 0, "effective": None, "start": None, "startup": None}


class Revision(NamedTuple):
    """`event` is None for an entry that is being checked before it is recorded."""

    entry: Entry
    event: Event | None = None


class Submission(NamedTuple):
    report: ReportSubmitted
    position: int


def spans_of(entries: Iterable[Lasting]) -> Spans:
    return Spans((micros(entry.start), micros(entry.end)) for entry in entries)


class Setup:
    """Never changed once made. Void entries are in `revisions` and nowhere else.

    `disposed` is the ledger's last disposal and its position, which may lie after `position`:
    what it erased is missing from the set-up of any moment.
    """

    def __init__(
        self,
        plant_id: str,
        position: int = 0,
        revisions: Mapping[str, Revision] | None = None,
        disposed: tuple[int, RecordsDisposed | None] = (0, None),
    ) -> None:
        self.plant_id = plant_id
        self.position = position
        self.revisions = dict(revisions or {})
        self.submissions: Mapping[int, Submission] = {}
        self.disposed_at, self.disposal = self.disposed = disposed
        self._derived: dict[Callable[[Setup], Any], Any] = {}

    def after(self, events: Iterable[Event], position: int) -> "Setup":
        revisions, submissions = [], dict(self.submissions)
        for event in events:
            if event.type == ReportSubmitted.event_type:
                report = event.read(ReportSubmitted)
                submissions[report.request] = Submission(report, event.position)
            else:
                revisions.append(Revision(event.read(ENTRY_TYPES[event.type]), event))
        later = self.revised(revisions) if revisions else copy(self)
        later.position, later.submissions = position, submissions
        return later

    def revised(self, revisions: Iterable[Revision]) -> "Setup":
        changed = {revision.entry.subject: revision for revision in revisions}
        later = Setup(self.plant_id, self.position, self.revisions | changed, self.disposed)
        later.submissions = self.submissions
        return later

    def all(self, kind: type[_E]) -> list[_E]:
        """In the order of their ids, so that no result depends on the order of recording."""
        return cast(list[_E], self._by_kind.get(kind, []))

    def get(self, kind: type[_E], entry_id: str | None) -> _E | None:
        revision = self.revisions.get(f"{kind.noun()}/{entry_id}") if entry_id else None
        return cast(_E, revision.entry) if revision and not revision.entry.void else None

    def periods(
        self,
        *,
        sources: Iterable[str | None] = (),
        devices: Iterable[str | None] = (),
        tags: Iterable[str | None] = (),
        near: tuple[int, int] = (-FOREVER, FOREVER),
    ) -> list[Period]:
        """Those that name any of these and overlap or touch `near`, in the order of their ids."""
        named = {
            *product(["source"], sources),
            *product(["device"], devices),
            *product(["tag"], tags),
        }
        indexes = (self._periods[name] for name in named if name in self._periods)
        found = (period for index in indexes for period in index.touching(*near))
        return sorted(found, key=lambda period: period.id)

    def explanations(self, start: int, end: int) -> list[Explanation]:
        """Those that overlap or touch the span, in the order of their ids."""
        return sorted(self._explanations.touching(start, end), key=lambda each: each.id)

    def derived(self, make: Callable[["Setup"], _T]) -> _T:
        """What depends on the entries alone, worked out once until one of them changes."""
        if make not in self._derived:
            self._derived[make] = make(self)
        return cast(_T, self._derived[make])

    def record_of(self, subject: str) -> int | None:
        event = self.revisions[subject].event
        return event.position if event else None

    @cached_property
    def plant(self) -> Plant:
        """After a disposal, its records start at the cut-off."""
        plant = self.stated_plant
        if self.disposal and self.disposal.before > plant.records_from:
            return plant.model_copy(update={"records_from": self.disposal.before})
        return plant

    @property
    def stated_plant(self) -> Plant:
        if plant := self.get(Plant, self.plant_id):
            return plant
        raise NotFound(f"there is no plant {self.plant_id!r}; import its plant file first")

    @cached_property
    def changed_at(self) -> int:
        """The position of the last entry."""
        return max((event.position for _, event in self.revisions.values() if event), default=0)

    @cached_property
    def rules(self) -> list[str]:
        """Those that have an entry."""
        return sorted({kind.subpart for kind in self._by_kind} - {""})

    @cached_property
    def monitors(self) -> dict[str, Monitor]:
        owners: list[Device | Source] = [*self.all(Device), *self.all(Source)]
        return {monitor.tag: monitor for owner in owners for monitor in owner.monitors}

    @cached_property
    def units(self) -> dict[str, str | None]:
        return {tag: monitor.unit for tag, monitor in self.monitors.items()}

    def monitor_named(self, name: str) -> Monitor | None:
        """By its tag or an alias."""
        return self.monitors.get(name) or self._aliased.get(name)

    def standing(self, subject: str) -> Entry | None:
        revision = self.revisions.get(subject)
        return revision.entry if revision and not revision.entry.void else None

    @property
    def standing_submissions(self) -> list[ReportSubmitted]:
        """Those that no amendment has replaced."""
        amended = {each.report.amends for each in self.submissions.values()}
        return [each.report for name, each in self.submissions.items() if name not in amended]

    @property
    def periodic_submissions(self) -> list[tuple[ReportSubmitted, Coverage]]:
        return [
            (r, r.covers) for r in self.standing_submissions if r.covers and r.covers.is_periodic
        ]

    def extent(self, entry: Entry) -> tuple[int, int]:
        """The time that an entry is about; all time, for one that has none."""
        start, end = entry.occurred()
        if start is not None:
            return micros(start), micros(end) if isinstance(entry, Lasting) else micros(start) + 1
        if days := entry.first_and_last_day():
            return self.start_of(days[0]), self.start_of(days[1] + timedelta(days=1))
        for key, months in _DATED_BY.items():
            if isinstance(day := getattr(entry, key, None), date):
                first = micros(day) if isinstance(day, datetime) else self.start_of(day)
                following = months_after(day, months) if months else day + timedelta(days=1)
                return first, self.start_of(following) if months is not None else FOREVER
        return -FOREVER, FOREVER

    def alters(self, old: Entry | None, new: Entry, covers: Coverage) -> bool:
        """Whether a dated entry, or its revision, says something else of what a report covers."""
        bounds = micros(covers.start), micros(covers.end)

        def inside(entry: Entry | None) -> object:
            if entry is None or entry.void or isinstance(entry, Filing):
                return None
            first, last = self.extent(entry)
            if isinstance(entry, Explanation) and entry.end is None:
                last = first + 1
            named = {name for key in entry.references() for name in entry.named(key)}
            is_ours = not named or not named.isdisjoint(covers.names)
            is_lasting = last >= FOREVER and not isinstance(entry, Lasting)
            # What only takes effect on a day is about the period in which it does.
            spans = Spans([(first, first + 1 if is_lasting else last)]).within(*bounds)
            if not (spans and is_ours):
                return None
            # A plant's entry has no rows, and may be revised because its zone cannot be used.
            rows = None if isinstance(entry, Plant) else entry.rows_during(self.days_of(covers))
            if rows is not None:
                return rows or None
            return list(spans), entry.model_dump(exclude={"revision_reason", "start", "end"})

        return inside(old) != inside(new)

    def days_of(self, covers: Coverage) -> ReportingPeriod:
        start, end = micros(covers.start), micros(covers.end)
        return ReportingPeriod(self.day_of(start), self.day_of(max(start, end - 1)))

    def start_of(self, day: date) -> int:
        return micros(midnight(day, self.plant.zone))

    def day_of(self, time: int) -> date:
        return moment(time, self.plant.zone).date()

    def described(self, spans: Spans) -> list[Span]:
        zone = self.plant.zone
        return [Span(start=moment(start, zone), end=moment(end, zone)) for start, end in spans]

    @cached_property
    def recorded(self) -> Spans:
        """The time that is evaluated."""
        return Spans([(self.start_of(self.plant.records_from), FOREVER)])

    @cached_property
    def _aliased(self) -> dict[str, Monitor]:
        return {alias: monitor for monitor in self.monitors.values() for alias in monitor.aliases}

    @cached_property
    def _periods(self) -> dict[tuple[str, str | None], ByTime[Period]]:
        by_name: dict[tuple[str, str | None], list[Period]] = defaultdict(list)
        for period in self.all(Period):
            key = "tag" if period.tag else "source" if period.source else "device"
            by_name[key, getattr(period, key)].append(period)
        return {
            name: ByTime(periods, lambda period: (micros(period.start), micros(period.end)))
            for name, periods in by_name.items()
        }

    @cached_property
    def _explanations(self) -> ByTime[Explanation]:
        return ByTime(self.all(Explanation), lambda e: (micros(e.start), micros(e.end or e.start)))

    @cached_property
    def _by_kind(self) -> dict[type[Entry], list[Entry]]:
        by_kind = defaultdict(list)
        for subject in sorted(self.revisions):
            if not (entry := self.revisions[subject].entry).void:
                by_kind[type(entry)].append(entry)
                if isinstance(entry, Source):
                    by_kind[Source].append(entry)
        return dict(by_kind)
