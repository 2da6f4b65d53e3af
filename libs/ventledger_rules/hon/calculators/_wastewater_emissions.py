"""Emissions of a wastewater stream, 40 CFR 63.150(g)(5) and (h)(5)."""

from collections.abc import Mapping

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.emissions import (
    WastewaterCharacteristics,
    WastewaterEmissions,
    WastewaterEmissionsResult,
    WastewaterHandling,
)
from ventledger_rules._limits import above, below
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import (
    RULE_VERSION,
    counted_reduction,
    less,
    misprint,
    monthly,
    terms,
    within,
)
from ventledger_rules.hon.calculators._wastewater_compounds import WHOLE_PPMW, table_9_contents
from ventledger_rules.hon.tables import Tables

_DEBITS, _CREDITS = "63.150(g)(5)", "63.150(h)(5)(v)"
_TREATED_KEYS = (
    "inlet",
    "outlet",
    "design_steam_stripper",
    "vapor_reduction_percent",
    "approved_above_steam_stripper",
    "approved_nominal_efficiency_percent",
)


def wastewater_emissions(given: WastewaterEmissions) -> WastewaterEmissionsResult:
    sheet = Worksheet()
    stream = StreamEmissions(given, given.hours, Tables(given.overrides, sheet), sheet)
    uncontrolled, reference = stream.uncontrolled(), stream.reference()
    actual = stream.actual(given.treatment) if given.treatment else None
    return WastewaterEmissionsResult(
        uncontrolled_megagrams_per_month=uncontrolled,
        reference_megagrams_per_month=reference,
        actual_megagrams_per_month=actual,
        conclusion=f"The stream emits {monthly(uncontrolled)} uncontrolled, and "
        f"{monthly(reference)} under the reference control technology."
        + ("" if actual is None else f" As it is handled, it counts as {monthly(actual)}."),
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


class StreamEmissions:
    """One stream in one month, in Mg, under whichever handling it has or had."""

    def __init__(
        self, stream: WastewaterCharacteristics, hours: float, tables: Tables, sheet: Worksheet
    ) -> None:
        self._tables, self._sheet = tables, sheet
        flow = stream.flow.to("L/min")
        self._scale = 6.0e-8 * flow * hours
        self._inputs = terms(("Q", flow, "L/min"), ("H", hours, "hr"))
        contents = table_9_contents(stream.compounds, "compounds", sheet)
        self._measured = {content.row: content.ppmw for content in contents}
        self._ppmw: dict[str, float] = {}
        self._fe: dict[str, float] = {}
        for row, measured in self._measured.items():
            fm = tables.value(34, row, "Fm") if stream.method_305 else 1
            self._ppmw[row], self._fe[row] = measured / fm, tables.value(34, row, "Fe")
            result = terms(("HAP", self._ppmw[row], "ppmw"), ("Fe", self._fe[row], "(table 34)"))
            adjusted = f"Method 305: {operand(measured)} ppmw ÷ Fm of {operand(fm)}"
            inputs = adjusted if stream.method_305 else "Not by Method 305, so not divided by Fm"
            sheet.step(row, f"{_DEBITS}(i)(A)", result, inputs=inputs)
        if above(sum(self._ppmw.values()) / WHOLE_PPMW, 1):
            message = "divided by Fm, the compounds are more than the whole sample; check them"
            raise Refusal.at("method_305", message)

    def uncontrolled(self, name: str = "Uncontrolled emissions") -> float:
        emitted = sum(self._fe[row] * ppmw for row, ppmw in self._ppmw.items())
        self._sheet.step(
            name,
            f"{_DEBITS}(ii)",
            monthly(self._scale * emitted),
            equation="EWW = 6.0 × 10⁻⁸ Q H Σ Fe HAP",
            inputs=f"{self._inputs}; Σ Fe HAP = {operand(emitted)} ppmw",
        )
        return self._scale * emitted

    def reference(self) -> float:
        name = "Emissions under the reference control technology"
        return self._treated(name, f"{_DEBITS}(i)", "Fr", self._fr(), 95)

    def baseline(self, handling: WastewaterHandling) -> float:
        """By (h)(5)(ii) and (iii). What was removed in 1990 counts in full."""
        name = "Emissions on November 15, 1990"
        with within("baseline_treatment"):
            if not _is_treated(handling, self._sheet):
                return self.uncontrolled(name)
            if handling.outlet and not handling.inlet:
                raise Refusal.missing(
                    "inlet", "is missing; add that of the same test as the outlet"
                )
            if handling.vapor_reduction_percent is None:
                raise Refusal.missing(
                    "vapor_reduction_percent", "is missing; add it, 0 for no device"
                )
            return self._as_measured(name, handling, handling.vapor_reduction_percent)

    def actual(self, handling: WastewaterHandling) -> float:
        name, sheet = "Actual emissions", self._sheet
        with within("treatment"):
            if not _is_treated(handling, sheet):
                return self.uncontrolled(name)
            approved = handling.approved_nominal_efficiency_percent
            vapor = counted_reduction(
                handling.vapor_reduction_percent, approved, 95, "vapor_reduction_percent", sheet
            )
            measured = self._as_measured("Emissions as treated", handling, vapor)
            reference = self.reference()
            if not less(measured, reference):
                return measured
            better_vapor = above(vapor, 95)
            if handling.approved_above_steam_stripper and not below(vapor, 95):
                case = f"{_CREDITS}({'C' if better_vapor else 'A'})"
                sheet.step(name, case, monthly(measured), inputs="As treated, which is approved")
                return measured
        if not better_vapor:
            why = f"No case of {_CREDITS} applies, so it counts only to the reference level"
            sheet.step(name, "63.150(h)(1)(i)", monthly(reference), inputs=why)
            return reference
        actual = self._treated(name, f"{_CREDITS}(B)", "Fr", self._fr(), vapor)
        if less(actual, measured):
            sheet.warn(
                f"{_CREDITS}(B) uses the design steam stripper's Fr, which gives less than the "
                f"{monthly(measured)} from the measured removal."
            )
        return actual

    def _as_measured(self, name: str, handling: WastewaterHandling, vapor: float) -> float:
        paragraph = f"{_DEBITS}(iii)"
        evidence = "Its units, and the equations beside it"
        misprint(self._sheet, paragraph, "6.0 × 10⁻⁴ and Fcm", "6.0 × 10⁻⁸ with Fe", evidence)
        if handling.design_steam_stripper:
            return self._treated(name, paragraph, "Fr", self._fr(), vapor)
        return self._treated(name, paragraph, "PR", self._removals(handling), vapor)

    def _fr(self) -> dict[str, float]:
        return {row: self._tables.value(9, row, "Fr") for row in self._ppmw}

    def _removals(self, handling: WastewaterHandling) -> dict[str, float]:
        """PR of each compound. Both ends are by one method, so Fm cancels."""
        ends = {"inlet": self._measured}
        for key, compounds in (("inlet", handling.inlet), ("outlet", handling.outlet)):
            if compounds:
                ends[key] = {c.row: c.ppmw for c in table_9_contents(compounds, key, self._sheet)}
        removals = {}
        for row in (row for row, ppmw in self._ppmw.items() if ppmw):
            if not (before := ends["inlet"].get(row)):
                raise Refusal.at("inlet", f"has no {row}, which the stream holds; add it")
            if (after := ends["outlet"].get(row)) is None:
                raise Refusal.at("outlet", f"lacks {row}, which the stream holds; add it")
            removals[row] = (before - after) / before
            if after > before:
                self._sheet.warn(f"More {row} leaves the treatment than enters it. Check the test.")
            self._sheet.step(
                f"Removal of {row}",
                f"{_DEBITS}(iii)",
                operand(removals[row]),
                equation="PR = (in − out) / in",
                inputs=terms(("in", before, "ppmw"), ("out", after, "ppmw")),
            )
        return removals

    def _treated(
        self, name: str, paragraph: str, symbol: str, removals: Mapping[str, float], vapor: float
    ) -> float:
        left = sum(self._fe[row] * self._ppmw[row] * (1 - r) for row, r in removals.items())
        removed = sum(self._ppmw[row] * removal for row, removal in removals.items())
        megagrams = self._scale * (left + (1 - vapor / 100) * removed)
        if megagrams < 0:
            raise Refusal.at("outlet", "is far above the inlet; check that they are not swapped")
        fractions = terms(*((f"{symbol} of {row}", r, "") for row, r in removals.items()))
        self._sheet.step(
            name,
            paragraph,
            monthly(megagrams),
            equation=f"EWW = 6.0 × 10⁻⁸ Q H [Σ Fe HAP (1 − {symbol}) + (1 − R/100) Σ HAP {symbol}]",
            inputs="; ".join(filter(None, (self._inputs, f"R = {operand(vapor)}%", fractions))),
        )
        return megagrams


def _is_treated(handling: WastewaterHandling, sheet: Worksheet) -> bool:
    if handling.outlet and handling.design_steam_stripper:
        raise Refusal.at("outlet", "the design steam stripper removes table 9's Fr; keep one")
    if handling.design_steam_stripper and handling.approved_above_steam_stripper:
        raise Refusal.at("approved_above_steam_stripper", "needs an outlet in the stripper's place")
    treated = bool(handling.outlet or handling.design_steam_stripper)
    if not treated and (key := next((k for k in _TREATED_KEYS if getattr(handling, k)), None)):
        raise Refusal.missing("outlet", f"is missing, though {key} is given; add it")
    if treated and not handling.managed:
        sheet.warn(
            "The treatment does not count, since the stream is not managed as 63.133 to 63.137 "
            f"require ({_DEBITS}(ii))."
        )
    return treated and handling.managed
