"""The monitors that each device must have, 60.613."""

from collections.abc import Iterator

from ventledger_contracts.plant import BOILERS, Device
from ventledger_rules._duties import Gap
from ventledger_rules._limits import below
from ventledger_rules.programs.process_vents._timeline import OPTIONS, Timeline
from ventledger_series import Spans

RECOVERY_DEVICES = ("absorber", "condenser", "carbon-adsorber")

_REQUIRED = {
    "thermal-incinerator": {"firebox-temperature": "(a)(1)(i)", "vent-flow": "(a)(2)"},
    "catalytic-incinerator": {
        "bed-inlet-temperature": "(a)(1)(ii)",
        "bed-outlet-temperature": "(a)(1)(ii)",
        "vent-flow": "(a)(2)",
    },
    "flare": {"pilot-flame": "(b)(1)", "vent-flow": "(b)(2)"},
    "boiler": {"vent-flow": "(c)(1)", "firebox-temperature": "(c)(2)"},
    "process-heater": {"vent-flow": "(c)(1)", "firebox-temperature": "(c)(2)"},
    "absorber": {"liquid-temperature": "(e)(1)(i)", "specific-gravity": "(e)(1)(i)"},
    "condenser": {"exit-temperature": "(e)(2)(i)"},
    "carbon-adsorber": {"steam-flow": "(e)(3)(i)", "bed-temperature": "(e)(3)(i)"},
}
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


def waived(device: Device) -> set[str]:
    """The rule's parameters that need neither a monitor nor a boundary on this device."""
    parameters = {parameter for monitor in device.monitors for parameter in monitor.replaces}
    if uses_organic_monitor(device):
        parameters.update(_REQUIRED.get(device.kind, {}))
    if is_large_boiler(device):
        parameters.add("firebox-temperature")
    return parameters


def monitoring_citation(device: Device | None, parameter: str) -> str:
    paragraph = _REQUIRED.get(device.kind, {}).get(parameter, "") if device else ""
    return f"40 CFR 60.613{paragraph}"


def equipment_gaps(timeline: Timeline, shared: set[str]) -> Iterator[Gap]:
    yield from (
        gap for device in timeline.devices for gap in _device_gaps(timeline, device, shared)
    )
    for option, kinds in _SUITS.items():
        stages = [s for s in timeline.stages if s.status == "subject" and s.choice.option == option]
        for device in (None, *timeline.devices):
            device_id = device.id if device else None
            spans = timeline.setup.recorded & Spans(
                (stage.start, stage.end) for stage in stages if stage.choice.device == device_id
            )
            citation = f"40 CFR {OPTIONS[option]}"
            if device is None and option != "tre":
                text = f"No device is recorded for the {option} option, so none is evaluated."
                yield Gap(f"device-missing/{option}", text, citation, spans)
            elif device and device.kind not in kinds and not _has_approval(device):
                text = (
                    f"The rule sets no monitoring for {device.id} ({device.kind}) under the "
                    f"{option} option; record the parameters that the Administrator specified."
                )
                key = f"approval-missing/{device.id}/{option}"
                yield Gap(key, text, "40 CFR 60.613(f), 60.615(l)", spans)


def _has_approval(device: Device) -> bool:
    return any(monitor.approval for monitor in device.monitors)


def _device_gaps(timeline: Timeline, device: Device, shared: set[str]) -> Iterator[Gap]:
    spans = timeline.subject(device)
    present = {monitor.parameter for monitor in device.monitors}
    if device.id in shared:
        # Each facility's flow is measured before it joins another's, 60.613(a)(2).
        present.discard("vent-flow")
    present |= {monitor.parameter for monitor in timeline.source.monitors}
    if (
        is_large_boiler(device)
        and "operating-status" not in present
        and not device.outages_recorded
    ):
        text = f"{device.id} has neither an operating-status monitor nor `outages_recorded`."
        yield Gap(f"monitor-missing/{device.id}/operating-status", text, "40 CFR 60.613(d)", spans)
    for parameter in _REQUIRED.get(device.kind, {}).keys() - present - waived(device):
        text = f"No {parameter} monitor is recorded for this source on {device.id}."
        key = f"monitor-missing/{device.id}/{parameter}"
        yield Gap(key, text, monitoring_citation(device, parameter), spans)
    if device.kind in BOILERS and device.heat_input is None:
        text = f"{device.id} has no `heat_input`, so it is treated as under 44 MW."
        yield Gap(f"heat-input-missing/{device.id}", text, "40 CFR 60.613(c)(2)", spans)
    if device.kind in BOILERS and device.vent_introduced_at is None:
        text = f"{device.id} has no `vent_introduced_at`: where the vent enters its flame zone."
        yield Gap(f"flame-zone-missing/{device.id}", text, "40 CFR 60.615(b)(2)(i)", spans)
