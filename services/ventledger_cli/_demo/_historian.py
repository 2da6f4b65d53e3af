"""Simulated readings: noise around a usual value, with a few upsets."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np

from ventledger_contracts.times import zone_named

ZONE = zone_named("America/Chicago")
Upset = tuple[str, str, str, float | str]
"""A tag, from, to, and the number or historian text that stands in between."""


class Signal(NamedTuple):
    usual: float
    noise: float = 0
    daily_swing: float = 0
    drift: float = 0
    decimals: int = 0


class Historian:
    """Times are on the plant's clock, and in 2026 unless they say otherwise."""

    def __init__(
        self, first: str, end: str, minutes: int, signals: Mapping[str, Signal], seed: int
    ) -> None:
        self._start, self._step = _instant(first), timedelta(minutes=minutes)
        self._signals, self._count = signals, self.row(end)
        # RandomState's stream is frozen, so every release simulates the same readings.
        self.random = np.random.RandomState(seed)
        count, per_day = self._count, timedelta(days=1) // self._step
        step, half_day = np.arange(count), per_day // 2
        self.values = {}
        for tag, (usual, noise, swing, drift, _) in signals.items():
            window = np.ones(half_day) / half_day**0.5
            wander = np.convolve(self.random.normal(size=count + half_day - 1), window, "valid")
            daily = swing * np.sin(2 * np.pi * (step / per_day - 0.4))
            jitter = noise * (0.6 * self.random.normal(size=count) + 0.7 * wander)
            self.values[tag] = usual + jitter + daily + drift * step / count

    def row(self, stamp: str) -> int:
        return (_instant(stamp) - self._start) // self._step

    def export(self, upsets: Iterable[Upset]) -> str:
        def written(tag: str, values: np.ndarray) -> list[str]:
            return [f"{value:.{self._signals[tag].decimals}f}" for value in values.tolist()]

        columns = {tag: written(tag, values) for tag, values in self.values.items()}
        for tag, first, last, instead in upsets:
            rows = slice(self.row(first), self.row(last))
            values = self.values[tag][rows]
            if isinstance(instead, str) or instead in (0, 1):
                columns[tag][rows] = [str(instead)] * len(values)
            else:
                columns[tag][rows] = written(tag, values - values.mean() + instead)
        stamps = (
            f"{(self._start + index * self._step).astimezone(ZONE):%Y-%m-%d %H:%M}"
            for index in range(self._count)
        )
        lines = map(",".join, zip(stamps, *columns.values(), strict=True))
        return "\n".join([",".join(["Timestamp", *columns]), *lines, ""])


def _instant(stamp: str) -> datetime:
    stamp = f"2026-{stamp}" if stamp[2] == "-" else stamp
    return datetime.fromisoformat(stamp).replace(tzinfo=ZONE).astimezone(UTC)
