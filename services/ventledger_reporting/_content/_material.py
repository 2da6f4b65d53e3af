"""What a report is made from, narrowed to its sources and period."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple, TypeVar

from ventledger_contracts.document import Document
from ventledger_contracts.ledger import Event, SignedCheckpoint
from ventledger_contracts.plant import Entry
from ventledger_contracts.results import (
    Account,
    Calculation,
    Finding,
    Occurrence,
    Statement,
)
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import cell, stacked
from ventledger_reporting._content._wording import hours
from ventledger_rules import Setup
from ventledger_series import QUARTER, Spans, micros, moment

_C = TypeVar("_C", bound=Calculation)


@dataclass(frozen=True)
class Material:
    setup: Setup
    statement: Statement
    checkpoint: SignedCheckpoint
    files: list[Event]
    product_version: str
    kind: str = ""
    shown: set[str] = field(default_factory=set)
    """The kinds of finding that have been asked for, `*` for all, and `monitors`."""
    only: tuple[str, ...] | None = None

    def about(self, sources: Iterable[str]) -> "Material":
        """Narrowed to these sources, if there are any."""
        return replace(self, only=tuple(sources) or self.only)

    @cached_property
    def period(self) -> ReportingPeriod:
        return ReportingPeriod.parse(self.statement.period)

    @cached_property
    def bounds(self) -> tuple[datetime, datetime]:
        return self.period.bounds(self.setup.plant.zone)

    @cached_property
    def until(self) -> datetime:
        """The end of the period, or the last whole quarter-hour that the records reach."""
        now = micros(self.statement.evaluated_at)
        return min(self.bounds[1], moment(now - now % QUARTER))

    @cached_property
    def accounts(self) -> list[Account]:
        return [
            item
            for item in self.statement.accounts
            if self.covers([item.source] if item.source else item.sources)
        ]

    @cached_property
    def sources(self) -> dict[str, Account]:
        return {item.source: item for item in self.accounts if item.source}

    @cached_property
    def devices(self) -> set[str]:
        named = [item.device for item in self.accounts]
        named += [standing.device for item in self.accounts for standing in item.standings]
        return set(filter(None, named))

    def covers(self, sources: Sequence[str]) -> bool:
        """What is about no source is about the whole plant, and so about each."""
        return self.only is None or not sources or not set(self.only).isdisjoint(sources)

    def calculations(self, kind: type[_C], *nouns: str) -> list[_C]:
        """Those of the entries with these nouns, or all."""
        return [
            item.read(kind)
            for item in self.statement.calculations
            if self.covers([item.source] if item.source else [])
            and (not nouns or item.entry.partition("/")[0] in nouns)
        ]

    def findings(self, *kinds: str) -> list[Finding]:
        self.shown.update(kinds or "*")
        return [
            finding
            for finding in self.statement.findings
            if self.covers(finding.all_sources) and (not kinds or finding.kind in kinds)
        ]

    def share(self, finding: Occurrence) -> Spans:
        """The part of a finding that lies in this period."""
        whole = Spans([(micros(finding.start), micros(finding.end or self.until))])
        return whole.within(*map(micros, self.bounds))

    def hours_of(self, findings: Iterable[Finding]) -> float:
        """Added over sources; a time with several findings of one source counts once."""
        by_source: dict[str | None, list[tuple[int, int]]] = {}
        for finding in findings:
            by_source.setdefault(finding.source or finding.device, []).extend(self.share(finding))
        return sum(Spans(spans).hours for spans in by_source.values())

    def time(self, when: datetime | None) -> str:
        return "ongoing" if when is None else cell.time(when.astimezone(self.setup.plant.zone))

    def times(self, start: datetime, end: datetime | None) -> str:
        return stacked(start=self.time(start), end=self.time(end))

    def record(self, entry: Entry | str) -> str:
        return cell.serial(self.setup.record_of(entry if isinstance(entry, str) else entry.subject))

    @cached_property
    def open_items(self) -> list[list[str]]:
        """Source, what is open, since when, and the citation."""
        rows = []
        for item in self.accounts:
            for open_item in item.open_items:
                spans = Spans((micros(span.start), micros(span.end)) for span in open_item.spans)
                since, length = self.time(open_item.spans[0].start), hours(spans.hours)
                when = stacked(f"{since}\nfor {length} hours", since=since, hours=length)
                rows.append([item.name, open_item.text, when, open_item.citation])
        for duty in self.statement.duties:
            is_ours = duty.source in self.sources or duty.source is None
            if is_ours and duty.status == "overdue" and duty.due <= self.period.last:
                text = f"Overdue, or not recorded as done: {duty.title}."
                rows.append([duty.source or "Plant", text, cell.day(duty.due), duty.citation])
        return rows


class Kind(NamedTuple):
    """`build` also gives the material that the document turned out to be about."""

    rule: str
    build: Callable[[Material], tuple[Material, Document]]
