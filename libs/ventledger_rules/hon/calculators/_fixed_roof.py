"""Emissions of a fixed-roof storage vessel, 40 CFR 63.150(g)(3)(i)."""

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.tanks import FixedRoofMonth, FixedRoofResult, FixedRoofTank, TankShell
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import (
    RULE_VERSION,
    misprint,
    monthly,
    positive,
    terms,
    yearly,
)
from ventledger_rules.hon.calculators._tank_contents import gallons_per_year, pressures
from ventledger_rules.hon.tables import Tables, rows

_BREATHING, _WORKING = "63.150(g)(3)(i)(A)", "63.150(g)(3)(i)(B)"


def fixed_roof(tank: FixedRoofTank) -> FixedRoofResult:
    sheet = Worksheet()
    return fixed_roof_losses(tank, tank, Tables(tank.overrides, sheet), sheet)


def fixed_roof_losses(
    tank: TankShell, month: FixedRoofMonth, tables: Tables, sheet: Worksheet
) -> FixedRoofResult:
    temperature = _storage_temperature(tank, month, tables, sheet)
    breathing, working = _breathing(tank, month, tables, sheet), _working(tank, month, sheet)
    total = (breathing + working) / 12
    sheet.step(
        "Uncontrolled emissions",
        "63.150(g)(3)(i)",
        monthly(total),
        equation="ESu = (LB + LW) / 12",
        inputs=terms(("LB", breathing, "Mg/yr"), ("LW", working, "Mg/yr")),
    )
    return FixedRoofResult(
        breathing_megagrams_per_year=breathing,
        working_megagrams_per_year=working,
        megagrams_per_month=total,
        storage_temperature_degf=temperature,
        conclusion=f"Uncontrolled, the vessel emits {monthly(total)}.",
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


def _breathing(tank: TankShell, month: FixedRoofMonth, tables: Tables, sheet: Worksheet) -> float:
    vapor, air = pressures(month)
    diameter = positive(tank.diameter, "ft", "diameter")
    height, swing = _vapor_space(tank, sheet), _diurnal_change(month, sheet)
    paint, small = _paint_factor(tank, tables, sheet), _small_tank_factor(diameter, sheet)
    weight = month.vapor_molecular_weight
    loss: float = (
        1.02e-5
        * weight
        * (vapor / (air - vapor)) ** 0.68
        * diameter**1.73
        * height**0.51
        * swing**0.50
        * paint
        * small
    )
    misprint(sheet, _BREATHING, "(P/(PA − P)) 0.68", "the exponent 0.68", "A lost superscript")
    sheet.step(
        "Breathing loss",
        _BREATHING,
        yearly(loss),
        equation="LB = 1.02 × 10⁻⁵ Mv (P/(PA − P))^0.68 D^1.73 H^0.51 ΔT^0.50 Fp C Kc",
        inputs=terms(
            ("Mv", weight, "lb/lb-mole"),
            ("P", vapor, "psia"),
            ("PA", air, "psia"),
            ("D", diameter, "ft"),
            ("H", height, "ft"),
            ("ΔT", swing, "°F"),
            ("Fp", paint, ""),
            ("C", small, ""),
            ("Kc", 1, ""),
        ),
    )
    return loss


def _working(tank: TankShell, month: FixedRoofMonth, sheet: Worksheet) -> float:
    capacity = positive(tank.capacity, "gal", "capacity")
    turnovers = gallons_per_year(tank, month, sheet) / capacity
    many = above(turnovers, 36)
    factor = (180 + turnovers) / (6 * turnovers) if many else 1.0
    sheet.step(
        "Turnover factor",
        _WORKING,
        figure(factor),
        equation="KN = (180 + N) / (6 N), for N > 36" if many else "KN = 1, for N ≤ 36",
        inputs=f"N = Q / V = {operand(turnovers, 36)} per year",
    )
    weight, vapor = month.vapor_molecular_weight, month.vapor_pressure.to("psi")
    loss = 1.089e-8 * weight * vapor * capacity * turnovers * factor
    sheet.step(
        "Working loss",
        _WORKING,
        yearly(loss),
        equation="LW = 1.089 × 10⁻⁸ Mv P V N KN Kc",
        inputs=terms(
            ("Mv", weight, "lb/lb-mole"),
            ("P", vapor, "psia"),
            ("V", capacity, "gal"),
            ("N", turnovers, "per year"),
            ("KN", factor, ""),
            ("Kc", 1, ""),
        ),
    )
    return loss


def _vapor_space(tank: TankShell, sheet: Worksheet) -> float:
    if tank.vapor_space_height is not None:
        space = positive(tank.vapor_space_height, "ft", "vapor_space_height")
        if tank.height is not None and above(space, tank.height.to("ft")):
            raise Refusal.at("vapor_space_height", "is more than the tank's height; check both")
        return space
    if tank.height is None:
        raise Refusal.missing("vapor_space_height", "is missing; add it, or the tank's height")
    height = positive(tank.height, "ft", "height")
    inputs = f"Half the height of {operand(height)} ft, as the rule allows"
    sheet.step("Vapor space height", _BREATHING, f"{operand(height / 2)} ft", inputs=inputs)
    return height / 2


def _diurnal_change(month: FixedRoofMonth, sheet: Worksheet) -> float:
    if month.diurnal_temperature_change is not None:
        return month.diurnal_temperature_change.to("delta_degF")
    inputs = "Not stated; the rule's typical value"
    sheet.step("Diurnal temperature change", _BREATHING, "20 °F", inputs=inputs)
    return 20.0


def _paint_factor(tank: TankShell, tables: Tables, sheet: Worksheet) -> float:
    if tank.paint_factor is not None:
        return tank.paint_factor
    if tank.indoors:
        sheet.step("Paint factor", _BREATHING, "1", inputs="The vessel is indoors")
        return 1.0
    if not (tank.roof_color and tank.shell_color and tank.paint_condition):
        message = "is missing; add it, or roof_color, shell_color and paint_condition"
        raise Refusal.missing("paint_factor", message)
    row = f"{tank.roof_color} roof and {tank.shell_color} shell"
    if row not in rows(22):
        message = f"table 22 has no {row}; state the factor, or use one of: {', '.join(rows(22))}"
        raise Refusal.at("paint_factor", message)
    factor = tables.value(22, row, tank.paint_condition)
    inputs = f"Table 22: {row}, {tank.paint_condition} condition"
    sheet.step("Paint factor", _BREATHING, operand(factor), inputs=inputs)
    return factor


def _small_tank_factor(diameter: float, sheet: Worksheet) -> float:
    small = below(diameter, 30)
    factor = 0.0771 * diameter - 0.0013 * diameter**2 - 0.1334 if small else 1.0
    if not above(factor, 0):
        raise Refusal.at(
            "diameter",
            f"at {operand(diameter)} ft the small-diameter factor of {_BREATHING} is not above "
            "zero, so the rule gives no breathing loss under about 1.8 ft; check it and its unit",
        )
    equation = "C = 0.0771 D − 0.0013 D² − 0.1334, for D < 30" if small else "C = 1, for D ≥ 30"
    inputs = f"D = {operand(diameter, 30)} ft"
    sheet.step("Diameter factor", _BREATHING, figure(factor), equation=equation, inputs=inputs)
    return factor


def _storage_temperature(
    tank: TankShell, month: FixedRoofMonth, tables: Tables, sheet: Worksheet
) -> float | None:
    if month.ambient_temperature is None:
        return None
    if tank.shell_color is None:
        raise Refusal.at("shell_color", "table 21 needs it with ambient_temperature; add it")
    row = next(color for color in rows(21) if color in tank.shell_color)
    ambient, offset = month.ambient_temperature.to("degF"), tables.value(21, row, "offset")
    sheet.step(
        "Storage temperature",
        _BREATHING,
        f"{figure(ambient + offset)} °F; the vapor pressure must be that at this temperature",
        equation=f"Ts = TA + {operand(offset)}",
        inputs=f"Table 21: {row} shell; TA = {operand(ambient)} °F",
    )
    return ambient + offset
