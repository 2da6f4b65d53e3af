"""The embedded font, and what becomes of characters that it lacks."""

import re
import threading
import unicodedata
from collections.abc import Iterator
from functools import cache
from importlib.resources import as_file, files
from itertools import groupby
from typing import Any, NamedTuple

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont

from ventledger_documents.pdf._style import Face, Style

_COURIER_WIDTH = 0.6
_SCRIPT_SCALE = 0.66
_RISE_BY_FORM = {"<sub>": -0.14, "<super>": 0.33, "<noBreak>": 0.0}
_SCRIPT_BLOCKS = (range(0x2B0, 0x2E5), range(0x1D2C, 0x1DC0), range(0x2000, 0x20A0), [0x2C7C])
_SPELLED_OUT = str.maketrans({"℃": "°C", "℉": "°F", "\t": "    "})
_LINE_END = re.compile("\r\n|[\r\u2028\u2029]")
_loading = threading.Lock()


class Run(NamedTuple):
    """Characters that are drawn in one font at one size."""

    text: str
    font: str
    size: float
    rise: float = 0


class _Font(NamedTuple):
    name: str
    widths: dict[str, float]
    rises: dict[str, float]


@cache
def _font(face: Face) -> _Font:
    source = files("font_source_sans_pro") / "files" / f"SourceSansPro-{face}.ttf"
    with _loading, as_file(source) as path:
        font = TTFont(f"Ventledger-{face}", str(path))
        glyphs: Any = font.face
        rises = _borrow_glyphs(glyphs)
        registerFont(font)
    # ReportLab cannot map a character beyond U+FFFF back to text.
    widths = {
        chr(code): glyphs.charWidths[code] / 1000 * (_SCRIPT_SCALE if chr(code) in rises else 1)
        for code, glyph in glyphs.charToGlyph.items()
        if glyph and code <= 0xFFFF and not unicodedata.category(chr(code)).startswith("C")
    }
    return _Font(font.fontName, widths, rises)


def _borrow_glyphs(glyphs: Any) -> dict[str, float]:
    """Lets the ᵢ of Cᵢ, and its like, use the plain letter's shape while keeping its own code."""
    rises = {}
    for code in (code for block in _SCRIPT_BLOCKS for code in block):
        form, _, base = unicodedata.decomposition(chr(code)).partition(" ")
        if form not in _RISE_BY_FORM or code in glyphs.charToGlyph:
            continue
        if (plain := int(base, 16)) in glyphs.charToGlyph:
            glyphs.charToGlyph[code] = glyphs.charToGlyph[plain]
            glyphs.charWidths[code] = glyphs.charWidths[plain]
            if _RISE_BY_FORM[form]:
                rises[chr(code)] = _RISE_BY_FORM[form]
    return rises


def _font_for(face: Face) -> _Font:
    return _font("Regular" if face == "Courier" else face)


def default_font() -> str:
    return _font("Regular").name


def code_point(character: str) -> str:
    return f"[U+{ord(character):04X}]"


def printable(text: str) -> str:
    """The text with every character visible.

    >>> printable("Győr 中")
    'Győr [U+4E2D]'
    """
    if text.isascii() and text.isprintable():
        return text
    text = _LINE_END.sub("\n", text).translate(_SPELLED_OUT)
    if any(map(unicodedata.combining, text)):
        text = unicodedata.normalize("NFC", text)
    known = _font("Regular").widths
    return "".join(c if c in known or c == "\n" else code_point(c) for c in text)


def _in_courier(character: str) -> bool:
    return bool(character.encode("cp1252", "ignore"))


def width_of(line: str, style: Style) -> float:
    """The width of one line of printable text."""
    widths = _font_for(style.face).widths
    if style.face == "Courier":
        return style.size * sum(_COURIER_WIDTH if _in_courier(c) else widths[c] for c in line)
    return style.size * sum(map(widths.__getitem__, line))


def runs(line: str, style: Style) -> Iterator[Run]:
    font, fixed = _font_for(style.face), style.face == "Courier"
    if line.isascii():
        yield Run(line, "Courier" if fixed else font.name, style.size)
        return
    kinds = groupby(line, lambda c: (fixed and _in_courier(c), font.rises.get(c, 0)))
    for (courier, rise), characters in kinds:
        size = style.size * (_SCRIPT_SCALE if rise else 1)
        yield Run("".join(characters), "Courier" if courier else font.name, size, rise * style.size)
