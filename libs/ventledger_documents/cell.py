"""A table's cells. A plain `str` is text, whatever it looks like.

Any other cell is its printed form, with its value attached. So it can also go into a sentence,
and whatever is made of it there is text again.
"""

from datetime import date, datetime
from decimal import Decimal
from typing import Literal

from ventledger_contracts.document import CellValue, DayValue, NumberValue, TimeValue
from ventledger_contracts.units import Quantity

# A float, or a spreadsheet, would round a longer figure, perhaps onto its limit.
_MOST_DIGITS = 15


class _Typed(str):
    value: CellValue


class _Stacked(str):
    parts: dict[str, str]


def value_of(cell: str) -> CellValue | None:
    return cell.value if isinstance(cell, _Typed) else None


def number_of(cell: str) -> NumberValue | None:
    return value if isinstance(value := value_of(cell), NumberValue) else None


def parts_of(cell: str) -> dict[str, str]:
    return cell.parts if isinstance(cell, _Stacked) else {}


def number(rounded: Decimal, text: str, *, scientific: bool = False) -> str:
    """`rounded` has just the digits that `text` prints."""
    if len(rounded.normalize().as_tuple().digits) > _MOST_DIGITS:
        return text
    shown = rounded.scaleb(-rounded.adjusted()) if scientific else rounded
    decimals = max(-int(shown.as_tuple().exponent), 0)
    return _typed(text, NumberValue(value=float(rounded), decimals=decimals, scientific=scientific))


def fixed(value: float, decimals: int) -> str:
    """
    >>> fixed(1234.567, 2), number_of(fixed(1234.567, 2)).value
    ('1,234.57', 1234.57)
    """
    rounded = Decimal(f"{value:.{decimals}f}")
    return number(rounded, f"{rounded:,f}")


def count(value: int) -> str:
    return fixed(value, 0)


def serial(value: int | None, none: str = "n/a") -> str:
    """The number of a record, or of a place in a series. It has no separators."""
    return none if value is None else number(Decimal(value), str(value))


def quantity(given: Quantity) -> str:
    """With the digits and the unit in which it was recorded."""
    return _amended(number(Decimal(str(given.value)).normalize(), ""), str(given), unit=given.unit)


def in_unit(figure: str, symbol: str, space: str = " ") -> str:
    return _amended(figure, f"{figure}{space}{symbol}", unit=symbol) if symbol else figure


def limit(comparison: Literal["<", "≤", "≥", ">"], figure: str) -> str:
    """Not for a value that is only known to be small: copied without its sign, that is wrong."""
    return _amended(figure, f"{comparison} {figure}", comparison=comparison)


def day(value: date | None, none: str = "") -> str:
    return none if value is None else _typed(str(value), DayValue(value=value))


def time(value: datetime) -> str:
    """On the clock of its own zone, whose name tells the two passes of a repeated hour apart."""
    text = f"{value:%Y-%m-%d %H:%M{':%S' if value.second else ''} %Z}"
    return _typed(text, TimeValue(value=value))


def stacked(text: str | None = None, /, **facts: str | None) -> str:
    """Several cells in one: a page stacks them, and a spreadsheet gives each a column.

    There is a line for each fact, unless `text` words them otherwise. Their names become headings.
    """
    cell = _Stacked("\n".join(filter(None, facts.values())) if text is None else text)
    cell.parts = {name.replace("_", " ").capitalize(): fact or "" for name, fact in facts.items()}
    return cell


def _typed(text: str, value: CellValue) -> str:
    cell = _Typed(text)
    cell.value = value
    return cell


def _amended(figure: str, text: str, **facts: str) -> str:
    value = number_of(figure)
    return _typed(text, value.model_copy(update=facts)) if value else text
