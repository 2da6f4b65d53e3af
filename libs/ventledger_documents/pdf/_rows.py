"""Text side by side: what paragraphs, headings and table rows are all made of."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ventledger_documents.pdf._ink import Strip, aligned, box, leading_in, rule
from ventledger_documents.pdf._lines import shorten, wrap
from ventledger_documents.pdf._style import CAPTION, LABEL, WIDTH, Colour, Style

_MOST_LINES_UNSPLIT = 10
_FEWEST_LINES_APART = 3


class Cell(NamedTuple):
    text: str
    style: Style
    left: float = 0
    width: float = WIDTH
    align: float = 0


def row(
    *cells: Cell,
    padding: float = 0,
    fill: Colour | None = None,
    ruled: bool = False,
    from_bottom: bool = False,
) -> list[Strip]:
    """Cells that share baselines. A tall row comes as many strips, so that it can split."""
    wrapped = [wrap(cell.text, cell.style, cell.width) for cell in cells]
    count = max(map(len, wrapped))
    if from_bottom:
        wrapped = [[""] * (count - len(lines)) + lines for lines in wrapped]
    leading = max(cell.style.leading for cell in cells)
    breaks = range(_FEWEST_LINES_APART, count - _FEWEST_LINES_APART + 1)
    strips = []
    for first, end in pairwise([0, *(breaks if count > _MOST_LINES_UNSPLIT else ()), count]):
        above, below = padding * (first == 0), padding * (end == count)
        strip = Strip(above + (end - first) * leading + below)
        if fill:
            # The overlap hides the seam that viewers draw between abutting fills.
            strip.ink.append(box(0, -0.5 if first else 0, WIDTH, strip.height, fill))
        for cell, lines in zip(cells, wrapped, strict=True):
            x = cell.left + cell.align * cell.width
            strip.ink += [
                aligned(x, above + (index + 0.74) * leading, line, cell.style, cell.align)
                for index, line in enumerate(lines[first:end])
                if line
            ]
        strips.append(strip)
    if ruled:
        strips[-1].ink.append(rule(strips[-1].height))
    return strips


def caption(title: str) -> list[Strip]:
    return leading_in([*row(Cell(title, CAPTION)), Strip(3)]) if title else []


def continued(title: str) -> list[Strip]:
    if not title:
        return []
    return [*row(Cell(f"{shorten(title, LABEL, WIDTH - 60)} (continued)", LABEL)), Strip(3)]


def under_heading(heading: list[Strip], repeat: Sequence[Strip], body: list[Strip]) -> list[Strip]:
    """A body whose heading is never left behind, with `repeat` at the top of each later page."""
    for strip in body[1:]:
        strip.if_first = repeat
    return leading_in(heading) + body
