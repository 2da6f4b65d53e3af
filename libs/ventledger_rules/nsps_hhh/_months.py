"""A source's months: what is recorded of each, and what that leaves unknown."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from ventledger_contracts.nsps_hhh import (
    FiberMonth,
    FiberProcess,
    SolventBalance,
    SolventBalanceResult,
    SolventUse,
)
from ventledger_contracts.times import months_after
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup, spans_of
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.nsps_hhh._balance import Weights, solvent_balance, weights_of
from ventledger_series import Spans

_PROPERTIES = ("solvent_fraction", "density")


def named(*months: date) -> str:
    return ", ".join(f"{month:%Y-%m}" for month in months)


def months_to(last: date, count: int) -> list[date]:
    return [months_after(last, -back) for back in reversed(range(count))]


def months_between(first: date, last: date) -> list[date]:
    return months_to(last, 12 * (last.year - first.year) + last.month - first.month + 1)


def records_by_month(setup: Setup) -> dict[tuple[str, date], list[FiberMonth]]:
    found = defaultdict(list)
    for record in setup.all(FiberMonth):
        found[record.source, record.month].append(record)
    return dict(found)


@dataclass(frozen=True)
class Recorded:
    """One month's entry. It has no balance without solvent feed."""

    entry: FiberMonth
    weights: Weights | None
    balance: SolventBalanceResult | None


def worked_out(source: FiberProcess, entry: FiberMonth) -> Recorded:
    """Raises Refusal for a balance that is incomplete."""
    stated = {key: value for key in SolventUse.model_fields if (value := getattr(entry, key))}
    if not stated.keys() - _PROPERTIES:
        return Recorded(entry, None, None)
    approved = [a for a in source.nongaseous_allowances if a.from_month <= entry.month]
    latest = max(approved, key=lambda allowance: allowance.from_month, default=None)
    given = SolventBalance().model_copy(
        update={key: getattr(source, key) for key in _PROPERTIES}
        | stated
        | {"nongaseous_kg_per_megagram": latest.kg_per_megagram if latest else None}
    )
    weights = weights_of(given, Worksheet())
    return Recorded(entry, weights, solvent_balance(given) if above(weights.feed, 0) else None)


class Months:
    """`ended` are those that are evaluated: from the records' start to the last whole month."""

    def __init__(self, setup: Setup, source: FiberProcess, today: date) -> None:
        self.setup, self.source = setup, source
        self.first = source.startup.replace(day=1)
        self.last = months_after(today.replace(day=1), -1)
        self.ended = months_between(
            max(self.first, setup.plant.records_from.replace(day=1)), self.last
        )
        self.recorded = {
            month: worked_out(source, entries[0])
            for (whose, month), entries in setup.derived(records_by_month).items()
            if whose == source.id and self.first <= month <= self.last
        }

    def bounds(self, month: date) -> tuple[int, int]:
        return self.setup.start_of(month), self.setup.start_of(months_after(month, 1))

    def spans(self, months: Iterable[date]) -> Spans:
        return Spans(map(self.bounds, months))

    @cached_property
    def shutdowns(self) -> Spans:
        periods = self.setup.periods(sources=[self.source.id])
        return spans_of(period for period in periods if period.kind == "not-operating")

    def balance(self, month: date) -> SolventBalanceResult | None:
        return self.recorded[month].balance if month in self.recorded else None

    def is_idle(self, month: date) -> bool:
        """Its record shows no solvent feed; or it shows nothing, and the source was down."""
        record = self.recorded.get(month)
        if record and record.weights:
            return record.balance is None
        if record and record.entry.extruded_fiber and record.entry.extruded_fiber.value:
            return False
        return month < self.first or not self.spans([month]) - self.shutdowns

    def extruded(self, month: date) -> float | None:
        """In Mg. None where it is not known."""
        record = self.recorded.get(month)
        if record and record.entry.extruded_fiber:
            return record.entry.extruded_fiber.to("Mg")
        return 0.0 if self.is_idle(month) else None
