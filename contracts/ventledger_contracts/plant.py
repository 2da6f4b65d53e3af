"""The entries that describe any plant, whichever rules apply to it."""

from datetime import date, datetime, timedelta, tzinfo
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from ventledger_contracts.base import Input, Name, PlantId, Positive, Text
from ventledger_contracts.errors import Conflict
from ventledger_contracts.hon.settings import HonSettings
from ventledger_contracts.ledger import Payload
from ventledger_contracts.monitors import Monitor
from ventledger_contracts.times import Day, Moment, ReportingPeriod, ZoneName, zone_named
from ventledger_contracts.units import Duration, Mass, Power


class Entry(Input, Payload):
    """One thing in a plant file, and one event. Recording its id again revises it."""

    past_key: ClassVar[str | None] = None
    """The key, or keys, whose date or time cannot lie in the future."""
    subpart: ClassVar[str] = ""
    """The rule whose entry it is, unless several rules can use it."""
    source_noun: ClassVar[str] = ""
    """What its sources must be, where those of several rules will do but not all."""

    id: Name = Field(description="Your own name or number for it.")
    void: bool = Field(
        False,
        title="It should never have been recorded",
        description="Withdraws an entry that should never have been made.",
    )
    revision_reason: Text | None = Field(
        None, title="Reason", description="Why this replaces the last revision."
    )
    confidential: bool | None = Field(
        None,
        title="Keep it confidential",
        description="Keeps every revision out of evidence files, until one says false.",
    )

    @classmethod
    def noun(cls) -> str:
        return cls.event_type.split(".")[1]

    @property
    def subject(self) -> str:
        return f"{self.noun()}/{self.id}"

    def occurred(self) -> tuple[datetime | None, datetime | None]:
        """When it began and ended, for an entry that is about a time."""
        return None, None

    def bears_on(self, period: ReportingPeriod) -> bool:
        """False keeps a routine record of other days out of a report's list of records."""
        return True

    def first_and_last_day(self) -> tuple[date, date] | None:
        """For a sheet whose rows have their own dates."""
        return None

    def rows_during(self, period: ReportingPeriod) -> dict[str, str] | None:
        """For a dated sheet: what it says of a period, by the thing that it is said of."""
        return None

    def consequences(self, old: Self) -> list[str]:
        """What its taking the place of `old` does that its author may not expect."""
        return []

    def references(self) -> dict[str, str]:
        """Each key that names other things, with what they are: `tag`, or an entry's noun.

        `source` is a source under any rule.
        """
        source = self.source_noun or f"{self.subpart.removeprefix('nsps-')}-source".lstrip("-")
        return self._set({"source": source, "sources": source, "device": "device", "tag": "tag"})

    def named(self, key: str) -> list[str]:
        """The one or several things that a key of `references` names."""
        names = getattr(self, key)
        return [names] if isinstance(names, str) else list(names)

    def _set(self, nouns: dict[str, str]) -> dict[str, str]:
        return {key: noun for key, noun in nouns.items() if getattr(self, key, None)}


class Lasting(Entry):
    """An entry with a start and an end."""

    start: Moment
    end: Moment | None = None

    @model_validator(mode="after")
    def _ends_after_it_starts(self) -> Self:
        if self.end is not None and self.end <= self.start:
            raise ValueError(f"end ({self.end}) must be after start ({self.start})")
        return self

    def occurred(self) -> tuple[datetime | None, datetime | None]:
        return self.start, self.end


class Person(Input):
    name: Name = Field(title="Full name")
    title: Name | None = None
    email: Name | None = None
    phone: Name | None = None


class Schedule(Input):
    """A semiannual schedule agreed with the agency, 60.19(c) and (d)."""

    first_month: int = Field(1, ge=1, le=12, description="A month in which a period starts.")
    days_to_submit: int = Field(30, ge=1, le=180)
    approval: Text


class Plant(Entry):
    event_type: ClassVar[str] = "ventledger.plant.recorded"

    id: PlantId = Field(description="Short and for good, such as bayou. No spaces.")
    name: Name
    timezone: ZoneName = Field(description="Such as America/Chicago.")
    records_from: Day = Field(
        title="Records start on", description="The first day that is evaluated."
    )
    owner: Name | None = Field(None, title="Owner or operator")
    address: Text | None = None
    mailing_address: Text | None = None
    county: Name | None = None
    frs_id: Name | None = Field(None, description="EPA's Facility Registry System number.")
    permit: Name | None = None
    agency: Text | None = Field(None, description="To whom reports are addressed.")
    responsible_official: Person | None = None
    part_60_schedule: Schedule | None = None
    hon: HonSettings | None = Field(None, title="Under the HON")
    simulated: bool = Field(False, description="Marks every report as simulated.")

    @property
    def zone(self) -> tzinfo:
        try:
            return zone_named(self.timezone)
        except ValueError as error:
            raise Conflict(
                f"the recorded time zone of {self.id} cannot be used: {error}. To mend it from "
                "here on, import the `plant` entry again with that `timezone`"
            ) from None


class Source(Entry):
    """What a rule regulates. One under several rules has an entry for each, with the same id."""

    rule: str
    description: Text | None = None
    monitors: list[Monitor] = []

    @classmethod
    def nouns(cls) -> set[str]:
        """Each by which another entry's `references` can ask for it."""
        return {"source", cls.noun(), cls.source_noun} - {""}


