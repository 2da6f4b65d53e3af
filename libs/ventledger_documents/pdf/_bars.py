"""Two quantities side by side, for each of a few periods."""

from ventledger_contracts.document import Bars
from ventledger_documents.pdf._fonts import printable, width_of
from ventledger_documents.pdf._ink import Ink, Shape, Strip, aligned, box, leading_in, rule
from ventledger_documents.pdf._rows import Cell, caption, row
from ventledger_documents.pdf._style import ACCENT, GREY, LABEL, SMALL, WHITE, WIDTH
from ventledger_documents.pdf._symbols import legend
from ventledger_documents.pdf._ticks import value_ticks

_TOP, _BOTTOM = 6, 130
_WIDEST = 26


def _bar(index: int, left: float, top: float, right: float, bottom: float) -> Shape:
    """Solid or open, so that they differ without colour."""
    return box(left, top, right, bottom, WHITE if index else ACCENT)._replace(stroke=ACCENT)


def bars(block: Bars) -> list[Strip]:
    known = [value for values in block.values for value in values if value is not None]
    ticks = [tick for tick in value_ticks([0, max([*known, 0]) or 1]) if tick.at >= 0]
    left = max(30, *(width_of(tick.label, SMALL) + 6 for tick in ticks))
    slot = (WIDTH - left) / max(len(block.labels), 1)
    width = min(slot / 3, _WIDEST)

    def y(value: float) -> float:
        return _BOTTOM - value / ticks[-1].at * (_BOTTOM - _TOP)

    ink: list[Ink] = []
    for tick in ticks:
        ink += [
            rule(y(tick.at), left=left),
            aligned(left - 4, y(tick.at) + 2.5, tick.label, SMALL, 1),
        ]
    for place, (label, values) in enumerate(zip(block.labels, block.values, strict=True)):
        middle = left + (place + 0.5) * slot
        ink.append(aligned(middle, _BOTTOM + 11, printable(label), SMALL, 0.5))
        if all(value is None for value in values):
            ink.append(aligned(middle, _BOTTOM - 5, "Not known", SMALL, 0.5))
        for index, value in enumerate(values):
            if value is not None:
                start = middle - width - 1 + index * (width + 2)
                ink.append(_bar(index, start, y(value), start + width, _BOTTOM))
    ink.append(rule(_BOTTOM, GREY, 0.6, left))
    strips = [
        *caption(block.title)[:-1],
        *row(Cell(block.unit, LABEL, 0, WIDTH)),
        Strip(_BOTTOM + 16, ink, space_above=3),
        *legend(
            [
                (lambda x, at: [_bar(0, x - 4, at - 3, x + 4, at + 3)], block.series[0]),
                (lambda x, at: [_bar(1, x - 4, at - 3, x + 4, at + 3)], block.series[1]),
            ],
            left,
        ),
    ]
    leading_in(strips[:-1])
    return strips
