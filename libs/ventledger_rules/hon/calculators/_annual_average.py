"""A stream's annual average concentrations and flow, 40 CFR 63.144(b) and (c)."""

from dataclasses import dataclass
from statistics import fmean

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater import DownstreamChanges, WaterStream
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._wastewater_compounds import ETHYLENE_OXIDE, WHOLE_PPMW
from ventledger_rules.hon.calculators._water_samples import (
    UNSPECIATED,
    Assay,
    assay_of,
    by_fm,
    mean_of,
    require_alike,
    sample_assay,
)
from ventledger_rules.hon.tables import Tables

TABLE_9_FLOW, TABLE_8_FLOW = 10, 0.02
_MINUTES_IN_A_YEAR = 525_600


@dataclass(frozen=True)
class Average:
    """At the point of determination. The flow is in L/min."""

    ppmw: Assay
    flow: float
    ethylene_oxide_ppmw: float = 0

    @property
    def total(self) -> float:
        return sum(self.ppmw.values())


def annual_average(stream: WaterStream, tables: Tables, sheet: Worksheet) -> Average:
    ppmw = _concentrations(stream, sheet)
    flow = _flow(stream, sheet)
    if stream.downstream:
        ppmw, flow = _upstream(ppmw, flow, stream.downstream, sheet)
    measured = ppmw.get(ETHYLENE_OXIDE, 0)
    if stream.adjust_by_fm:
        if stream.samples and stream.method is None and UNSPECIATED not in ppmw:
            raise Refusal.missing("method", "is missing; it decides how Fm is used (63.144(b)(1))")
        ppmw = by_fm(ppmw, stream.method, "63.144(b)(1)", tables, sheet)
    return Average(ppmw, flow, max(measured, ppmw.get(ETHYLENE_OXIDE, 0)))


def _concentrations(stream: WaterStream, sheet: Worksheet) -> Assay:
    if stream.compounds and stream.samples is None:
        return assay_of(stream.compounds, "compounds", sheet)
    if stream.compounds or stream.samples is None:
        raise Refusal.at("compounds", "give either compounds, as annual averages, or samples")
    if len(stream.samples) < 3:
        message = f"63.144(b)(5) requires three or more, not {len(stream.samples)}; add the rest"
        raise Refusal.at("samples", message)
    samples = {f"samples[{index}]": sample for index, sample in enumerate(stream.samples)}
    assays = {place: sample_assay(s, place, stream.method, sheet) for place, s in samples.items()}
    require_alike(assays)
    flows = [sample.flow.to("L/min") for sample in stream.samples if sample.flow]
    if flows and len(flows) < len(samples):
        place = next(place for place, sample in samples.items() if sample.flow is None)
        raise Refusal.missing(f"{place}.flow", "is missing; give every sample a flow, or none")
    if flows and not sum(flows):
        raise Refusal.at("samples", "their flows are all zero; check them, or leave them out")
    mean = mean_of(list(assays.values()), flows)
    if above(plain := fmean(sum(a.values()) for a in assays.values()), sum(mean.values())):
        sheet.warn(
            "The samples are weighted by flow, as 63.144(b) asks. Their plain mean, which "
            f"63.144(b)(5)(iv) describes, is higher: {operand(plain)} ppmw in all."
        )
    for row, ppmw in mean.items():
        terms = [operand(assay[row]) for assay in assays.values()]
        if flows:
            terms = [f"{term} × {operand(flow)}" for term, flow in zip(terms, flows, strict=True)]
        sheet.step(
            f"Average of the samples: {row}",
            "63.144(b)" if flows else "63.144(b)(5)(iv)",
            f"{operand(ppmw)} ppmw",
            equation="Σ(C × Q) / Σ Q" if flows else "Σ C / number of samples",
            inputs=f"({' + '.join(terms)}) / {operand(sum(flows) or len(terms))}",
        )
    return mean


