"""A flare's Method 22 observation: at most 5 minutes in any 2 hours."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from ventledger_contracts.calculators import FlareTest, VisibleEmissionReading
from ventledger_contracts.errors import Refusal
from ventledger_rules._gas import in_metric
from ventledger_rules._limits import TOLERANCE, above, below
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.general._flare_terms import FlareTerms

_MOST_MINUTES = 5
_PERIOD_MINUTES = 120


class Observation(NamedTuple):
    minutes: float | None = None
    passed: bool | None = None
    finding: str = ""


class _Reading(NamedTuple):
    observed: float
    emissions: float


def visible_emissions(test: FlareTest, sheet: Worksheet, terms: FlareTerms) -> Observation:
    readings = _readings(test)
    if not readings:
        sheet.warn(
            "No Method 22 observation is given, so the visible emissions limit of "
            f"{terms.visible_emissions} has not been checked."
        )
        return Observation()
    observed, seen = (sum(minutes) for minutes in zip(*readings, strict=True))
    least, most = _worst_two_hours(readings)
    finding = (
        f"{operand(seen, _MOST_MINUTES)} minutes seen in {operand(observed, _PERIOD_MINUTES)} "
        "minutes of observation"
    )
    passed, doubt = not above(least, _MOST_MINUTES), ""
    if passed and below(observed, _PERIOD_MINUTES):
        doubt = f"{terms.observation_period} asks for 2 hours"
    elif passed and above(most, _MOST_MINUTES):
        doubt = "the readings are too long to tell whether any 2 hours held more than 5 minutes"
    if doubt:
        sheet.warn(f"Visible emissions have not been judged: {finding}, and {doubt}.")
    sheet.step(
        "Visible emissions",
        terms.visible_emissions,
        "Not judged" if doubt else "Met" if passed else "Not met",
        equation="At most 5 minutes in any 2 consecutive hours",
        inputs="; ".join(
            f"{operand(each.emissions, _MOST_MINUTES)} min in {operand(each.observed)} min"
            for each in readings
        )
        + (f". In all, {finding}" if len(readings) > 1 else ""),
    )
    return Observation(seen, None if doubt else passed, finding)


def _readings(test: FlareTest) -> list[_Reading]:
    if test.visible_emission_minutes is None:
        given = test.visible_emission_readings or []
        return [_reading(each, f"visible_emission_readings[{i}]") for i, each in enumerate(given)]
    if test.visible_emission_readings:
        raise Refusal.at(
            "visible_emission_minutes", "is the total of the readings; give one or the other"
        )
    return [_Reading(_PERIOD_MINUTES, test.visible_emission_minutes)]


def _reading(given: VisibleEmissionReading, place: str) -> _Reading:
    observed = in_metric(given.observed, "min", f"{place}.observed")
    emissions = in_metric(given.emissions, "min", f"{place}.emissions")
    if not above(observed, 0):
        raise Refusal.at(f"{place}.observed", "must be above zero; remove an empty reading")
    if above(emissions, observed):
        message = f"{given.emissions} is longer than the {given.observed} observed; check the units"
        raise Refusal.at(f"{place}.emissions", message)
    return _Reading(observed, emissions)


def _worst_two_hours(readings: Sequence[_Reading]) -> tuple[float, float]:
    """Bounds on the minutes in the worst 2 hours. A reading does not time its emissions."""
    least = most = 0.0
    for start, first in enumerate(readings):
        observed = seen = 0.0
        for last in readings[start:]:
            # Two hours can reach into both ends if the readings between them are shorter.
            if below(observed - first.observed, _PERIOD_MINUTES):
                most = max(most, seen + last.emissions)
            observed, seen = observed + last.observed, seen + last.emissions
            least = max(least, seen / max(1, ceil(observed / _PERIOD_MINUTES - TOLERANCE)))
    return least, most
