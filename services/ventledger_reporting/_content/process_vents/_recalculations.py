"""Process changes and TRE recalculations."""

from collections.abc import Iterator, Sequence
from datetime import timedelta

from ventledger_contracts.analyses import Analysis
from ventledger_contracts.calculators import TreResult
from ventledger_contracts.document import Block, Chart, ChartLimit, ChartMark, ChartPoints, Section
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.process_vents import TreDetermination, VentCalculation
from ventledger_contracts.times import midnight
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import figure_against, listing, shown_working, words
from ventledger_reporting._content.process_vents._shared import (
    cite,
    terms_in,
)
from ventledger_rules import above
from ventledger_rules.programs.process_vents import (
    VentTerms,
    tre_class,
)

Recalculation = tuple[VentCalculation, TreResult]


def name_of(calculation: VentCalculation) -> str:
    return calculation.entry.partition("/")[2]


def recalculations(material: Material) -> list[Recalculation]:
    """Those made in the period, and those for a change made in it."""
    changed = {change.id for change in changes_in(material)}
    return [
        (item, item.tre)
        for item in material.calculations(VentCalculation)
        if item.tre
        and (item.change or item.previous_tre is not None)
        and (item.day in material.period or item.change in changed)
    ]


def changes_in(material: Material) -> list[ProcessChange]:
    start, end = material.bounds
    changes = material.setup.all(ProcessChange)
    during = (c for c in changes if c.source in material.sources and start <= c.time < end)
    return sorted(during, key=lambda change: change.time)


def changes_listing(material: Material, items: Sequence[Recalculation]) -> Block:
    named = (material.setup.get(ProcessChange, item.change) for item, _ in items)
    changes = {change.id: change for change in (*changes_in(material), *named) if change}
    rows = [
        [
            change.source,
            change.id,
            material.time(change.time),
            f"{words(change.kind)}: {change.description}",
            ", ".join(
                name_of(c) for c in material.calculations(VentCalculation) if c.change == change.id
            )
            or "None",
            material.record(change),
        ]
        for change in sorted(changes.values(), key=lambda change: change.time)
    ]
    headings = ["Source", "Change", "Time", "Description", "Recalculation", "#Record"]
    return listing(headings, rows, "None. No process change was recorded in this period.")


def recalculations_listing(material: Material, items: Sequence[Recalculation]) -> Block:
    terms, rows = terms_in(material), []
    for item, result in items:
        rows.append(
            [
                item.source,
                name_of(item),
                cell.day(item.day),
                _basis(material, item),
                "Not known" if item.previous_tre is None else _tre(item.previous_tre, terms),
                _tre(result.tre, terms),
                words(tre_class(result.tre, terms)),
                material.record(item.entry),
            ]
        )
    headings = ["Source", "Recalculation", "Date", "Based on", "#TRE before", "#TRE after"]
    none = "None. No TRE index value was recalculated in this period."
    return listing([*headings, "Now", "#Record"], rows, none)


def _limits(terms: VentTerms) -> tuple[float, float]:
    return terms.control_at_or_below_tre.value, terms.no_monitoring_above_tre.value


def _tre(tre: float, terms: VentTerms) -> str:
    return figure_against(tre, *_limits(terms))


def _basis(material: Material, item: VentCalculation) -> str:
    entry = material.setup.revisions[item.entry].entry
    if not isinstance(entry, TreDetermination):
        return words("test-data")
    if analysis := material.setup.get(Analysis, entry.analysis):
        return f"{words(entry.basis)}: analysis {analysis.id}, record {material.record(analysis)}"
    return words(entry.basis)


def working_sections(items: Sequence[Recalculation], terms: VentTerms) -> Iterator[Section]:
    for item, result in items:
        yield Section(
            title=f"Working of {name_of(item)} for {item.source}",
            citation=cite(terms.cite.stream, terms.cite.tre),
            blocks=shown_working(f"TRE index value on {item.day}", result),
        )


def history_charts(material: Material) -> Iterator[Chart]:
    zone, margin = material.setup.plant.zone, timedelta(days=30)
    limits = _limits(terms_in(material))
    for source in material.sources:
        values = [
            (midnight(item.day, zone), item.tre.tre)
            for item in material.calculations(VentCalculation)
            if item.source == source and item.tre
        ]
        if values:
            start, end = values[0][0] - margin, values[-1][0] + margin
            yield Chart(
                title=f"{source}: TRE index value",
                series="Each determination",
                unit="",
                timezone=material.setup.plant.timezone,
                start=start,
                end=end,
                separate=True,
                points=ChartPoints.of([(day, day, tre, tre) for day, tre in values]),
                limits=[ChartLimit(start=start, end=end, value=limit) for limit in limits],
                marks=[
                    ChartMark(kind="exceedance", start=day, end=day, value=tre)
                    for day, tre in values
                    if not above(tre, limits[0])
                ],
            )
