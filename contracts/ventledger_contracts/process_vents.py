"""The entries that part 60's subparts for process vents share."""

import re
from typing import ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from ventledger_contracts.base import Name, NonNegative, Positive, Text
from ventledger_contracts.calculators import (
    CombustionResult,
    FlareResult,
    MixedStream,
    Moisture,
    Ppmv,
    Substance,
    TreResult,
    VentStream,
)
from ventledger_contracts.part_60 import check_startup
from ventledger_contracts.plant import Entry, Source
from ventledger_contracts.results import Calculation
from ventledger_contracts.times import Day, ReportingPeriod
from ventledger_contracts.units import Mass, StandardFlow
from ventledger_contracts.working import Worked

Option = Literal["reduce-toc", "flare", "tre", "part-65"]
"""The three standards, and part 65 in their place."""
Exemption = Literal["low-flow", "low-capacity", "low-concentration", "to-distillation"]
Exclusion = Literal["batch", "subpart-ddd", "coal-tar", "beverage-alcohol", "no-voc"]
"""What makes it no affected facility."""
Bypass = Literal["flow-indicator", "car-seal", "lock-and-key", "no-bypass"]
SEALS: tuple[Bypass, ...] = ("car-seal", "lock-and-key")


class _OfVent(Entry):
    source_noun: ClassVar[str] = "vent-source"


class Choice(_OfVent):
    """A way to comply, with the device that it relies on."""

    option: Literal[Option, Exemption, Exclusion] = Field(title="How it complies")
    device: Name | None = Field(None, title="Control or recovery device")
    part_65_provision: Literal["65.63(a)(1)", "65.63(a)(2)", "65.63(a)(3)"] | None = None


class VentSource(Choice, Source):
    """An affected facility, with the option under which it started up."""

    startup: Day = Field(title="Started up on", description="The day of initial startup.")
    commenced: Day | None = Field(None, title="Construction began on")
    maximum_production: Day | None = Field(None, title="Reached its maximum production on")
    chemicals: list[Name] = Field(
        [],
        title="Chemicals it makes",
        description="Products, co-products, by-products and intermediates, by name or CAS.",
    )
    three_hour_periods: Literal["rolling", "block"] = "rolling"
    scc: Name | None = Field(None, description="The source classification code.")
    permitted_rate: Name | None = None

    @property
    def guarded_by(self) -> Bypass:
        """Its bypass line, under a rule that asks about one."""
        return "flow-indicator"

    @model_validator(mode="after")
    def _dates_are_in_order(self) -> Self:
        check_startup(
            self,
            "record later work as a process change with `modification_commenced`, "
            "or under `replacements`",
        )
        return self


class Election(Choice):
    """A change of option or device from a day on."""

    event_type: ClassVar[str] = "ventledger.election.recorded"

    source: Name
    effective: Day
    description: Text | None = None


class TreDetermination(_OfVent):
    """A vent stream from which the TRE index is calculated, first or after a process change."""

    event_type: ClassVar[str] = "ventledger.tre-determination.recorded"
    past_key: ClassVar[str] = "date"

    source: Name
    date: Day = Field(title="Calculated on", description="The one-week notice counts from it.")
    change: Name | None = Field(None, title="After process change")
    basis: Literal["test-data", "engineering-estimate"] = Field(title="Based on")
    stream: VentStream | None = Field(None, title="Vent stream")
    analysis: Name | None = Field(None, description="A vent analysis, in place of `stream`.")
    flow: StandardFlow | None = Field(None, description="Wet flow. Wins over the analysis's own.")
    properties: list[Substance] = Field(
        [], max_length=500, description="What is stated of the analysis's compounds."
    )
    mixed_stream: MixedStream | None = Field(None, description="As in a `stream`.")
    moisture_percent: Moisture | None = Field(None, description="Needed for a dry analysis.")

    @model_validator(mode="after")
    def _has_one_stream(self) -> Self:
        if (self.stream is None) == (self.analysis is None):
            raise ValueError("give either `stream` or the id of an `analysis`")
        if self.stream and (
            self.flow or self.properties or self.mixed_stream or self.moisture_percent is not None
        ):
            raise ValueError(
                "`flow`, `properties`, `mixed_stream` and `moisture_percent` go with `analysis`; "
                "state them inside `stream`"
            )
        return self

    def references(self) -> dict[str, str]:
        named = {"change": "process-change", "analysis": "analysis"}
        return super().references() | {key: named[key] for key in named if getattr(self, key)}


