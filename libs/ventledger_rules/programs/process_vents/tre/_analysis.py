"""A determination's TRE index, from its typed stream or from a laboratory's analysis."""

import re
from collections.abc import Iterator

from ventledger_contracts.analyses import Analysis
from ventledger_contracts.calculators import Compound, Substance, TreResult, VentStream
from ventledger_contracts.errors import Fault, Refusal
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.process_vents import TreDetermination
from ventledger_contracts.times import local
from ventledger_contracts.working import Step
from ventledger_rules._composition import analysis_faults, identity
from ventledger_rules._printing import operand
from ventledger_rules._setup import Setup
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents.tre._index import tre_index

_COUNTS_AS = {
    "zero": "zero",
    "half-limit": "half its detection limit",
    "limit": "its detection limit",
}


def determined_tre(setup: Setup, entry: TreDetermination, terms: VentTerms) -> TreResult:
    """A refusal's places are keys of the typed stream, or else of the determination."""
    if entry.stream:
        return tre_index(entry.stream, terms)
    analysis = _analysis(setup, entry)
    stream = _stream(entry, analysis)
    try:
        result = tre_index(stream, terms)
    except Refusal as refusal:
        raise Refusal.of([_moved(fault, entry, analysis) for fault in refusal.faults]) from None
    return result.model_copy(
        update={
            "working": [*_steps(setup, entry, analysis, terms), *result.working],
            "warnings": [*_doubts(setup, entry, analysis), *result.warnings],
        }
    )


def determined_stream(setup: Setup, entry: TreDetermination) -> VentStream:
    return entry.stream or _stream(entry, _analysis(setup, entry))


def _analysis(setup: Setup, entry: TreDetermination) -> Analysis:
    if analysis := setup.get(Analysis, entry.analysis):
        return analysis
    raise Refusal.at("analysis", f"there is no analysis {entry.analysis!r}; import it first")


def _stream(entry: TreDetermination, analysis: Analysis) -> VentStream:
    flow = entry.flow or analysis.flow
    if unfit := _unfit(entry, analysis):
        raise Refusal.at("analysis", f"{analysis.id} {unfit}")
    if flow is None:
        raise Refusal.at("flow", f"is missing, and {analysis.id} has none; add the vent's wet flow")
    stated: dict[str, tuple[int, Substance]] = {}
    for index, substance in enumerate(entry.properties):
        place = f"properties[{index}]"
        if stated.setdefault(identity(substance, place), (index, substance))[0] != index:
            raise Refusal.at(place, "is listed twice; list each compound once")
    compounds = []
    for result in analysis.results:
        named = Substance(name=result.name, cas=result.cas)
        # A compound that is not built in may be named here and numbered in the analysis.
        keys = [named, Substance(name=result.name)] if result.name else [named]
        found = [stated.pop(key) for each in keys if (key := identity(each, "analysis")) in stated]
        properties = dict(found[0][1]) if found else {}
        facts = {"name": result.name, "cas": result.cas, "ppmv": result.ppm}
        compounds.append(Compound.model_validate(properties | facts))
    if stated:
        place = f"properties[{min(index for index, _ in stated.values())}]"
        raise Refusal.at(place, f"is not a compound of {analysis.id}; check its name, or remove it")
    return VentStream(
        flow=flow,
        compounds=compounds,
        mixed_stream=entry.mixed_stream,
        moisture_percent=entry.moisture_percent,
    )


def _unfit(entry: TreDetermination, analysis: Analysis) -> str | None:
    if analysis.medium != "vent":
        return f"is of {analysis.medium}; name an analysis of the vent"
    if analysis.source not in (None, entry.source):
        return f"is a sample of {analysis.source}, not of {entry.source}; check both"
    if analysis.dry_basis and entry.moisture_percent is None:
        return "is on a dry basis; give the vent's `moisture_percent`"
    if entry.moisture_percent is not None and not analysis.dry_basis:
        return "is on a wet basis; leave out `moisture_percent`"
    if analysis_faults(analysis):
        return "has results that are at fault; correct them"
    return None


def _moved(fault: Fault, entry: TreDetermination, analysis: Analysis) -> Fault:
    if compound := re.match(r"compounds\[(\d+)]", fault.place):
        label = analysis.results[int(compound[1])].label
        message = f"{label} in {analysis.id}: {fault.message} under `properties`"
        return Fault(place="analysis", message=message)
    if fault.place.startswith("mixed_stream") or (fault.place == "flow" and entry.flow):
        return fault
    return Fault(place="analysis", message=f"{analysis.id}: {fault.message}")


def _steps(
    setup: Setup, entry: TreDetermination, analysis: Analysis, terms: VentTerms
) -> Iterator[Step]:
    citation = f"40 CFR {terms.cite.stream}(2)"
    sampled = local(analysis.time, setup.plant.zone)
    facts = (
        f"Sampled at {analysis.point or analysis.source} on {sampled:%Y-%m-%d %H:%M}",
        analysis.method and f"method: {analysis.method}",
        analysis.laboratory and f"laboratory: {analysis.laboratory}",
        f"flow from {'the determination' if entry.flow else 'the analysis'}",
    )
    yield Step(
        name="Composition",
        citation=citation,
        inputs="; ".join(filter(None, facts)),
        result=f"From analysis {analysis.id}",
    )
    limits = [
        f"{result.label} (limit {operand(result.detection_limit)} ppmv)"
        if result.detection_limit
        else f"{result.label} (no limit given)"
        for result in analysis.results
        if not result.detected
    ]
    treatment = analysis.non_detects if limits else None
    yield Step(
        name="Non-detects",
        citation=citation,
        inputs="; ".join(limits),
        result=f"Each counts as {_COUNTS_AS[treatment]}" if treatment else "None",
    )


def _doubts(setup: Setup, entry: TreDetermination, analysis: Analysis) -> Iterator[str]:
    day = local(analysis.time, setup.plant.zone).date()
    change = setup.get(ProcessChange, entry.change)
    if change and analysis.time < change.time:
        yield (
            f"Analysis {analysis.id} was sampled before process change {change.id}, "
            "so it may not describe the vent after it."
        )
    if day > entry.date:
        yield f"Analysis {analysis.id} was sampled on {day}, after the date of this calculation."
