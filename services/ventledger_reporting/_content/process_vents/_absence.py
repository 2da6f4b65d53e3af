"""What it means that a paragraph of 60.615(j) has no finding: none, or nothing to go by."""

from collections.abc import Callable

from ventledger_contracts.plant import Device
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availabilities, has_data
from ventledger_reporting._content._parameters import NOT_EVALUATED, Absence, none_found
from ventledger_rules.part60.iii import is_large_boiler


def no_exceedance(material: Material) -> Absence:
    trends = (trend for item in material.sources.values() for trend in item.trends)
    is_evaluated = any(trend.limits and trend.points for trend in trends)
    return _absence(
        material,
        lambda device: device.kind != "flare" and not is_large_boiler(device),
        is_evaluated,
        "device with a parameter boundary",
        "no boundary was exceeded",
    )


def no_diversion(material: Material) -> Absence:
    standings = (standing for item in material.sources.values() for standing in item.standings)
    controls = {standing.device for standing in standings if standing.option != "tre"}
    return _absence(
        material,
        lambda device: device.id in controls,
        _was_read(material, "vent-flow"),
        "control device",
        "no vent stream was diverted from its control device or had no flow",
    )


def no_outage(material: Material) -> Absence:
    is_logged = any(device.outages_recorded for device in _in_use(material))
    return _absence(
        material,
        is_large_boiler,
        _was_read(material, "operating-status") or (is_logged and _has_operated(material)),
        "boiler or process heater of 44 MW or more",
        "no such boiler or process heater was out of operation",
    )


def no_pilot_absence(material: Material) -> Absence:
    return _absence(
        material,
        lambda device: device.kind == "flare",
        _was_read(material, "pilot-flame"),
        "flare",
        "no pilot flame was absent",
    )


def no_downtime(material: Material) -> Absence:
    found = "no monitor was without valid readings"
    return _absence(material, lambda _: True, bool(availabilities(material)), "device", found)


def _absence(
    material: Material, applies: Callable[[Device], bool], is_evaluated: bool, what: str, found: str
) -> Absence:
    if is_evaluated:
        return none_found(material, found)
    standings = [standing for item in material.sources.values() for standing in item.standings]
    is_unknown = any(
        standing.status in ("other-subpart", "part-65")
        or (standing.status == "subject" and standing.option != "tre" and not standing.device)
        for standing in standings
    )
    if is_unknown or any(map(applies, _in_use(material))):
        return NOT_EVALUATED
    return Absence("None", f"None. No source that must be monitored relied on a {what}.")


def _in_use(material: Material) -> list[Device]:
    standings = (standing for item in material.sources.values() for standing in item.standings)
    ids = {standing.device for standing in standings if standing.status == "subject"}
    return [device for device in material.setup.all(Device) if device.id in ids]


def _was_read(material: Material, parameter: str) -> bool:
    return any(row.parameter == parameter and has_data(row) for _, row in availabilities(material))


def _has_operated(material: Material) -> bool:
    return any(item.operating_hours for item in material.sources.values())
