"""Where a TRE departs from the printed rule, said in its working. See docs/calculators.md."""

from ventledger_contracts.calculators import VentStream
from ventledger_contracts.units import convert
from ventledger_rules._limits import above
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents.tre._equations import (
    METRIC,
    PRINTED_US,
    IncineratorFeed,
    Row,
    Stream,
    by_flare,
    by_incinerator,
    incinerator_feed,
)
from ventledger_rules.programs.process_vents.tre._working import printed_tre, tre_class


def note_misprints(
    stream: VentStream, feed: IncineratorFeed, row: Row, sheet: Worksheet, terms: VentTerms
) -> None:
    matters = {
        "us-heating-value": stream.heating_value is None and "scf" in stream.flow.unit,
        "toc-rate": stream.toc_rate is None,
        "least-a1": feed.category == "A1" and not above(feed.flow, METRIC.least_flow),
        "a2": feed.category == "A2",
        "e": feed.category == "E",
        "last-d-or-e": feed.category in ("D", "E")
        and row == METRIC.incinerator_rows(feed.category)[-1],
    }
    for each in (misprint for misprint in terms.misprints if matters[misprint.when]):
        printed = f"Printed: {each.printed}"
        sheet.step(f"Misprint: {each.what}", each.cite, f"Used: {each.used}", inputs=printed)


def check_us_columns(metric: Stream, tre: float, sheet: Worksheet, terms: VentTerms) -> None:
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
            f"{terms.cite.tre}(1), table 1",
            f"Used: the metric columns, whose b and c convert to {right_b} and {right_c}",
            inputs=f"Printed for category {feed.category}: b = {operand(b)}, c = {operand(c)}; "
            f"the US columns give a TRE of {printed_tre(us_tre, terms)}",
        )
    if tre_class(us_tre, terms) != tre_class(tre, terms):
        sheet.warn(
            f"The US columns of {terms.cite.tre}, as printed, would give a TRE of "
            f"{printed_tre(us_tre, terms)}, which is {tre_class(us_tre, terms)}. Their b and c in "
            "table 1 are misprinted and their limits rounded, so the metric value, "
            f"{printed_tre(tre, terms)}, is used."
        )
