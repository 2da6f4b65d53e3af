"""Diversion, no flow, boiler outages, absent pilots and flame-zone changes: 60.615(c)(4) to (f)."""

from collections.abc import Iterator
from functools import partial

from ventledger_contracts.operations import FlameZoneChange
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Occurrence
from ventledger_rules._monitoring import finding
from ventledger_rules.monitored import Watch, interruptions
from ventledger_rules.programs.process_vents._equipment import is_large_boiler
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_series import Spans, micros


def vent_interruptions(timeline: Timeline, watches: list[Watch]) -> Iterator[Occurrence]:
    return interruptions(timeline, watches, partial(_counted, timeline), _citation)


def flame_zone_changes(timeline: Timeline) -> Iterator[Occurrence]:
    for change in timeline.setup.all(FlameZoneChange):
        device, time = timeline.setup.get(Device, change.device), micros(change.time)
        if device and timeline.subject(device).within(time, time + 1):
            yield finding(
                timeline.setup,
                timeline.source,
                (time, time),
                kind="flame-zone-change",
                device=device.id,
                entry=change.subject,
                citation="40 CFR 60.615(c)(4)",
            )


def _counted(timeline: Timeline, kind: str, device: Device | None) -> Spans:
    if kind == "device-not-operating" and is_large_boiler(device):
        return timeline.subject(device)
    return timeline.operating(device)


def _citation(kind: str, device: Device | None) -> str:
    if kind == "device-not-operating" and is_large_boiler(device):
        return "40 CFR 60.615(e)"
    return "40 CFR 60.615(f)" if kind == "pilot-absent" else "40 CFR 60.615(d)"
