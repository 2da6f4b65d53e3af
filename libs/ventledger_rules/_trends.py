"""A trend's values: thinned for a chart, and whole for an explanation."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil

import numpy as np
from pydantic import Field, InstanceOf

from ventledger_contracts.document import ChartPoints
from ventledger_contracts.results import Trend
from ventledger_series import HOUR, SECOND, Times, Values, micros, moment

_MOST_POINTS = 200


@dataclass(frozen=True)
class _Averages:
    starts: Times = field(compare=False)
    ends: Times = field(compare=False)
    values: Values = field(compare=False)


class _Thinned(ChartPoints):
    """It remembers what it was thinned from, which no statement holds."""

    whole: InstanceOf[_Averages] = Field(exclude=True, repr=False)


def chart_points(starts: Times, ends: Times, values: Values) -> ChartPoints | None:
    """Thinned so that no spike is lost: each point keeps its slice's lowest and highest."""
    if np.isnan(values).all():
        return None
    points = _sliced(starts, ends, values, ceil(len(values) / _MOST_POINTS))
    if len(values) <= _MOST_POINTS:
        return points
    return _Thinned(**dict(points), whole=_Averages(starts, ends, values))


def averages_of(trend: Trend) -> Iterator[tuple[int, int, float]]:
    """Each value that the rule judged, with the time that it covers, however long the trend."""
    if (points := trend.points) is None:
        return
    if isinstance(points, _Thinned):
        points = _sliced(points.whole.starts, points.whole.ends, points.whole.values, 1)
    origin = micros(points.origin)
    for first, last, value in zip(points.starts, points.ends, points.lows, strict=True):
        start, end = origin + round(first * SECOND), origin + round(last * SECOND)
        # A trend has a rolling average at its middle hour.
        inset = HOUR if trend.averaged == "three-hour" and end - start == HOUR else 0
        yield start - inset, end + inset, value


def _sliced(starts: Times, ends: Times, values: Values, size: int) -> ChartPoints:
    firsts = np.arange(0, len(values), size)
    lasts = np.append(firsts[1:], len(values)) - 1
    lows, highs = np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)
    shown = ~np.isnan(lows)
    return ChartPoints(
        origin=moment(starts[0]),
        starts=((starts[firsts[shown]] - starts[0]) / SECOND).tolist(),
        ends=((ends[lasts[shown]] - starts[0]) / SECOND).tolist(),
        lows=_to_seven_digits(lows[shown]),
        highs=_to_seven_digits(highs[shown]),
    )


def _to_seven_digits(values: Values) -> list[float]:
    return list(map(float, ("%.7g " * len(values) % tuple(values.tolist())).split()))
