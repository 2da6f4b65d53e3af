"""What a monitor recorded: from the weekly summaries, or from the readings of a short span."""

import math
from datetime import datetime
from functools import cached_property

import numpy as np

from ventledger_calculations._readings import StoredReadings
from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import MONITOR_PERIODS
from ventledger_contracts.trends import TrendBucket, TrendReading
from ventledger_rules import Setup, spans_of
from ventledger_series import (
    DAY,
    HOUR,
    MINUTE,
    QUARTER,
    SECOND,
    Series,
    Spans,
    Times,
    View,
    extremes,
    moment,
)

_LONGEST_DECODED = 14 * DAY + HOUR
_MOST_BUCKETS = 400
_MOST_READINGS = 500
_WIDTHS = [
    *(count * SECOND for count in (1, 5, 15, 30)),
    *(count * MINUTE for count in (1, 2, 5, 10, 15, 30)),
    *(count * HOUR for count in (1, 2, 3, 4, 6, 8, 12)),
]


class Record:
    def __init__(
        self,
        setup: Setup,
        stored: StoredReadings,
        monitor: Monitor,
        view: View,
        start: int,
        end: int,
    ) -> None:
        self._setup, self._stored, self._view = setup, stored, view
        self._start, self._end, self._zone = start, end, setup.plant.zone
        self._now, self._is_long = stored.clock.now, end - start > _LONGEST_DECODED
        self._interval = _interval_of(monitor)
        self._outline = stored.outline(view, start - self._interval, end + self._interval)
        least = -((start - end) // _MOST_BUCKETS)
        self._width = next((w for w in _WIDTHS if w >= least), least + -least % DAY)
        self.bucket_seconds = self._width // SECOND

    @staticmethod
    def widened(start: int, end: int) -> tuple[int, int]:
        """Summaries keep the extremes of whole hours."""
        if end - start > _LONGEST_DECODED:
            return start - start % HOUR, end + -end % HOUR
        return start, end

    @property
    def gaps(self) -> Spans:
        """A plant has none before its records begin."""
        return self._empty.within(self._setup.start_of(self._setup.plant.records_from), self._end)

    @cached_property
    def _empty(self) -> Spans:
        """Whole intervals without data, up to the one under way."""
        step = min(self._interval, HOUR)
        past = Spans([(self._start - self._interval, self._now // step * step)])
        empty = past - self._outline.with_data(by_hour=step == HOUR)
        long_enough = Spans(span for span in empty if span[1] - span[0] >= self._interval)
        return long_enough.within(self._start, self._end)

    @property
    def invalid(self) -> Spans:
        return self._outline.invalid.within(self._start, self._end)

    def buckets(self) -> list[TrendBucket]:
        edges = self._edges()
        if self._is_long:
            lows, highs = self._outline.extremes(edges)
        else:
            lows, highs = extremes(self._series, self._view, edges)
        # A value is not yet known to hold in the future.
        shown = ~np.isnan(lows) & (edges[:-1] <= (self._now if self._view.hold else self._end))
        times = [moment(edge, self._zone) for edge in edges.tolist()]
        return [
            TrendBucket(start=times[index], end=times[index + 1], low=low, high=high)
            for index, low, high in zip(
                np.flatnonzero(shown).tolist(),
                lows[shown].tolist(),
                highs[shown].tolist(),
                strict=True,
            )
        ]

    def readings(self) -> list[TrendReading] | None:
        if self._is_long:
            return None
        series, view = self._series, self._view
        untils = np.minimum(view.held_until(series), np.append(series.times[1:], self._end))
        untils = np.maximum(untils.clip(max=self._now), series.times)
        shown = (series.times >= self._start) | (untils > self._start)
        if shown.sum() > _MOST_READINGS:
            return None
        series, untils = series.take(shown), untils[shown]
        labels = [series.labels[code] for code in series.codes]
        periods = self._setup.periods(tags=[view.tag])
        for kind in MONITOR_PERIODS:
            spans = spans_of(period for period in periods if period.kind == kind)
            for index in np.flatnonzero(spans.hold(series.times) & series.good):
                labels[index] = labels[index]._replace(quality=kind)
        return [
            TrendReading(
                time=moment(time, self._zone),
                value=None if math.isnan(value) else value,
                quality=label.quality,
                text=label.text,
                held_until=moment(until, self._zone) if until > time else None,
            )
            for time, value, label, until in zip(
                series.times.tolist(), series.values.tolist(), labels, untils.tolist(), strict=True
            )
        ]

    def latest_reading(self) -> datetime | None:
        time = self._stored.latest(self._view)
        return None if time is None else moment(time, self._zone)

    @cached_property
    def _series(self) -> Series:
        return self._stored.series(self._view, self._start - self._view.hold, self._end)

    def _edges(self) -> Times:
        """Even, but cut at the present and, unless they are too many to see, around gaps."""
        step = HOUR if self._is_long else SECOND
        cuts = [self._now + step - self._now % step]
        if len(gaps := list(self._empty)) <= _MOST_BUCKETS:
            inner = ((start + -start % step, end - end % step) for start, end in gaps)
            cuts += (edge for span in Spans(inner) for edge in span)
        inside = [cut for cut in cuts if self._start < cut < self._end]
        return np.union1d(np.arange(self._start, self._end, self._width), [*inside, self._end])


def _interval_of(monitor: Monitor) -> int:
    """How often it must record: a flow indicator hourly; others each 15 minutes."""
    if monitor.measured_every:
        return round(monitor.measured_every.to("s")) * SECOND
    return HOUR if monitor.parameter == "vent-flow" else QUARTER
