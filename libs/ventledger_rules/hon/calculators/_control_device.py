"""A wastewater control device's test, 40 CFR 63.145(i), against 63.139(c)."""

from collections.abc import Sequence
from statistics import fmean
from typing import Literal

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater_tests import ControlResult, ControlTest, VentedGas
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._vented_gas import (
    Gas,
    gas_mass_rate,
    gas_of,
    label_of,
    row_of,
)
from ventledger_rules.hon.calculators._water_samples import require_listed, require_three

RULE_VERSION = "40 CFR 63.139(c), May 2024; 63.145(i), 2017 edition"

_LEAST_PERCENT, _MOST_PPMV, _LEAST_SECONDS, _LEAST_CELSIUS = 95, 20, 0.5, 760
_OXYGEN_IN_AIR = 20.9
_NOT_BY_CONCENTRATION = {"surface-impoundment", "container"}
_Basis = Literal["95-percent", "20-ppmv", "design"]


def control_test(test: ControlTest) -> ControlResult:
    sheet = Worksheet()
    what = "TOC" if test.measured_as == "toc" else "table 9 HAP"
    found: dict[_Basis, tuple[bool, str]] = {}
    reduction = ppmv = None
    designed = test.residence_time or test.temperature
    if test.runs or not designed:
        require_three(test.runs, "runs")
        results = [_run(test, index, what, sheet) for index in range(len(test.runs))]
        reduction = _mean([r for r, _ in results], "inlet", "percent", _LEAST_PERCENT, sheet)
        ppmv = _mean([c for _, c in results], "outlet.oxygen_percent", "ppmv", _MOST_PPMV, sheet)
    if reduction is not None:
        words = f"it reduces {what} by {figure_against(reduction, _LEAST_PERCENT, 100)} percent"
        found["95-percent"] = not below(reduction, _LEAST_PERCENT), f"{words}, against 95"
    if ppmv is not None:
        words = f"its outlet holds {figure_against(ppmv, _MOST_PPMV)} ppmv of {what}"
        if test.device != "combustion" and _NOT_BY_CONCENTRATION & set(test.serves):
            found["20-ppmv"] = False, "20 ppmv is not open to an impoundment's or container's vent"
        else:
            found["20-ppmv"] = not above(ppmv, _MOST_PPMV), f"{words}, against 20"
    if designed:
        found["design"] = _design(test, sheet)
    if not found:
        message = "is missing; give it for the 20 ppmv limit, or an inlet for 95 percent"
        raise Refusal.missing("runs[0].outlet.oxygen_percent", message)
    basis = next((basis for basis, (met, _) in found.items() if met), None)
    if basis == "20-ppmv" and test.device != "combustion" and not test.serves:
        sheet.warn(
            "20 ppmv is not open to a surface impoundment or container (63.139(c)(2)). "
            "State what the device serves to confirm that it is neither."
        )
    reasons = found[basis][1] if basis else "; ".join(words for _, words in found.values())
    conclusion = f"The device {'meets' if basis else 'does not meet'} 63.139(c): {reasons}."
    sheet.step("Result", "63.145(i)(9)" if test.runs else "63.139(c)(1)(iii)", conclusion)
    return ControlResult(
        passed=basis is not None,
        basis=basis,
        reduction_percent=reduction,
        outlet_ppmv=ppmv,
        conclusion=conclusion,
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


def _gas(test: ControlTest, given: VentedGas, place: str, what: str, sheet: Worksheet) -> Gas:
    hap = test.measured_as == "hap"
    gas = gas_of(given, place, lambda each: bool(row_of(each)) if hap else each.is_toc, sheet)
    if not gas.components:
        message = f"has no {what}; list what was looked for, at its detection limit or 0 ppmv"
        raise Refusal.at(place, message)
    return gas


def _run(
    test: ControlTest, index: int, what: str, sheet: Worksheet
) -> tuple[float | None, float | None]:
    """The reduction and the outlet concentration, where the run measured what they need."""
    run, place, title = test.runs[index], f"runs[{index}]", f"Run {index + 1}"
    outlet, reduction = _gas(test, run.outlet, f"{place}.outlet", what, sheet), None
    if run.inlet:
        inlet = _gas(test, run.inlet, f"{place}.inlet", what, sheet)
        entering = (label_of(each) for each in inlet.components if each.ppmv)
        require_listed(entering, map(label_of, outlet.components), outlet.place)
        a = gas_mass_rate(inlet, f"{title}: {what} in", "WW16", "63.145(i)(7)", sheet)
        b = gas_mass_rate(outlet, f"{title}: {what} out", "WW17", "63.145(i)(7)", sheet)
        if not a:
            raise Refusal.at(inlet.place, f"no {what} enters, so there is no reduction; check it")
        if above(b, a):
            sheet.warn(f"{title} has more at the outlet than at the inlet. Are the two swapped?")
        reduction = (a - b) / a * 100
        sheet.step(
            f"{title}: reduction",
            "63.145(i)(8)",
            f"E = {figure_against(reduction, _LEAST_PERCENT, 100)} percent",
            equation="E = (QMGa − QMGb) / QMGa × 100 (WW18)",
            inputs=f"({operand(a)} − {operand(b)}) / {operand(a)} × 100",
        )
    sheet.step(
        f"{title}: outlet {what}",
        "63.145(i)(4)" if test.measured_as == "toc" else "63.145(i)(5)",
        f"CGT = {figure_against(outlet.ppmv, _MOST_PPMV)} ppmv, dry",
        equation="CGT = Σ of each compound's mean over the samples (WW14)",
        inputs=" + ".join(f"{operand(each.ppmv)} ({each.name})" for each in outlet.components),
    )
    burns = test.device == "combustion"
    return reduction, _at_3_percent_oxygen(outlet, title, sheet) if burns else outlet.ppmv


def _at_3_percent_oxygen(outlet: Gas, title: str, sheet: Worksheet) -> float | None:
    if (oxygen := outlet.given.oxygen_percent) is None:
        return None
    if not below(oxygen, _OXYGEN_IN_AIR):
        message = f"must be below that of air, {_OXYGEN_IN_AIR}; check it"
        raise Refusal.at(f"{outlet.place}.oxygen_percent", message)
    corrected = outlet.ppmv * 17.9 / (_OXYGEN_IN_AIR - oxygen)
    sheet.step(
        f"{title}: at 3 percent oxygen",
        "63.145(i)(6)(ii)",
        f"CGC = {figure_against(corrected, _MOST_PPMV)} ppmv",
        equation="CGC = CGT × 17.9 / (20.9 − %O2d) (WW15)",
        inputs=f"{operand(outlet.ppmv)} × 17.9 / (20.9 − {operand(oxygen)})",
    )
    return corrected


def _mean(
    values: Sequence[float | None], key: str, unit: str, limit: float, sheet: Worksheet
) -> float | None:
    if not (known := [value for value in values if value is not None]):
        return None
    if len(known) < len(values):
        place = f"runs[{values.index(None)}].{key}"
        raise Refusal.missing(place, "is missing; give it for every run, or for none")
    inputs = f"({' + '.join(map(operand, known))}) / {len(known)}"
    result = f"{figure_against(fmean(known), limit, 100)} {unit}"
    sheet.step("Mean of the runs", "63.7(e)(3)", result, inputs=inputs)
    return fmean(known)


def _design(test: ControlTest, sheet: Worksheet) -> tuple[bool, str]:
    if test.device != "combustion":
        message = "only a combustion device can comply by residence time and temperature"
        raise Refusal.at("device", f"{message}; remove them, and give runs")
    if test.residence_time is None or test.temperature is None:
        key = "temperature" if test.residence_time else "residence_time"
        raise Refusal.missing(
            key, "is missing; 63.139(c)(1)(iii) needs both the time and temperature"
        )
    seconds, celsius = test.residence_time.to("s"), test.temperature.to("degC")
    words = (
        f"it gives {figure_against(seconds, _LEAST_SECONDS)} s at "
        f"{figure_against(celsius, _LEAST_CELSIUS)} °C, against 0.5 s at 760 °C"
    )
    inputs = f"Stated: {test.residence_time}, {test.temperature}"
    sheet.step("Residence time and temperature", "63.139(c)(1)(iii)", words, inputs=inputs)
    return not (below(seconds, _LEAST_SECONDS) or below(celsius, _LEAST_CELSIUS)), words