DeviceKind = Literal[
    "thermal-incinerator",
    "catalytic-incinerator",
    "boiler",
    "process-heater",
    "flare",
    "absorber",
    "condenser",
    "carbon-adsorber",
    "carbon-canister",
    "scrubber",
    "steam-stripper",
    "biological-treatment",
    "wastewater-treatment",
    "other",
]
BOILERS = ("boiler", "process-heater")


class Device(Entry):
    """A control or recovery device, or a treatment process. Several sources can share one."""

    event_type: ClassVar[str] = "ventledger.device.recorded"

    kind: DeviceKind
    description: Text | None = None
    monitors: list[Monitor] = []
    heat_input: Power | None = Field(
        None, title="Design heat input", description="A boiler's or heater's design capacity."
    )
    vent_introduced_at: Text | None = Field(
        None,
        title="Where the vent enters",
        description="Where the vent stream enters a boiler's or heater's flame zone.",
    )
    outages_recorded: bool = Field(
        False,
        title="Its outages are recorded",
        description="A boiler's outages are recorded as periods, so it needs no monitor.",
    )
    fuel: Name | None = None
    with_primary_fuel: bool = Field(
        False, description="The vent enters a boiler or heater with, or as, its primary fuel."
    )
    vents_to: Name | None = Field(None, description="The next device, under the HON.")
    gas_flow: Positive | None = Field(
        None, description="A scrubber's gas flow where no monitor has it, in the ratio's unit."
    )
    carbon_life: Duration | None = Field(
        None, description="A carbon canister's design replacement interval, table 13 of the HON."
    )
    replaced_every: Duration | None = Field(
        None, description="The shorter interval at which its carbon is replaced, unmonitored."
    )

    def references(self) -> dict[str, str]:
        return self._set({"vents_to": "device"})


PeriodKind = Literal[
    "not-operating",
    "startup",
    "shutdown",
    "malfunction",
    "calibration",
    "monitor-breakdown",
    "diversion",
    "no-flow",
    "pilot-absent",
    "seal-broken",
    "loading",
]
UPSETS = ("startup", "shutdown", "malfunction")
MONITOR_PERIODS = ("calibration", "monitor-breakdown")


class Period(Lasting):
    """A time in which a source, device or monitor was in some state. No end: it goes on."""

    event_type: ClassVar[str] = "ventledger.period.recorded"

    kind: PeriodKind
    source: Name | None = None
    device: Name | None = None
    tag: Name | None = Field(
        None,
        title="Monitor",
        description="For a calibration or a breakdown, in place of a source or device.",
    )
    description: Text | None = Field(None, title="What happened")
    corrective_action: Text | None = None
    operated_as_required: bool = Field(
        True, description="False for an upset in which 63.102(a)(4) was not kept: it then counts."
    )
    plan_followed: bool | None = Field(
        None,
        title="The plan was followed",
        description="Whether what was done followed the startup, shutdown and malfunction plan.",
    )

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        allowed = ["tag"] if self.kind in MONITOR_PERIODS else ["source", "device"]
        named = list(self.references())
        if len(named) != 1 or named[0] not in allowed:
            keys = " or ".join(f"`{key}`" for key in allowed)
            raise ValueError(f"a {self.kind} period names exactly one thing, by {keys}")
        return self


FindingKind = Literal[
    "exceedance",
    "possible-exceedance",
    "monitor-downtime",
    "no-flow",
    "diversion",
    "pilot-absent",
    "device-not-operating",
    "flame-zone-change",
    "excursion",
    "alert",
    "seal-broken",
    "missed-inspection",
    "missed-monitoring",
    "leak",
    "late-repair",
    "late-replacement",
    "equipment-failure",
    "detectable-emissions",
    "uncalibrated-reading",
]


class Explanation(Lasting):
    """The cause of the findings that overlap a span, or that hold the instant `start`."""

    event_type: ClassVar[str] = "ventledger.explanation.recorded"

    source: Name | None = None
    device: Name | None = None
    entry: Text | None = Field(
        None, title="Finding's entry", description="The `entry` of the finding, where it has one."
    )
    kind: FindingKind | None = Field(None, title="Kind of finding")
    parameter: Name | None = None
    cause: Text
    corrective_action: Text | None = None
    emitted: dict[Name, Mass] = Field(
        {}, description="Each pollutant emitted over its limit, 63.152(c)(2)(ii)(F)."
    )
    estimate_method: Text | None = Field(None, description="How `emitted` was estimated.")

    @model_validator(mode="after")
    def _is_about_something(self) -> Self:
        if not (self.source or self.device or self.entry):
            raise ValueError("give the `source` or the `device` whose findings it explains")
        if self.emitted and self.end and self.end - self.start > timedelta(hours=25):
            raise ValueError("`emitted` is one excursion's; give each day its own explanation")
        return self


class Filing(Entry):
    """A report or notice went to the agency. Closes the calendar entry whose id is `duty`."""

    event_type: ClassVar[str] = "ventledger.filing.recorded"
    past_key: ClassVar[str] = "date"

    duty: Text
    date: Day
    reference: Text | None = Field(None, description="A receipt or tracking number.")