def _flow(stream: WaterStream, sheet: Worksheet) -> float:
    given = [key for key in ("flow", "annual_volume", "yearly_flows") if getattr(stream, key)]
    if len(given) > 1:
        raise Refusal.at(given[1], f"cannot go with {given[0]}; keep one")
    if stream.flow:
        flow, paragraph, inputs = stream.flow.to("L/min"), "", f"Stated: {stream.flow}"
    elif stream.annual_volume:
        liters = stream.annual_volume.to("L")
        flow, paragraph = liters / _MINUTES_IN_A_YEAR, "(1)"
        inputs = f"{operand(liters)} L / {_MINUTES_IN_A_YEAR:,} min"
    elif stream.yearly_flows:
        flow, paragraph = max(year.to("L/min") for year in stream.yearly_flows), "(2)"
        inputs = f"The highest of {', '.join(map(str, stream.yearly_flows))}"
    elif flows := [sample.flow.to("L/min") for sample in stream.samples or [] if sample.flow]:
        flow, paragraph, inputs = fmean(flows), "(3)", "The mean of the samples' flows"
        sheet.warn("The samples' mean flow is taken as the year's. If it is not, state the flow.")
    else:
        raise Refusal.missing("flow", "is missing; give the annual average, or the annual_volume")
    result = f"{figure_against(flow, TABLE_8_FLOW, TABLE_9_FLOW)} L/min"
    sheet.step("Annual average flow rate", f"63.144(c){paragraph}", result, inputs=inputs)
    return flow


def _upstream(
    ppmw: Assay, flow: float, changes: DownstreamChanges, sheet: Worksheet
) -> tuple[Assay, float]:
    """A mass balance back to the point of determination. Losses are put after the mixing."""
    if not below(changes.removed_percent, 100):
        raise Refusal.at("downstream.removed_percent", "must be below 100")
    kept, others = 1 - changes.removed_percent / 100, []
    for index, other in enumerate(changes.joined_by):
        place = f"downstream.joined_by[{index}].compounds"
        assay = assay_of(other.compounds or [], place, sheet)
        if UNSPECIATED in ppmw:
            assay = {UNSPECIATED: sum(assay.values())}
        if strangers := [row for row in assay if assay[row] and row not in ppmw]:
            names = ", ".join(strangers)
            raise Refusal.at(place, f"has {names}, which the mixture does not; add it there too")
        others.append((assay, other.flow.to("L/min")))
    joined = sum(rate for _, rate in others)
    withdrawn = changes.withdrawn_flow.to("L/min") if changes.withdrawn_flow else 0
    if not above(own := flow + withdrawn - joined, 0):
        raise Refusal.at("downstream", "it leaves the stream no flow of its own; check the flows")
    sheet.step(
        "Flow at the point of determination",
        "63.144(c)(4)",
        f"Q0 = {figure_against(own, TABLE_8_FLOW, TABLE_9_FLOW)} L/min",
        equation="Q0 = Q + withdrawn − Σ Qj",
        inputs=f"{operand(flow)} + {operand(withdrawn)} − {operand(joined)}",
    )
    upstream = {}
    for row, measured in ppmw.items():
        brought = sum(assay.get(row, 0) * rate for assay, rate in others)
        if below(value := (measured * flow / kept - brought) / own, 0):
            message = f"they bring more {row} than the mixture holds; check them"
            raise Refusal.at("downstream.joined_by", message)
        upstream[row] = max(value, 0)
        sheet.step(
            f"At the point of determination: {row}",
            "63.144(b)(6)",
            f"{operand(upstream[row])} ppmw",
            equation="(C × Q / (1 − removed) − Σ(Cj × Qj)) / Q0",
            inputs=f"({operand(measured)} × {operand(flow)} / {operand(kept)} − "
            f"{operand(brought)}) / {operand(own)}",
        )
    if above(sum(upstream.values()) / WHOLE_PPMW, 1):
        raise Refusal.at("downstream", "it gives more than the whole stream; check the flows")
    return upstream, own
