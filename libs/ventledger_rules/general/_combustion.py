"""A combustion device's performance test: 98 percent or 20 ppmv, in a subpart's terms."""

from collections.abc import Sequence
from statistics import fmean

from ventledger_contracts.calculators import (
    CombustionResult,
    CombustionRunResult,
    CombustionTest,
)
from ventledger_contracts.errors import Fault, Refusal
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.general._combustion_run import LEAST_REDUCTION, MOST_PPMV, run_result
from ventledger_rules.general._combustion_terms import CombustionTerms

_RUNS = 3


def combustion_test(test: CombustionTest, terms: CombustionTerms) -> CombustionResult:
    """The means of the runs' results. Meeting either limit passes the test."""
    sheet = Worksheet()
    runs = [run_result(run, index, sheet, terms) for index, run in enumerate(test.runs)]
    if len(runs) != _RUNS:
        sheet.warn(
            f"The test has {len(runs)} run{'' if len(runs) == 1 else 's'}. {terms.on_three_runs}"
        )
    reductions = [run.reduction_percent for run in runs]
    reduction = _mean("reduction", reductions, "percent", LEAST_REDUCTION, sheet, terms.mean)
    ppmv = _mean(
        "outlet TOC at 3 percent oxygen",
        [run.outlet_ppmv_at_3_percent_oxygen for run in runs],
        "ppmv",
        MOST_PPMV,
        sheet,
        terms.mean,
    )
    if reduction is None and ppmv is None:
        raise _nothing_to_judge(runs)
    reduced = reduction is not None and not below(reduction, LEAST_REDUCTION)
    dilute = ppmv is not None and not above(ppmv, MOST_PPMV)
    passed = reduced or dilute
    comparison = _comparison(reduction, reduced, ppmv, dilute)
    sheet.step(
        "Standard",
        terms.standard,
        "Passed" if passed else "Failed",
        equation=f"R ≥ {LEAST_REDUCTION} percent, or Cc ≤ {MOST_PPMV} ppmv",
        inputs=comparison[0].upper() + comparison[1:],
    )
    verdict = f"The test {'meets' if passed else 'does not meet'} {terms.standard}: {comparison}."
    return CombustionResult(
        reduction_percent=reduction,
        outlet_ppmv_at_3_percent_oxygen=ppmv,
        passed=passed,
        runs=runs,
        conclusion=" ".join(filter(None, (verdict, terms.caveat))),
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=terms.rule_version,
    )


def _mean(
    what: str,
    results: Sequence[float | None],
    unit: str,
    limit: float,
    sheet: Worksheet,
    paragraph: str,
) -> float | None:
    """The mean of every run's result. A mean of some runs could leave out the worst."""
    values = [result for result in results if result is not None]
    if len(values) < len(results):
        if values:
            sheet.warn(f"Only some runs give the {what}, so it is neither averaged nor judged.")
        return None
    mean = fmean(values)
    sheet.step(
        f"Mean {what}",
        paragraph,
        f"{figure_against(mean, limit, 100)} {unit}",
        equation="The arithmetic mean of the runs' results",
        inputs=f"({' + '.join(operand(value) for value in values)}) / {len(values)}",
    )
    return mean


def _nothing_to_judge(runs: Sequence[CombustionRunResult]) -> Refusal:
    message = (
        "is missing; give the outlet's oxygen in every run for the 20 ppmv limit, "
        "or an inlet and both flows in every run for the 98 percent"
    )
    return Refusal.of(
        [
            Fault(place=f"runs[{index}].outlet.oxygen_percent", message=message)
            for index, run in enumerate(runs)
            if run.outlet_ppmv_at_3_percent_oxygen is None
        ]
    )


def _comparison(reduction: float | None, reduced: bool, ppmv: float | None, dilute: bool) -> str:
    first = "the reduction was not determined"
    if reduction is not None:
        first = (
            f"TOC is reduced by {figure_against(reduction, LEAST_REDUCTION, 100)} percent "
            f"({'at least' if reduced else 'less than'} {LEAST_REDUCTION})"
        )
    if ppmv is None:
        return f"{first}, and the outlet at 3 percent oxygen was not determined"
    return (
        f"{first}, and the outlet holds {figure_against(ppmv, MOST_PPMV)} ppmv at 3 percent oxygen "
        f"({'at most' if dilute else 'more than'} {MOST_PPMV})"
    )
