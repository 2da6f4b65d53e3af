"""The fraction biodegraded and the list 1 exemption, 40 CFR 63.145(h)."""

from collections.abc import Iterable, Mapping

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater_tests import TreatmentStage
from ventledger_rules._limits import below
from ventledger_rules._printing import figure, figure_against, operand
from ventledger_rules.hon.calculators._treatment_data import Evidence
from ventledger_rules.hon.calculators._verdict import Verdict
from ventledger_rules.hon.calculators._wastewater_compounds import cas_of, table_9_row
from ventledger_rules.hon.tables import rows

BIOLOGICAL = ("open-biological", "closed-aerobic", "closed-anaerobic")
_LEAST_LIST_1_PERCENT = 99


def uses_fbio(stage: TreatmentStage) -> bool:
    return stage.fbio is not None or bool(stage.fbio_by_compound)


def fraction_biodegraded(
    stage: TreatmentStage, prefix: str, fed: Mapping[str, float], evidence: Evidence
) -> float:
    """Fbio as stated, or each compound's weighted by the kg/hr of it that is fed."""
    sheet, name = evidence.sheet, "Fraction biodegraded"
    if stage.fbio_procedure == 3 and not stage.enhanced:
        raise Refusal.at(
            f"{prefix}fbio_procedure",
            "procedure 3 is open only to an enhanced process (63.145(h)(2)(ii)); use another, or "
            "state enhanced: true",
        )
    if stage.enhanced:
        _show_biorates(fed, evidence)
    if stage.fbio is not None:
        sheet.step(name, "63.145(h)(2)", f"Fbio = {operand(stage.fbio)}", inputs="Stated")
        return stage.fbio
    stated: dict[str, float] = {}
    for index, each in enumerate(stage.fbio_by_compound):
        place = f"{prefix}fbio_by_compound[{index}]"
        if (row := table_9_row(cas_of(each.name, each.cas, place))) in stated:
            raise Refusal.at(place, f"{row} has an fbio already; list it once")
        if row:
            stated[row] = each.fbio
    if without := [row for row, rate in fed.items() if rate and row not in stated]:
        sheet.warn(f"With no fbio, no removal is credited for {', '.join(without)} (63.145(a)(8)).")
    whole = sum(fed.values())
    fbio = sum(stated.get(row, 0) * rate for row, rate in fed.items()) / whole if whole else 0
    terms = (
        f"{operand(stated.get(row, 0))} × {operand(rate)} ({row})" for row, rate in fed.items()
    )
    sheet.step(
        name,
        "63.145(h)(2)",
        f"Fbio = {figure(fbio)}",
        equation="Fbio = Σ(fbio,i × Mi) / Σ Mi, with Mi in kg/hr",
        inputs=f"({' + '.join(terms)}) / {operand(whole)}",
    )
    return fbio


def _on_list_1(row: str, evidence: Evidence) -> bool:
    return evidence.tables.value(36, row, "list") == 1


def _show_biorates(compounds: Iterable[str], evidence: Evidence) -> None:
    for row in compounds:
        if _on_list_1(row, evidence) and row in rows(37):
            result = f"K1 = {operand(evidence.tables.value(37, row, 'K1'))} L/g MLVSS-hr"
            evidence.sheet.step(f"Default biorate: {row}", "63 subpart G, table 37", result)


def list_1_exemption(evidence: Evidence) -> Verdict:
    test, rates = evidence.test, dict[str, float]()
    if test.enhanced is None:
        raise Refusal.missing("enhanced", "is missing; state whether the process is enhanced")
    # One density for all the streams cancels out.
    weighed = any(feed.density for feed in evidence.feeds)
    for feed in evidence.feeds:
        density = evidence.density(feed.density, f"{feed.place}.density") if weighed else 1
        for row, ppmw in feed.ppmw.items():
            rates[row] = rates.get(row, 0) + density * feed.liters_per_hr * ppmw
    if not (whole := sum(rates.values())):
        raise Refusal.at("streams", "they carry no compound of table 36; check them")
    shares = {row: rate / whole * 100 for row, rate in rates.items()}
    listed = {row: share for row, share in shares.items() if _on_list_1(row, evidence)}
    percent = sum(listed.values())
    printed = figure_against(percent, _LEAST_LIST_1_PERCENT, 100)
    evidence.sheet.step(
        "Share of list 1",
        "63.145(h)(1)(ii)",
        f"{printed} percent by weight",
        equation="Σ(ρ × Q × C) of list 1 / Σ(ρ × Q × C) of lists 1 and 2 × 100",
        inputs="; ".join(
            f"{row} (list {1 if row in listed else 2}) {operand(share)} percent"
            for row, share in shares.items()
        ),
    )
    _show_biorates(listed, evidence)
    verdict = Verdict("63.145(h)(1)", {"list_1_percent": percent})
    kind = "enhanced" if test.enhanced else "not enhanced"
    verdict.judge(test.enhanced, f"the process is {kind}", "63.145(h)(1)(i)")
    words = f"{printed} percent by weight is on list 1, against {_LEAST_LIST_1_PERCENT}"
    verdict.judge(not below(percent, _LEAST_LIST_1_PERCENT), words, "63.145(h)(1)(ii)")
    return verdict
