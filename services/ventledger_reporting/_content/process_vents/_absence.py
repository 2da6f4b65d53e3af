"""Why a paragraph of the semiannual report has no finding: none, or nothing to go by."""

from collections.abc import Callable

from ventledger_contracts.plant import Device
from ventledger_contracts.process_vents import SEALS
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availabilities, has_data
from ventledger_reporting._content._parameters import NOT_EVALUATED, Absence, none_found
from ventledger_reporting._content.process_vents._shared import (
    terms_in,
)
from ventledger_rules.programs.process_vents import (
    is_large_boiler,
    is_test_waived,
)

_SEALS_UNKNOWN = NOT_EVALUATED._replace(
    text="Not evaluated. An inspection was missed, or found a broken seal whose time is not "
    "recorded; see the months without an inspection, and the open items."
)


def no_exceedance(material: Material) -> Absence:
    trends = (trend for item in material.sources.values() for trend in item.trends)
    is_evaluated = any(trend.limits and trend.points for trend in trends)
    return _absence(
        material,
        lambda device: device.kind != "flare" and not is_test_waived(device, terms_in(material)),
        is_evaluated,
        "device with a parameter boundary",
        "no boundary was exceeded",
    )


def no_diversion(material: Material) -> Absence:
    standings = (standing for item in material.sources.values() for standing in item.standings)
    controls = {standing.device for standing in standings if standing.option != "tre"}
    found = "no vent stream was diverted from its control device"
    if "no-flow" in terms_in(material).interruptions:
        is_evaluated, found = _was_read(material, "vent-flow"), f"{found} or had no flow"
    else:
        is_unwatched = _guards(material) and "flow-indicator" not in _guards(material)
        is_evaluated = _was_read(material, "bypass-flow") or bool(is_unwatched)
        is_evaluated = is_evaluated and _seals_are_accounted_for(material)
    return _absence(
        material, lambda device: device.id in controls, is_evaluated, "control device", found
    )


def no_broken_seal(material: Material) -> Absence:
    if _guards(material).isdisjoint(SEALS):
        return Absence("None", "None. No source relied on a car-seal or a lock.")
    if not _seals_are_accounted_for(material):
        return _SEALS_UNKNOWN
    return none_found(material, "no seal was broken, and no bypass valve was moved")


def no_lost_exemption(material: Material, name: str) -> Absence:
    standings = (standing for item in material.sources.values() for standing in item.standings)
    if any(each.option == name and each.status == "subject" for each in standings):
        text = "Not evaluated. A source claimed the exemption while no determination showed it."
        return NOT_EVALUATED._replace(text=text)
    return Absence("None", "None. No source that relied on the exemption lost it.")


def _seals_are_accounted_for(material: Material) -> bool:
    doubts = (item for account in material.accounts for item in account.open_items)
    of_seals = f"40 CFR {terms_in(material).seal_inspections}"
    is_doubted = any(item.citation == of_seals for item in doubts)
    return not (is_doubted or material.findings("missed-inspection"))


def _guards(material: Material) -> set[str]:
    """Of the bypass lines of the sources that relied on a control device."""
    return {
        source.guarded_by
        for name, item in material.sources.items()
        if (source := material.setup.get(terms_in(material).source_type, name))
        if any(s.status == "subject" and s.option != "tre" and s.device for s in item.standings)
    }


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