class Replacement(_OfVent):
    """A program of component replacement, 60.15. Costs are in one currency."""

    event_type: ClassVar[str] = "ventledger.replacement.recorded"

    source: Name
    commenced: Day
    completed: Day | None = None
    cost: NonNegative = Field(description="The fixed capital cost of the new components.")
    new_facility_cost: Positive = Field(description="That of a comparable entirely new facility.")
    description: Text | None = None
    found_infeasible: Text | None = Field(
        None, description="The Administrator's finding that the standards cannot be met."
    )


class ExemptionDetermination(_OfVent):
    """What shows that a vent is exempt, first or after a process change. Give one of the four."""

    event_type: ClassVar[str] = "ventledger.exemption-determination.recorded"
    past_key: ClassVar[str] = "date"

    source: Name
    date: Day = Field(description="The day of the measurement or calculation.")
    change: Name | None = Field(None, title="After process change")
    flow: StandardFlow | None = Field(None, description="For `low-flow`, by Method 2 or 2A to 2D.")
    annual_capacity: Mass | None = Field(
        None, description="For `low-capacity`: all that the process unit is designed to produce."
    )
    toc_ppmv: Ppmv | None = Field(None, description="For `low-concentration`: dry, as measured.")
    oxygen_percent: float | None = Field(None, ge=0, lt=20.9, description="Dry, with `toc_ppmv`.")
    method: Literal["method-18", "astm-d6420", "method-25a"] | None = Field(
        None, description="Of `toc_ppmv`."
    )
    design_description: Text | None = Field(
        None,
        description="For `to-distillation`: where the vent goes, and that it has no other way.",
    )
    description: Text | None = None

    @field_validator("annual_capacity", mode="before")
    @classmethod
    def _may_say_yearly(cls, given: object) -> object:
        return re.sub(r"\s*(/|per )(yr|year)$", "", given) if isinstance(given, str) else given

    @model_validator(mode="after")
    def _shows_one_thing(self) -> Self:
        shown = (self.flow, self.annual_capacity, self.toc_ppmv, self.design_description)
        if sum(value is not None for value in shown) != 1:
            raise ValueError(
                "give one of `flow`, `annual_capacity`, `toc_ppmv` and `design_description`"
            )
        if len({value is None for value in (self.toc_ppmv, self.oxygen_percent, self.method)}) > 1:
            raise ValueError("`toc_ppmv`, `oxygen_percent` and `method` go together")
        return self

    @property
    def exemption(self) -> Exemption:
        if self.flow or self.annual_capacity:
            return "low-flow" if self.flow else "low-capacity"
        return "to-distillation" if self.design_description else "low-concentration"

    def references(self) -> dict[str, str]:
        return super().references() | self._set({"change": "process-change"})


class SealInspection(_OfVent):
    """A month's look at the car-seal or lock on a vent's bypass valve."""

    event_type: ClassVar[str] = "ventledger.seal-inspection.recorded"
    past_key: ClassVar[str] = "date"

    source: Name
    date: Day
    sealed: bool = Field(description="The valve was closed, and its seal or lock was whole.")
    seal_number: Name | None = Field(None, description="The car-seal's serial number.")
    inspector: Name | None = None
    description: Text | None = None

    def bears_on(self, period: ReportingPeriod) -> bool:
        return self.date in period


class ExemptionResult(Worked):
    exemption: Exemption
    qualifies: bool
    value: float | None = None
    limit: float | None = Field(None, description="The value must be less.")
    unit: str | None = None
    ended_it: bool = Field(False, description="It ended an exemption on which the source relied.")


class VentCalculation(Calculation):
    """The result of a test or a determination."""

    source: str
    tre: TreResult | None = None
    combustion: CombustionResult | None = None
    flare: FlareResult | None = None
    change: str | None = None
    previous_tre: float | None = None
    exemption: ExemptionResult | None = None
