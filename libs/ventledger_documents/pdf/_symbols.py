"""A chart's symbols and their legend. Each differs in shape, so that a photocopy still reads."""

from collections.abc import Callable, Sequence
from math import cos, pi, sin
from typing import NamedTuple

from ventledger_documents.pdf._fonts import width_of
from ventledger_documents.pdf._ink import Shape, Strip, Text, box
from ventledger_documents.pdf._lines import wrap
from ventledger_documents.pdf._style import (
    ACCENT,
    BLACK,
    GREY,
    HAIRLINE,
    MID_ACCENT,
    SHADE,
    SILVER,
    SMALL,
    WHITE,
    WIDTH,
    Colour,
)

Symbol = Callable[[float, float], list[Shape]]
LIMIT_DASH = (4, 2)


def dot(x: float, y: float) -> list[Shape]:
    ring = [(x + 2.1 * cos(n * pi / 8), y + 2.1 * sin(n * pi / 8)) for n in range(16)]
    return [Shape(ring, fill=ACCENT)]


def swatch(x: float, y: float) -> list[Shape]:
    return [box(x - 6, y - 2, x + 6, y + 2, MID_ACCENT)]


def trace(x: float, y: float) -> list[Shape]:
    return [Shape([(x - 6, y), (x + 6, y)], MID_ACCENT, weight=1.2)]


def dashes(x: float, y: float) -> list[Shape]:
    return [Shape([(x - 8, y), (x + 8, y)], BLACK, weight=0.9, dash=LIMIT_DASH)]


def _triangle(x: float, y: float) -> list[Shape]:
    return [Shape([(x, y - 3.2), (x + 3.2, y + 2.4), (x - 3.2, y + 2.4)], fill=BLACK)]


def _wedge(x: float, y: float) -> list[Shape]:
    return [Shape([(x, y + 2.8), (x + 2.8, y - 2.2), (x - 2.8, y - 2.2)], fill=BLACK)]


def _diamond(x: float, y: float) -> list[Shape]:
    return [Shape([(x, y - 2.8), (x + 2.8, y), (x, y + 2.8), (x - 2.8, y)], BLACK, WHITE, 0.8)]


def _cross(x: float, y: float) -> list[Shape]:
    return [Shape([(x - 2.2, y - d), (x + 2.2, y + d)], BLACK, weight=0.9) for d in (-2.2, 2.2)]


def _square(x: float, y: float) -> list[Shape]:
    return [box(x - 2.2, y - 2.2, x + 2.2, y + 2.2, SILVER)._replace(stroke=GREY)]


class MarkKind(NamedTuple):
    label: str
    symbol: Symbol
    band: Colour


MARK_KINDS = {
    "exceedance": MarkKind("Exceedance", _triangle, HAIRLINE),
    "excursion": MarkKind("Excursion", _triangle, HAIRLINE),
    "possible-exceedance": MarkKind("Possible exceedance", _diamond, HAIRLINE),
    "interruption": MarkKind("Reported period", _wedge, HAIRLINE),
    "monitor-downtime": MarkKind("Monitor downtime", _cross, SHADE),
    "not-operating": MarkKind("Not operating", _square, SHADE),
}


def legend(entries: Sequence[tuple[Symbol, str]], left: float) -> list[Strip]:
    strips: list[Strip] = []
    x: float = WIDTH
    for symbol, label in entries:
        reach = max(px for shape in symbol(0, 0) for px, _ in shape.points)
        indent = 2 * reach + 4
        for index, line in enumerate(wrap(label, SMALL, WIDTH - left - indent)):
            needed = indent + width_of(line, SMALL)
            if index or x + needed > WIDTH:
                strips.append(Strip(11))
                x = left
            if not index:
                strips[-1].ink += symbol(x + reach, 5.5)
            strips[-1].ink.append(Text(x + indent, 8, line, SMALL))
            x += needed + 12
    return strips
