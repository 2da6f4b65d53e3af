"""The concentration limits and the design steam stripper, 40 CFR 63.138(b) to (d)."""

from math import pi

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater_tests import StripperDesign
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._worksheet import Worksheet, disagree
from ventledger_rules.hon.calculators._biotreatment import uses_fbio
from ventledger_rules.hon.calculators._treatment_data import Evidence
from ventledger_rules.hon.calculators._treatment_options import stages_of
from ventledger_rules.hon.calculators._verdict import Verdict
from ventledger_rules.hon.calculators._vessels import positive
from ventledger_rules.hon.calculators._wastewater_compounds import ETHYLENE_OXIDE
from ventledger_rules.hon.calculators._water_samples import (
    ETHYLENE_OXIDE_FROM,
    ETHYLENE_OXIDE_PPMW,
    UNSPECIATED,
    mean_of,
    require_listed,
    terms_of,
)

_TABLE_9_PPMW, _TABLE_8_PPMW = 50, 10


def concentration_limits(evidence: Evidence) -> Verdict:
    test, sheet = evidence.test, evidence.sheet
    outlets = evidence.assays(test.runs, "runs", "outlet")
    mean = mean_of([evidence.counted(assay, 9) for assay in outlets])
    if not mean:
        message = "has no table 9 compound that counts; list those looked for, even at 0 ppmw"
        raise Refusal.at("runs[0].outlet", message)
    if any(run.inlet for run in test.runs):
        entering = evidence.counted(mean_of(evidence.assays(test.runs, "runs", "inlet")), 9)
        require_listed((row for row, ppmw in entering.items() if ppmw), mean, "runs[0].outlet")
    for run in test.runs:
        flows = [end.flow.to("L/min") for end in (run.inlet, run.outlet) if end and end.flow]
        if len(flows) == 2 and flows[1] > flows[0] and disagree(flows[1], flows[0]):
            sheet.warn(
                "More water leaves than enters. Dilution may not be used (63.138(b)(1)(ii))."
            )
    for row, ppmw in mean.items():
        inputs = f"({' + '.join(operand(assay[row]) for assay in outlets)}) / {len(outlets)}"
        sheet.step(
            f"Mean at the outlet: {row}", "63.145(b)", f"{operand(ppmw)} ppmw", inputs=inputs
        )
    total = sum(mean.values())
    paragraphs = {"table-9": "(b)(1)", "table-8": "(c)(1)", "both": "(b)(1) and (c)(1)"}
    verdict = Verdict(f"63.138{paragraphs[test.group_1_for]}", {"outlet_ppmw": total})
    if test.group_1_for != "table-8":
        printed = f"{figure_against(total, _TABLE_9_PPMW)} ppmw"
        sheet.step("Table 9 compounds at the outlet", "63.145(b)", printed, inputs=terms_of(mean))
        words = f"table 9 compounds total {printed}, and must be below {_TABLE_9_PPMW}"
        verdict.judge(below(total, _TABLE_9_PPMW), words, "63.138(b)(1)")
    if test.group_1_for != "table-9":
        if not (listed := evidence.counted(mean, 8)):
            message = "has no table 8 compound that counts; list those looked for, even at 0 ppmw"
            raise Refusal.at("runs[0].outlet", message)
        for row, ppmw in listed.items():
            printed = figure_against(ppmw, _TABLE_8_PPMW)
            words = f"{row} is {printed} ppmw, and must be below {_TABLE_8_PPMW}"
            verdict.judge(below(ppmw, _TABLE_8_PPMW), words, "63.138(c)(1)")
    if UNSPECIATED in mean:
        sheet.warn("Method 25D cannot show the ethylene oxide limit of 63.138(b)(3).")
    return verdict


