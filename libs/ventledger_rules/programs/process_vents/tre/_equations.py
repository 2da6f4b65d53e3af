"""The TRE equations, and the tables of their coefficients, which the subparts print alike.

Results come from the metric columns. The US columns are misprinted, and are evaluated only to
warn someone who would check a result against them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property

from ventledger_contracts.calculators import DesignCategory
from ventledger_rules._limits import above, below
from ventledger_rules._tables import packaged_table


@dataclass(frozen=True)
class Stream:
    """What the equations take, all in the units of one set of columns."""

    flow: float
    heating_value: float
    toc_rate: float
    halogenated: bool


@dataclass(frozen=True)
class Row:
    """A row of a table, between two flows (table 1) or two heating values (table 2)."""

    low: float
    high: float
    coefficients: Mapping[str, float]


@dataclass(frozen=True)
class Columns:
    """The metric or the US columns. `categories` gives each one's highest heating value."""

    prefix: str
    least_flow: float
    diluted_heating_value: float
    halogenated_categories: Mapping[DesignCategory, float]
    nonhalogenated_categories: Mapping[DesignCategory, float]

    def categories(self, halogenated: bool) -> Mapping[DesignCategory, float]:
        return self.halogenated_categories if halogenated else self.nonhalogenated_categories

    def heating_value_edges(self) -> list[float]:
        tops = [*self.halogenated_categories.values(), *self.nonhalogenated_categories.values()]
        return [*tops, *(row.high for row in self.flare_rows)]

    def incinerator_rows(self, category: DesignCategory) -> list[Row]:
        printed = [row for row in _table("incinerator.csv") if row["category"] == category]
        edges = [self.least_flow, *(float(row[f"{self.prefix}flow"]) for row in printed)]
        return self._rows(printed, edges, "abcdef")

    @cached_property
    def flare_rows(self) -> list[Row]:
        printed = _table("flare.csv")
        edges = [*(float(row[f"{self.prefix}heating_value"]) for row in printed), _NO_LIMIT]
        return self._rows(printed, edges, "abcde")

    def _rows(self, printed: list[dict[str, str]], edges: list[float], keys: str) -> list[Row]:
        return [
            Row(low, high, {key: float(row[self.prefix + key]) for key in keys})
            for row, low, high in zip(printed, edges, edges[1:], strict=False)
        ]


@cache
def _table(name: str) -> list[dict[str, str]]:
    return packaged_table("programs", "process_vents", "tre", name)


_NO_LIMIT = float("inf")
METRIC = Columns(
    prefix="",
    least_flow=14.2,
    diluted_heating_value=3.6,
    halogenated_categories={"A1": 3.5, "A2": _NO_LIMIT},
    nonhalogenated_categories={"B": 0.48, "C": 1.9, "D": 3.6, "E": _NO_LIMIT},
)
PRINTED_US = Columns(
    prefix="us_",
    least_flow=501,
    # The rule prints only the metric 3.6; this is table 1's US figure for it.
    diluted_heating_value=97,
    halogenated_categories={"A1": 94, "A2": _NO_LIMIT},
    nonhalogenated_categories={"B": 13, "C": 51, "D": 97, "E": _NO_LIMIT},
)


@dataclass(frozen=True)
class Evaluation:
    """An equation's row, the terms in its brackets, and its value."""

    row: Row
    terms: tuple[float, ...]
    tre: float


@dataclass(frozen=True)
class IncineratorFeed:
    """The stream as table 1 sees it, after any dilution to the least flow."""

    flow: float
    heating_value: float
    category: DesignCategory
    ys: float
    diluted: bool


def incinerator_feed(stream: Stream, columns: Columns) -> IncineratorFeed:
    flow, heating_value = stream.flow, stream.heating_value
    if diluted := below(flow, columns.least_flow):
        flow, heating_value = columns.least_flow, flow * heating_value / columns.least_flow
    tops = columns.categories(stream.halogenated)
    category = next(name for name, top in tops.items() if not above(heating_value, top))
    ys = flow * heating_value / columns.diluted_heating_value if category == "E" else flow
    return IncineratorFeed(flow, heating_value, category, ys, diluted)


def by_incinerator(feed: IncineratorFeed, toc_rate: float, columns: Columns) -> Evaluation | None:
    """The incinerator equation; None past the last row of the category."""
    rows = columns.incinerator_rows(feed.category)
    row = next((row for row in rows if not above(feed.ys, row.high)), None)
    if row is None:
        return None
    a, b, c, d, e, f = row.coefficients.values()
    qs, ht, ys = feed.flow, feed.heating_value, feed.ys
    terms = (a, b * qs**0.88, c * qs, d * qs * ht, e * qs**0.88 * ht**0.88, f * ys**0.5)
    return Evaluation(row, terms, sum(terms) / toc_rate)


def by_flare(stream: Stream, columns: Columns) -> Evaluation | None:
    """The flare equation, on the undiluted stream; None for a halogenated one."""
    if stream.halogenated:
        return None
    row = next(row for row in columns.flare_rows if below(stream.heating_value, row.high))
    a, b, c, d, e = row.coefficients.values()
    qs, ht = stream.flow, stream.heating_value
    terms = (a * qs, b * qs**0.8, c * qs * ht, d * stream.toc_rate, e)
    return Evaluation(row, terms, sum(terms) / stream.toc_rate)
