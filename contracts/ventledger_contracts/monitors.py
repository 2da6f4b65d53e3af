"""Monitors: what each measures, in which unit, and within which range."""

from typing import Annotated, Self

from pydantic import AfterValidator, Field, model_validator

from ventledger_contracts.base import Input, Name, Number, Text, suggestion
from ventledger_contracts.units import Duration, canonical_unit, dimension_of, units_of

PARAMETERS: dict[str, str | None] = {
    "firebox-temperature": "temperature",
    "bed-inlet-temperature": "temperature",
    "bed-outlet-temperature": "temperature",
    "liquid-temperature": "temperature",
    "exit-temperature": "temperature",
    "bed-temperature": "temperature",
    "exhaust-temperature": "temperature",
    "feed-temperature": "temperature",
    "column-temperature": "temperature",
    "steam-flow": "mass rate",
    "wastewater-flow": None,
    "scrubber-ph": None,
    "scrubber-liquid-flow": None,
    "scrubber-gas-flow": None,
    "liquid-gas-ratio": None,
    "specific-gravity": None,
    "organic-concentration": None,
    "pilot-flame": None,
    "vent-flow": None,
    "bypass-flow": None,
    "operating-status": None,
}
"""What a monitor can measure, with the dimension that its unit must have."""
STATE_PARAMETERS = ("pilot-flame", "vent-flow", "bypass-flow", "operating-status")


class Range(Input):
    """In the monitor's unit. A range includes its ends."""

    min: Number | None = None
    max: Number | None = None

    @model_validator(mode="after")
    def _has_an_end(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("give min, max or both")
        if self.min is not None and self.max is not None and self.min > self.max:
            raise ValueError("min is above max; swap them")
        return self


class StoreOnChange(Input):
    """The historian stores a value only when it changes, so each holds until the next."""

    longest_hold: Duration = Field(description="After this long, the monitor counts as down.")

    @model_validator(mode="after")
    def _is_at_most_a_week(self) -> Self:
        if not 1 <= self.longest_hold.to("min") <= 7 * 24 * 60:
            raise ValueError("`longest_hold` must be from 1 min to 168 hr")
        return self


class Alerts(Input):
    """When a monitor under the HON alerts its operator, 63.152(g)(1)."""

    set_point: Range | None = Field(None, description="For the day's running average.")
    unchanged_for: Duration | None = Field(None, description="Default 4 hr.")
    unchanging_is_normal: bool = False
    silent_for: Duration | None = Field(None, description="Default 1 hr.")

    @model_validator(mode="after")
    def _waits_long_enough(self) -> Self:
        for wait in (self.unchanged_for, self.silent_for):
            if wait and not 30 <= wait.to("min") <= 7 * 24 * 60:
                raise ValueError("`unchanged_for` and `silent_for` must be from 30 min to 168 hr")
        return self


class Monitor(Input):
    tag: Name = Field(description="As in your files, such as TI-101.")
    aliases: list[Name] = Field(
        [], title="Other names", description="Other names that files and posts give this tag."
    )
    parameter: Name = Field(title="Measures", examples=list(PARAMETERS))
    unit: Annotated[Name, AfterValidator(canonical_unit)] | None = Field(
        None, description="Such as degF or scfm."
    )
    description: Text | None = None
    store_on_change: StoreOnChange | None = None
    instrument_span: Range | None = Field(
        None, description="What the instrument can measure. A reading outside it is invalid."
    )
    bed: Name | None = Field(None, description="Which carbon bed, where each has its own monitor.")
    threshold: Number | None = Field(
        None,
        title="Off at or below",
        description="At or below this there is no flame, flow or operation. Default 0.",
    )
    range: Range | None = Field(
        None, description="The HON's established range; with `approval`, the agency's boundary."
    )
    range_rationale: Text | None = Field(
        None, title="Why this range shows proper operation", description="63.152(b)(2)(ii)."
    )
    measured_every: Duration | None = Field(
        None, description="Under the HON, the approved interval of a record that is not continuous."
    )
    alerts: Alerts | None = None
    approval: Text | None = Field(None, description="The approval of an alternative parameter.")
    replaces: list[Name] = Field([], description="The rule's parameters that the approval waives.")
    confidential: bool | None = Field(
        None,
        title="Keep its readings confidential",
        description="Keeps its readings out of evidence files, until a revision says false.",
    )

    @model_validator(mode="after")
    def _is_measurable(self) -> Self:
        for parameter in self.replaces if self.approval else [self.parameter]:
            if parameter not in PARAMETERS:
                raise ValueError(
                    f"parameter {parameter!r} is not known; {suggestion(parameter, PARAMETERS)} "
                    "(an alternative parameter needs `approval` and `range`)"
                )
        if self.replaces and not self.approval:
            raise ValueError("`replaces` needs `approval`: the agency's letter and its date")
        if self.approval and not self.range:
            raise ValueError("`approval` needs the `range` that the agency set")
        if self.range and self.parameter in STATE_PARAMETERS and not self.approval:
            raise ValueError(f"{self.parameter} has no `range`; use `threshold`")
        if self.measured_every and not 1 <= self.measured_every.to("hr") <= 366 * 24:
            raise ValueError("`measured_every` must be from 1 hr to a year")
        if self.threshold is not None and self.parameter not in STATE_PARAMETERS:
            raise ValueError(f"`threshold` is for {', '.join(STATE_PARAMETERS)}; use `range`")
        dimension = PARAMETERS.get(self.parameter)
        if dimension and dimension_of(self.unit or "") != dimension:
            hint = suggestion(self.unit or "", units_of(dimension))
            raise ValueError(f"{self.parameter} needs a `unit` of {dimension}; {hint}")
        return self
