"""Water samples as concentrations by row of table 9, and their Fm adjustment."""

from collections.abc import Iterable, Mapping, Sequence, Sized
from datetime import date

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater import WastewaterCompound, WastewaterSample, WaterMethod
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._wastewater_compounds import table_9_contents
from ventledger_rules.hon.tables import Tables

Assay = dict[str, float]
"""Concentrations in ppmw, by row of table 9."""

UNSPECIATED = "Method 25D total"
ETHYLENE_OXIDE_FROM = date(2026, 7, 15)
ETHYLENE_OXIDE_PPMW = 1


def assay_of(compounds: Sequence[WastewaterCompound], place: str, sheet: Worksheet) -> Assay:
    return {each.row: each.ppmw for each in table_9_contents(compounds, place, sheet)}


def sample_assay(
    sample: WastewaterSample, place: str, method: WaterMethod | None, sheet: Worksheet
) -> Assay:
    if sample.compounds and sample.total_ppmw is None:
        return assay_of(sample.compounds, f"{place}.compounds", sheet)
    if sample.compounds or sample.total_ppmw is None:
        raise Refusal.at(place, "give either its compounds or Method 25D's total_ppmw")
    if method not in (None, "25D"):
        message = f"is for Method 25D; list the compounds that method {method} found"
        raise Refusal.at(f"{place}.total_ppmw", message)
    return {UNSPECIATED: sample.total_ppmw}


def require_three(runs: Sized, place: str) -> None:
    if len(runs) < 3:
        raise Refusal.at(
            place, f"63.145 requires three runs or more, not {len(runs)}; add the rest"
        )


def require_listed(wanted: Iterable[str], listed: Iterable[str], place: str) -> None:
    """A compound that a sample does not mention was not measured, which is not zero."""
    present = set(listed)
    if missing := [name for name in dict.fromkeys(wanted) if name not in present]:
        raise Refusal.at(
            place,
            f"has no {', '.join(missing)}, which other samples have; add each, at its detection "
            "limit or 0 if none was found",
        )


def require_alike(samples: Mapping[str, Iterable[str]]) -> None:
    """The samples, by their places, must list the same compounds."""
    everything = [name for sample in samples.values() for name in sample]
    for place, sample in samples.items():
        require_listed(everything, sample, place)


def mean_of(assays: Sequence[Assay], weights: Sequence[float] = ()) -> Assay:
    weighted = list(zip(assays, weights or [1] * len(assays), strict=True))
    whole = sum(weight for _, weight in weighted)
    names = dict.fromkeys(name for assay in assays for name in assay)
    return {n: sum(assay.get(n, 0) * weight for assay, weight in weighted) / whole for n in names}


def by_fm(
    assay: Assay, method: WaterMethod | None, paragraph: str, tables: Tables, sheet: Worksheet
) -> Assay:
    """Method 305's results are divided by Fm, and those of other methods multiplied."""
    if method == "25D" or UNSPECIATED in assay:
        message = "Method 25D's results may not be adjusted by Fm (63.144(b)(1)); remove it"
        raise Refusal.at("adjust_by_fm", message)
    sign, adjusted = "/" if method == "305" else "×", {}
    for row, ppmw in assay.items():
        fm = tables.value(34, row, "Fm")
        adjusted[row] = ppmw / fm if method == "305" else ppmw * fm
        if fm != 1:
            sheet.step(
                f"Fm adjustment: {row}",
                paragraph,
                f"{operand(adjusted[row])} ppmw",
                equation=f"C {sign} Fm (table 34)",
                inputs=f"{operand(ppmw)} {sign} {operand(fm)}",
            )
    return adjusted


def terms_of(assay: Assay, between: str = " + ") -> str:
    return between.join(f"{operand(ppmw)} ({row})" for row, ppmw in assay.items()) or "none"
