"""Each kind of block as strips."""

from collections.abc import Sequence
from math import ceil
from typing import assert_never

from ventledger_contracts.document import (
    Bars,
    Block,
    Certification,
    Chart,
    Facts,
    Figure,
    Figures,
    Paragraph,
    Table,
    Verbatim,
    Working,
)
from ventledger_contracts.working import Step
from ventledger_documents.pdf._bars import bars
from ventledger_documents.pdf._chart import chart
from ventledger_documents.pdf._fonts import printable, width_of
from ventledger_documents.pdf._ink import Strip, Text, box, leading_in, rule, spaced
from ventledger_documents.pdf._lines import cut, natural_width
from ventledger_documents.pdf._rows import Cell, caption, continued, row, under_heading
from ventledger_documents.pdf._style import (
    ACCENT,
    BLACK,
    BODY,
    LABEL,
    SHADE,
    SILVER,
    TINT,
    VALUE,
    WHITE,
    WIDTH,
    Colour,
    Style,
)
from ventledger_documents.pdf._tables import facts, table

_MOST_FIGURES_ABREAST = 5
_MOST_VERBATIM_LINES_UNSPLIT = 20


def blocks(content: Sequence[Block]) -> list[Strip]:
    strips: list[Strip] = []
    for block in content:
        space = 7 if isinstance(block, Paragraph) or not strips else 13
        strips += spaced(space, _block(block))
    return strips


def _block(block: Block) -> list[Strip]:
    match block:
        case Paragraph():
            return _paragraph(block)
        case Facts():
            return facts(block)
        case Figures():
            return _figures(block.figures)
        case Table():
            return table(block)
        case Working():
            return _working(block)
        case Chart():
            return chart(block)
        case Bars():
            return bars(block)
        case Certification():
            return _certification(block)
        case Verbatim():
            return _verbatim(block.text)
    assert_never(block)


def _paragraph(block: Paragraph) -> list[Strip]:
    match block.tone:
        case "attention":
            cell = Cell(block.text, Style(10, "Semibold"), 12, WIDTH - 20)
            return _barred(row(cell, padding=5, fill=TINT), ACCENT, 3.5)
        case "none":
            return _barred(row(Cell(block.text, BODY, 9, WIDTH - 9), padding=1), SILVER, 1)
        case "note":
            return row(Cell(block.text, LABEL))
        case "plain":
            return row(Cell(block.text, BODY))


def _barred(strips: list[Strip], colour: Colour, width: float) -> list[Strip]:
    for strip in strips:
        strip.ink.append(box(0, 0, width, strip.height, colour))
    return strips


def _figures(figures: Sequence[Figure]) -> list[Strip]:
    if not figures:
        return []
    abreast = ceil(len(figures) / ceil(len(figures) / _MOST_FIGURES_ABREAST))
    gap, inset = 6, 9
    pitch = (WIDTH + gap) / max(abreast, 3)
    inner = pitch - gap - 2 * inset
    widest = max(natural_width(figure.value, Style(1, "Semibold")) for figure in figures)
    size = min(20, max(11, inner / max(widest, 1)))
    strips = []
    for first in range(0, len(figures), abreast):
        tiles = [(i * pitch, figure) for i, figure in enumerate(figures[first : first + abreast])]
        values, labels = [], []
        for left, figure in tiles:
            colour = WHITE if figure.attention else BLACK
            values.append(Cell(figure.value, Style(size, "Semibold", colour), left + inset, inner))
            labels.append(Cell(figure.label, Style(8.5, colour=colour), left + inset, inner))
        band = [Strip(5), *row(*values), *row(*labels), Strip(8)]
        for index, strip in enumerate(band):
            top = -0.7 if index else 0
            strip.ink[:0] = [
                box(x, top, x + pitch - gap, strip.height, ACCENT if figure.attention else SHADE)
                for x, figure in tiles
            ]
        leading_in(band[:-1])
        strips += spaced(gap, band)
    return strips


def _working(block: Working) -> list[Strip]:
    steps = [strip for n, step in enumerate(block.steps, 1) for strip in _step(n, step)]
    top = [Strip(0, [rule(0, ACCENT, 0.7)])] if steps else []
    return under_heading(caption(block.title) + top, continued(block.title) + top, steps)


def _step(number: int, step: Step) -> list[Strip]:
    strong, indent, column = Style(9, "Semibold"), 18, 66
    cited = min(natural_width(step.citation, LABEL), WIDTH * 0.4)
    heading = row(
        Cell(str(number), LABEL, 0, indent),
        Cell(step.name, strong, indent, WIDTH - indent - cited - 12),
        Cell(step.citation, LABEL, WIDTH - cited, cited, align=1),
    )
    strips = leading_in([Strip(4), *heading, Strip(1)])
    for label, text, style in (
        ("Equation", step.equation, VALUE),
        ("Inputs", step.inputs, VALUE),
        ("Result", step.result, strong._replace(colour=ACCENT)),
    ):
        if text:
            cells = Cell(label, LABEL, indent, column), Cell(text, style, column, WIDTH - column)
            strips += row(*cells, padding=0.5)
            strips[-1].keep_with_next = True
    return [*strips, Strip(4, [rule(4)])]


def _certification(block: Certification) -> list[Strip]:
    left, right, end = (0, 300), (330, WIDTH), Strip(2)

    def blanks(space: float, *fields: tuple[str, str]) -> list[Strip]:
        places = list(zip(fields, (left, right), strict=True))
        given = row(*(Cell(text, BODY, a, b - a) for (_, text), (a, b) in places), from_bottom=True)
        lines = Strip(3, [rule(1.5, BLACK, 0.5, a, b) for _, (a, b) in places])
        labels = row(*(Cell(label, LABEL, a, b - a) for (label, _), (a, b) in places))
        return spaced(space, [*given, lines, *labels])

    strips = [
        *row(Cell(block.statement, BODY)),
        *blanks(
            26, ("Signature", block.signature), ("Date", "In the signature" * bool(block.signature))
        ),
        *blanks(12, ("Name", block.name), ("Title", block.title)),
    ]
    return [*leading_in(strips), end]


def _verbatim(text: str) -> list[Strip]:
    """Shrinks before it wraps, because a wrapped line copies as two."""
    inset = 6
    room = WIDTH - 2 * inset
    given = printable(text).removesuffix("\n").split("\n")
    sizes = (room / max(width_of(line, Style(1, "Courier")), 1) for line in given)
    style = Style(min((size for size in sizes if 5 <= size < 8), default=8), "Courier")
    lines = [piece for line in given for piece in cut(line, style, room)]
    leading = style.leading + 1
    strips = [Strip(leading, [Text(inset, leading * 0.7, line, style)]) for line in lines]
    strips = [Strip(4), *strips, Strip(4)]
    for strip in strips:
        strip.ink.insert(0, box(0, -0.7, WIDTH, strip.height, SHADE))
    whole = len(lines) <= _MOST_VERBATIM_LINES_UNSPLIT
    leading_in(strips[:-1] if whole else strips[:2] + strips[-3:-1])
    return strips
