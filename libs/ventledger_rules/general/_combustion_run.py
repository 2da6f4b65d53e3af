"""One run of a combustion device's performance test."""

from collections.abc import Sequence

from ventledger_contracts.calculators import CombustionRun, CombustionRunResult, GasSample
from ventledger_contracts.errors import Refusal
from ventledger_contracts.units import convert
from ventledger_rules._composition import Component, components_of
from ventledger_rules._compounds import folded
from ventledger_rules._gas import in_metric, mass_rate
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure, figure_against, in_both_units, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.general._combustion_terms import CombustionTerms

LEAST_REDUCTION = 98
MOST_PPMV = 20
_OXYGEN_IN_AIR = 20.9


def corrected_to_3_percent_oxygen(toc_ppmv: float, oxygen_percent: float) -> float:
    """Dry TOC concentration at 3 percent oxygen.

    >>> round(corrected_to_3_percent_oxygen(12.0, 10.0), 2)
    19.71
    """
    return toc_ppmv * 17.9 / (_OXYGEN_IN_AIR - oxygen_percent)


def run_result(
    run: CombustionRun, index: int, sheet: Worksheet, terms: CombustionTerms
) -> CombustionRunResult:
    place, title = f"runs[{index}]", f"Run {index + 1}"
    weighed = run.inlet is not None
    inlet = _toc(run.inlet, f"{place}.inlet", weighed, sheet, terms) if run.inlet else []
    outlet = _toc(run.outlet, f"{place}.outlet", weighed, sheet, terms)
    _warn_of_unlisted(inlet, outlet, title, sheet)

    entering = leaving = reduction = None
    if run.inlet:
        entering = _mass_rate(
            run.inlet, inlet, f"{place}.inlet", f"{title}: TOC in", "i", sheet, terms
        )
        leaving = _mass_rate(
            run.outlet, outlet, f"{place}.outlet", f"{title}: TOC out", "o", sheet, terms
        )
        reduction = _reduction(entering, leaving, place, title, sheet, terms)

    ppmv = sum(each.ppmv for each in outlet)
    sheet.step(
        f"{title}: outlet TOC",
        terms.outlet_toc,
        f"CTOC = {figure(ppmv)} ppmv, dry",
        equation="CTOC = Σ Cj",
        inputs=" + ".join(f"{operand(each.ppmv)} ({each.name})" for each in outlet),
    )
    return CombustionRunResult(
        inlet_toc_kg_per_hr=entering,
        inlet_toc_lb_per_hr=None if entering is None else convert(entering, "kg/hr", "lb/hr"),
        outlet_toc_kg_per_hr=leaving,
        outlet_toc_lb_per_hr=None if leaving is None else convert(leaving, "kg/hr", "lb/hr"),
        reduction_percent=reduction,
        outlet_ppmv=ppmv,
        outlet_ppmv_at_3_percent_oxygen=_corrected(ppmv, run.outlet, place, title, sheet, terms),
    )


def _toc(
    sample: GasSample, place: str, weighed: bool, sheet: Worksheet, terms: CombustionTerms
) -> list[Component]:
    components = components_of(sample.compounds, f"{place}.compounds", sheet)
    for each in components:
        inputs = "; ".join(each.properties(weight=weighed and each.is_toc, heat=False))
        sheet.step(each.label, terms.compounds, each.toc_class(), inputs=inputs)
        if each.is_toc and each.given.exempt:
            sheet.warn(
                f"Though marked exempt, {each.name} is counted: {terms.on_exempt_compounds}."
            )
    if toc := [each for each in components if each.is_toc]:
        return toc
    raise Refusal.at(
        f"{place}.compounds",
        "none of them is TOC (methane, ethane and inorganic gases do not count); list the organic "
        "compounds that were looked for, at their detection limit or 0 ppmv if none was found",
    )


def _warn_of_unlisted(
    inlet: Sequence[Component], outlet: Sequence[Component], title: str, sheet: Worksheet
) -> None:
    listed = {each.cas or folded(each.name) for each in outlet}
    if names := [each.name for each in inlet if (each.cas or folded(each.name)) not in listed]:
        sheet.warn(
            f"{title} lists {', '.join(names)} at the inlet but not at the outlet. "
            "The results hold only if none was found there."
        )


def _mass_rate(
    sample: GasSample,
    toc: Sequence[Component],
    place: str,
    name: str,
    end: str,
    sheet: Worksheet,
    terms: CombustionTerms,
) -> float:
    if sample.flow is None:
        raise Refusal.at(f"{place}.flow", "is missing; a run with an inlet needs both flows")
    if not sample.flow.unit.startswith("dsc"):
        sheet.warn(
            f"A flow in {sample.flow.unit} is taken as dry, as {terms.mass_rate} requires. "
            "Write dscm/min or dscfm to confirm that it is."
        )
    flow = in_metric(sample.flow, "scm/min", f"{place}.flow")
    rate, inputs = mass_rate(toc, flow)
    if sample.flow.unit != "dscm/min":
        inputs += f", where {sample.flow} = {operand(flow)} dscm/min"
    sheet.step(
        name,
        terms.mass_rate,
        f"E{end} = {in_both_units(rate, 'kg/hr')}",
        equation=f"E{end} = K2 × Σ(C{end}j × M{end}j) × Q{end}",
        inputs=inputs,
    )
    return rate


def _reduction(
    entering: float,
    leaving: float,
    place: str,
    title: str,
    sheet: Worksheet,
    terms: CombustionTerms,
) -> float:
    if not above(entering, 0):
        raise Refusal.at(
            f"{place}.inlet.compounds",
            "no TOC enters the device, so there is no reduction; check the ppmv, "
            "or leave the inlet out and show 20 ppmv",
        )
    if above(leaving, entering):
        sheet.warn(f"{title} has more TOC at the outlet than at the inlet. Are the two swapped?")
    reduction = (entering - leaving) / entering * 100
    sheet.step(
        f"{title}: reduction",
        terms.reduction,
        f"R = {figure_against(reduction, LEAST_REDUCTION, 100)} percent",
        equation="R = (Ei − Eo) / Ei × 100",
        inputs=f"({operand(entering)} − {operand(leaving)}) / {operand(entering)} × 100",
    )
    return reduction


def _corrected(
    ppmv: float, outlet: GasSample, place: str, title: str, sheet: Worksheet, terms: CombustionTerms
) -> float | None:
    oxygen = outlet.oxygen_percent
    if oxygen is None:
        return None
    if not below(oxygen, _OXYGEN_IN_AIR):
        raise Refusal.at(
            f"{place}.outlet.oxygen_percent",
            f"{operand(oxygen)} is not below the {_OXYGEN_IN_AIR} percent of air, so it cannot be "
            "corrected to 3 percent; check it, or leave it out and show the reduction",
        )
    corrected = corrected_to_3_percent_oxygen(ppmv, oxygen)
    sheet.step(
        f"{title}: outlet TOC at 3 percent oxygen",
        terms.oxygen_correction,
        f"Cc = {figure_against(corrected, MOST_PPMV)} ppmv, dry",
        equation="Cc = CTOC × 17.9 / (20.9 − %O2d)",
        inputs=f"{operand(ppmv)} × 17.9 / (20.9 − {operand(oxygen, _OXYGEN_IN_AIR)})",
    )
    return corrected
