"""Sets of time. Every span includes its start and excludes its end."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

import numpy as np

from ventledger_contracts.times import local
from ventledger_series._series import Mask, Times

SECOND = 1_000_000
MINUTE = 60 * SECOND
QUARTER = 15 * MINUTE
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEK = 7 * DAY
"""Readings are stored and summarised by the weeks since 1970, which start on a Thursday in UTC."""
FOREVER = 2**62
"""The end of a span that has not ended."""

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def micros(moment: datetime | None) -> int:
    """Microseconds since 1970; no moment is an end that has not come."""
    return FOREVER if moment is None else (moment - _EPOCH) // _MICROSECOND


def moment(time: int, zone: tzinfo = UTC) -> datetime:
    in_utc = _EPOCH + int(time) * _MICROSECOND
    return in_utc if zone is UTC else local(in_utc, zone)


class Spans:
    """Spans that overlap or touch are one.

    >>> list(Spans([(0, 5), (5, 9)]) - Spans([(2, 3)]))
    [(0, 2), (3, 9)]
    """

    def __init__(self, spans: Iterable[tuple[int, int]] = ()) -> None:
        self._edges: list[int] = []
        for start, end in sorted(spans):
            if start >= end:
                continue
            if self._edges and start <= self._edges[-1]:
                self._edges[-1] = max(self._edges[-1], int(end))
            else:
                self._edges += (int(start), int(end))

    @classmethod
    def where(cls, starts: Times, ends: Times, chosen: Mask) -> "Spans":
        """The chosen ones of many spans whose starts and ends are both in order."""
        starts, ends = starts[chosen], ends[chosen]
        if not len(starts):
            return cls()
        apart = starts[1:] > ends[:-1]
        firsts, lasts = starts[np.append(True, apart)], ends[np.append(apart, True)]
        return cls(zip(firsts.tolist(), lasts.tolist(), strict=True))

    def __iter__(self) -> Iterator[tuple[int, int]]:
        return zip(self._edges[::2], self._edges[1::2], strict=True)

    def __bool__(self) -> bool:
        return bool(self._edges)

    def __repr__(self) -> str:
        return f"Spans({list(self)})"

    def __or__(self, other: "Spans") -> "Spans":
        return Spans([*self, *other])

    def __and__(self, other: "Spans") -> "Spans":
        return Spans(piece for start, end in other for piece in self.within(start, end))

    def __invert__(self) -> "Spans":
        edges = [-FOREVER, *self._edges, FOREVER]
        return Spans(zip(edges[::2], edges[1::2], strict=True))

    def __sub__(self, other: "Spans") -> "Spans":
        return self & ~other

    def within(self, start: int, end: int) -> "Spans":
        first, last = bisect_right(self._edges, start), bisect_left(self._edges, end)
        edges = self._edges[first - first % 2 : last + last % 2]
        pairs = zip(edges[::2], edges[1::2], strict=True)
        return Spans((max(a, start), min(b, end)) for a, b in pairs)

    def whole_quarters(self) -> "Spans":
        """Widened to the clock quarter-hours that it touches."""
        return Spans((start - start % QUARTER, end + -end % QUARTER) for start, end in self)

    @property
    def hours(self) -> float:
        return sum(end - start for start, end in self) / HOUR

    def outline(self, start: int, end: int) -> tuple[int, ...]:
        """Whether it holds `start`, then its edges up to `end`: quicker than `within`."""
        first = bisect_right(self._edges, start)
        return first % 2, *self._edges[first : bisect_left(self._edges, end)]

    def next_edges(self, times: Times) -> Times:
        """The first start or end after each time."""
        edges = np.array([*self._edges, FOREVER], np.int64)
        return edges[edges.searchsorted(times, "right")]

    def hold(self, times: Times) -> Mask:
        """Which of the times, which are in order, lie inside."""
        return _marked(len(times), times.searchsorted(self._starts), times.searchsorted(self._ends))

    def cover(self, starts: Times, ends: Times) -> Mask:
        """Which of the given spans, whose starts and ends are in order, lie wholly inside."""
        firsts, lasts = starts.searchsorted(self._starts), ends.searchsorted(self._ends, "right")
        return _marked(len(starts), firsts, lasts)

    def overlap(self, starts: Times, ends: Times) -> Mask:
        """Which of the given spans, whose starts and ends are in order, lie partly inside."""
        firsts, lasts = ends.searchsorted(self._starts, "right"), starts.searchsorted(self._ends)
        return _marked(len(starts), firsts, lasts)

    @cached_property
    def _starts(self) -> Times:
        return np.array(self._edges[::2], np.int64)

    @cached_property
    def _ends(self) -> Times:
        return np.array(self._edges[1::2], np.int64)


def _marked(length: int, firsts: Times, lasts: Times) -> Mask:
    mask = np.zeros(length, bool)
    # Of years of spans, few reach a given week.
    reach = firsts < lasts
    for first, last in zip(firsts[reach].tolist(), lasts[reach].tolist(), strict=True):
        mask[first:last] = True
    return mask
