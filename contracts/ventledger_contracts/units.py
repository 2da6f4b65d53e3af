"""Quantities and the units that the rules use.

Standard volumes (scm at 20 °C, scf at 68 °F: the same temperature) are a dimension of their own,
so that an actual flow can never be taken for a standard one.
"""

import math
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple, TypeVar

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema

from ventledger_contracts.base import plausible, suggestion

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_Values = TypeVar("_Values", float, "NDArray[np.float64]")

_FOOT = 0.3048
_POUND = 0.45359237
_BTU = 1055.05585262
_KCAL = 4184.0
_GALLON = 3.785411784
_PSI = 6.894757293168361


class _Unit(NamedTuple):
    dimension: str
    scale: float
    spellings: str = ""
    zero: float = 0.0


# A value in the dimension's first unit is (value - zero) * scale.
_UNITS = {
    "degC": _Unit("temperature", 1, "C celsius centigrade degCelsius"),
    "degF": _Unit("temperature", 5 / 9, "F fahrenheit degFahrenheit", 32),
    "K": _Unit("temperature", 1, "kelvin degK", 273.15),
    "degR": _Unit("temperature", 5 / 9, "rankine", 491.67),
    "scm/min": _Unit("standard flow", 1, "scmm sm3/min"),
    "scm/hr": _Unit("standard flow", 1 / 60, "scmh sm3/hr"),
    "scfm": _Unit("standard flow", _FOOT**3, "scf/min"),
    "scfh": _Unit("standard flow", _FOOT**3 / 60, "scf/hr"),
    "scm/s": _Unit("standard flow", 60, "sm3/s"),
    "scf/s": _Unit("standard flow", _FOOT**3 * 60, "scfs"),
    "dscm/min": _Unit("standard flow", 1, "dscmm"),
    "dscm/hr": _Unit("standard flow", 1 / 60, "dscmh"),
    "dscfm": _Unit("standard flow", _FOOT**3, "dscf/min"),
    "dscfh": _Unit("standard flow", _FOOT**3 / 60, "dscf/hr"),
    "MJ/scm": _Unit("heating value", 1, "MJ/sm3"),
    "kJ/scm": _Unit("heating value", 1e-3),
    "Btu/scf": _Unit("heating value", _BTU / 1e6 / _FOOT**3),
    "kg/hr": _Unit("mass rate", 1, "kgph"),
    "kg/min": _Unit("mass rate", 60),
    "kg/s": _Unit("mass rate", 3600),
    "g/hr": _Unit("mass rate", 1e-3),
    "g/s": _Unit("mass rate", 3.6),
    "lb/hr": _Unit("mass rate", _POUND, "lbs/hr pph"),
    "lb/min": _Unit("mass rate", _POUND * 60),
    "klb/hr": _Unit("mass rate", _POUND * 1000, "kpph"),
    "kg": _Unit("mass", 1),
    "lb": _Unit("mass", _POUND, "lbs"),
    "Mg": _Unit("mass", 1000, "megagram megagrams tonne tonnes"),
    "Gg": _Unit("mass", 1e6, "gigagram gigagrams"),
    "short ton": _Unit("mass", 2000 * _POUND, "shorttons"),
    "L": _Unit("volume", 1, "liter liters litre litres"),
    "m3": _Unit("volume", 1000),
    "gal": _Unit("volume", _GALLON, "gallon gallons"),
    "bbl": _Unit("volume", 42 * _GALLON, "barrel barrels"),
    "ft3": _Unit("volume", 1000 * _FOOT**3),
    "L/min": _Unit("liquid flow", 1, "lpm"),
    "L/s": _Unit("liquid flow", 60),
    "L/hr": _Unit("liquid flow", 1 / 60),
    "m3/hr": _Unit("liquid flow", 1000 / 60),
    "m3/day": _Unit("liquid flow", 1000 / 1440, "m3/d"),
    "gpm": _Unit("liquid flow", _GALLON, "gal/min"),
    "gal/hr": _Unit("liquid flow", _GALLON / 60, "gph"),
    "gal/day": _Unit("liquid flow", _GALLON / 1440, "gpd"),
    "MGD": _Unit("liquid flow", _GALLON * 1e6 / 1440),
    "kg/m3": _Unit("density", 1, "g/L"),
    "kg/L": _Unit("density", 1000, "g/cm3 g/mL g/cc"),
    "lb/gal": _Unit("density", 1000 * _POUND / _GALLON, "lbs/gal"),
    "lb/ft3": _Unit("density", _POUND / _FOOT**3),
    # Absolute. A gauge pressure (psig) is not among them, so that it cannot be taken for one.
    "kPa": _Unit("pressure", 1),
    "psi": _Unit("pressure", _PSI, "psia"),
    "mmHg": _Unit("pressure", 101.325 / 760, "torr"),
    "bar": _Unit("pressure", 100, "bara"),
    "atm": _Unit("pressure", 101.325),
    "delta_degC": _Unit("temperature difference", 1, "delta_K"),
    "delta_degF": _Unit("temperature difference", 5 / 9),
    "kcal/mol": _Unit("molar heat", 1, "kcal/gmol"),
    "kJ/mol": _Unit("molar heat", 1000 / _KCAL, "kJ/gmol MJ/kmol"),
    "kcal/lbmol": _Unit("molar heat", 1 / (_POUND * 1000)),
    "Btu/lbmol": _Unit("molar heat", _BTU / _KCAL / (_POUND * 1000)),
    "m/s": _Unit("velocity", 1),
    "ft/s": _Unit("velocity", _FOOT, "fps"),
    "ft/min": _Unit("velocity", _FOOT / 60, "fpm"),
    "mph": _Unit("velocity", 0.44704, "mi/hr"),
    "km/hr": _Unit("velocity", 1 / 3.6, "kph"),
    "m": _Unit("length", 1),
    "cm": _Unit("length", 0.01),
    "mm": _Unit("length", 0.001),
    "in": _Unit("length", _FOOT / 12, "inch inches"),
    "ft": _Unit("length", _FOOT, "feet"),
    "m2": _Unit("area", 1),
    "cm2": _Unit("area", 1e-4),
    "ft2": _Unit("area", _FOOT**2, "sqft"),
    "in2": _Unit("area", (_FOOT / 12) ** 2, "sqin"),
    "MW": _Unit("power", 1),
    "kW": _Unit("power", 1e-3),
    "MMBtu/hr": _Unit("power", _BTU / 3600, "millionBtu/hr"),
    "Btu/hr": _Unit("power", _BTU / 3600e6),
    "ppmv": _Unit("concentration", 1, "ppm"),
    "ppbv": _Unit("concentration", 1e-3, "ppb"),
    "percent": _Unit("concentration", 1e4, "% vol% pct"),
    "min": _Unit("duration", 1, "minute minutes"),
    "s": _Unit("duration", 1 / 60, "second seconds"),
    "hr": _Unit("duration", 60, "h hour hours"),
    "days": _Unit("duration", 1440),
}
_SYMBOLS = {
    "degC": "°C",
    "degF": "°F",
    "degR": "°R",
    "delta_degC": "°C",
    "delta_degF": "°F",
    "m2": "m²",
    "ft2": "ft²",
    "m3": "m³",
    "ft3": "ft³",
    "m3/hr": "m³/hr",
    "kg/m3": "kg/m³",
    "percent": "%",
}


