"""Emissions of internal and external floating roofs, 40 CFR 63.150(g)(3)(iii) and (iv)."""

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.tanks import (
    ExternalRoof,
    ExternalRoofTank,
    FloatingRoofMonth,
    FloatingRoofResult,
    InternalRoof,
    InternalRoofTank,
    TankSize,
)
from ventledger_rules._printing import figure
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import (
    RULE_VERSION,
    misprint,
    monthly,
    positive,
    terms,
    within,
    yearly,
)
from ventledger_rules.hon.calculators._fittings import deck_fittings, roof_fittings
from ventledger_rules.hon.calculators._roof_factors import (
    clingage,
    column_count,
    column_diameter,
    seal_factors,
    seam_length,
    wind_power,
)
from ventledger_rules.hon.calculators._tank_contents import gallons_per_year, pressures
from ventledger_rules.hon.tables import Tables

_INTERNAL, _EXTERNAL = "63.150(g)(3)(iii)", "63.150(g)(3)(iv)"
_FOR_GALLONS, _AS_PRINTED = 1.018e-5, 4.28e-4
_Term = tuple[str, float, str]


def floating_roof(tank: InternalRoofTank | ExternalRoofTank) -> FloatingRoofResult:
    sheet = Worksheet()
    return FloatingRoofLosses(tank, tank, Tables(tank.overrides, sheet), sheet).of(tank)


