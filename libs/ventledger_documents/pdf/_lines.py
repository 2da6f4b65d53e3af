"""Breaks plain text into lines that fit."""

from ventledger_documents.pdf._fonts import printable, width_of
from ventledger_documents.pdf._style import Style

# Text that was given exactly its own width must not wrap through rounding.
_SLACK = 0.01


def wrap(text: str, style: Style, width: float) -> list[str]:
    """Breaks at newlines and spaces, and inside a word only if it is wider than a line."""
    lines = []
    for line in printable(text).split("\n"):
        if width_of(line, style) <= width + _SLACK:
            lines.append(line)
        else:
            lines += _fill(line, style, width + _SLACK)
    return lines


def _fill(text: str, style: Style, width: float) -> list[str]:
    space = width_of(" ", style)
    lines: list[list[str]] = []
    room = -1.0
    for word in text.split(" "):
        needed = width_of(word, style)
        if space + needed <= room:
            lines[-1].append(word)
            room -= space + needed
        elif word:
            pieces = [word] if needed <= width else cut(word, style, width)
            lines += [[piece] for piece in pieces]
            room = width - width_of(pieces[-1], style)
    return [" ".join(words) for words in lines] or [""]


def cut(line: str, style: Style, width: float) -> list[str]:
    """Breaks printable text at the edge, adding and dropping nothing."""
    pieces, start, used = [], 0, 0.0
    for index, character in enumerate(line):
        needed = width_of(character, style)
        if used + needed > width + _SLACK and index > start:
            pieces.append(line[start:index])
            start, used = index, 0.0
        used += needed
    return [*pieces, line[start:]]


def shorten(text: str, style: Style, width: float) -> str:
    """One line, for repeating something that is printed in full elsewhere."""
    line = printable(text).replace("\n", " ")
    if width_of(line, style) <= width + _SLACK:
        return line
    return cut(line, style, width - width_of("…", style))[0].rstrip() + "…"


def natural_width(text: str, style: Style) -> float:
    return max(width_of(line, style) for line in printable(text).split("\n"))