def _fold(spelling: str) -> str:
    folded = re.sub(r"[\s^_-]", "", spelling.casefold())
    folded = folded.translate(
        str.maketrans({"°": "deg", "º": "deg", "℃": "degc", "℉": "degf", "²": "2", "³": "3"})
    )
    folded = re.sub(r"/(h|hour)$", "/hr", folded)
    return folded.replace("mole", "mol").replace("/sec", "/s").replace("degrees", "deg")


_BY_SPELLING = {
    _fold(spelling): name
    for name, unit in _UNITS.items()
    for spelling in (name, *unit.spellings.split())
}


@lru_cache(maxsize=256)
def canonical_unit(spelling: str) -> str:
    """The product's name for a unit; one that it does not know is kept as typed.

    >>> canonical_unit("°F"), canonical_unit("kg/h"), canonical_unit("inH2O")
    ('degF', 'kg/hr', 'inH2O')
    """
    # Only its capital tells a megagram from a milligram, or from a million gallons.
    if spelling.strip() in ("mg", "MG"):
        return spelling.strip()
    return _BY_SPELLING.get(_fold(spelling), spelling.strip())


def dimension_of(unit: str) -> str | None:
    known = _UNITS.get(canonical_unit(unit))
    return known.dimension if known else None


def units_of(dimension: str) -> list[str]:
    return [name for name, unit in _UNITS.items() if unit.dimension == dimension]


def unit_symbol(unit: str | None) -> str:
    """A unit as it is printed."""
    return _SYMBOLS.get(unit or "", unit or "")


