"""The TRE equations written out, with their table rows and every term."""

from collections.abc import Sequence
from math import isinf

from ventledger_rules._limits import above
from ventledger_rules._printing import figure_against, in_both_units, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.engine import cited
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents.tre._equations import (
    METRIC,
    Evaluation,
    IncineratorFeed,
    Row,
    Stream,
)


def printed_tre(tre: float, terms: VentTerms) -> str:
    return figure_against(
        tre, terms.control_at_or_below_tre.value, terms.no_monitoring_above_tre.value
    )


def tre_class(tre: float, terms: VentTerms) -> str:
    low, high = terms.control_at_or_below_tre.value, terms.no_monitoring_above_tre.value
    if above(tre, high):
        return f"above {high}"
    return f"above {low} and at or below {high}" if above(tre, low) else f"at or below {low}"


def conclusion(tre: float, terms: VentTerms) -> str:
    options, unmonitored = terms.options, terms.no_monitoring_above_tre
    meets = f"the stream meets {options['tre']}"
    if above(tre, unmonitored.value):
        meaning = f"{meets}, and {unmonitored.cite} exempts it from monitoring"
    elif above(tre, terms.control_at_or_below_tre.value):
        meaning = f"{meets}, with the monitoring of {terms.cite.recovery_monitoring}"
    else:
        controls = cited(options["reduce-toc"], options["flare"], joined_by=" or ")
        meaning = f"the stream must be controlled under {controls}"
    return f"The TRE index value is {printed_tre(tre, terms)}, {tre_class(tre, terms)}: {meaning}."


def show_incinerator(
    stream: Stream,
    feed: IncineratorFeed,
    evaluation: Evaluation,
    sheet: Worksheet,
    terms: VentTerms,
) -> None:
    row, edges = evaluation.row, METRIC.heating_value_edges()
    qs, ht = operand(feed.flow, row.low, row.high), operand(feed.heating_value, *edges)
    ys = operand(feed.ys, row.low, row.high)
    if feed.diluted:
        sheet.step(
            "Dilution of a low flow, for the incinerator equation",
            f"{terms.cite.tre}(1)(ii)",
            f"Qs = {qs} scm/min; HT = {in_both_units(feed.heating_value, 'MJ/scm', *edges)}",
            equation=f"Qs = {qs}; HT = FLOW × HVAL / Qs",
            inputs=f"{operand(stream.flow)} × {operand(stream.heating_value)} / {qs}",
        )
    kind = "Halogenated" if stream.halogenated else "Nonhalogenated"
    sheet.step(
        "Design category",
        f"{terms.cite.tre}(1), table 1",
        f"Category {feed.category} ({_heating_values(stream, feed)} MJ/scm)",
        inputs=f"{kind}; HT = {ht} MJ/scm",
    )
    symbol = "Ys" if feed.category == "E" else "Qs"
    if feed.category == "E":
        sheet.step(
            "Dilution flow rate",
            f"{terms.cite.tre}(1)",
            f"Ys = {in_both_units(feed.ys, 'scm/min', row.low, row.high)}",
            equation="Ys = Qs × HT / 3.6",
            inputs=f"{qs} × {ht} / 3.6",
        )
    sign = "≤" if row.low == METRIC.least_flow else "<"
    sheet.step(
        "Incinerator coefficients",
        f"{terms.cite.tre}(1), table 1",
        _coefficients(row),
        inputs=f"Category {feed.category}, row {operand(row.low)} {sign} {symbol} ≤ "
        f"{operand(row.high)} scm/min; {'Ys' if symbol == 'Ys' else 'Ys = Qs'} = {ys}",
    )
    factors = ["", f"{qs}^0.88", qs, f"{qs} × {ht}", f"{qs}^0.88 × {ht}^0.88", f"{ys}^0.5"]
    sheet.step(
        "TRE by the incinerator equation",
        f"{terms.cite.tre}(1)",
        printed_tre(evaluation.tre, terms),
        equation="TRE = [a + b × Qs^0.88 + c × Qs + d × Qs × HT + e × Qs^0.88 × HT^0.88 "
        "+ f × Ys^0.5] / ETOC",
        inputs=_substituted(evaluation, factors, stream.toc_rate),
    )


def show_flare(stream: Stream, evaluation: Evaluation, sheet: Worksheet, terms: VentTerms) -> None:
    row = evaluation.row
    qs, ht = operand(stream.flow), operand(stream.heating_value, row.low, row.high)
    span = f"HT ≥ {operand(row.low)}" if isinf(row.high) else f"HT < {operand(row.high)}"
    sheet.step(
        "Flare coefficients",
        f"{terms.cite.tre}(2), table 2",
        _coefficients(row),
        inputs=f"Row {span} MJ/scm; the stream's own HT = {ht}",
    )
    factors = [qs, f"{qs}^0.8", f"{qs} × {ht}", operand(stream.toc_rate), ""]
    sheet.step(
        "TRE by the flare equation",
        f"{terms.cite.tre}(2)",
        printed_tre(evaluation.tre, terms),
        equation="TRE = [a × Qs + b × Qs^0.8 + c × Qs × HT + d × ETOC + e] / ETOC",
        inputs=_substituted(evaluation, factors, stream.toc_rate),
    )


def show_choice(
    incinerator: Evaluation, flare: Evaluation | None, sheet: Worksheet, terms: VentTerms
) -> None:
    tre, inputs = incinerator.tre, "A halogenated stream takes the incinerator equation alone"
    if flare:
        inputs = f"The lower of {printed_tre(tre, terms)} and {printed_tre(flare.tre, terms)}"
        tre = min(tre, flare.tre)
    sheet.step("TRE index value", terms.cite.tre, f"TRE = {printed_tre(tre, terms)}", inputs=inputs)


def _heating_values(stream: Stream, feed: IncineratorFeed) -> str:
    tops = METRIC.categories(stream.halogenated)
    high = tops[feed.category]
    low = max((top for top in tops.values() if top < high), default=None)
    if low is None:
        return f"HT ≤ {high}"
    return f"HT > {low}" if isinf(high) else f"{low} < HT ≤ {high}"


def _coefficients(row: Row) -> str:
    named = (f"{key} = {operand(value, digits=7)}" for key, value in row.coefficients.items())
    return ", ".join(named).replace("-", "−")


def _substituted(evaluation: Evaluation, factors: Sequence[str], toc_rate: float) -> str:
    """The bracket with its numbers, then term by term. Zero coefficients are left out."""
    used = [
        (operand(coefficient, digits=7) + (f" × {factor}" if factor else ""), operand(term))
        for coefficient, factor, term in zip(
            evaluation.row.coefficients.values(), factors, evaluation.terms, strict=True
        )
        if coefficient
    ]
    brackets = (" + ".join(parts).replace("+ -", "− ") for parts in zip(*used, strict=True))
    return " = ".join(f"[{bracket}] / {operand(toc_rate)}" for bracket in brackets)
