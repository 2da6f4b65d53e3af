"""The limits on a flare's gas and exit velocity."""

from dataclasses import dataclass
from typing import Literal

from ventledger_contracts.calculators import Assist
from ventledger_contracts.units import convert
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure_against, in_both_units, operand
from ventledger_rules.general._flare_terms import FlareTerms

ASSISTS = {"steam": "steam-assisted", "air": "air-assisted", "none": "nonassisted"}
LEAST_HYDROGEN_PERCENT = 8.0
LEAST_DIAMETER_CM = 7.62


@dataclass(frozen=True)
class Figures:
    """The rule's fixed limits, in MJ/scm and m/s."""

    assisted_heating_value: float
    nonassisted_heating_value: float
    rich_heating_value: float
    usual_velocity: float
    highest_velocity: float
    hydrogen_velocity: float


METRIC = Figures(11.2, 7.45, 37.3, 18.3, 122, 37.2)
# The rule prints each of these beside the metric one, and none is quite the same.
PRINTED_US = Figures(
    *(convert(figure, "Btu/scf", "MJ/scm") for figure in (300.0, 200.0, 1000.0)),
    *(convert(figure, "ft/s", "m/s") for figure in (60.0, 400.0, 122.0)),
)


@dataclass(frozen=True)
class Check:
    """A requirement, and how the flare compares with it."""

    name: str
    paragraph: str
    comparison: str
    met: bool


@dataclass(frozen=True)
class VelocityLimit:
    m_per_s: float
    paragraph: str
    equation: str
    inputs: str


@dataclass(frozen=True)
class Route:
    """One of the two ways to comply."""

    basis: Literal["heating-value", "hydrogen"]
    limit: VelocityLimit
    gas: list[Check]
    velocity: Check

    @property
    def failed(self) -> list[Check]:
        return [check for check in (*self.gas, self.velocity) if not check.met]


def by_heating_value(
    assist: Assist, heating_value: float, velocity: float, figures: Figures, terms: FlareTerms
) -> Route:
    least = figures.assisted_heating_value
    if assist == "none":
        least = figures.nonassisted_heating_value
    enough = not below(heating_value, least)
    comparison = (
        f"{in_both_units(heating_value, 'MJ/scm', least)} is {_at_least(enough)} the "
        f"{operand(least)} MJ/scm that {ASSISTS[assist]} flares need"
    )
    if assist == "air":
        limit = _air_limit(heating_value, terms)
    else:
        limit = _usual_limit(heating_value, figures, terms)
    gas = [Check("Heating value", terms.least_heating_value, comparison, enough)]
    return Route("heating-value", limit, gas, _velocity_check(velocity, limit))


def by_hydrogen(
    percent: float, diameter_cm: float, velocity: float, figures: Figures, terms: FlareTerms
) -> Route:
    """For nonassisted flares only."""
    paragraph = terms.hydrogen_limits
    rich, wide = (
        not below(percent, LEAST_HYDROGEN_PERCENT),
        not below(diameter_cm, LEAST_DIAMETER_CM),
    )
    hydrogen = figure_against(percent, LEAST_HYDROGEN_PERCENT)
    diameter = in_both_units(diameter_cm, "cm", LEAST_DIAMETER_CM)
    gas = [
        Check("Hydrogen content", paragraph, f"{hydrogen} percent is {_at_least(rich)} 8.0", rich),
        Check("Diameter", paragraph, f"{diameter} is {_at_least(wide)} 3 in (7.62 cm)", wide),
    ]
    vmax = (percent - 6.0) * 3.9
    limit = VelocityLimit(
        max(0.0, min(vmax, figures.hydrogen_velocity)),
        paragraph,
        "The lower of 37.2 m/s and Vmax = (XH2 − 6.0) × 3.9",
        f"Vmax = ({operand(percent)} − 6.0) × 3.9 = {operand(vmax)} m/s",
    )
    return Route("hydrogen", limit, gas, _velocity_check(velocity, limit))


def _air_limit(heating_value: float, terms: FlareTerms) -> VelocityLimit:
    return VelocityLimit(
        8.706 + 0.7084 * heating_value,
        terms.air_assisted_velocity,
        f"Vmax = 8.706 + 0.7084 × HT, {terms.air_assisted_equation}",
        f"8.706 + 0.7084 × {operand(heating_value)}",
    )


def _usual_limit(heating_value: float, figures: Figures, terms: FlareTerms) -> VelocityLimit:
    """The highest velocity that any of the three paragraphs allows."""
    ht = operand(heating_value, figures.rich_heating_value)
    if above(heating_value, figures.rich_heating_value):
        equation = "122 m/s where HT > 37.3 MJ/scm"
        return VelocityLimit(
            figures.highest_velocity, terms.rich_gas_velocity, equation, f"HT = {ht}"
        )
    # Up to 37.3 MJ/scm, Vmax stays under the 122 m/s that also bounds it.
    vmax = 10 ** ((heating_value + 28.8) / 31.7)
    return VelocityLimit(
        max(vmax, figures.usual_velocity),
        terms.calculated_velocity if above(vmax, figures.usual_velocity) else terms.usual_velocity,
        f"The higher of 18.3 m/s and Vmax = 10^((HT + 28.8) / 31.7), {terms.calculated_equation}",
        f"Vmax = 10^(({ht} + 28.8) / 31.7) = {operand(vmax)} m/s",
    )


def _velocity_check(velocity: float, limit: VelocityLimit) -> Check:
    slow = below(velocity, limit.m_per_s)
    # Two rounded numbers can print alike though they differ; show digits until they do not.
    digits = 4
    if slow or above(velocity, limit.m_per_s):
        while operand(velocity, digits=digits) == operand(limit.m_per_s, digits=digits):
            digits += 1
    comparison = (
        f"{operand(velocity, digits=digits)} m/s is {'less' if slow else 'not less'} than "
        f"the limit of {operand(limit.m_per_s, digits=digits)} m/s"
    )
    return Check("Exit velocity", limit.paragraph, comparison, slow)


def _at_least(met: bool) -> str:
    return "at least" if met else "less than"
