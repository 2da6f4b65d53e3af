"""The title block, and what every page carries at its head and foot."""

from ventledger_contracts.document import Document
from ventledger_documents.pdf._fonts import width_of
from ventledger_documents.pdf._ink import Ink, Strip, Text, aligned, box, rule, spaced
from ventledger_documents.pdf._lines import natural_width, shorten, wrap
from ventledger_documents.pdf._rows import Cell, row
from ventledger_documents.pdf._style import (
    ACCENT,
    BLACK,
    BODY,
    GREY,
    PAGE_HEIGHT,
    PLANT,
    SMALL,
    SUBTITLE,
    TITLE,
    WHITE,
    WIDTH,
    Style,
)
from ventledger_documents.pdf._tables import compact_facts

TOP = 64
BOTTOM = PAGE_HEIGHT - 62
_HEAD = 42
_FOOT = PAGE_HEIGHT - 40


def title_block(document: Document) -> list[Strip]:
    strips = []
    if document.banner:
        cell = Cell(document.banner, Style(10, "Semibold", WHITE), 8, WIDTH - 16, align=0.5)
        strips += [*row(cell, padding=3, fill=BLACK), Strip(12)]
    strips += row(Cell(document.title, TITLE))
    for text, style in ((document.subtitle, SUBTITLE), (document.citation, Style(10, colour=GREY))):
        if text:
            strips += spaced(1, row(Cell(text, style)))
    period = min(natural_width(document.period, BODY), WIDTH / 2)
    strips.append(Strip(17, [rule(9, ACCENT, 1.5)]))
    strips += row(
        Cell(document.plant_name, PLANT, 0, WIDTH - period - 16),
        Cell(document.period, BODY, WIDTH - period, period, align=1),
    )
    return [*strips, Strip(5, [rule(5)]), *compact_facts(document.facility), Strip(6)]


def running_head(document: Document) -> list[Ink]:
    ink: list[Ink] = [rule(_HEAD + 6)]
    room: float = WIDTH
    if document.banner:
        style = Style(7, "Semibold", WHITE)
        banner = shorten(document.banner, style, WIDTH - 8)
        width = width_of(banner, style) + 8
        # A short banner shares the line; a long one goes above it.
        y = _HEAD if width < WIDTH / 4 else _HEAD - 13
        room -= width + 10 if y == _HEAD else 0
        ink += [box(WIDTH - width, y - 7.8, WIDTH, y + 3, BLACK)]
        ink += [aligned(WIDTH - 4, y, banner, style, 1)]
    parts = [part for part in (document.plant_name, document.title, document.period) if part]
    separator = "  ·  "
    room -= width_of(separator, SMALL) * (len(parts) - 1)
    for place, index in enumerate(sorted(range(len(parts)), key=lambda i: len(parts[i]))):
        parts[index] = shorten(parts[index], SMALL, room / (len(parts) - place))
        room -= width_of(parts[index], SMALL)
    return [*ink, Text(0, _HEAD, separator.join(parts), SMALL)]


def running_foot(document: Document, page: int, pages: int) -> list[Ink]:
    """The footer holds the ledger's root hash, so it shrinks or wraps but is never cut."""
    room = WIDTH - width_of(f"Page {pages} of {pages}", SMALL) - 14
    size = min(SMALL.size, max(6, room / max(natural_width(document.footer, Style(1)), 1)))
    while len(lines := wrap(document.footer, SMALL._replace(size=size), room)) * size > 24:
        size *= 0.9
    style = SMALL._replace(size=size)
    return [
        rule(_FOOT - 11),
        *(Text(0, _FOOT + n * style.leading, line, style) for n, line in enumerate(lines)),
        aligned(WIDTH, _FOOT, f"Page {page} of {pages}", SMALL, 1),
    ]
