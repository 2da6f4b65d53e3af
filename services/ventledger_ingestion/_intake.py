"""What every way in shares: the edge of the future, readings as events, and guarded writes."""

import random
import time
from collections.abc import Callable
from typing import TypeVar

from ventledger_bus import Bus
from ventledger_contracts.entries import ENTRY_TYPES, SOURCE_TYPES
from ventledger_contracts.errors import Unavailable
from ventledger_contracts.events import ReadingsRecorded
from ventledger_contracts.ledger import Guard, NewEvent, Overtaken
from ventledger_contracts.plant import Device, Plant
from ventledger_rules import Setup
from ventledger_series import MINUTE, Batch, micros
from ventledger_service import Now, Setups, checked_time

_T = TypeVar("_T")
_CLOCK_SKEW = 10 * MINUTE
_ATTEMPTS = 20


class Intake:
    def __init__(self, bus: Bus, now: Now) -> None:
        self.bus = bus
        self.setups = Setups(bus)
        # Readings need only these, so they keep coming while another entry is parked.
        self.equipment = Setups(bus, (Plant.event_type, Device.event_type, *SOURCE_TYPES.values()))
        self._now = now

    @property
    def latest(self) -> int:
        """A plant's clock may run a little fast; anything after this is from the future."""
        return micros(self._now()) + _CLOCK_SKEW

    def require_clock(self, plant: str) -> None:
        """Ahead of refusing a time as the future's, after which its sender would drop it."""
        checked_time(self.bus, plant, self._now())

    def guarded(self, plant: str, work: Callable[[Setup, Guard], _T]) -> _T:
        """Do `work` again if someone changed the set-up between its checks and its write."""
        self.require_clock(plant)
        for attempt in range(1, _ATTEMPTS + 1):
            setup = self.setups.at(plant)
            try:
                return work(setup, Guard(setup.position, tuple(ENTRY_TYPES)))
            except Overtaken:
                time.sleep(random.uniform(0, 0.01 * attempt))
        raise Unavailable("the plant's set-up keeps changing; send this again")


def readings_event(
    batch: Batch, *, file: str | None = None, reason: str | None, **envelope: str
) -> NewEvent:
    return NewEvent.of(
        ReadingsRecorded(frames=batch.frames, file=file, reason=reason),
        attachment=batch.attachment,
        occurred_at=min(frame.first for frame in batch.frames),
        occurred_until=max(frame.last for frame in batch.frames),
        **envelope,
    )
