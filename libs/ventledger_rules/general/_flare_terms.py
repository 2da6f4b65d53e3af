"""What a rule hands to the flare test: the paragraph behind each step."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class FlareTerms:
    rule_version: str
    standard: str
    visible_emissions: str
    observation_period: str
    heating_value_method: str
    least_heating_value: str
    hydrogen_option: str
    hydrogen_limits: str
    velocity_method: str
    usual_velocity: str
    rich_gas_velocity: str
    calculated_velocity: str
    air_assisted_velocity: str
    calculated_equation: str
    """Where the equation is from, in words that follow it."""
    air_assisted_equation: str
    """The same, for an air-assisted flare."""


PART_60_FLARES = FlareTerms(
    rule_version="40 CFR 60.18(c) and (f), metric limits",
    standard="60.18",
    visible_emissions="60.18(c)(1)",
    observation_period="60.18(f)(1)",
    heating_value_method="60.18(f)(3)",
    least_heating_value="60.18(c)(3)(ii)",
    hydrogen_option="60.18(c)(3)(i)",
    hydrogen_limits="60.18(c)(3)(i)(A)",
    velocity_method="60.18(f)(4)",
    usual_velocity="60.18(c)(4)(i)",
    rich_gas_velocity="60.18(c)(4)(ii)",
    calculated_velocity="60.18(c)(4)(iii)",
    air_assisted_velocity="60.18(c)(5)",
    calculated_equation="by (f)(5)",
    air_assisted_equation="by (f)(6)",
)
