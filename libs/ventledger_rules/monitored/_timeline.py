"""How a subpart applies to a source over time, with which device, and when the source operates."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, Protocol, Self, TypeVar

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import Device, Period, Source
from ventledger_contracts.results import StandingStatus
from ventledger_rules._setup import Setup, spans_of
from ventledger_series import Spans


class Choice(Protocol):
    """A way to comply, with the device that it relies on."""

    @property
    def option(self) -> str: ...

    @property
    def device(self) -> str | None: ...


@dataclass(frozen=True)
class SourceStage:
    """A time in which nothing about a source's standing changes."""

    start: int
    end: int
    status: StandingStatus
    choice: Choice
    reason: str
    citation: str


_Stage = TypeVar("_Stage", bound=SourceStage, covariant=True)


class SourceTimeline(ABC, Generic[_Stage]):
    def __init__(self, setup: Setup, source: Source) -> None:
        self.setup, self.source = setup, source

    @cached_property
    @abstractmethod
    def stages(self) -> Sequence[_Stage]:
        """From startup on, without a break."""

    @abstractmethod
    def choices_of(self, source: Any) -> Sequence[Choice]:
        """Those of any source under this rule, in order."""

    def at(self, time: int) -> _Stage:
        """Before startup, the first stage."""
        return next(stage for stage in self.stages if time < stage.end)

    def device_at(self, time: int) -> Device | None:
        return self.setup.get(Device, self.at(time).choice.device)

    @cached_property
    def devices(self) -> list[Device]:
        """Each device that the source has relied on, or will."""
        ids = dict.fromkeys(choice.device for choice in self.choices_of(self.source))
        return [device for device_id in ids if (device := self.setup.get(Device, device_id))]

    def monitors_of(self, owner: Source | Device) -> list[Monitor]:
        """Those that the rule watches."""
        return owner.monitors

    @property
    def tags(self) -> set[str]:
        owners: list[Source | Device] = [self.source, *self.devices]
        return {monitor.tag for owner in owners for monitor in self.monitors_of(owner)}

    @property
    def peers(self) -> Sequence[Source]:
        """The sources that are judged in the same way, itself included."""
        return self.setup.all(type(self.source))

    def sharing(self, device: Device) -> list[Self]:
        """The peers that have relied on a device, or will."""
        return [
            type(self)(self.setup, other)
            for other in self.peers
            if other.id != self.source.id
            and any(choice.device == device.id for choice in self.choices_of(other))
        ]

    @cached_property
    def shutdowns(self) -> list[Period]:
        return [
            period
            for period in self.setup.periods(sources=[self.source.id])
            if period.kind == "not-operating"
        ]

    def subject(self, device: Device | None = None) -> Spans:
        """When monitoring applies, with this device or with any."""
        return self.setup.recorded & Spans(
            (stage.start, stage.end)
            for stage in self.stages
            if stage.status == "subject" and (device is None or stage.choice.device == device.id)
        )

    def operating(self, device: Device | None = None) -> Spans:
        return self.subject(device) - spans_of(self.shutdowns)


AnyTimeline = SourceTimeline[SourceStage]
