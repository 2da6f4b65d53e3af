"""Finds the entries near a time, among years of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable
from itertools import accumulate
from typing import Generic, TypeVar

_T = TypeVar("_T")


class ByTime(Generic[_T]):
    """Both ends of a span count here, so that an instant is found; the caller narrows it.

    >>> spans = ByTime([(0, 90), (10, 20), (30, 30), (40, 50)], lambda span: span)
    >>> spans.touching(25, 40)
    [(0, 90), (30, 30), (40, 50)]
    """

    def __init__(self, items: Iterable[_T], span_of: Callable[[_T], tuple[int, int]]) -> None:
        self._spans = sorted(((*span_of(item), item) for item in items), key=lambda row: row[0])
        self._starts = [start for start, _, _ in self._spans]
        self._reach = list(accumulate((end for _, end, _ in self._spans), max))

    def touching(self, start: int, end: int) -> list[_T]:
        near = self._spans[bisect_left(self._reach, start) : bisect_right(self._starts, end)]
        return [item for _, last, item in near if last >= start]