def convert(values: _Values, given: str, wanted: str) -> _Values:
    """Convert a number or an array; raises ValueError between different dimensions.

    >>> convert(212.0, "degF", "degC")
    100.0
    """
    given, wanted = canonical_unit(given), canonical_unit(wanted)
    if given == wanted:
        return values
    source, target = _UNITS.get(given), _UNITS.get(wanted)
    if source is None or target is None or source.dimension != target.dimension:
        hint = suggestion(given, units_of(target.dimension)) if target else f"use {wanted}"
        raise ValueError(f"{given!r} cannot be converted to {wanted}; {hint}")
    return (values - source.zero) * source.scale / target.scale + target.zero


# A comma is accepted only where it can be nothing but a US thousands separator.
# No two parts can take the same characters, which would take a time of their number squared.
_QUANTITY = re.compile(
    r"([-+]?(?:[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?|\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?)"
    r"\s*([^\d\s,.].*)"
)


@dataclass(frozen=True)
class Quantity:
    """A number with its unit, written `520 scfm`."""

    value: float
    unit: str

    @classmethod
    def parse(cls, text: str) -> "Quantity":
        match = _QUANTITY.fullmatch(text.strip())
        if not match or not math.isfinite(value := float(match[1].replace(",", ""))):
            raise ValueError(f"{text!r} is not a number with a unit; write it like '52.5 scfm'")
        return cls(plausible(value), canonical_unit(match[2]))

    def to(self, unit: str) -> float:
        return convert(self.value, self.unit, unit)

    def __str__(self) -> str:
        return f"{repr(float(self.value)).removesuffix('.0')} {self.unit}"


def _measuring(dimension: str) -> PlainValidator:
    def parse(given: Any) -> Quantity:
        units = units_of(dimension)
        if isinstance(given, int | float) or re.fullmatch(r"[\d.]+", str(given)):
            raise ValueError(f"{given} needs its unit, such as '{given} {units[0]}'")
        quantity = Quantity.parse(str(given))
        if quantity.unit not in units:
            hint = suggestion(quantity.unit, units)
            raise ValueError(f"{quantity.unit!r} is not a unit of {dimension}; {hint}")
        if quantity.to("K" if dimension == "temperature" else units[0]) < 0:
            raise ValueError(f"{quantity} is below zero, which is not possible; check the sign")
        return quantity

    return PlainValidator(parse)


def _number_or_quantity(given: Any) -> float | Quantity:
    try:
        number = float(str(given))
    except ValueError:
        return Quantity.parse(str(given))
    return plausible(number)


_WRITTEN = PlainSerializer(str, return_type=str)
_SCHEMA = WithJsonSchema({"type": "string", "description": "A number with its unit."})

Temperature = Annotated[Quantity, _measuring("temperature"), _WRITTEN, _SCHEMA]
StandardFlow = Annotated[Quantity, _measuring("standard flow"), _WRITTEN, _SCHEMA]
HeatingValue = Annotated[Quantity, _measuring("heating value"), _WRITTEN, _SCHEMA]
MassRate = Annotated[Quantity, _measuring("mass rate"), _WRITTEN, _SCHEMA]
Mass = Annotated[Quantity, _measuring("mass"), _WRITTEN, _SCHEMA]
MolarHeat = Annotated[Quantity, _measuring("molar heat"), _WRITTEN, _SCHEMA]
Velocity = Annotated[Quantity, _measuring("velocity"), _WRITTEN, _SCHEMA]
Length = Annotated[Quantity, _measuring("length"), _WRITTEN, _SCHEMA]
Area = Annotated[Quantity, _measuring("area"), _WRITTEN, _SCHEMA]
Power = Annotated[Quantity, _measuring("power"), _WRITTEN, _SCHEMA]
Duration = Annotated[Quantity, _measuring("duration"), _WRITTEN, _SCHEMA]
Volume = Annotated[Quantity, _measuring("volume"), _WRITTEN, _SCHEMA]
LiquidFlow = Annotated[Quantity, _measuring("liquid flow"), _WRITTEN, _SCHEMA]
Density = Annotated[Quantity, _measuring("density"), _WRITTEN, _SCHEMA]
Pressure = Annotated[Quantity, _measuring("pressure"), _WRITTEN, _SCHEMA]
TemperatureDifference = Annotated[Quantity, _measuring("temperature difference"), _WRITTEN, _SCHEMA]
MonitorValue = Annotated[
    float | Quantity,
    PlainValidator(_number_or_quantity),
    PlainSerializer(lambda value: str(value) if isinstance(value, Quantity) else value),
    WithJsonSchema(
        {"type": ["number", "string"], "description": "In the monitor's unit, or with its own."}
    ),
]
