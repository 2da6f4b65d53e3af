"""Numbered sections, and the table of contents that leads to them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from ventledger_contracts.document import Section
from ventledger_documents.pdf._blocks import blocks
from ventledger_documents.pdf._ink import Bookmark, Strip, leading_in, rule, spaced
from ventledger_documents.pdf._lines import natural_width
from ventledger_documents.pdf._rows import Cell, caption, row
from ventledger_documents.pdf._style import ACCENT, HEADINGS, LABEL, VALUE, WIDTH


class Numbered(NamedTuple):
    number: str
    level: int
    section: Section


def numbered(sections: Sequence[Section], prefix: str = "") -> Iterator[Numbered]:
    for index, section in enumerate(sections, 1):
        yield Numbered(f"{prefix}{index}", prefix.count("."), section)
        yield from numbered(section.sections, f"{prefix}{index}.")


def section_strips(entry: Numbered) -> list[Strip]:
    number, level, section = entry
    style = HEADINGS[min(level, len(HEADINGS) - 1)]
    indent = min(max(24, natural_width(number, style) + 8), WIDTH / 4)
    cited = min(natural_width(section.citation, LABEL), WIDTH * 0.4)
    heading = row(
        Cell(number, style, 0, indent),
        Cell(section.title, style, indent, WIDTH - indent - cited - 14),
        Cell(section.citation, LABEL, WIDTH - cited, cited, align=1),
    )
    if level == 0:
        heading.append(Strip(3, [rule(2, ACCENT, 0.8)]))
    heading[0].bookmark = Bookmark(number, f"{number} {section.title}", level)
    return spaced(16 if level else 24, leading_in(heading)) + blocks(section.blocks)


def contents(entries: Sequence[Numbered], page_of: Mapping[str, int]) -> list[Strip]:
    strips = [*caption("Contents"), Strip(0, [rule(0)])]
    for number, level, section in entries:
        left, indent = (22, 50) if level else (0, 22)
        lines = row(
            Cell(number, LABEL, left, indent - left),
            Cell(section.title, VALUE, indent, WIDTH - indent - 36),
            Cell(str(page_of[number]), VALUE, WIDTH - 30, 30, align=1),
            padding=1.5,
            ruled=True,
        )
        lines[0].link = number
        strips += lines
    leading_in(strips[:-1])
    return spaced(16, strips)
