"""The monitors that each device must have."""

from collections.abc import Iterator

from ventledger_contracts.plant import BOILERS, Device
from ventledger_rules._duties import Gap
from ventledger_rules._limits import below
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_series import Spans

RECOVERY_DEVICES = ("absorber", "condenser", "carbon-adsorber")

_SUITS = {
    "reduce-toc": ("thermal-incinerator", "catalytic-incinerator", *BOILERS),
    "flare": ("flare",),
    "tre": RECOVERY_DEVICES,
}


def is_large_boiler(device: Device | None) -> bool:
    """44 MW or 150 million Btu/hr, whichever the capacity is stated in; they differ slightly."""
    if device is None or device.kind not in BOILERS or device.heat_input is None:
        return False
    unit, limit = ("MMBtu/hr", 150) if "Btu" in device.heat_input.unit else ("MW", 44)
    return not below(device.heat_input.to(unit), limit)


def uses_organic_monitor(device: Device) -> bool:
    return device.kind in RECOVERY_DEVICES and any(
        monitor.parameter == "organic-concentration" for monitor in device.monitors
    )


def is_test_waived(device: Device | None, terms: VentTerms) -> bool:
    """Such a boiler or heater needs no firebox temperature either."""
    is_fuel = device is not None and device.kind in BOILERS and device.with_primary_fuel
    return is_large_boiler(device) or (is_fuel and terms.primary_fuel_waiver.value)


def waived(device: Device, terms: VentTerms) -> set[str]:
    """The rule's parameters that need neither a monitor nor a boundary on this device."""
    parameters = {parameter for monitor in device.monitors for parameter in monitor.replaces}
    if uses_organic_monitor(device):
        parameters.update(terms.monitors.get(device.kind, {}))
    if is_test_waived(device, terms):
        parameters.add("firebox-temperature")
    return parameters


def monitoring_citation(terms: VentTerms, device: Device | None, parameter: str) -> str:
    paragraphs = terms.monitors.get(device.kind, {}) if device else {}
    return f"40 CFR {paragraphs.get(parameter, terms.cite.monitoring)}"


def equipment_gaps(timeline: Timeline, shared: set[str]) -> Iterator[Gap]:
    yield from (
        gap for device in timeline.devices for gap in _device_gaps(timeline, device, shared)
    )
    cite = timeline.terms.cite
    for option, kinds in _SUITS.items():
        stages = [s for s in timeline.stages if s.status == "subject" and s.choice.option == option]
        for device in (None, *timeline.devices):
            device_id = device.id if device else None
            spans = timeline.setup.recorded & Spans(
                (stage.start, stage.end) for stage in stages if stage.choice.device == device_id
            )
            citation = f"40 CFR {timeline.terms.paragraphs[option]}"
            if device is None and option != "tre":
                text = f"No device is recorded for the {option} option, so none is evaluated."
                yield Gap(f"device-missing/{option}", text, citation, spans)
            elif device and device.kind not in kinds and not _has_approval(device):
                text = (
                    f"The rule sets no monitoring for {device.id} ({device.kind}) under the "
                    f"{option} option; record the parameters that the Administrator specified."
                )
                key = f"approval-missing/{device.id}/{option}"
                yield Gap(key, text, f"40 CFR {cite.other_devices}, {cite.other_records}", spans)


def _has_approval(device: Device) -> bool:
    return any(monitor.approval for monitor in device.monitors)


def _device_gaps(timeline: Timeline, device: Device, shared: set[str]) -> Iterator[Gap]:
    terms, spans = timeline.terms, timeline.subject(device)
    present = {monitor.parameter for monitor in device.monitors}
    if device.id in shared:
        # Each facility's flow is measured before it joins another's.
        present.discard("vent-flow")
    present |= {monitor.parameter for monitor in timeline.source.monitors}
    if timeline.source.guarded_by != "flow-indicator":
        present.add("bypass-flow")
    records = terms.large_boiler_records
    is_recorded = "operating-status" in present or device.outages_recorded
    if records.value and is_large_boiler(device) and not is_recorded:
        text = f"{device.id} has neither an operating-status monitor nor `outages_recorded`."
        key = f"monitor-missing/{device.id}/operating-status"
        yield Gap(key, text, f"40 CFR {records.cite}", spans)
    for parameter in terms.monitors.get(device.kind, {}).keys() - present - waived(device, terms):
        text = f"No {parameter} monitor is recorded for this source on {device.id}."
        if parameter == "bypass-flow":
            text += " If its bypass has a seal, or there is none, say so with `bypass`."
        key = f"monitor-missing/{device.id}/{parameter}"
        yield Gap(key, text, monitoring_citation(terms, device, parameter), spans)
    if device.kind in BOILERS and device.heat_input is None and not is_test_waived(device, terms):
        text = f"{device.id} has no `heat_input`, so it is treated as under 44 MW."
        citation = monitoring_citation(terms, device, "firebox-temperature")
        yield Gap(f"heat-input-missing/{device.id}", text, citation, spans)
    if device.kind in BOILERS and device.vent_introduced_at is None:
        text = f"{device.id} has no `vent_introduced_at`: where the vent enters its flame zone."
        citation = f"40 CFR {terms.cite.test_records}(2)(i)"
        yield Gap(f"flame-zone-missing/{device.id}", text, citation, spans)
