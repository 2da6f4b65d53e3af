"""What a carbon bed's monitors show of one regeneration cycle."""

from collections.abc import Callable, Sequence

import numpy as np

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.operations import Regeneration
from ventledger_contracts.units import Quantity, convert
from ventledger_rules._monitoring import view_of
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Readings
from ventledger_series import HOUR, QUARTER, Series, Spans, micros

_Read = Callable[[int, int], Series]


def _steam(cycle: Regeneration, monitor: Monitor, read: _Read) -> Quantity | None:
    """Each rate times how long it held, if every quarter-hour of steaming has a reading."""
    start, end = micros(cycle.start), micros(cycle.end)
    series = read(start, end)
    seen = set(((series.times - start) // QUARTER).tolist())
    if not seen.issuperset(range(max((end - start) // QUARTER, 1))):
        return None
    held = np.diff([start, *series.times[1:], end])
    rate = convert(float(np.average(series.values, weights=held)), monitor.unit or "", "kg/hr")
    return Quantity(rate * (end - start) / HOUR, "kg")


def _bed_temperature(cycle: Regeneration, monitor: Monitor, read: _Read) -> Quantity | None:
    """The first reading within 15 minutes of the end of cooling."""
    cooled = micros(cycle.cooled or cycle.end)
    series = read(cooled, cooled + QUARTER + 1)
    return Quantity(float(series.values[0]), monitor.unit or "") if len(series) else None


_FROM_READINGS = {"steam-flow": _steam, "bed-temperature": _bed_temperature}


def cycles_of(setup: Setup, device: str) -> list[Regeneration]:
    cycles = [cycle for cycle in setup.all(Regeneration) if cycle.device == device]
    return sorted(cycles, key=lambda cycle: cycle.start)


def cycle_span(cycle: Regeneration) -> tuple[int, int]:
    return micros(cycle.start), micros(cycle.cooled or cycle.end)


def measured(
    setup: Setup, readings: Readings, cycle: Regeneration, monitors: Sequence[Monitor]
) -> Quantity | None:
    """From the one of these steam-flow or bed-temperature monitors that is the cycle's bed's."""
    if len(monitors) > 1:
        monitors = [monitor for monitor in monitors if monitor.bed and monitor.bed == cycle.bed]
    if len(monitors) != 1:
        return None
    # A bed is often steamed while the vent is off, so those readings count here.
    view = view_of("cycle", setup, monitors[0], ~Spans())
    from_readings = _FROM_READINGS[monitors[0].parameter]
    return from_readings(cycle, monitors[0], lambda start, end: readings.valid(view, start, end))
