"""What the TRE equation takes from a vent stream, 40 CFR 63.115(d)(2)."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

from ventledger_contracts.errors import Omission, Refusal
from ventledger_contracts.hon.groups import HonVent
from ventledger_contracts.units import Quantity
from ventledger_rules._composition import Component, components_of
from ventledger_rules._gas import K2, Calculated, in_metric, mass_rate, net_heating_value
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure, figure_against, in_both_units, operand
from ventledger_rules._worksheet import Worksheet, disagree
from ventledger_rules.hon.calculators._vent_compounds import is_halogenated, organic_hap

LEAST_FLOW = 0.005
LEAST_PPMV = 50
_STEAM_JET_WATER = 0.023
_HEAVIEST_HAP = 600  # g/g-mole
_STATED_KEYS = ("heating_value", "toc_rate", "hap_rate", "halogenated")
_WATER, _ETHYLENE_OXIDE = "7732-18-5", "75-21-8"


@dataclass(frozen=True)
class Stream:
    """In scm/min, MJ/scm and kg/hr."""

    flow: float
    heating_value: float
    toc_rate: float
    hap_rate: float
    hap_ppmv: float | None
    halogenated: bool
    ethylene_oxide_ppmv: float | None


def measure(vent: HonVent, sheet: Worksheet) -> Stream:
    """The stream in metric units, from what is stated or else from its compounds."""
    if vent.compounds is None and (keys := [k for k in _STATED_KEYS if getattr(vent, k) is None]):
        message = "is missing; state it, or list the stream's compounds"
        raise Refusal.of([Omission(place=key, message=message) for key in keys])
    dry_flow = in_metric(vent.flow, "scm/min", "flow")
    flow = _flow(vent, dry_flow, sheet)
    components = components_of(vent.compounds or [], "compounds", sheet)
    for each in components:
        if each.cas == _WATER and each.ppmv:
            message = "63.115(d)(2) takes a dry composition; give the water as moisture_percent"
            raise Refusal.at(each.place, message)
    hap = organic_hap(vent, components, sheet)
    toc = [each for each in components if each.is_toc]

    def quantity(key: str, unit: str, calculate: Callable[[], Calculated]) -> float:
        return _stated_or(getattr(vent, key), key, unit, calculate if components else None, sheet)

    heat = quantity("heating_value", "MJ/scm", lambda: _heating_value(vent, components, sheet))
    toc_rate = quantity("toc_rate", "kg/hr", lambda: mass_rate(toc, dry_flow))
    hap_rate = quantity("hap_rate", "kg/hr", lambda: mass_rate(hap, dry_flow))
    if above(hap_rate, toc_rate):
        sheet.warn("The HAP rate is above the TOC rate, of which it is a part. Are they swapped?")
    return Stream(
        flow=flow,
        heating_value=heat,
        toc_rate=toc_rate,
        hap_rate=hap_rate,
        hap_ppmv=_hap_ppmv(vent, hap, hap_rate, dry_flow, sheet),
        halogenated=is_halogenated(vent, components, dry_flow, sheet),
        ethylene_oxide_ppmv=sum(c.ppmv for c in components if c.cas == _ETHYLENE_OXIDE) or None,
    )


def _flow(vent: HonVent, dry_flow: float, sheet: Worksheet) -> float:
    flow, inputs = dry_flow, f"Stated: {vent.flow}"
    if vent.steam_jet:
        flow /= 1 - _STEAM_JET_WATER
        inputs = f"{operand(dry_flow)} / (1 − {_STEAM_JET_WATER}), for a final steam jet"
    if (vent.compounds or vent.steam_jet) and not vent.flow.unit.startswith("dsc"):
        sheet.warn(
            f"A flow in {vent.flow.unit} is taken as dry, as 63.115(d)(2)(iv) requires. "
            "Write dscm/min or dscfm to confirm that it is."
        )
    result = f"Qs = {in_both_units(flow, 'scm/min', LEAST_FLOW)}"
    sheet.step("Flow rate", "63.115(d)(2)(i)", result, inputs=inputs)
    return flow


def _heating_value(vent: HonVent, components: Sequence[Component], sheet: Worksheet) -> Calculated:
    water = _STEAM_JET_WATER if vent.steam_jet else (vent.moisture_percent or 0) / 100
    if not below(water, 1):
        raise Refusal.at("moisture_percent", "must be below 100")
    if vent.moisture_percent is None and not vent.steam_jet and vent.heating_value is None:
        sheet.warn("No moisture_percent is given, so the heating value is that of the dry gas.")
    dry = net_heating_value(components)
    return Calculated(dry.value * (1 - water), f"{dry.inputs} × (1 − {operand(water)})")


_WORKING = {
    "heating_value": ("Net heating value", "iii", "HT", "K1 × Σ(Cj × Hj) × (1 − Bws)"),
    "toc_rate": ("TOC emission rate", "iv", "ETOC", "K2 × Σ(Cj × Mj) × Qs"),
    "hap_rate": ("Organic HAP emission rate", "iv", "EHAP", "K2 × Σ(Cj × Mj) × Qs"),
}


def _stated_or(
    stated: Quantity | None,
    key: str,
    unit: str,
    calculate: Callable[[], Calculated] | None,
    sheet: Worksheet,
) -> float:
    name, paragraph, symbol, equation = _WORKING[key]
    if stated is None:
        assert calculate is not None
        (value, inputs), equation = calculate(), f"{symbol} = {equation}"
    else:
        value, inputs, equation = in_metric(stated, unit, key), f"Stated: {stated}", ""
        # With the value stated, the compounds need not have the properties that give it.
        with suppress(Refusal):
            if calculate and disagree(value, calculated := calculate().value):
                sheet.warn(
                    f"The stated {key}, {stated}, is used, but the compounds give "
                    f"{in_both_units(calculated, unit)}."
                )
    result = f"{symbol} = {in_both_units(value, unit)}"
    sheet.step(name, f"63.115(d)(2)({paragraph})", result, equation=equation, inputs=inputs)
    return value


def _account_for(hap: Sequence[Component], stated_rate: float, flow: float) -> bool:
    """Compounds that fall short of a stated rate cannot show that it is below 50 ppmv."""
    with suppress(Refusal):
        return not disagree(stated_rate, mass_rate(hap, flow).value)
    return False


def _hap_ppmv(
    vent: HonVent, hap: Sequence[Component], hap_rate: float, flow: float, sheet: Worksheet
) -> float | None:
    listed = sum(each.ppmv for each in hap)
    ppmv, inputs = listed, " + ".join(f"{operand(each.ppmv)} ({each.name})" for each in hap)
    if vent.hap_ppmv is not None:
        ppmv, inputs = vent.hap_ppmv, "Stated"
        if vent.compounds and disagree(ppmv, listed):
            sheet.warn(f"The stated hap_ppmv is used, but the compounds give {figure(listed)}.")
    elif not vent.compounds or (vent.hap_rate and not _account_for(hap, hap_rate, flow)):
        return None
    if below(ppmv, LEAST_PPMV) and above(hap_rate, K2 * ppmv * _HEAVIEST_HAP * flow):
        raise Refusal.at(
            "hap_ppmv",
            f"{operand(ppmv)} ppmv of organic HAP in this flow cannot weigh "
            f"{in_both_units(hap_rate, 'kg/hr')}; check the concentration, the rate and the flow",
        )
    result = f"CHAP = {figure_against(ppmv, LEAST_PPMV)} ppmv"
    sheet.step("Organic HAP concentration", "63.115(c)(3)(ii)(B)", result, inputs=inputs)
    return ppmv
