"""Small pieces of wording that every report uses. Those of a number keep its value."""

from collections.abc import Sequence
from datetime import date

from ventledger_contracts.document import Block, Figure, Paragraph, Working
from ventledger_contracts.units import unit_symbol
from ventledger_contracts.working import Worked
from ventledger_documents import cell, key_figure
from ventledger_documents import table as table
from ventledger_rules import Rounded, rounded

NOT_RECORDED = "Not recorded"
_CAPITALS = {"ph": "pH"} | {
    word.lower(): word for word in ("TRE", "VOC", "HON", "FFF", "HHH", "VV", "DDD", "JJJ")
}


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def hours(value: float) -> str:
    return "< 0.01" if 0 < value < 0.005 else cell.fixed(value, 2)


def figure(value: float) -> str:
    return figure_against(value)


def figure_against(value: float, *limits: float, digits: int = 4) -> str:
    """With enough digits to show on which side of each limit it lies."""
    return _number(rounded(value, *limits, digits=digits))


def operand(value: float, *limits: float, digits: int = 6) -> str:
    """A value that was given, not worked out: more digits, and no padding zeros."""
    return _number(rounded(value, *limits, digits=digits).without_padding())


def _number(value: Rounded) -> str:
    return cell.number(value.number, str(value), scientific=value.is_scientific)


def as_percent(number: str) -> str:
    return cell.in_unit(number, "%", space="")


def percent_of(part: float, whole: float) -> str:
    """Never rounded to 0 or 100 unless it is."""
    return as_percent(figure_against(100 * part / whole, 0, 100)) if whole else "n/a"


def with_unit(number: str, unit: str | None) -> str:
    return cell.in_unit(number, unit_symbol(unit))


def count_figure(count: int, label: str, *, is_bad: bool = True) -> Figure:
    return key_figure(cell.count(count), label, attention=is_bad and count > 0)


def words(name: str | None) -> str:
    """
    >>> words("firebox-temperature")
    'Firebox temperature'
    """
    return capitalised(lower_words(name))


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def lower_words(name: str | None) -> str:
    """
    >>> lower_words("scrubber-ph")
    'scrubber pH'
    """
    text = (name or "").replace("liquid-gas", "liquid/gas").replace("-", " ")
    return " ".join(_CAPITALS.get(word, word) for word in text.split(" "))


def long_date(day: date) -> str:
    return f"{day:%B} {day.day}, {day.year}"


def short_citation(citation: str) -> str:
    return citation.removeprefix("40 CFR ")


def listing(headings: Sequence[str], rows: Sequence[Sequence[str]], none: str) -> Block:
    return table(headings, rows) if rows else Paragraph(text=none, tone="none")


def note(text: str) -> Paragraph:
    return Paragraph(text=text, tone="note")


def attention(text: str) -> Paragraph:
    return Paragraph(text=text, tone="attention")


def shown_working(title: str, result: Worked) -> list[Block]:
    return [
        Working(title=title, steps=result.working),
        Paragraph(text=result.conclusion),
        *map(attention, result.warnings),
    ]
