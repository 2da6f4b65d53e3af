"""Where a TRE departs from the printed rule, said in its working. See docs/calculators.md."""

from ventledger_contracts.calculators import VentStream
from ventledger_contracts.units import convert
from ventledger_rules._limits import above
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.programs.process_vents.tre._equations import (
    METRIC,
    PRINTED_US,
    IncineratorFeed,
    Stream,
    by_flare,
    by_incinerator,
    incinerator_feed,
)
from ventledger_rules.programs.process_vents.tre._working import printed_tre, tre_class

_TABLE_1 = "60.614(f)(1), table 1"


def note_misprints(stream: VentStream, feed: IncineratorFeed, sheet: Worksheet) -> None:
    def note(what: str, paragraph: str, printed: str, used: str) -> None:
        sheet.step(f"Misprint: {what}", paragraph, f"Used: {used}", inputs=f"Printed: {printed}")

    if stream.heating_value is None and "scf" in stream.flow.unit:
        used = "the metric K1, which is 1.03 × 10⁻⁸ in US units"
        note("K1 in US units", "60.614(e)(4)", "1.03 × 10⁻¹¹", used)
    if stream.toc_rate is None:
        note("the unit of Qs", "60.614(e)(5)", "scm/hr", "scm/min, as K2 holds the 60 min/hr")
    if feed.category == "A1" and not above(feed.flow, METRIC.least_flow):
        note("the first row of category A1", _TABLE_1, "14.2 < Qs", "14.2 ≤ Qs")
    if feed.category == "A2":
        note("the heading of category A2", _TABLE_1, "HT < 3.5 MJ/scm", "HT > 3.5 MJ/scm")
    if feed.category == "E":
        used = "nonhalogenated, HT > 3.6 MJ/scm, rows by Ys, as in 60.704"
        note("the heading of category E", _TABLE_1, "no heading", used)


def check_us_columns(metric: Stream, tre: float, sheet: Worksheet) -> None:
    """Show what the printed US columns give, and warn if that is in another class."""
    stream = Stream(
        convert(metric.flow, "scm/min", "scfm"),
        convert(metric.heating_value, "MJ/scm", "Btu/scf"),
        convert(metric.toc_rate, "kg/hr", "lb/hr"),
        metric.halogenated,
    )
    feed = incinerator_feed(stream, PRINTED_US)
    incinerator = by_incinerator(feed, stream.toc_rate, PRINTED_US)
    if incinerator is None:
        sheet.warn(
            "The printed US columns of table 1 end below this flow, because their limits are "
            "rounded. The metric columns cover it, and are used."
        )
        return
    flare = by_flare(stream, PRINTED_US)
    us_tre = min(incinerator.tre, flare.tre) if flare else incinerator.tre
    b, c = (incinerator.row.coefficients[key] for key in "bc")
    if b or c:
        # The printed b took c's conversion factor, and the printed c took b's.
        swapped = convert(1.0, "scfm", "scm/min") ** -0.12
        right_b, right_c = operand(b * swapped, digits=4), operand(c / swapped, digits=4)
        sheet.step(
            "Misprint: b and c in US units",
            _TABLE_1,
            f"Used: the metric columns, whose b and c convert to {right_b} and {right_c}",
            inputs=f"Printed for category {feed.category}: b = {operand(b)}, c = {operand(c)}; "
            f"the US columns give a TRE of {printed_tre(us_tre)}",
        )
    if tre_class(us_tre) != tre_class(tre):
        sheet.warn(
            f"The US columns of 60.614(f), as printed, would give a TRE of {printed_tre(us_tre)}, "
            f"which is {tre_class(us_tre)}. Their b and c in table 1 are misprinted and their "
            f"limits rounded, so the metric value, {printed_tre(tre)}, is used."
        )
