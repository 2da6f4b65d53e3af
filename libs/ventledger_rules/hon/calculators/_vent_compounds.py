"""Which of a vent's compounds are organic HAP, and how much halogen they hold."""

import re
from collections.abc import Sequence
from functools import cache

from ventledger_contracts.errors import Fault, Faults, Refusal
from ventledger_contracts.hon.groups import HonVent, HonVentCompound
from ventledger_rules._composition import Component
from ventledger_rules._compounds import folded
from ventledger_rules._gas import K2
from ventledger_rules._limits import below
from ventledger_rules._printing import in_both_units, operand
from ventledger_rules._tables import packaged_table
from ventledger_rules._worksheet import Worksheet

_HALOGENATED_KG_PER_HR = 0.45
_ATOMIC_WEIGHTS = {"F": 18.998, "Cl": 35.453, "Br": 79.904, "I": 126.904}
_ATOMS = re.compile(r"(Cl|Br|Si|[CHNOSPFI])(\d{0,3})")


@cache
def listed_hap() -> dict[str, str]:
    """Each one's name, by CAS number."""
    return {row["cas"]: row["name"] for row in packaged_table("hon", "tables", "organic_hap.csv")}


def halogen_weight(formula: str) -> float:
    """Grams of halogen atoms in a mole.

    >>> halogen_weight("CH2Cl2")
    70.906
    """
    atoms = _ATOMS.findall(formula)
    return sum(_ATOMIC_WEIGHTS.get(symbol, 0) * int(count or 1) for symbol, count in atoms)


def is_listed(each: Component) -> bool | None:
    """None for a stranger, which could be a glycol ether or polycyclic organic matter."""
    names = map(folded, listed_hap().values())
    if each.cas in listed_hap() or (each.cas is None and folded(each.name) in names):
        return True
    return False if each.known or not each.organic else None


def organic_hap(
    vent: HonVent, components: Sequence[Component], sheet: Worksheet
) -> list[Component]:
    hap, faults = [], Faults()
    for given, each in zip(vent.compounds or [], components, strict=True):
        listed = is_listed(each)
        is_hap = listed if given.hap is None else given.hap
        if is_hap is None and each.ppmv:
            faults.add(each.lacks("hap"))
        if listed not in (None, is_hap):
            sheet.warn(
                f"hap: {str(is_hap).lower()} is used for {each.name} as stated, but the list of "
                "organic HAP says otherwise."
            )
        if given.exempt:
            sheet.warn(f"Though marked exempt, {each.name} is counted: the HON has no exemption.")
        if is_hap:
            hap.append(each)
        origin = "" if given.hap is None else " (stated)"
        result = f"{each.toc_class()}; {'organic HAP' if is_hap else 'not organic HAP'}{origin}"
        properties = each.properties(weight=each.is_toc, heat=vent.heating_value is None)
        inputs = "; ".join([f"C = {operand(each.ppmv)} ppmv", *properties])
        sheet.step(each.label, "63.115(d)(2)(ii)", result, inputs=inputs)
    faults.refuse()
    return hap


def _halogen_of(given: HonVentCompound, each: Component) -> float | None:
    if given.formula and _ATOMS.sub("", given.formula):
        message = f"{given.formula!r} cannot be read; write it like C2H3Cl, without brackets"
        raise Refusal.at(f"{each.place}.formula", message)
    if not (each.organic and each.ppmv):
        return 0
    if formula := given.formula or (each.known.formula if each.known else None):
        return halogen_weight(formula)
    return 0 if given.halogenated is False else None


def is_halogenated(
    vent: HonVent, components: Sequence[Component], flow: float, sheet: Worksheet
) -> bool:
    """Whether halogen atoms in organic compounds come to 0.45 kg/hr, 63.115(d)(2)(v)."""
    pairs = zip(vent.compounds or [], components, strict=True)
    weights = [(each, _halogen_of(given, each)) for given, each in pairs]
    unknown = [each for each, weight in weights if weight is None]
    rate = K2 * flow * sum(each.ppmv * weight for each, weight in weights if weight)
    surely = not below(rate, _HALOGENATED_KG_PER_HR)
    printed = in_both_units(rate, "kg/hr", _HALOGENATED_KG_PER_HR)
    if vent.halogenated is False and surely:
        raise Refusal.at(
            "halogenated",
            f"is false, but the compounds hold {printed} of halogen atoms, and 0.45 kg/hr makes "
            "a stream halogenated (63.101); correct or remove it",
        )
    if vent.halogenated is not None:
        if vent.halogenated and components and not (surely or unknown):
            sheet.warn(f"It is taken as halogenated, as stated, but the compounds give {printed}.")
        verdict = "Halogenated" if vent.halogenated else "Nonhalogenated"
        sheet.step("Halogens", "63.115(d)(2)(v)", verdict, inputs="Stated")
        return vent.halogenated
    if unknown and not surely:
        message = "is needed to count halogen atoms; state it, or halogenated: false"
        raise Refusal.of([Fault(place=f"{c.place}.formula", message=message) for c in unknown])
    terms = " + ".join(f"{operand(c.ppmv)} × {operand(weight)}" for c, weight in weights if weight)
    sheet.step(
        "Halogens",
        "63.115(d)(2)(v)",
        f"E = {printed}: {'halogenated' if surely else 'nonhalogenated'}",
        equation="E = K2 × Q × ΣΣ(Cj × Lji × Mji); halogenated from 0.45 kg/hr",
        inputs=f"{operand(K2)} × {operand(flow)} × ({terms or 0})",
    )
    return surely
