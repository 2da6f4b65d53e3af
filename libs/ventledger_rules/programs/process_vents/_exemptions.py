"""Whether a vent's flow, its unit's capacity or its concentration is low enough to exempt it."""

from ventledger_contracts.calculators import VentStream
from ventledger_contracts.process_vents import ExemptionDetermination, ExemptionResult
from ventledger_rules._composition import components_of
from ventledger_rules._gas import in_metric
from ventledger_rules._limits import below
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.general import corrected_to_3_percent_oxygen
from ventledger_rules.programs.process_vents._terms import VentTerms


def judged(entry: ExemptionDetermination, terms: VentTerms) -> ExemptionResult:
    exemption, sheet = terms.exemptions[entry.exemption], Worksheet()
    facts = {"exemption": entry.exemption, "rule_version": terms.version}
    equation = ""
    if entry.flow:
        name, key, unit, inputs = "Flow rate", "flow", "scm/min", f"Stated: {entry.flow}"
        value = in_metric(entry.flow, unit, key) if entry.flow.value else 0
        if entry.flow.unit.startswith("dsc"):
            sheet.warn(
                f"The flow is given dry, but the limit of {exemption.cite} is of the whole gas."
            )
    elif entry.annual_capacity:
        name, key, unit = "Design capacity", "annual_capacity", "Mg/yr"
        value, inputs = entry.annual_capacity.to("Mg"), f"Stated: {entry.annual_capacity} a year"
        if entry.annual_capacity.unit in ("short ton", "lb") and "tons" in exemption.below:
            key, unit, value = "tons", "short tons/yr", entry.annual_capacity.to("short ton")
    elif entry.method and entry.toc_ppmv is not None and entry.oxygen_percent is not None:
        name, key, unit = "TOC at 3 percent oxygen", entry.method, "ppmv"
        value = corrected_to_3_percent_oxygen(entry.toc_ppmv, entry.oxygen_percent)
        equation = "Cc = CTOC × 17.9 / (20.9 − %O2d)"
        inputs = f"{operand(entry.toc_ppmv)} × 17.9 / (20.9 − {operand(entry.oxygen_percent)})"
    else:
        conclusion = f"The plant describes the vent as exempt under {exemption.cite}."
        return ExemptionResult(qualifies=True, conclusion=conclusion, working=[], **facts)
    limit = exemption.below[key]
    qualifies, shown = below(value, limit), f"{figure_against(value, limit)} {unit}"
    sheet.step(name, exemption.method or exemption.cite, shown, equation=equation, inputs=inputs)
    verdict = "is" if qualifies else "is not"
    return ExemptionResult(
        qualifies=qualifies,
        value=value,
        limit=limit,
        unit=unit,
        conclusion=f"{name}: {shown}, which {verdict} less than {operand(limit)}. "
        f"The source {verdict} exempt under {exemption.cite}.",
        working=sheet.steps,
        warnings=sheet.warnings,
        **facts,
    )


def contradicts(stream: VentStream, shown: ExemptionResult, terms: VentTerms) -> bool:
    """Whether a stream is past the limit that a determination was under."""
    limits = terms.exemptions[shown.exemption].below
    if not shown.qualifies or shown.exemption not in ("low-flow", "low-concentration"):
        return False
    if shown.exemption == "low-flow":
        return not below(stream.flow.to("scm/min"), limits["flow"])
    components = components_of(stream.compounds or [], "compounds", Worksheet())
    # Its oxygen is not known, and none gives the lowest figure.
    least = corrected_to_3_percent_oxygen(sum(each.ppmv for each in components if each.is_toc), 0)
    return not below(least, max(limits.values()))
