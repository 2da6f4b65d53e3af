"""A vent stream's flow, heating value, TOC rate and halogens."""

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
from ventledger_rules.programs.process_vents._terms import VentTerms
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


def measure(stream: VentStream, sheet: Worksheet, terms: VentTerms) -> Stream:
    """The stream in metric units, from what is stated or else from its compounds."""
    _require_a_description(stream)
    flow = _wet_flow(stream, sheet, terms)
    measured = components_of(stream.compounds or [], "compounds", sheet)
    for component in measured:
        _describe(component, stream, sheet, terms)
    components = wet = _on_wet_basis(measured, stream, sheet, terms)
    measured = measured if terms.dry_basis.value else wet
    if stream.mixed_stream:
        components = _after_recovery(wet, stream.mixed_stream, sheet, terms)
    heating_value = heating_value_of(
        stream.heating_value,
        components,
        sheet,
        f"{terms.cite.stream}(4)",
        METRIC.heating_value_edges(),
    )
    toc_rate = _toc_rate(stream, components, flow, sheet, terms)
    # (1)(ii)(C) carries the recovery into (4) and (5) only; (6) sums what was measured.
    halogenated = _is_halogenated(stream.halogenated, measured, sheet, terms)
    if stream.mixed_stream and halogenated and _thinned_below_the_limit(measured, components):
        sheet.warn(
            "The stream is halogenated by the concentrations measured before the recovery "
            f"device, as {terms.cite.stream}(6) reads. After it they would be under "
            f"{HALOGENATED_PPMV} ppmv."
        )
    return Stream(flow, heating_value, toc_rate, halogenated)


def _wet_flow(stream: VentStream, sheet: Worksheet, terms: VentTerms) -> float:
    paragraph, water = f"{terms.cite.stream}(3)", stream.moisture_percent
    if water is None or not stream.flow.unit.startswith("dsc"):
        return wet_flow(stream.flow, sheet, paragraph, METRIC.least_flow)
    dry = in_metric(stream.flow, "scm/min", "flow")
    flow = dry / (1 - water / 100)
    sheet.step(
        "Flow rate",
        paragraph,
        f"Qs = {in_both_units(flow, 'scm/min', METRIC.least_flow)}",
        equation="Qs = dry flow / (1 − Bws)",
        inputs=f"{operand(dry)} / (1 − {operand(water / 100)}); stated: {stream.flow}",
    )
    return flow


def _on_wet_basis(
    components: list[Component], stream: VentStream, sheet: Worksheet, terms: VentTerms
) -> list[Component]:
    """Dry concentrations with (1 − Bws) and the dry flow give the same HT and ETOC as wet ones."""
    if stream.moisture_percent is None:
        if components and terms.dry_basis.value:
            sheet.warn(
                f"{terms.dry_basis.cite} takes concentrations on a dry basis. Without "
                "`moisture_percent`, these are taken to be of the whole gas, as the flow is."
            )
        return components
    dry_share = 1 - stream.moisture_percent / 100
    wet = [replace(each, ppmv=each.ppmv * dry_share) for each in components]
    if wet:
        sheet.step(
            "Concentrations in the whole gas",
            terms.dry_basis.cite,
            "; ".join(f"{each.name} {operand(each.ppmv)} ppmv" for each in wet),
            equation="Cj × (1 − Bws)",
            inputs=f"Cj × {operand(dry_share)}",
        )
    return wet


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


def _describe(component: Component, stream: VentStream, sheet: Worksheet, terms: VentTerms) -> None:
    properties = component.properties(
        weight=stream.toc_rate is None and _counts(component), heat=stream.heating_value is None
    )
    exempt = component.is_toc and component.given.exempt
    classes = [
        f"not TOC (marked exempt, {terms.cite.definitions})" if exempt else component.toc_class()
    ]
    if component.halogenated:
        classes.append("holds a halogen")
    inputs = "; ".join([f"C = {operand(component.ppmv)} ppmv", *properties])
    sheet.step(component.label, f"{terms.cite.stream}(2)", "; ".join(classes), inputs=inputs)


def _after_recovery(
    components: Sequence[Component], mixed: MixedStream, sheet: Worksheet, terms: VentTerms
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
        f"{terms.cite.stream}(1)(ii)(B)",
        f"{figure_against(100 * (1 - remaining), 100)} percent",
        equation="(inlet TOC − outlet TOC) / inlet TOC × 100",
        inputs=f"({operand(inlet)} − {operand(outlet)}) / {operand(inlet)} × 100",
    )
    after = [
        replace(each, ppmv=each.ppmv * remaining) if _counts(each) else each for each in components
    ]
    sheet.step(
        "TOC after the final recovery device",
        f"{terms.cite.stream}(1)(ii)(C)",
        "; ".join(f"{each.name} {operand(each.ppmv)} ppmv" for each in after if _counts(each))
        or "none",
        equation="Cj × (1 − efficiency / 100), for each TOC compound",
        inputs=f"Cj × {operand(remaining)}",
    )
    return after


def _toc_rate(
    stream: VentStream,
    components: Sequence[Component],
    flow: float,
    sheet: Worksheet,
    terms: VentTerms,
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
    sheet.step(
        "TOC emission rate", f"{terms.cite.stream}(5)", result, equation=equation, inputs=inputs
    )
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


def _is_halogenated(
    stated: bool | None, components: Sequence[Component], sheet: Worksheet, terms: VentTerms
) -> bool:
    halogens = _halogens(components)
    total = figure_against(halogens.least_ppmv, HALOGENATED_PPMV)
    surely = not below(halogens.least_ppmv, HALOGENATED_PPMV)
    possibly = not below(halogens.most_ppmv, HALOGENATED_PPMV)
    if stated is False and surely:
        raise Refusal.at(
            "halogenated",
            f"is false, but compounds that hold a halogen total {total} ppmv, and "
            f"{HALOGENATED_PPMV} makes a stream halogenated ({terms.cite.definitions}); "
            "correct or remove it",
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
        sheet.step("Halogens", f"{terms.cite.stream}(6)", verdict.capitalize(), inputs="Stated")
        return halogenated
    summed = " + ".join(f"{operand(each.ppmv)} ({each.name})" for each in halogens.known)
    inputs = summed or "No compound is known to hold a halogen"
    if halogens.unknown:
        unsure = figure(halogens.most_ppmv - halogens.least_ppmv)
        inputs += f"; the {unsure} ppmv of unclassed compounds cannot change the result"
    sheet.step(
        "Halogens",
        f"{terms.cite.stream}(6)",
        f"{total} ppmv: {verdict}",
        equation=f"Halogenated if Σ Cj ≥ {HALOGENATED_PPMV} ppmv, over compounds with a halogen",
        inputs=inputs,
    )
    return halogenated