class FloatingRoofLosses:
    """One tank in one month, under whichever roof it has or had."""

    def __init__(
        self, tank: TankSize, month: FloatingRoofMonth, tables: Tables, sheet: Worksheet
    ) -> None:
        self._tables, self._sheet = tables, sheet
        self._diameter = positive(tank.diameter, "ft", "diameter")
        self._density = positive(month.liquid_density, "lb/gal", "liquid_density")
        self._gallons = gallons_per_year(tank, month, sheet)
        self._weight = month.vapor_molecular_weight
        self._pressure = _pressure_function(month, sheet)
        self._wind = _wind_speed(month, sheet)

    def of(self, roof: InternalRoof | ExternalRoof, place: str = "") -> FloatingRoofResult:
        internal = isinstance(roof, InternalRoof)
        with within(place, but="wind_speed"):
            losses = (
                self._internal(roof) if isinstance(roof, InternalRoof) else self._external(roof)
            )
        total = sum(losses.values()) / 12
        self._sheet.step(
            "Emissions with the floating roof",
            _INTERNAL if internal else _EXTERNAL,
            monthly(total),
            equation=f"ES = ({' + '.join(losses)}) / 12",
            inputs=terms(*((name, loss, "Mg/yr") for name, loss in losses.items())),
        )
        return FloatingRoofResult(
            withdrawal_megagrams_per_year=losses["LW"],
            rim_seal_megagrams_per_year=losses["LR"],
            fitting_megagrams_per_year=losses["LF"],
            deck_seam_megagrams_per_year=losses.get("LD"),
            megagrams_per_month=total,
            conclusion=f"With its floating roof, the vessel emits {monthly(total)}.",
            working=self._sheet.steps,
            warnings=self._sheet.warnings,
            rule_version=RULE_VERSION,
        )

    def _internal(self, roof: InternalRoof) -> dict[str, float]:
        tables, sheet, diameter = self._tables, self._sheet, self._diameter
        if roof.deck is None:
            raise Refusal.missing("deck", "is missing; add welded or bolted")
        columns = column_count(roof, diameter, tables, sheet)
        width = column_diameter(roof, tables, sheet) if columns else 0
        withdrawal = self._withdrawal(
            roof,
            f"{_INTERNAL}(A)",
            "LW = 1.018 × 10⁻⁵ Q C WL / D × (1 + Nc Fc / D)",
            _FOR_GALLONS * (1 + columns * width / diameter),
            ("Nc", columns, ""),
            ("Fc", width, "ft"),
        )
        misprint(
            sheet,
            f"{_INTERNAL}(B)",
            "the fitting equation for the rim seal",
            "LR = Ks V^n P* D Mv Kc / 2,205",
            f"Its list of variables, and {_EXTERNAL}(B)",
        )
        return {
            "LW": withdrawal,
            "LR": self._rim_seal(roof, f"{_INTERNAL}(B)"),
            "LF": self._fittings(deck_fittings(roof, diameter, columns, tables, sheet), _INTERNAL),
            "LD": self._deck_seams(roof, f"{_INTERNAL}(D)"),
        }

    def _external(self, roof: ExternalRoof) -> dict[str, float]:
        tables, sheet, paragraph = self._tables, self._sheet, f"{_EXTERNAL}(A)"
        if reason := roof.withdrawal_constant_reason:
            constant, equation = _FOR_GALLONS, "LW = 1.018 × 10⁻⁵ Q C WL / D"
            result = "1.018 × 10⁻⁵ is used in place of 4.28 × 10⁻⁴"
            sheet.step("Override: withdrawal constant", paragraph, result, inputs=reason)
        else:
            constant, equation = _AS_PRINTED, "LW = 4.28 × 10⁻⁴ Q C WL / D"
            sheet.warn(
                f"The withdrawal loss uses 4.28 × 10⁻⁴ with gallons, as {paragraph} prints it. "
                "That is the constant for barrels, so the loss may be 42 times too high. "
                "To use 1.018 × 10⁻⁵, give a withdrawal_constant_reason."
            )
        return {
            "LW": self._withdrawal(roof, paragraph, equation, constant),
            "LR": self._rim_seal(roof, f"{_EXTERNAL}(B)"),
            "LF": self._fittings(
                roof_fittings(roof, self._diameter, self._wind, tables, sheet), _EXTERNAL
            ),
        }

    def _withdrawal(
        self,
        roof: InternalRoof | ExternalRoof,
        paragraph: str,
        equation: str,
        factor: float,
        *more: _Term,
    ) -> float:
        clings = clingage(roof, paragraph, self._tables, self._sheet)
        loss = factor * self._gallons * clings * self._density / self._diameter
        inputs = terms(
            ("Q", self._gallons, "gal/yr"),
            ("C", clings, "bbl/1,000 ft²"),
            ("WL", self._density, "lb/gal"),
            ("D", self._diameter, "ft"),
            *more,
        )
        self._sheet.step(
            "Withdrawal loss", paragraph, yearly(loss), equation=equation, inputs=inputs
        )
        return loss

    def _rim_seal(self, roof: InternalRoof | ExternalRoof, paragraph: str) -> float:
        factor, exponent = seal_factors(roof, paragraph, self._tables, self._sheet)
        return self._standing(
            "Rim seal loss",
            paragraph,
            "LR = Ks V^n D",
            factor * wind_power(self._wind, exponent) * self._diameter,
            ("Ks", factor, ""),
            ("V", self._wind, "mph"),
            ("n", exponent, ""),
            ("D", self._diameter, "ft"),
        )

    def _fittings(self, total: float, paragraph: str) -> float:
        term = ("FF", total, "lb-mole/yr")
        return self._standing("Fitting loss", f"{paragraph}(C)", "LF = FF", total, term)

    def _deck_seams(self, roof: InternalRoof, paragraph: str) -> float:
        if roof.deck == "welded":
            self._sheet.step("Deck seam loss", paragraph, yearly(0), inputs="KD = 0: welded deck")
            return 0.0
        length = seam_length(roof, paragraph, self._tables, self._sheet)
        return self._standing(
            "Deck seam loss",
            paragraph,
            "LD = KD SD D²",
            0.34 * length * self._diameter**2,
            ("KD", 0.34, "lb-mole/ft-yr"),
            ("SD", length, "ft/ft²"),
            ("D", self._diameter, "ft"),
        )

    def _standing(
        self, name: str, paragraph: str, equation: str, factor: float, *inputs: _Term
    ) -> float:
        """Each loss but withdrawal is a factor in lb-mole/yr times P* Mv Kc / 2,205."""
        loss = factor * self._pressure * self._weight / 2205
        vapor = ("P*", self._pressure, ""), ("Mv", self._weight, "lb/lb-mole"), ("Kc", 1, "")
        equation += " P* Mv Kc / 2,205"
        self._sheet.step(
            name, paragraph, yearly(loss), equation=equation, inputs=terms(*inputs, *vapor)
        )
        return loss


def _pressure_function(month: FloatingRoofMonth, sheet: Worksheet) -> float:
    vapor, air = pressures(month)
    function: float = (vapor / air) / (1 + (1 - vapor / air) ** 0.5) ** 2
    paragraph = f"{_INTERNAL}(B)"
    evidence = "AP-42's form (recalled, not checked)"
    misprint(sheet, paragraph, "P* as a product", "the quotient below", evidence)
    sheet.step(
        "Vapor pressure function",
        paragraph,
        figure(function),
        equation="P* = (P/PA) / [1 + (1 − P/PA)^0.5]²",
        inputs=terms(("P", vapor, "psia"), ("PA", air, "psia")),
    )
    return function


def _wind_speed(month: FloatingRoofMonth, sheet: Worksheet) -> float:
    if month.wind_speed is not None:
        return month.wind_speed.to("mph")
    sheet.step("Wind speed", "63.150(g)(3)", "10 mph", inputs="Not stated; the rule's value")
    return 10.0
