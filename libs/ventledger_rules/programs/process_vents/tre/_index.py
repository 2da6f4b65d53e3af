"""The total resource effectiveness (TRE) index value of a vent stream."""

from ventledger_contracts.calculators import TreResult, VentStream
from ventledger_contracts.errors import Refusal
from ventledger_contracts.units import convert
from ventledger_rules._printing import in_both_units, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.engine import cited
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents.tre._equations import (
    METRIC,
    IncineratorFeed,
    by_flare,
    by_incinerator,
    incinerator_feed,
)
from ventledger_rules.programs.process_vents.tre._misprints import check_us_columns, note_misprints
from ventledger_rules.programs.process_vents.tre._stream import measure
from ventledger_rules.programs.process_vents.tre._working import (
    conclusion,
    show_choice,
    show_flare,
    show_incinerator,
)


def tre_index(stream: VentStream, terms: VentTerms) -> TreResult:
    """The incinerator equation's value or, for a nonhalogenated stream, the flare's if lower.

    >>> from ventledger_rules.programs.process_vents import terms_of
    >>> stream = VentStream(
    ...     flow="500 scm/min", heating_value="1 MJ/scm", toc_rate="110 kg/hr", halogenated=False
    ... )
    >>> round(tre_index(stream, terms_of("nsps-iii")).tre, 3)
    0.934
    """
    sheet = Worksheet()
    metric = measure(stream, sheet, terms)
    feed = incinerator_feed(metric, METRIC)
    incinerator = by_incinerator(feed, metric.toc_rate, METRIC)
    if incinerator is None:
        raise _past_the_table(feed, terms)
    flare = by_flare(metric, METRIC)
    lower = flare if flare and flare.tre < incinerator.tre else incinerator

    show_incinerator(metric, feed, incinerator, sheet, terms)
    if flare:
        show_flare(metric, flare, sheet, terms)
    show_choice(incinerator, flare, sheet, terms)
    note_misprints(stream, feed, incinerator.row, sheet, terms)
    if terms.has_us_columns:
        check_us_columns(metric, lower.tre, sheet, terms)
    paragraphs = cited(terms.cite.stream, terms.cite.tre, joined_by=" and ")
    return TreResult(
        tre=lower.tre,
        basis="flare" if lower is flare else "incinerator",
        category=feed.category,
        incinerator_tre=incinerator.tre,
        flare_tre=flare.tre if flare else None,
        halogenated=metric.halogenated,
        flow_scm_per_min=metric.flow,
        flow_scfm=convert(metric.flow, "scm/min", "scfm"),
        heating_value_mj_per_scm=metric.heating_value,
        heating_value_btu_per_scf=convert(metric.heating_value, "MJ/scm", "Btu/scf"),
        toc_kg_per_hr=metric.toc_rate,
        toc_lb_per_hr=convert(metric.toc_rate, "kg/hr", "lb/hr"),
        conclusion=conclusion(lower.tre, terms),
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=f"40 CFR {paragraphs}, {terms.tre_edition}",
    )


def _past_the_table(feed: IncineratorFeed, terms: VentTerms) -> Refusal:
    limit = METRIC.incinerator_rows(feed.category)[-1].high
    what = "Ys (flow × heating value / 3.6)" if feed.category == "E" else "the flow"
    return Refusal.at(
        "flow",
        f"{what} is {in_both_units(feed.ys, 'scm/min', limit)}, but category {feed.category} of "
        f"table 1 in {terms.cite.tre}(1) ends at {operand(limit)} scm/min, so the rule gives no "
        "TRE; check the flow and its unit, or ask the agency for a determination",
    )
