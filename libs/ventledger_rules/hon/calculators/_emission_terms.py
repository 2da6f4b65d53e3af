"""What the equations of 63.150 share: their edition, their wording and their refusals."""

from collections.abc import Iterator
from contextlib import contextmanager

from ventledger_contracts.errors import Refusal
from ventledger_contracts.units import Quantity
from ventledger_rules._composition import Component
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._vent_compounds import is_listed

RULE_VERSION = "40 CFR 63.150, 2017 edition"


def monthly(megagrams: float) -> str:
    return f"{figure(megagrams)} Mg/month"


def yearly(megagrams: float) -> str:
    return f"{figure(megagrams)} Mg/yr"


def terms(*named: tuple[str, float, str]) -> str:
    """
    >>> terms(("D", 22.7, "ft"), ("Kc", 1, ""))
    'D = 22.7 ft; Kc = 1'
    """
    return "; ".join(f"{name} = {operand(value)} {unit}".strip() for name, value, unit in named)


def misprint(sheet: Worksheet, paragraph: str, printed: str, used: str, evidence: str) -> None:
    sheet.step("Misprint", paragraph, f"Printed {printed}; {used} is used", inputs=evidence)


def positive(quantity: Quantity | None, unit: str, key: str) -> float:
    if quantity is None:
        raise Refusal.missing(key, "is missing; add it")
    if not quantity.to(unit) > 0:
        raise Refusal.at(key, f"{quantity} is not possible; give a value above zero")
    return quantity.to(unit)


def require_hap(compound: Component, stated: bool | None, place: str, sheet: Worksheet) -> None:
    """Any other compound would earn credit for emissions that the rule does not count."""
    listed, name = is_listed(compound), compound.name
    if stated is None and listed is None:
        message = f"{name} is not in the list of organic HAP; check it, or state hap: true"
        raise Refusal.at(place, message)
    if not (compound.is_toc and (listed if stated is None else stated)):
        raise Refusal.at(place, f"{name} is not an organic HAP; list only those")
    if listed is False:
        sheet.warn(f"{name} is counted as stated, but it is not in the list of organic HAP.")


def less(megagrams: float, than: float) -> bool:
    """By ratio, so that the tolerance does not hide the whole of a small point."""
    return than > 0 and below(megagrams / than, 1)


def counted_reduction(
    measured: float | None, approved: float | None, reference: float, key: str, sheet: Worksheet
) -> float:
    """A device counts up to the reference level, or to its approved nominal efficiency."""
    if approved is not None and not above(approved, reference):
        raise Refusal.at(
            "approved_nominal_efficiency_percent",
            f"only one above the reference level of {reference:g} percent is approved "
            f"(63.150(i)); give a lower one as {key}",
        )
    if (claimed := approved if measured is None else measured) is None:
        raise Refusal.missing(key, "is missing; add it, as 0 if there is no control device")
    if approved is None and above(claimed, reference):
        why = f"{operand(claimed, reference)}% is stated, but no higher efficiency is approved"
        sheet.step("Reduction that counts", "63.150(h)(1)(i)", f"{reference:g}%", inputs=why)
    counted = min(claimed, approved or reference)
    if approved is not None:
        why = f"The approved nominal efficiency is {operand(approved)}%"
        sheet.step("Reduction that counts", "63.150(h)(1)(ii)", f"{operand(counted)}%", inputs=why)
        if below(claimed, approved):
            sheet.warn(f"{why}, but the stated {operand(claimed)}% is lower, and is used.")
    return counted


@contextmanager
def within(place: str, but: str | None = None) -> Iterator[None]:
    """Names the keys of a refusal from `place` down, `but` for one that lies outside it."""
    try:
        yield
    except Refusal as refusal:
        faults = [
            fault
            if fault.place == but
            else type(fault)(place=f"{place}.{fault.place}".strip("."), message=fault.message)
            for fault in refusal.faults
        ]
        raise Refusal.of(faults) from None
