"""Gives the rules their readings, decoding only the weeks that something has touched."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from functools import cached_property
from operator import itemgetter
from typing import Any
from weakref import WeakValueDictionary

from sqlalchemy import Connection, bindparam, select

from ventledger_bus import Bus
from ventledger_calculations._tables import excerpts, summaries, weeks
from ventledger_calculations._weeks import Weeks
from ventledger_rules import Setup, has_readings
from ventledger_series import (
    FOREVER,
    QUARTER,
    WEEK,
    Clock,
    Outline,
    Series,
    Summary,
    View,
    counting_readings,
    decode,
    encode,
    joined,
    sole_frames,
    summarise_frame,
    summarise_week,
)
from ventledger_service import checked, put

_ROWS_AT_ONCE = 2500
_OF_TAG = (
    weeks.c.plant == bindparam("plant"),
    weeks.c.tag == bindparam("tag"),
    weeks.c.week.between(bindparam("first"), bindparam("last")),
)
_OF_VIEW = (
    summaries.c.plant == bindparam("plant"),
    summaries.c.tag == bindparam("tag"),
    summaries.c.view == bindparam("view"),
    summaries.c.week.between(bindparam("first"), bindparam("last")),
)
_POSITIONS = select(weeks).where(*_OF_TAG)
_KEYS = select(summaries.c.week, summaries.c.key).where(*_OF_VIEW)
_SUMMARIES = select(summaries).where(*_OF_VIEW)


class StoredReadings:
    """The readings after `setup.position` records, up to `now`.

    A stored summary is used only if its key shows that it was made from the same events and
    periods, so nothing ever has to be marked as stale.
    """

    def __init__(self, bus: Bus, connection: Connection, setup: Setup, now: int) -> None:
        self._connection, self._setup, self._now = connection, setup, now
        self._plant, self._weeks = setup.plant_id, Weeks(bus, connection, setup)
        self._summaries: WeakValueDictionary[str, Summary] = WeakValueDictionary()
        self._prepared: dict[tuple[str, str], str] = {}
        self.excerpts: set[tuple[int, int]] = set()
        """The spans whose readings a rule has asked for."""

    @cached_property
    def clock(self) -> Clock:
        plant = self._setup.plant
        return Clock(self._setup.start_of(plant.records_from), self._now, plant.zone)

    def prepare(self, views: Iterable[View]) -> None:
        """Bring the stored summaries up to date, a week at a time."""
        fresh = {(view.name, view.tag): view for view in views}
        fresh = {name: v for name, v in fresh.items() if self._prepared.get(name) != repr(v)}
        self._prepared |= {name: repr(view) for name, view in fresh.items()}
        if fresh:
            self._summarise(fresh.values(), *self._span)

    def _summarise(self, views: Iterable[View], first: int, last: int) -> None:
        stale: dict[int, list[View]] = defaultdict(list)
        keys = {}
        for view in views:
            for week, key in self._stale_weeks(view, first, last):
                stale[week].append(view)
                keys[week, view.tag, view.name] = key
        rows: list[dict[str, Any]] = []
        for week, wanted in sorted(stale.items()):
            for view, summary in self._summarised(week, wanted, stale):
                row = {"plant": self._plant, "tag": view.tag, "view": view.name, "week": week}
                rows.append(row | {"key": keys[week, view.tag, view.name], "summary": summary})
            if len(rows) >= _ROWS_AT_ONCE:
                self._store(rows)
        self._store(rows)

    def _summarised(
        self, week: int, views: list[View], later: Collection[int]
    ) -> Iterator[tuple[View, bytes]]:
        held = {view.tag: view.unit for view in views if view.hold}
        before = dict(self._weeks.counting(week - 1, held)) if held else {}
        batches = self._weeks.batches(week, later)
        frames = sole_frames(batches, {view.tag: view.unit for view in views}, WEEK // QUARTER)
        of_tag = defaultdict(list)
        for view in views:
            if (frame := frames.get(view.tag)) and (plain := summarise_frame(frame, view, week)):
                yield view, plain
            else:
                of_tag[view.tag].append(view)
        units = {tag: wanted[0].unit for tag, wanted in of_tag.items()}
        for tag, own in counting_readings(batches, units, week * WEEK, (week + 1) * WEEK):
            series = joined([before[tag], own]) if tag in held else own
            yield from ((view, summarise_week(series, view, week)) for view in of_tag[tag])

    def _store(self, rows: list[dict[str, Any]]) -> None:
        """In the table's order, so that each of its pages is written once."""
        put(self._connection, summaries, sorted(rows, key=itemgetter("tag", "view")))
        rows.clear()

    def summary(self, view: View) -> Summary:
        if (summary := self._summaries.get(name := repr(view))) is None:
            self.prepare([view])
            summary = Summary(self._stored(view, *self._span), self.clock, is_held=view.hold > 0)
            self._summaries[name] = summary
        return summary

    def valid(self, view: View, start: int, end: int) -> Series:
        self.excerpts.add((start - view.hold, end))
        # What is left of a span that was disposed of would make a false average.
        if not has_readings(self._setup, view.tag, start - view.hold, end):
            return Series.of([], [])
        series = self._excerpt(view, start, end)
        # A value is not yet known to hold in the future.
        return series.between(start, self._now + 1) if view.hold else series

    def outline(self, view: View, start: int, end: int) -> Outline:
        """Of the weeks of a span, which may lie before `records_from`."""
        span = start // WEEK, end // WEEK
        self._summarise([view], *span)
        return Outline(self._stored(view, *span))

    def series(self, view: View, start: int, end: int) -> Series:
        """Every reading that counts in a short span, valid or not."""
        weeks = self._touched(view, start // WEEK, (end - 1) // WEEK)
        return joined([self._week(view, week) for week in weeks]).between(start, end)

    def latest(self, view: View) -> int | None:
        """The time of the tag's last reading."""
        weeks = reversed(self._touched(view, -FOREVER // WEEK, FOREVER // WEEK))
        return next((int(s.times[-1]) for week in weeks if len(s := self._week(view, week))), None)

    def _touched(self, view: View, first: int, last: int) -> list[int]:
        return sorted(self._positions(view, first, last))

    def _positions(self, view: View, first: int, last: int) -> dict[int, int]:
        rows = checked(self._connection, _POSITIONS, self._of(view, first, last))
        return {row.week: row.position for row in rows}

    def _stored(self, view: View, first: int, last: int) -> dict[int, bytes]:
        rows = checked(self._connection, _SUMMARIES, self._of(view, first, last))
        return {row.week: row.summary for row in rows}

    def _week(self, view: View, week: int) -> Series:
        return dict(self._weeks.counting(week, {view.tag: view.unit}))[view.tag]

    def _excerpt(self, view: View, start: int, end: int) -> Series:
        first, last = (start - view.hold) // WEEK, (end - 1) // WEEK
        if not (position := max(self._positions(view, first, last).values(), default=0)):
            return Series.of([], [])
        row = {"plant": self._plant, "tag": view.tag, "first": start, "last": end - 1}
        key = f"{min(position, self._setup.position)} {view.key(start, end)}"
        if stored := checked(self._connection, select(excerpts).filter_by(key=key, **row)):
            return decode(stored[0].series)
        series = view.valid(self.series(view, start - view.hold, end), start, end)
        put(self._connection, excerpts, [row | {"key": key, "series": encode(series)}])
        return series

    @cached_property
    def _span(self) -> tuple[int, int]:
        return int(self.clock.quarters[0]) // WEEK, int(self.clock.quarters[-1]) // WEEK

    def _of(self, view: View, first: int, last: int) -> dict[str, str | int]:
        return {
            "plant": self._plant,
            "tag": view.tag,
            "view": view.name,
            "first": first,
            "last": last,
        }

    def _stale_weeks(self, view: View, first: int, last: int) -> Iterator[tuple[int, str]]:
        """Each with the key that its summary should have."""
        positions = self._positions(view, first - 1, last)
        stored = dict(self._connection.execute(_KEYS, self._of(view, first - 1, last)).all())
        # A hold is at most a week long, so a value reaches no further than the next week.
        reach = (0, 1) if view.hold else (0,)
        weeks = {week + later for week in positions for later in reach} | stored.keys()
        seen, upto = view.week_keys(first, last), self._setup.position
        for week in weeks - {first - 1, last + 1}:
            newest = max(positions.get(week - later, 0) for later in reach)
            if (key := f"{min(newest, upto)} {seen[week - first]}") != stored.get(week):
                yield week, key
