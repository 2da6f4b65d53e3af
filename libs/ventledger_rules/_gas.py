"""A gas's net heating value and mass rate, from its components."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Literal, NamedTuple

from ventledger_contracts.errors import Refusal
from ventledger_contracts.units import Quantity
from ventledger_rules._composition import Component
from ventledger_rules._printing import in_both_units, operand
from ventledger_rules._worksheet import Worksheet, disagree

K1 = 1.74e-7  # (1/ppm)(g-mole/scm)(MJ/kcal)
K2 = 2.494e-6  # (1/ppm)(g-mole/scm)(kg/g)(min/hr)

# Beyond any real gas or equipment: a value outside these is a slip of the unit or the exponent.
_PLAUSIBLE = {
    "MJ/scm": (0, 1e3),
    "scm/min": (1e-9, 1e7),
    "kg/hr": (0, 1e9),
    "m/s": (0, 1e5),
    "cm": (1e-3, 1e5),
    "m2": (1e-9, 1e6),
    "min": (0, 1e5),
}


class Calculated(NamedTuple):
    value: float
    inputs: str


def in_metric(quantity: Quantity, unit: str, place: str) -> float:
    """An input in the unit that the equations take."""
    value = quantity.to(unit)
    least, most = _PLAUSIBLE[unit]
    if not least <= value <= most:
        trouble = "must be above zero" if value == 0 else "is not plausible"
        raise Refusal.at(place, f"{quantity} {trouble}; check the number and its unit")
    return value


def _weighted_sum(
    components: Sequence[Component], key: Literal["molecular_weight", "heat_of_combustion"]
) -> Calculated:
    present = [(each, getattr(each, key)) for each in components if each.ppmv]
    if lacking := [each for each, factor in present if factor is None]:
        raise Refusal.of(each.lacks(key) for each in lacking)
    terms = [f"{operand(each.ppmv)} × {operand(factor)}" for each, factor in present if factor]
    return Calculated(sum(each.ppmv * factor for each, factor in present), " + ".join(terms) or "0")


def net_heating_value(components: Sequence[Component]) -> Calculated:
    """HT = K1 × Σ(Cj × Hj) in MJ/scm, over everything that burns."""
    total = _weighted_sum(components, "heat_of_combustion")
    return Calculated(K1 * total.value, f"{operand(K1)} × ({total.inputs})")


def mass_rate(components: Sequence[Component], flow_scm_per_min: float) -> Calculated:
    """E = K2 × Σ(Cj × Mj) × Q in kg/hr."""
    total = _weighted_sum(components, "molecular_weight")
    return Calculated(
        K2 * total.value * flow_scm_per_min,
        f"{operand(K2)} × ({total.inputs}) × {operand(flow_scm_per_min)}",
    )


def heating_value_of(
    stated: Quantity | None,
    components: Sequence[Component],
    sheet: Worksheet,
    paragraph: str,
    limits: Sequence[float],
) -> float:
    """The stated heating value in MJ/scm, or else that of the components, with its working."""
    if stated is None:
        value, inputs = net_heating_value(components)
        result = f"HT = {in_both_units(value, 'MJ/scm', *limits)}"
        sheet.step(
            "Net heating value", paragraph, result, equation="HT = K1 × Σ(Cj × Hj)", inputs=inputs
        )
        return value
    value = in_metric(stated, "MJ/scm", "heating_value")
    result = f"HT = {in_both_units(value, 'MJ/scm', *limits)}"
    sheet.step("Net heating value", paragraph, result, inputs=f"Stated: {stated}")
    # With the value stated, the compounds need not have heats of combustion.
    with suppress(Refusal):
        if components and disagree(value, calculated := net_heating_value(components).value):
            sheet.warn(
                f"The stated heating value, {stated}, is used, but the compounds give "
                f"{in_both_units(calculated, 'MJ/scm')}."
            )
    return value


def wet_flow(flow: Quantity, sheet: Worksheet, paragraph: str, *limits: float) -> float:
    """A flow in scm/min that goes with concentrations on a wet basis."""
    value = in_metric(flow, "scm/min", "flow")
    result = f"Qs = {in_both_units(value, 'scm/min', *limits)}"
    sheet.step("Flow rate", paragraph, result, inputs=f"Stated: {flow}")
    if flow.unit.startswith("dsc"):
        sheet.warn(
            f"The flow is given dry ({flow.unit}), but {paragraph} takes the whole gas. "
            "It is used as it is, which is right only if the gas holds no water."
        )
    return value
