"""Diversion, no flow, boiler outages, absent pilots, broken seals and flame-zone changes."""

from collections.abc import Iterator
from functools import partial

from ventledger_contracts.operations import FlameZoneChange
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Occurrence
from ventledger_rules._monitoring import finding
from ventledger_rules.monitored import Watch, interruptions
from ventledger_rules.programs.process_vents._equipment import is_large_boiler
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_series import Spans, micros


def vent_interruptions(timeline: Timeline, watches: list[Watch]) -> Iterator[Occurrence]:
    counted, citation = partial(_counted, timeline), partial(_citation, timeline.terms)
    return interruptions(timeline, watches, counted, citation, timeline.terms.interruptions)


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
                citation=f"40 CFR {timeline.terms.cite.combustion_records}(4)",
            )


def _counted(timeline: Timeline, kind: str, device: Device | None) -> Spans:
    """All of a seal's and a large boiler's periods are on record, whether or not the vent flows."""
    if kind == "seal-broken" or is_boiler_outage(timeline.terms, kind, device):
        return timeline.subject(device)
    return timeline.operating(device)


def _citation(terms: VentTerms, kind: str, device: Device | None) -> str:
    is_outage = is_boiler_outage(terms, kind, device)
    return f"40 CFR {terms.boiler_outages if is_outage else terms.interruptions[kind]}"


def is_boiler_outage(terms: VentTerms, kind: str, device: Device | None) -> bool:
    return kind == "device-not-operating" and bool(terms.boiler_outages) and is_large_boiler(device)
