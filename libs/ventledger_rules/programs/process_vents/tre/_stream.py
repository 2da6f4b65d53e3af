"""A vent stream's flow, heating value, TOC rate and halogens, 40 CFR 60.614(e)."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ventledger_contracts.calculators import MixedStream, VentStream
from ventledger_contracts.errors import Fault, Refusal
from ventledger_rules._composition import Component, components_of
from ventledger_rules._gas import heating_value_of, in_metric, mass_rate, wet_flow
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure, figure_against, in_both_units, operand
from ventledger_rules._worksheet import Worksheet, disagree
from ventledger_rules.programs.process_vents.tre._equations import METRIC, Stream

HALOGENATED_PPMV = 20
_STATED_KEYS = ("heating_value", "toc_rate", "halogenated")


@dataclass(frozen=True)
class _Halogens:
    """The compounds known to hold a halogen, and those that might."""

    known: list[Component]
    unknown: list[Component]

    @property
    def least_ppmv(self) -> float:
        return sum(each.ppmv for each in self.known)

    @property
    def most_ppmv(self) -> float:
        return self.least_ppmv + sum(each.ppmv for each in self.unknown)


def measure(stream: VentStream, sheet: Worksheet) -> Stream:
    """The stream in metric units, from what is stated or else from its compounds."""
    _require_a_description(stream)
    flow = wet_flow(stream.flow, sheet, "60.614(e)(3)", METRIC.least_flow)
    measured = components_of(stream.compounds or [], "compounds", sheet)
    for component in measured:
        _describe(component, stream, sheet)
    components = measured
    if stream.mixed_stream:
        components = _after_recovery(measured, stream.mixed_stream, sheet)
    heating_value = heating_value_of(
        stream.heating_value, components, sheet, "60.614(e)(4)", METRIC.heating_value_edges()
    )
    toc_rate = _toc_rate(stream, components, flow, sheet)
    # (e)(1)(ii)(C) carries the recovery into (e)(4) and (5) only; (e)(6) sums what was measured.
    halogenated = _is_halogenated(stream.halogenated, measured, sheet)
    if stream.mixed_stream and halogenated and _thinned_below_the_limit(measured, components):
        sheet.warn(
            "The stream is halogenated by the concentrations measured before the recovery "
            f"device, as 60.614(e)(6) reads. After it they would be under {HALOGENATED_PPMV} ppmv."
        )
    return Stream(flow, heating_value, toc_rate, halogenated)


def _require_a_description(stream: VentStream) -> None:
    faults = []
    if stream.compounds is None:
        message = "is missing; state it, or list the stream's compounds"
        missing = (key for key in _STATED_KEYS if getattr(stream, key) is None)
        faults += [Fault(place=key, message=message) for key in missing]
    if stream.mixed_stream and (stream.heating_value or stream.toc_rate):
        message = (
            "adjusts the compounds' concentrations, so it cannot go with a stated heating_value "
            "or toc_rate; list the compounds alone, or state the adjusted values without it"
        )
        faults = [Fault(place="mixed_stream", message=message)]
    if faults:
        raise Refusal.of(faults)


def _counts(component: Component) -> bool:
    return component.is_toc and not component.given.exempt


def _describe(component: Component, stream: VentStream, sheet: Worksheet) -> None:
    properties = component.properties(
        weight=stream.toc_rate is None and _counts(component), heat=stream.heating_value is None
    )
    exempt = component.is_toc and component.given.exempt
    classes = ["not TOC (marked exempt, 60.611)" if exempt else component.toc_class()]
    if component.halogenated:
        classes.append("holds a halogen")
    inputs = "; ".join([f"C = {operand(component.ppmv)} ppmv", *properties])
    sheet.step(component.label, "60.614(e)(2)", "; ".join(classes), inputs=inputs)


def _after_recovery(
    components: Sequence[Component], mixed: MixedStream, sheet: Worksheet
) -> list[Component]:
    inlet, outlet = mixed.inlet_toc_ppmv, mixed.outlet_toc_ppmv
    if not above(inlet, 0):
        raise Refusal.at("mixed_stream.inlet_toc_ppmv", "must be above zero to give an efficiency")
    if above(outlet, inlet):
        raise Refusal.at(
            "mixed_stream.outlet_toc_ppmv",
            f"is above the inlet's {operand(inlet)} ppmv; check that the two are not swapped",
        )
    remaining = outlet / inlet
    sheet.step(
        "Efficiency of the final recovery device",
        "60.614(e)(1)(ii)(B)",
        f"{figure_against(100 * (1 - remaining), 100)} percent",
        equation="(inlet TOC − outlet TOC) / inlet TOC × 100",
        inputs=f"({operand(inlet)} − {operand(outlet)}) / {operand(inlet)} × 100",
    )
    after = [
        replace(each, ppmv=each.ppmv * remaining) if _counts(each) else each for each in components
    ]
    sheet.step(
        "TOC after the final recovery device",
        "60.614(e)(1)(ii)(C)",
        "; ".join(f"{each.name} {operand(each.ppmv)} ppmv" for each in after if _counts(each))
        or "none",
        equation="Cj × (1 − efficiency / 100), for each TOC compound",
        inputs=f"Cj × {operand(remaining)}",
    )
    return after


def _toc_rate(
    stream: VentStream, components: Sequence[Component], flow: float, sheet: Worksheet
) -> float:
    toc = [each for each in components if _counts(each)]
    if stream.toc_rate is None:
        place, equation = "compounds", "ETOC = K2 × Σ(Cj × Mj) × Qs"
        rate, inputs = mass_rate(toc, flow)
    else:
        place, equation = "toc_rate", ""
        rate, inputs = in_metric(stream.toc_rate, "kg/hr", place), f"Stated: {stream.toc_rate}"
        # With the rate stated, the compounds need not have molecular weights.
        with suppress(Refusal):
            if components and disagree(rate, calculated := mass_rate(toc, flow).value):
                sheet.warn(
                    f"The stated TOC rate, {stream.toc_rate}, is used, but the compounds give "
                    f"{in_both_units(calculated, 'kg/hr')}."
                )
    if not above(rate, 0):
        if stream.mixed_stream and not stream.mixed_stream.outlet_toc_ppmv:
            place = "mixed_stream.outlet_toc_ppmv"
        raise Refusal.at(
            place,
            "the stream has no TOC (methane, ethane, inorganic and exempt compounds do not count), "
            "and the TRE index divides by it; where none was detected, give the detection limit",
        )
    result = f"ETOC = {in_both_units(rate, 'kg/hr')}"
    sheet.step("TOC emission rate", "60.614(e)(5)", result, equation=equation, inputs=inputs)
    return rate


def _halogens(components: Sequence[Component]) -> _Halogens:
    return _Halogens(
        known=[each for each in components if each.halogenated],
        unknown=[each for each in components if each.halogenated is None and each.ppmv],
    )


def _thinned_below_the_limit(before: Sequence[Component], after: Sequence[Component]) -> bool:
    was_below, is_below = (
        below(_halogens(each).least_ppmv, HALOGENATED_PPMV) for each in (before, after)
    )
    return is_below and not was_below


def _is_halogenated(stated: bool | None, components: Sequence[Component], sheet: Worksheet) -> bool:
    halogens = _halogens(components)
    total = figure_against(halogens.least_ppmv, HALOGENATED_PPMV)
    surely = not below(halogens.least_ppmv, HALOGENATED_PPMV)
    possibly = not below(halogens.most_ppmv, HALOGENATED_PPMV)
    if stated is False and surely:
        raise Refusal.at(
            "halogenated",
            f"is false, but compounds that hold a halogen total {total} ppmv, and "
            f"{HALOGENATED_PPMV} makes a stream halogenated (60.611); correct or remove it",
        )
    if stated is None and possibly and not surely:
        raise Refusal.of(each.lacks("halogenated") for each in halogens.unknown)
    if stated and components and not possibly:
        sheet.warn(
            "The stream is taken as halogenated, as stated, but the listed compounds that hold a "
            f"halogen total only {total} ppmv."
        )
    halogenated = surely if stated is None else stated
    verdict = "halogenated" if halogenated else "nonhalogenated"
    if stated is not None:
        sheet.step("Halogens", "60.614(e)(6)", verdict.capitalize(), inputs="Stated")
        return halogenated
    terms = " + ".join(f"{operand(each.ppmv)} ({each.name})" for each in halogens.known)
    inputs = terms or "No compound is known to hold a halogen"
    if halogens.unknown:
        unsure = figure(halogens.most_ppmv - halogens.least_ppmv)
        inputs += f"; the {unsure} ppmv of unclassed compounds cannot change the result"
    sheet.step(
        "Halogens",
        "60.614(e)(6)",
        f"{total} ppmv: {verdict}",
        equation=f"Halogenated if Σ Cj ≥ {HALOGENATED_PPMV} ppmv, over compounds with a halogen",
        inputs=inputs,
    )
    return halogenated
