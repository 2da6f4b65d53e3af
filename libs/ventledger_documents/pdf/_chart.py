"""A trend over time, with its limits and the spans that need attention."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo
from typing import NamedTuple, TypeVar

import numpy as np

from ventledger_contracts.document import Chart, ChartPoints
from ventledger_contracts.times import zone_named
from ventledger_documents.pdf._fonts import printable, width_of
from ventledger_documents.pdf._ink import Ink, Shape, Strip, Text, aligned, box, leading_in, rule
from ventledger_documents.pdf._rows import Cell, caption, row
from ventledger_documents.pdf._style import (
    ACCENT,
    BLACK,
    GREY,
    HAIRLINE,
    LABEL,
    MID_ACCENT,
    SILVER,
    SMALL,
    WHITE,
    WIDTH,
    Style,
)
from ventledger_documents.pdf._symbols import (
    LIMIT_DASH,
    MARK_KINDS,
    Symbol,
    dashes,
    dot,
    legend,
    swatch,
    trace,
)
from ventledger_documents.pdf._ticks import Tick, number, time_ticks, value_ticks
from ventledger_series import Values

_Numbers = TypeVar("_Numbers", float, Values)
_HEIGHT = 130
_HEIGHT_WITHOUT_VALUES = 60
_LANE = 7
_NARROWEST_SPAN = 1.5
_LIMIT_LABEL = Style(7.5, "Semibold")


class _Span(NamedTuple):
    """POSIX times, with the values between them."""

    start: float
    end: float
    low: float
    high: float


@dataclass(frozen=True)
class _Plot:
    left: float
    right: float
    top: float
    bottom: float
    shown: _Span

    def x(self, at: float) -> float:
        return self.xs(min(max(at, self.shown.start), self.shown.end))

    def xs(self, at: _Numbers) -> _Numbers:
        """Of times that are shown."""
        part = (at - self.shown.start) / (self.shown.end - self.shown.start)
        return self.left + part * (self.right - self.left)

    def y(self, value: _Numbers) -> _Numbers:
        # Halved, so that a historian's largest-float marker cannot overflow.
        part = (value / 2 - self.shown.low / 2) / (self.shown.high / 2 - self.shown.low / 2)
        return self.bottom - part * (self.bottom - self.top)

    def across(self, start: float, end: float) -> tuple[float, float]:
        """The edges of a span, widened if it would be too thin to see."""
        left, right = self.x(start), self.x(end)
        extra = max(_NARROWEST_SPAN - (right - left), 0) / 2
        return left - extra, right + extra


def chart(block: Chart) -> list[Strip]:
    zone = zone_named(block.timezone)
    start, end = sorted((_posix(block.start, zone), _posix(block.end, zone)))
    if end - start < 120:
        start, end = start - 1800, end + 1800

    def within(first: datetime, last: datetime) -> tuple[float, float] | None:
        a, b = _posix(first, zone), _posix(last, zone)
        return (a, b) if (a < end and b > start) or start <= a <= b <= end else None

    points = _shown_points(block.points, zone, start, end)
    count, lows, highs = len(points), points[:, 2], points[:, 3]
    limits = _merged(
        [_Span(*t, x.value, x.value) for x in block.limits if (t := within(x.start, x.end))]
    )
    marks = [(m.kind, *t, m.value) for m in block.marks if (t := within(m.start, m.end))]
    kinds = [kind for kind in MARK_KINDS if any(mark[0] == kind for mark in marks)]

    values = [limit.low for limit in limits]
    values += [float(lows.min()), float(highs.max())] if count else []
    values += [value for *_, value in marks if value is not None]
    ticks = value_ticks(values) if values else [Tick(0, ""), Tick(1, "")]
    left = max(30, *(width_of(tick.label, SMALL) + 6 for tick in ticks))
    shown = _Span(start, end, ticks[0].at, ticks[-1].at)
    lanes = [kind for kind in kinds if any(m[0] == kind and m[3] is None for m in marks)]
    height = _HEIGHT if values else _HEIGHT_WITHOUT_VALUES
    plot = _Plot(left, WIDTH - 9, 4 + _LANE * len(lanes), height, shown)

    bands, symbols = _marks(plot, marks, lanes)
    labels, unlabelled = _limit_labels(plot, limits, points)
    ink: list[Ink] = [*bands, *_axes(plot, ticks, time_ticks(start, end, zone)), *labels]
    ink += _results(plot, points) if block.separate or count == 1 else _envelope(plot, points)
    ink += [*_limit_lines(plot, limits), *symbols]
    if not count:
        ink += _on_white((left + WIDTH) / 2, plot.top + 18, "No values in this period", LABEL, 0.5)

    entries: list[tuple[Symbol, str]] = []
    if count:
        if block.separate or count == 1:
            entries.append((dot, "Value"))
        elif (lows != highs).any():
            entries.append((swatch, "Low to high"))
        else:
            entries.append((trace, "Value"))
    if limits:
        in_order = "; ".join(number(limit.low) for limit in limits)
        entries.append((dashes, f"Limits, in order: {in_order}" if unlabelled else "Limit"))
    entries += [(MARK_KINDS[kind].symbol, MARK_KINDS[kind].label) for kind in kinds]
    strips = [
        *caption(block.title)[:-1],
        *row(
            Cell(", ".join(filter(None, (block.series, block.unit))), LABEL, 0, WIDTH - 150),
            Cell(f"Time zone: {block.timezone}", SMALL, WIDTH - 144, 144, align=1),
        ),
        Strip(height + 24, ink, space_above=3),
        *legend(entries, left),
    ]
    leading_in(strips[:-1])
    return strips


def _posix(moment: datetime, zone: tzinfo) -> float:
    return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()


def _shown_points(given: ChartPoints | None, zone: tzinfo, start: float, end: float) -> Values:
    """A row for each, in order: its start and end, cut to what is shown, its low and its high."""
    if given is None:
        return np.zeros((0, 4))
    points = np.array([given.starts, given.ends, given.lows, given.highs]).T
    points[:, :2] += _posix(given.origin, zone)
    a, b = points[:, 0], points[:, 1]
    points = points[((a < end) & (b > start)) | ((start <= a) & (a <= b) & (b <= end))]
    points[:, :2] = points[:, :2].clip(start, end)
    return points[np.lexsort(points.T[::-1])]


def _merged(limits: Sequence[_Span]) -> list[_Span]:
    """Joins the spans over which a limit keeps its value."""
    merged: list[_Span] = []
    for limit in sorted(limits, key=lambda limit: (limit.low, limit.start)):
        if merged and merged[-1].low == limit.low and limit.start <= merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(limit.end, merged[-1].end))
        else:
            merged.append(limit)
    return sorted(merged)


def _axes(plot: _Plot, values: Sequence[Tick], times: Sequence[Tick]) -> Iterator[Ink]:
    for tick in values:
        yield rule(plot.y(tick.at), HAIRLINE, 0.3, plot.left, plot.right)
        yield aligned(plot.left - 5, plot.y(tick.at) + 2.4, tick.label, SMALL, 1)
    yield rule(plot.bottom, GREY, 0.6, plot.left, plot.right)
    for tick in times:
        x = plot.x(tick.at)
        yield Shape([(x, plot.bottom), (x, plot.bottom + 3)], GREY)
        for drop, label in ((11, tick.label), (19.5, tick.context)):
            half = width_of(label, SMALL) / 2
            yield Text(min(x, WIDTH - half) - half, plot.bottom + drop, label, SMALL)


def _envelope(plot: _Plot, points: Values) -> Iterator[Shape]:
    """One outline for each unbroken run of slices; nothing is drawn across a gap."""
    gaps = np.flatnonzero(points[1:, 0] > points[:-1, 1]) + 1
    for run in np.split(points, gaps) if len(points) else []:
        xs = plot.xs(run[:, :2]).ravel().tolist()
        if xs[-1] - xs[0] < _NARROWEST_SPAN:
            xs = [x for start, end in run[:, :2].tolist() for x in plot.across(start, end)]
        lows, highs = plot.y(run[:, 2:]).T.repeat(2, axis=1).tolist()
        outline = list(zip(xs + xs[::-1], highs + lows[::-1], strict=True))
        yield Shape(outline, MID_ACCENT, MID_ACCENT, 1.2 if highs == lows else 0.6)


def _results(plot: _Plot, points: Values) -> Iterator[Shape]:
    for point in map(_Span._make, points.tolist()):
        x = plot.x((point.start + point.end) / 2)
        yield from dot(x, plot.y(point.low))
        if point.high != point.low:
            yield Shape([(x, plot.y(point.low)), (x, plot.y(point.high))], ACCENT)
            yield from dot(x, plot.y(point.high))


def _limit_lines(plot: _Plot, limits: Sequence[_Span]) -> Iterator[Shape]:
    for limit in limits:
        (left, right), y = plot.across(limit.start, limit.end), plot.y(limit.low)
        line = [(left, y), (right, y)]
        if after := [plot.y(other.low) for other in limits if other.start == limit.end]:
            line.append((right, min((abs(next_y - y), next_y) for next_y in after)[1]))
        yield Shape(line, BLACK, weight=0.9, dash=LIMIT_DASH)


def _limit_labels(plot: _Plot, limits: Sequence[_Span], points: Values) -> tuple[list[Ink], bool]:
    """Labels on the side away from the data, and whether any found no room."""
    usual = np.sort(points[:, 2])[(len(points) - 1) // 2] if len(points) else plot.shown.low
    ink: list[Ink] = []
    data = np.hstack([plot.xs(points[:, :2]), plot.y(points[:, :1:-1])])
    taken: list[tuple[float, float, float]] = []
    for limit in limits:
        label = f"Limit {number(limit.low)}"
        width = width_of(label, _LIMIT_LABEL)
        first = min(plot.x(limit.start) + 3, plot.right - width)
        last = max(first, plot.x(limit.end) - width - 3)
        sides = (9, -3.5) if usual > limit.low else (-3.5, 9)
        places = [
            (x, y)
            for y in (plot.y(limit.low) + side for side in sides)
            for x in (first, last, (first + last) / 2)
            if y < plot.bottom - 1
            and all(x > b + 3 or x + width < a - 3 or abs(y - at) > 9 for a, b, at in taken)
        ]
        if places:
            _, _, x, y = min(
                (_covered(data, x, y, width), n, x, y) for n, (x, y) in enumerate(places)
            )
            taken.append((x, x + width, y))
            ink += _on_white(x, y, label, _LIMIT_LABEL)
    return ink, len(taken) < len(limits)


def _covered(data: Values, x: float, y: float, width: float) -> int:
    left, right, top, bottom = data.T
    return int(((left < x + width + 3) & (right > x - 3) & (top < y + 3) & (bottom > y - 8)).sum())


def _on_white(x: float, y: float, label: str, style: Style, align: float = 0) -> list[Ink]:
    text = aligned(x, y, printable(label), style, align)
    right = text.x + width_of(text.line, style)
    return [box(text.x - 1, y - style.size * 0.8, right + 1, y + 1.5, WHITE), text]


def _marks(
    plot: _Plot, marks: Sequence[tuple[str, float, float, float | None]], lanes: Sequence[str]
) -> tuple[list[Shape], list[Shape]]:
    """Bands behind the data, each with a symbol at its value or else in its kind's lane on top."""
    bands: list[Shape] = []
    symbols: list[Shape] = []
    for kind, (_, symbol, colour) in reversed(MARK_KINDS.items()):
        places: dict[tuple[float, float], None] = {}
        for _, start, end, value in (mark for mark in marks if mark[0] == kind):
            left, right = plot.across(start, end)
            y = 3 + _LANE * lanes.index(kind) if value is None else plot.y(value)
            bands.append(box(left, min(y, plot.top), right, plot.bottom, colour))
            if value is None:
                symbols.append(rule(y, SILVER, 1.4, left, right))
            places[round((left + right) / 2, 1), y] = None
        symbols += [shape for x, y in places for shape in symbol(x, y)]
    return bands, symbols
