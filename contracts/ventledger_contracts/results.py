"""What the rules find: findings, duties, and the statement of a period."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field, SerializeAsAny

from ventledger_contracts.base import Extensible, Model
from ventledger_contracts.document import ChartPoints
from ventledger_contracts.working import Step


class Deviation(Model):
    """One parameter's part in an excursion or alert."""

    cause: str
    parameter: str
    tag: str | None = None
    value: float | None = Field(None, description="The daily average, or a single result.")
    low: float | None = None
    high: float | None = None
    unit: str | None = None
    operating_hours: int | None = None
    valid_hours: int | None = None
    hours_without_data: float | None = None
    time: datetime | None = Field(None, description="Of a single result, or of an alert.")


class Occurrence(Model):
    """The facts of a finding. One that has not ended is `open` and has no `end`."""

    id: str
    kind: str
    rule: str
    source: str | None = Field(None, description="None where it is about several, or none.")
    sources: list[str] = Field([], description="The sources, where it is about several.")
    device: str | None = None
    equipment: str | None = None
    parameter: str | None = None
    tag: str | None = None
    start: datetime
    end: datetime | None = None
    open: bool = False
    value: float | None = Field(None, description="The worst average or result.")
    limit: float | None = None
    unit: str | None = None
    test: str | None = Field(None, description="The performance test that set the limit.")
    entry: str | None = Field(None, description="The subject of the entry that it comes from.")
    text: str | None = Field(None, description="What happened, where the other keys do not say.")
    operating_day: date | None = Field(None, description="It is reported with this day's period.")
    causes: list[str] = Field([], description="Of an excursion or alert: which tests it failed.")
    deviations: list[Deviation] = []
    components: list[str] = Field([], description="The valves, pumps and so on that it is about.")
    excused: bool | None = Field(None, description="Of an excursion.")
    awaits_data: bool = Field(False, description="It rests on readings that may yet arrive.")
    citation: str

    @property
    def all_sources(self) -> list[str]:
        return [self.source] if self.source else self.sources

    def overlaps(self, start: datetime, end: datetime | None) -> bool:
        """Either span may be a single instant."""
        if end is not None and self.start >= end and self.start != start:
            return False
        return self.end is None or self.end > start or self.start == start


class Finding(Occurrence):
    cause: str | None = None
    corrective_action: str | None = None
    emitted_pounds: dict[str, float] = {}
    estimate_method: str | None = None
    record: int | None = Field(
        None, description="The event that raised it. None while it awaits data."
    )


class Withdrawal(Model):
    finding: Occurrence
    reason: str
    time: datetime
    record: int


DutyStatus = Literal[
    "upcoming", "overdue", "done", "done-late", "open", "advised", "before-records", "replaced"
]


class Duty(Model):
    """A calendar entry. `open` is something missing or amiss since `due`."""

    id: str
    title: str
    due: date
    citation: str
    status: DutyStatus
    source: str | None = None
    entry: str | None = Field(None, description="The subject of the entry that gives rise to it.")
    report: str | None = Field(None, description="The kind of report that meets it.")
    period: str | None = None
    done_on: date | None = None
    takes_filing: bool = Field(False, description="Recording a filing would close it.")
    agreement: str | None = Field(None, description="That which replaces, moves or calls for it.")
    due_by_rule: date | None = Field(None, description="Where an agreement has moved `due`.")


class Calculation(Extensible):
    """A result with its working, for an entry or under a name such as a month's."""

    entry: str
    source: str | None = None
    day: date
    conclusion: str


class Span(Model):
    start: datetime
    end: datetime


StandingStatus = Literal["subject", "exempt", "part-65", "other-subpart", "not-affected"]


class Standing(Span):
    """How a rule applied to a source during part of a period."""

    status: StandingStatus
    option: str
    device: str | None = None
    reason: str
    citation: str


class Availability(Model):
    """One monitor's data during a source's operation."""

    tag: str
    parameter: str
    unit: str | None = None
    operating_hours: float
    downtime_hours: float
    valid_readings: int
    invalid_readings: int
    longest_hold_hours: float | None = Field(None, description="Of a store-on-change monitor.")


class Limit(Span):
    """The boundary in force during part of a period."""

    low: float | None = None
    high: float | None = None
    test: str | None = None
    working: Step


class Trend(Model):
    """A parameter over a period, against its boundary if it has one."""

    parameter: str
    tag: str | None = None
    device: str | None = None
    unit: str | None = None
    citation: str
    averaged: Literal["three-hour", "hourly", "daily", "monthly", "cycle", "measurement"]
    limits: list[Limit] = []
    points: ChartPoints | None = None


class TestAverage(Model):
    """A parameter during a test: as stated, or the mean of `readings` valid readings."""

    tag: str
    parameter: str
    unit: str | None = None
    value: float | None = None
    stated: bool
    readings: int | None = Field(
        None, description="None where held values were averaged over time."
    )
    quarter_hours_covered: int
    quarter_hours: int
    points: ChartPoints | None = None


class TestBoundary(Model):
    """A boundary that a test sets."""

    tag: str | None = None
    low: float | None = None
    high: float | None = None
    working: Step


class TestOutcome(Model):
    test: str
    device: str | None = None
    option: str
    passed: bool
    doubts: list[str]
    averages: list[TestAverage]
    boundaries: list[TestBoundary]


class OpenItem(Model):
    """What was missing or amiss, and when, so that no report calls that time clean."""

    text: str
    citation: str
    spans: list[Span]


class Account(Extensible):
    """What a rule makes of one source, one device or the whole plant during a period."""

    rule: str | None = Field(None, description="Left out of a statement, which is of one rule.")
    source: str | None = None
    device: str | None = None
    equipment: str | None = None
    sources: list[str] = Field([], description="Those that a device or an average serves.")
    applicability: list[Step] = []
    standings: list[Standing] = []
    operating_hours: float | None = None
    not_operating: list[Span] = []
    availability: list[Availability] = []
    trends: list[Trend] = []
    tests: list[TestOutcome] = []
    open_items: list[OpenItem] = []

    @property
    def name(self) -> str:
        return self.source or self.device or self.equipment or "Plant"


class Statement(Model):
    """Everything that one rule makes of a period, from the first `as_of` records.

    It covers the period up to `evaluated_at`, the time of the last of those records.
    """

    period: str
    as_of: int
    evaluated_at: datetime
    rule: str
    rule_version: str
    accounts: list[SerializeAsAny[Account]]
    findings: list[Finding]
    withdrawn: list[Withdrawal]
    calculations: list[SerializeAsAny[Calculation]]
    duties: list[Duty]
