"""What happens to a process or a device, whichever rules apply to it."""

from datetime import datetime
from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from ventledger_contracts.base import Name, Text
from ventledger_contracts.plant import Entry, Lasting
from ventledger_contracts.times import Day, Moment
from ventledger_contracts.units import Mass, Temperature, Volume


class ProcessChange(Entry):
    """It calls for a new TRE index (60.614(g)) or group determination (63.151(j))."""

    event_type: ClassVar[str] = "ventledger.process-change.recorded"

    source: Name
    time: Moment = Field(title="Made at")
    kind: Literal[
        "production-capacity",
        "feedstock",
        "catalyst",
        "recovery-equipment",
        "reactor",
        "distillation-unit",
        "other",
    ] = Field(title="Kind of change")
    description: Text = Field(title="What changed")
    modification_commenced: Day | None = Field(
        None,
        title="Modification began on",
        description="If the change is a modification under 60.14: when work on it began.",
    )

    def occurred(self) -> tuple[datetime | None, datetime | None]:
        return self.time, None


class Regeneration(Lasting):
    """One carbon bed's steaming. What is not stated is taken from the device's monitors."""

    event_type: ClassVar[str] = "ventledger.regeneration.recorded"
    past_key: ClassVar[str] = "end"

    device: Name
    bed: Name | None = None
    end: Moment
    cooled: Moment | None = Field(None, description="The end of cooling, if there was any.")
    steam: Mass | None = None
    volume: Volume | None = Field(None, description="Of the regeneration stream, for the HON.")
    bed_temperature: Temperature | None = None

    @model_validator(mode="after")
    def _cools_after_steaming(self) -> Self:
        if self.cooled and self.cooled < self.end:
            raise ValueError("`cooled` must not be before `end`")
        return self


class FlameZoneChange(Entry):
    """The vent stream now enters a boiler or heater somewhere else, 60.615(c)(4), 63.147(c)."""

    event_type: ClassVar[str] = "ventledger.flame-zone-change.recorded"

    device: Name
    time: Moment
    vent_introduced_at: Text

    def occurred(self) -> tuple[datetime | None, datetime | None]:
        return self.time, None
