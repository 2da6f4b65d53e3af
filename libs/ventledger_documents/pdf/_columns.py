"""Chooses a table's type size and column widths from what it holds."""

from collections.abc import Sequence
from itertools import accumulate
from math import sqrt
from typing import NamedTuple

from ventledger_documents.pdf._fonts import printable, width_of
from ventledger_documents.pdf._style import Style

_SIZES = (9, 8.5, 8, 7.5, 7)
_MOST_CHARACTERS_UNWRAPPED = 26
# In ems.
_GUTTER = 1.1
_WIDEST_WORD = 14
_READABLE_PROSE = 14
_NARROWEST_PROSE = 8.5


class Columns(NamedTuple):
    size: float
    lefts: list[float]
    widths: list[float]


class _Needs(NamedTuple):
    """The widths, in ems, at which each thing in a column stays in one piece."""

    words: float
    short_cells: float
    readable: float
    cells: float
    heading: float
    typical: float


def fit_columns(headings: Sequence[str], rows: Sequence[Sequence[str]], width: float) -> Columns:
    needs = [_needs(heading, [row[i] for row in rows]) for i, heading in enumerate(headings)]
    count = len(needs)
    wanted = sum(need.readable for need in needs) + _GUTTER * count
    size = next((size for size in _SIZES if wanted * size <= width), _SIZES[-1])
    gutter = min(_GUTTER * size, width / count / 4)
    if wanted * size > width:
        gutter *= 0.75
    room = (width - gutter * count) / size

    # Each step spends what room is left on the next most important thing.
    evenly = [1.0] * count
    widths = _grow([0.0] * count, [need.words for need in needs], evenly, room)
    prose_only = [need.readable if need.cells > need.short_cells else 0 for need in needs]
    widths = _grow(widths, [min(ems, _NARROWEST_PROSE) for ems in prose_only], evenly, room)
    for index in sorted(range(count), key=lambda i: needs[i].short_cells - widths[i]):
        if 0 < needs[index].short_cells - widths[index] <= room - sum(widths):
            widths[index] = needs[index].short_cells
    widths = _grow(widths, prose_only, evenly, room)
    widths = _grow(widths, [n.cells for n in needs], [sqrt(n.typical + 1) for n in needs], room)
    widths = _grow(widths, [need.heading for need in needs], evenly, room)
    spare = (room - sum(widths)) * size
    # Most spare room goes between columns, to part a number from the text that follows it.
    between = min(spare / count, 30) if count > 1 else 0
    widths = [ems * size + (spare - between * (count - 1)) / count for ems in widths]
    lefts = accumulate((width + gutter + between for width in widths[:-1]), initial=gutter / 2)
    return Columns(size, list(lefts), widths)


def _needs(heading: str, cells: Sequence[str]) -> _Needs:
    plain, bold = Style(1), Style(1, "Semibold")
    lines = {
        line: width_of(line, plain)
        for cell in dict.fromkeys(cells)
        for line in printable(cell).split("\n")
    }
    heading = printable(heading)
    words = [width_of(word, plain) for word in {w for line in lines for w in line.split(" ")}]
    words += [width_of(word, bold) for word in heading.replace("\n", " ").split(" ")]
    word = min(max(1, *words), _WIDEST_WORD)
    short = [ems for line, ems in lines.items() if len(line) <= _MOST_CHARACTERS_UNWRAPPED]
    short_cells = max([word, *short])
    widest = max([word, *lines.values()])
    whole_heading = max(width_of(line, bold) for line in heading.split("\n"))
    return _Needs(
        words=word,
        short_cells=short_cells,
        readable=max(short_cells, min(widest, _READABLE_PROSE)),
        cells=max(widest, min(whole_heading * 0.45, _READABLE_PROSE)),
        heading=whole_heading,
        typical=sum(lines.values()) / max(len(lines), 1),
    )


def _grow(
    widths: Sequence[float], targets: Sequence[float], shares: Sequence[float], room: float
) -> list[float]:
    """Widens columns towards their targets, each at the pace of its share, until room runs out.

    >>> _grow([0, 0, 0], [2, 20, 30], [1, 1, 1], 12)
    [2, 5.0, 5.0]
    """
    grown = list(widths)
    short = [index for index, target in enumerate(targets) if target > grown[index]]
    short.sort(key=lambda index: (targets[index] - grown[index]) / shares[index])
    for place, index in enumerate(short):
        portion = max(room - sum(grown), 0) * shares[index] / sum(shares[i] for i in short[place:])
        grown[index] = min(targets[index], grown[index] + portion)
    return grown
