"""What is drawn. x runs from the left margin, and y down from the top of its strip."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ventledger_documents.pdf._fonts import width_of
from ventledger_documents.pdf._style import HAIRLINE, WIDTH, Colour, Style

Point = tuple[float, float]


class Text(NamedTuple):
    """One line of printable text, from the left end of its baseline."""

    x: float
    y: float
    line: str
    style: Style


class Shape(NamedTuple):
    """A line through the points; closed if it has a fill."""

    points: Sequence[Point]
    stroke: Colour | None = None
    fill: Colour | None = None
    weight: float = 0.5
    dash: tuple[float, ...] = ()


Ink = Text | Shape


class Bookmark(NamedTuple):
    key: str
    title: str
    level: int


@dataclass(slots=True)
class Strip:
    """A full-width slice of a page that is never split.

    `if_first` is repeated above it when it opens a page; `link` is a bookmark's key.
    """

    height: float
    ink: list[Ink] = field(default_factory=list)
    space_above: float = 0
    keep_with_next: bool = False
    if_first: Sequence["Strip"] = ()
    bookmark: Bookmark | None = None
    link: str = ""


def aligned(x: float, y: float, line: str, style: Style, align: float) -> Text:
    """Text that starts at x (align 0), is centred on it (0.5) or ends at it (1)."""
    return Text(x - align * width_of(line, style) if align else x, y, line, style)


def rule(
    y: float, colour: Colour = HAIRLINE, weight: float = 0.4, left: float = 0, right: float = WIDTH
) -> Shape:
    return Shape([(left, y), (right, y)], colour, weight=weight)


def box(left: float, top: float, right: float, bottom: float, fill: Colour) -> Shape:
    return Shape([(left, top), (right, top), (right, bottom), (left, bottom)], fill=fill)


def height_of(strips: Sequence[Strip]) -> float:
    return sum(strip.space_above + strip.height for strip in strips)


def spaced(space: float, strips: list[Strip]) -> list[Strip]:
    if strips:
        strips[0].space_above = space
    return strips


def leading_in(strips: list[Strip]) -> list[Strip]:
    """Keeps the strips on the page of whatever follows them."""
    for strip in strips:
        strip.keep_with_next = True
    return strips
