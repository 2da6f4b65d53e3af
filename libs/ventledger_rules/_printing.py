"""Numbers as the working and the reports print them."""

from decimal import Decimal
from math import isfinite
from typing import NamedTuple

from ventledger_contracts.units import convert, unit_symbol
from ventledger_rules._limits import above, below

_MOST_DIGITS = 17
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_US_UNITS = {
    "scm/min": "scfm",
    "dscm/min": "dscfm",
    "MJ/scm": "Btu/scf",
    "kg/hr": "lb/hr",
    "m/s": "ft/s",
    "m2": "ft2",
    "cm": "in",
}


class Rounded(NamedTuple):
    """A number with just the digits that are printed."""

    number: Decimal

    @property
    def is_scientific(self) -> bool:
        return not -6 < self.number.adjusted() < 12

    def without_padding(self) -> "Rounded":
        return Rounded(self.number.normalize())

    def __str__(self) -> str:
        if not self.is_scientific:
            return f"{self.number:,f}"
        power = self.number.adjusted()
        return f"{self.number.scaleb(-power):f} × 10{str(power).translate(_SUPERSCRIPTS)}"


def rounded(value: float, *limits: float, digits: int = 4) -> Rounded:
    """To so many significant figures, or as many more as keep it on its side of each limit."""
    if not isfinite(value):
        raise ValueError(f"{value} cannot be printed as a figure")
    if value == 0:
        return Rounded(Decimal(0))

    def sides(number: float) -> list[tuple[bool, bool]]:
        return [(below(number, limit), above(number, limit)) for limit in limits]

    def as_printed() -> float:
        return float(f"{value:.{digits - 1}e}") if abs(value) < 10**digits else round(value)

    while limits and digits < _MOST_DIGITS and sides(as_printed()) != sides(value):
        digits += 1
    significant = Rounded(Decimal(f"{value:.{digits - 1}e}"))
    if significant.is_scientific:
        return significant
    return Rounded(Decimal(f"{value:.{max(digits - 1 - significant.number.adjusted(), 0)}f}"))


def figure(value: float, digits: int = 4) -> str:
    """A value to so many significant figures. Digits before the point are never rounded away.

    >>> figure(0.934017), figure(1.0), figure(17657.35), figure(1.74e-7, 3)
    ('0.9340', '1.000', '17,657', '1.74 × 10⁻⁷')
    """
    return str(rounded(value, digits=digits))


def figure_against(value: float, *limits: float, digits: int = 4) -> str:
    """A value with enough digits to show on which side of each limit it lies.

    >>> figure_against(1.00004, 1.0, 4.0), figure_against(97.9996, 98), figure_against(1.0, 1.0)
    ('1.00004', '97.9996', '1.000')
    """
    return str(rounded(value, *limits, digits=digits))


def operand(value: float, *limits: float, digits: int = 6) -> str:
    """A value to put into an equation: more digits than a result, and no padding zeros.

    >>> operand(14.2), operand(500.0), operand(15.46099824), operand(2.494e-6)
    ('14.2', '500', '15.461', '2.494 × 10⁻⁶')
    """
    return str(rounded(value, *limits, digits=digits).without_padding())


def in_both_units(value: float, unit: str, *limits: float) -> str:
    """A metric value, printed against its limits, with its US equivalent.

    >>> in_both_units(110, "kg/hr")
    '110.0 kg/hr (242.5 lb/hr)'
    """
    us_unit = _US_UNITS[unit]
    metric = f"{figure_against(value, *limits)} {unit_symbol(unit)}"
    return f"{metric} ({figure(convert(value, unit, us_unit))} {unit_symbol(us_unit)})"


def range_text(low: float | None, high: float | None, unit: str | None) -> str:
    """
    >>> range_text(850, None, "degC"), range_text(7, 10, None)
    ('≥ 850 °C', '7 to 10')
    """
    least, most = (None if end is None else operand(end) for end in (low, high))
    ends = f"{least} to {most}" if least and most else f"≥ {least}" if least else f"≤ {most}"
    return f"{ends} {unit_symbol(unit)}".strip()
