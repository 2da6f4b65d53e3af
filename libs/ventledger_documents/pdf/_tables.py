"""Tables, and labels with their values."""

from collections.abc import Sequence

from ventledger_contracts.document import Column, Facts, Table
from ventledger_documents.pdf._columns import fit_columns
from ventledger_documents.pdf._ink import Strip, height_of, leading_in, rule
from ventledger_documents.pdf._lines import natural_width
from ventledger_documents.pdf._rows import Cell, caption, continued, row, under_heading
from ventledger_documents.pdf._style import ACCENT, LABEL, SHADE, VALUE, WIDTH, Style

_GUTTER = 12
_TALLEST_KEPT_WHOLE = 110


def table(block: Table) -> list[Strip]:
    # A cell without a column gets one, since nothing may be dropped.
    count = max(1, len(block.columns), *map(len, block.rows))
    columns = block.columns + [Column(heading="")] * (count - len(block.columns))
    rows = [cells + [""] * (count - len(cells)) for cells in block.rows]
    headings = [column.heading for column in columns]
    size, lefts, widths = fit_columns(headings, rows, WIDTH)
    places = list(zip(lefts, widths, (float(column.numeric) for column in columns), strict=True))

    def cells(texts: Sequence[str], style: Style) -> list[Cell]:
        return [Cell(text, style, *place) for text, place in zip(texts, places, strict=True)]

    header = row(*cells(headings, Style(size, "Semibold")), padding=3, fill=SHADE, from_bottom=True)
    header[-1].ink.append(rule(header[-1].height, ACCENT, 0.7))
    body = [row(*cells(texts, Style(size)), padding=2.5, ruled=True) for texts in rows]
    body = body or [row(Cell("No entries.", LABEL, lefts[0]), padding=2.5, ruled=True)]
    return under_heading(
        caption(block.title) + header, continued(block.title) + header, _joined(body)
    )


def facts(block: Facts) -> list[Strip]:
    indent = _indent(block.rows, WIDTH * 0.42)
    body = [row(*_fact(fact, 0, indent, WIDTH), padding=2.5, ruled=True) for fact in block.rows]
    top = [Strip(0, [rule(0)])] if body else []
    return under_heading(caption(block.title) + top, continued(block.title), _joined(body))


def compact_facts(rows: Sequence[tuple[str, str]]) -> list[Strip]:
    """Two facts to a line where both are short."""
    half, indent = WIDTH / 2, _indent(rows, WIDTH * 0.26)
    lines: list[list[Cell]] = []
    has_room = False
    for fact in rows:
        short = indent + natural_width(fact[1], VALUE) <= half - _GUTTER
        if short and has_room:
            lines[-1] += _fact(fact, half, indent, WIDTH)
        else:
            lines.append(_fact(fact, 0, indent, WIDTH))
        has_room = short and not has_room
    return [strip for cells in lines for strip in row(*cells, padding=2, ruled=True)]


def _indent(rows: Sequence[tuple[str, str]], most: float) -> float:
    widest = max((natural_width(label, LABEL) for label, _ in rows), default=0)
    return min(widest + _GUTTER, most)


def _fact(fact: tuple[str, str], left: float, indent: float, right: float) -> list[Cell]:
    label, value = fact
    return [
        Cell(label, LABEL, left, indent - _GUTTER),
        Cell(value, VALUE, left + indent, right - left - indent),
    ]


def _joined(rows: list[list[Strip]]) -> list[Strip]:
    """Keeps a short table whole, and never leaves a first or last row alone on a page."""
    strips = [strip for one in rows for strip in one]
    if height_of(strips) <= _TALLEST_KEPT_WHOLE:
        leading_in(strips[:-1])
    elif len(rows) > 1:
        rows[0][-1].keep_with_next = rows[-2][-1].keep_with_next = True
    return strips
