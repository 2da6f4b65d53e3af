"""A table's printed cells, taken apart so that each holds one fact. Only figures become numbers."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ventledger_contracts.document import Table

_FIGURE = re.compile(
    r"(?:(?P<sign>[<>≤≥]) )?"
    r"(?P<digits>-?(?:0|[1-9][0-9]{0,2}(?:,[0-9]{3})+|[1-9][0-9]*)(?:\.(?P<decimals>[0-9]+))?)"
    r"(?: × 10(?P<power>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}))?"
    r"(?:(?P<percent>%)| (?P<unit>[A-Za-z°%]\S*))?"
)
_POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
# A spreadsheet would round a longer figure, perhaps onto its limit.
_MOST_DIGITS = 15
# The one figure that is stacked in a column of text.
_NUMERIC_PARTS = ("Hours",)


class Number(NamedTuple):
    """`format` shows the digits that the PDF prints."""

    value: float
    format: str


Cell = str | Number


class _Figure(NamedTuple):
    sign: str
    number: Cell
    unit: str


def grid_of(table: Table) -> list[list[Cell]]:
    """The headings, then the rows."""
    columns: list[list[Cell]] = []
    for index, column in enumerate(table.columns):
        parts = column.parts or {column.heading: [row[index] for row in table.rows]}
        for heading, texts in parts.items():
            if column.numeric or (column.parts and heading in _NUMERIC_PARTS):
                columns += _figure_columns(heading, texts)
            else:
                columns.append([heading, *texts])
    return [list(row) for row in zip(*columns, strict=True)]


def number_or_text(text: str) -> Cell:
    figure = _figure(text)
    return text if figure.sign or figure.unit else figure.number


def _figure_columns(heading: str, texts: Sequence[str]) -> Iterator[list[Cell]]:
    figures = [_figure(text) for text in texts]
    if heading == "Limit" and any(figure.sign for figure in figures):
        yield [f"{heading}, sign", *(figure.sign for figure in figures)]
    else:
        # "< 0.01" hours, copied without its sign, would be a wrong number.
        figures = [_Figure("", t, "") if f.sign else f for f, t in zip(figures, texts, strict=True)]
    yield [heading, *(figure.number for figure in figures)]
    if any(figure.unit for figure in figures):
        yield [f"{heading}, unit", *(figure.unit for figure in figures)]


def _figure(text: str) -> _Figure:
    found = _FIGURE.fullmatch(text)
    if not found or len(re.sub(r"\D", "", found["digits"]).strip("0")) > _MOST_DIGITS:
        return _Figure("", text, "")
    power = (found["power"] or "0").translate(_POWERS)
    value = float(f"{found['digits'].replace(',', '')}e{power}")
    shown = f"0.{'0' * len(found['decimals'] or '')}".rstrip(".") + "E+00" * bool(found["power"])
    unit = found["percent"] or found["unit"] or ""
    return _Figure(found["sign"] or "", Number(value, shown), unit)