def ethylene_oxide_limit(evidence: Evidence, verdict: Verdict) -> bool | None:
    """63.138(b)(3) comes on top of every option. None where the test does not show it."""
    test = evidence.test
    prefix, last = list(stages_of(test).items())[-1]
    alone = test.option == "ethylene-oxide"
    # Under WW13 the runs' outlet lies before the biological process.
    treated = not (test.hard_piped_series and uses_fbio(last))
    outlets = []
    if alone or (treated and any(run.outlet for run in last.runs)):
        outlets = evidence.assays(last.runs, f"{prefix}runs", "outlet")
    values = [assay[ETHYLENE_OXIDE] for assay in outlets if ETHYLENE_OXIDE in assay]
    start = test.ethylene_oxide_from or ETHYLENE_OXIDE_FROM
    in_force = alone or test.date is None or test.date >= start
    if len(values) < 3:
        if alone:
            raise Refusal.at("runs[0].outlet", "has no ethylene oxide; add it, even at 0 ppmw")
        fed = max((assay.get(ETHYLENE_OXIDE, 0) for assay in evidence.entering), default=0)
        if not below(fed, ETHYLENE_OXIDE_PPMW) and last.process != "combustion":
            evidence.sheet.warn(
                f"From {start}, 63.138(b)(3) also requires less than 1 ppmw of ethylene oxide in "
                "the treated water. This test does not show that; use option ethylene-oxide."
            )
        return None
    ppmw = verdict.figures["ethylene_oxide_ppmw"] = sum(values) / len(values)
    printed = f"{figure_against(ppmw, ETHYLENE_OXIDE_PPMW)} ppmw"
    inputs = f"({' + '.join(map(operand, values))}) / {len(values)}"
    evidence.sheet.step("Ethylene oxide at the outlet", "63.145(b)", printed, inputs=inputs)
    met = below(ppmw, ETHYLENE_OXIDE_PPMW)
    words = f"ethylene oxide is {printed}, and from {start} must be below 1"
    if in_force:
        verdict.judge(met, words, "63.138(b)(3)")
    elif not met:
        evidence.sheet.warn(f"At the outlet, {words} (63.138(b)(3)).")
    return met


def design_steam_stripper(design: StripperDesign, sheet: Worksheet) -> Verdict:
    if design.area and not design.diameter:
        area = positive(design.area, "m2", "stripper.area")
    elif design.diameter and not design.area:
        area = pi / 4 * positive(design.diameter, "m", "stripper.diameter") ** 2
    else:
        raise Refusal.at("stripper.diameter", "give either the column's diameter or its area")
    temperatures = [t.to("degC") for t in (design.feed_temperature, design.column_temperature) if t]
    if not temperatures:
        raise Refusal.missing(
            "stripper.feed_temperature", "is missing; give it or column_temperature"
        )
    feed = positive(design.feed_flow, "L/hr", "stripper.feed_flow")
    height, steam, hot = (
        design.active_height.to("m"),
        design.steam_flow.to("kg/hr"),
        max(temperatures),
    )
    ratio, loading = steam / feed, feed / area
    criteria = [
        (
            not below(height, 5),
            f"the active height is {figure_against(height, 5)} m, against 5",
            "",
        ),
        (
            design.countercurrent and design.trays >= 10,
            f"it has {design.trays} trays, against 10, and is "
            + ("countercurrent" if design.countercurrent else "not countercurrent"),
            "",
        ),
        (
            not below(ratio, 0.04),
            f"it takes {figure_against(ratio, 0.04)} kg of steam a liter, against 0.04",
            f"{operand(steam)} kg/hr / {operand(feed)} L/hr",
        ),
        (
            not below(hot, 95),
            f"the feed or column is at {figure_against(hot, 95)} °C, against 95",
            "",
        ),
        (
            not above(loading, 67_100),
            f"the loading is {figure_against(loading, 67_100)} L/hr/m², against at most 67,100",
            f"{operand(feed)} L/hr / {operand(area)} m²",
        ),
        (
            design.atmospheric,
            f"it is {'at' if design.atmospheric else 'not at'} atmospheric pressure",
            "",
        ),
    ]
    verdict = Verdict("63.138(d)")
    for number, (met, words, inputs) in enumerate(criteria, 1):
        paragraph, result = f"63.138(d)({number})", f"{'Met' if met else 'Not met'}: {words}"
        sheet.step(f"Criterion {number}", paragraph, result, inputs=inputs)
        verdict.judge(met, words, paragraph)
    return verdict
