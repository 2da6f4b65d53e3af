"""Storage vessels, transfer racks and wastewater tanks, classed by size and vapor pressure."""

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.groups import Group, PointGroup, StorageVessel, TransferRack
from ventledger_contracts.hon.wastewater import TankControl, TankUse, WastewaterTank
from ventledger_contracts.units import Quantity
from ventledger_rules._limits import below
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._worksheet import Worksheet

RULE_VERSION = "40 CFR 63.101 and 63.133(a), May 2024; tables 5, 6 and 10, 2017 edition"

# From each capacity in m³, the vapor pressure in kPa from which the table asks for more.
_ROWS = {5: {151: 5.2, 75: 13.1}, 6: {151: 0.7, 38: 13.1}, 10: {151: 5.2, 75: 13.1}}
_RACK_LITERS, _RACK_KPA = 650_000, 10.3


def positive(quantity: Quantity, unit: str, place: str) -> float:
    if not (value := quantity.to(unit)):
        raise Refusal.at(place, f"{quantity} must be above zero; check the number")
    return value


def _by_table(
    table: int, capacity: Quantity, pressure: Quantity | None, sheet: Worksheet
) -> tuple[bool, str]:
    """Whether the vessel is in one of the table's stricter rows, and why."""
    rows, m3 = _ROWS[table], positive(capacity, "m3", "capacity")
    size = next((least for least in rows if not below(m3, least)), None)
    volume, stated = f"{figure_against(m3, *rows)} m³", str(capacity)
    if size is None:
        met, reason = False, f"{volume} is below {min(rows)} m³"
    elif pressure is None:
        message = f"is missing; table {table} needs it from {min(rows)} m³"
        raise Refusal.missing("vapor_pressure", message)
    else:
        kpa, limit = pressure.to("kPa"), rows[size]
        met, stated = not below(kpa, limit), f"{capacity}, {pressure}"
        side = f"{limit} kPa or more" if met else f"below {limit} kPa"
        reason = f"{volume} is {size} m³ or more, and {figure_against(kpa, limit)} kPa is {side}"
    paragraph = f"63 subpart G, table {table}"
    sheet.step("Capacity and vapor pressure", paragraph, reason, inputs=f"Stated: {stated}")
    return met, reason


def _grouped(met: bool, reason: str, m3: float, kpa: float, sheet: Worksheet) -> PointGroup:
    group: Group = 1 if met else 2
    return PointGroup(
        group=group,
        volume_m3=m3,
        vapor_pressure_kpa=kpa,
        conclusion=f"Group {group}: {reason}.",
        working=sheet.steps,
        rule_version=RULE_VERSION,
    )


def vessel_group(vessel: StorageVessel) -> PointGroup:
    sheet, table = Worksheet(), 5 if vessel.source == "existing" else 6
    met, reason = _by_table(table, vessel.capacity, vessel.vapor_pressure, sheet)
    m3, kpa = vessel.capacity.to("m3"), vessel.vapor_pressure.to("kPa")
    return _grouped(met, f"{reason} (table {table})", m3, kpa, sheet)


def rack_group(rack: TransferRack) -> PointGroup:
    sheet = Worksheet()
    loads = [(load.volume.to("L"), load.vapor_pressure.to("kPa")) for load in rack.loads]
    for index, (_, pressure) in enumerate(loads):
        if not pressure:
            message = "is zero, which would thin the average; list only liquids with organic HAP"
            raise Refusal.at(f"loads[{index}].vapor_pressure", message)
    if not (liters := sum(volume for volume, _ in loads)):
        raise Refusal.at("loads", "they total nothing; give the volumes that a year will load")
    kpa = sum(volume * pressure for volume, pressure in loads) / liters
    volume, average = f"{figure_against(liters, _RACK_LITERS)} L", figure_against(kpa, _RACK_KPA)
    terms = " + ".join(operand(volume) for volume, _ in loads)
    sheet.step("Liquid loaded in a year", "63.101", volume, equation="Σ Gi", inputs=terms)
    terms = " + ".join(f"{operand(pressure)} × {operand(volume)}" for volume, pressure in loads)
    sheet.step(
        "Rack-weighted average vapor pressure",
        "63.101",
        f"P = {average} kPa",
        equation="P = Σ(Pi × Gi) / Σ Gi",
        inputs=f"({terms}) / {operand(liters)}",
    )
    met = not (below(liters, _RACK_LITERS) or below(kpa, _RACK_KPA))
    reason = (
        f"it loads {volume} a year at {average} kPa, and Group 1 takes both "
        f"{_RACK_LITERS:,} L and {_RACK_KPA} kPa"
    )
    return _grouped(met, reason, liters / 1000, kpa, sheet)


def stirring_uses(tank: TankUse) -> str:
    """The uses that drive vapor from the tank, or nothing."""
    return " and ".join(use for use in TankUse.model_fields if getattr(tank, use))


def warn_of_unstated_uses(tank: TankUse, sheet: Worksheet) -> None:
    if unstated := [use for use in TankUse.model_fields if getattr(tank, use) is None]:
        sheet.warn(
            f"A fixed roof is enough only if the tank is not {' or '.join(unstated)}. "
            "State each as false to confirm it."
        )


def tank_control(tank: WastewaterTank) -> TankControl:
    sheet = Worksheet()
    if uses := stirring_uses(tank):
        met, reason = True, f"it is {uses}"
        sheet.step("Use", "63.133(a)(1)", f"It is {uses}, so (a)(2) applies at any size")
    else:
        met, reason = _by_table(10, tank.capacity, tank.vapor_pressure, sheet)
    if met:
        control = "a fixed roof vented to a control device, or a floating roof (63.133(a)(2))"
    else:
        control = "a fixed roof (63.133(a)(1))"
        warn_of_unstated_uses(tank, sheet)
    return TankControl(
        requirement="63.133(a)(2)" if met else "63.133(a)(1)",
        conclusion=f"The tank needs {control}: {reason}.",
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )
