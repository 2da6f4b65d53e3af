"""A flare's gas, velocity and smoke, in a rule's terms. Its pilot is a matter for monitoring."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import pi

from ventledger_contracts.calculators import Assist, FlareResult, FlareTest
from ventledger_contracts.errors import Refusal
from ventledger_contracts.units import convert
from ventledger_rules._composition import Component, components_of
from ventledger_rules._gas import heating_value_of, in_metric, wet_flow
from ventledger_rules._limits import below
from ventledger_rules._printing import in_both_units, operand
from ventledger_rules._worksheet import Worksheet, disagree
from ventledger_rules.general._flare_limits import (
    ASSISTS,
    LEAST_HYDROGEN_PERCENT,
    METRIC,
    PRINTED_US,
    Check,
    Figures,
    Route,
    by_heating_value,
    by_hydrogen,
)
from ventledger_rules.general._flare_terms import FlareTerms
from ventledger_rules.general._visible_emissions import Observation, visible_emissions

_HYDROGEN = "1333-74-0"


@dataclass(frozen=True)
class _Flare:
    assist: Assist
    velocity: float
    heating_value: float | None
    hydrogen_percent: float | None
    diameter_cm: float | None

    def routes(self, figures: Figures, terms: FlareTerms) -> list[Route]:
        """The ways to comply that what was given allows."""
        routes = []
        if self.heating_value is not None:
            routes.append(
                by_heating_value(self.assist, self.heating_value, self.velocity, figures, terms)
            )
        if self.assist == "none" and self.hydrogen_percent is not None and self.diameter_cm:
            routes.append(
                by_hydrogen(self.hydrogen_percent, self.diameter_cm, self.velocity, figures, terms)
            )
        return routes


def flare_test(test: FlareTest, terms: FlareTerms) -> FlareResult:
    """Judge what is given. The flare may comply by its heating value or by its hydrogen.

    >>> from ventledger_rules.general import PART_60_FLARES
    >>> test = FlareTest(assist="steam", heating_value="35 MJ/scm", exit_velocity="143 ft/s")
    >>> result = flare_test(test, PART_60_FLARES)
    >>> round(result.velocity_limit_m_per_s, 1), result.passed
    (102.9, True)
    """
    sheet = Worksheet()
    flare = _measured(test, sheet, terms)
    routes = flare.routes(METRIC, terms)
    if not routes:
        raise Refusal.at(
            "heating_value",
            "is missing; state it or list the gas's compounds (a nonassisted flare may instead "
            "give hydrogen_percent and tip_diameter)",
        )
    met = [route for route in routes if not route.failed]
    shown = met[:1] or routes
    for route in shown:
        _show(route, flare.velocity, sheet)
    _warn_of_other_readings(flare, bool(met), sheet, terms)
    observation = visible_emissions(test, sheet, terms)

    failed = [check for route in shown for check in route.failed]
    if observation.passed is False:
        comparison = f"{observation.finding}; 5 minutes in 2 hours are allowed"
        failed.append(Check("Visible emissions", terms.visible_emissions, comparison, met=False))
    failures = [f"{check.name}: {check.comparison} ({check.paragraph})." for check in failed]
    limit, heating_value = shown[0].limit.m_per_s, flare.heating_value
    return FlareResult(
        passed=not failures,
        basis=shown[0].basis,
        velocity_limit_m_per_s=limit,
        velocity_limit_ft_per_s=convert(limit, "m/s", "ft/s"),
        exit_velocity_m_per_s=flare.velocity,
        exit_velocity_ft_per_s=convert(flare.velocity, "m/s", "ft/s"),
        heating_value_mj_per_scm=heating_value,
        heating_value_btu_per_scf=heating_value and convert(heating_value, "MJ/scm", "Btu/scf"),
        hydrogen_percent=flare.hydrogen_percent,
        visible_emission_minutes=observation.minutes,
        visible_emissions_passed=observation.passed,
        failures=failures,
        conclusion=_conclusion(test.assist, shown[0], observation, failures, terms.standard),
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=terms.rule_version,
    )


def _measured(test: FlareTest, sheet: Worksheet, terms: FlareTerms) -> _Flare:
    components = components_of(test.compounds or [], "compounds", sheet)
    for each in components:
        used = each.properties(weight=False, heat=test.heating_value is None)
        found = "; ".join([f"C = {operand(each.ppmv)} ppmv", *used])
        sheet.step(each.label, terms.heating_value_method, found)
    heating_value = None
    if test.heating_value or components:
        limits = (
            METRIC.nonassisted_heating_value,
            METRIC.assisted_heating_value,
            METRIC.rich_heating_value,
        )
        heating_value = heating_value_of(
            test.heating_value, components, sheet, terms.heating_value_method, limits
        )
    diameter = in_metric(test.tip_diameter, "cm", "tip_diameter") if test.tip_diameter else None
    velocity = _exit_velocity(test, diameter, sheet, terms.velocity_method)
    hydrogen = _hydrogen_percent(test.hydrogen_percent, components, sheet)
    return _Flare(test.assist, velocity, heating_value, hydrogen, diameter)


def _hydrogen_percent(
    stated: float | None, components: Sequence[Component], sheet: Worksheet
) -> float | None:
    listed = next((each.ppmv / 10_000 for each in components if each.cas == _HYDROGEN), None)
    if stated is not None and listed is not None and disagree(stated, listed):
        sheet.warn(
            f"The stated hydrogen content, {operand(stated)} percent, is used, "
            f"but the compounds give {operand(listed)}."
        )
    return listed if stated is None else stated


def _exit_velocity(
    test: FlareTest, diameter_cm: float | None, sheet: Worksheet, paragraph: str
) -> float:
    if test.exit_velocity is None:
        return _velocity_from_flow(test, diameter_cm, sheet, paragraph)
    velocity = in_metric(test.exit_velocity, "m/s", "exit_velocity")
    result = f"V = {in_both_units(velocity, 'm/s')}"
    sheet.step("Actual exit velocity", paragraph, result, inputs=f"Stated: {test.exit_velocity}")
    if test.flow and (test.tip_area or diameter_cm):
        calculated = _velocity_from_flow(test, diameter_cm, Worksheet(), paragraph)
        if disagree(velocity, calculated):
            sheet.warn(
                f"The stated exit velocity, {test.exit_velocity}, is used, but the flow and the "
                f"tip give {in_both_units(calculated, 'm/s')}."
            )
    return velocity


def _velocity_from_flow(
    test: FlareTest, diameter_cm: float | None, sheet: Worksheet, paragraph: str
) -> float:
    if test.flow is None:
        raise Refusal.at(
            "exit_velocity", "is missing; state it, or give the flow with tip_area or tip_diameter"
        )
    flow = wet_flow(test.flow, sheet, paragraph)
    if test.tip_area:
        area = in_metric(test.tip_area, "m2", "tip_area")
        equation, inputs = "", f"Stated: {test.tip_area}"
    elif diameter_cm:
        area = pi * (diameter_cm / 100) ** 2 / 4
        equation, inputs = "A = π × D² / 4", f"π × ({operand(diameter_cm / 100)} m)² / 4"
    else:
        raise Refusal.at("tip_area", "is missing; give it or tip_diameter, or state exit_velocity")
    result = f"A = {in_both_units(area, 'm2')}"
    sheet.step("Unobstructed area of the tip", paragraph, result, equation=equation, inputs=inputs)
    velocity = flow / 60 / area
    sheet.step(
        "Actual exit velocity",
        paragraph,
        f"V = {in_both_units(velocity, 'm/s')}",
        equation="V = Qs / (60 × A)",
        inputs=f"{operand(flow)} / (60 × {operand(area)})",
    )
    return velocity


def _show(route: Route, velocity: float, sheet: Worksheet) -> None:
    def show(check: Check) -> None:
        verdict = "Met" if check.met else "Not met"
        sheet.step(check.name, check.paragraph, verdict, inputs=check.comparison)

    for check in route.gas:
        show(check)
    limit = route.limit
    result = f"Less than {in_both_units(limit.m_per_s, 'm/s', velocity)}"
    sheet.step(
        "Velocity limit", limit.paragraph, result, equation=limit.equation, inputs=limit.inputs
    )
    show(route.velocity)


def _warn_of_other_readings(flare: _Flare, met: bool, sheet: Worksheet, terms: FlareTerms) -> None:
    if met != any(not route.failed for route in flare.routes(PRINTED_US, terms)):
        sheet.warn(
            f"By the US figures that {terms.standard} prints, "
            f"the flare would {'fail' if met else 'pass'}. "
            "They are rounded (300, 200 and 1,000 Btu/scf are 11.18, 7.452 and 37.26 MJ/scm; "
            "60, 122 and 400 ft/s are 18.29, 37.19 and 121.9 m/s), and the metric ones are used."
        )
    rich = not below(flare.hydrogen_percent or 0, LEAST_HYDROGEN_PERCENT)
    if not met and rich and flare.assist == "none" and flare.diameter_cm is None:
        sheet.warn(
            f"Give tip_diameter to try the hydrogen option of {terms.hydrogen_option} as well."
        )


def _conclusion(
    assist: Assist, route: Route, observation: Observation, failures: Sequence[str], standard: str
) -> str:
    flare = f"The {ASSISTS[assist]} flare"
    if failures:
        return " ".join([f"{flare} does not meet {standard}.", *failures])
    gas = "heating value" if route.basis == "heating-value" else "hydrogen content, diameter"
    meets = f"{flare} meets the limits of {standard} on {gas}"
    if observation.passed:
        return f"{meets}, exit velocity and visible emissions."
    return f"{meets} and exit velocity. Visible emissions have not been judged."
