"""A tank's liquid and throughput in the units of 63.150(g)(3)."""

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.tanks import TankContents, TankSize
from ventledger_rules._limits import below
from ventledger_rules._printing import figure, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import positive, terms

_THROUGHPUT_KEYS = ("turnovers_per_year", "throughput_per_year", "throughput_per_month")
# From above 5,000 m to below sea level. Outside it, a unit has been mistaken.
_ATMOSPHERE_PSIA = (7, 17)


def pressures(contents: TankContents) -> tuple[float, float]:
    """P and PA, in psia."""
    vapor, air = contents.vapor_pressure.to("psi"), contents.atmospheric_pressure.to("psi")
    if not _ATMOSPHERE_PSIA[0] <= air <= _ATMOSPHERE_PSIA[1]:
        message = f"{operand(air)} psia is not that of any site; check it and its unit"
        raise Refusal.at("atmospheric_pressure", message)
    if not below(vapor, air):
        raise Refusal.at(
            "vapor_pressure",
            f"{operand(vapor)} psia is at or above the atmospheric pressure, {operand(air)} psia, "
            "so the liquid boils and the equations of 63.150(g)(3) do not hold; "
            "check both and their units",
        )
    return vapor, air


def gallons_per_year(tank: TankSize, contents: TankContents, sheet: Worksheet) -> float:
    given = [key for key in _THROUGHPUT_KEYS if getattr(contents, key) is not None]
    if len(given) > 1:
        raise Refusal.at(given[1], f"says the same as {given[0]}; keep one")
    if contents.throughput_per_year is not None:
        return contents.throughput_per_year.to("gal")
    if contents.throughput_per_month is not None:
        month = contents.throughput_per_month.to("gal")
        gallons, equation = 12 * month, "Q = 12 × the month's throughput"
        inputs = f"{operand(month)} gal"
    elif (turnovers := contents.turnovers_per_year) is not None:
        capacity = positive(tank.capacity, "gal", "capacity")
        gallons, equation = capacity * turnovers, "Q = V × N"
        inputs = terms(("V", capacity, "gal"), ("N", turnovers, "per year"))
    else:
        message = "is missing; add it, or throughput_per_year or throughput_per_month"
        raise Refusal.missing("turnovers_per_year", message)
    result = f"{figure(gallons)} gal/yr"
    sheet.step("Throughput", "63.150(g)(3)", result, equation=equation, inputs=inputs)
    return gallons
