"""The wastewater tables of the Notification of Compliance Status: 15 and 17 to 19, 63.146(b)."""

from ventledger_contracts.document import Block, Section
from ventledger_contracts.hon.inspections import WASTE_MANAGEMENT_UNITS, InspectedEquipment
from ventledger_contracts.hon.points import Control, EmissionPoint, OpenSystemItem, Residual
from ventledger_contracts.hon.results import GroupStage
from ventledger_contracts.hon.wastewater import WastewaterGroup
from ventledger_contracts.plant import Device
from ventledger_documents import stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    as_percent,
    figure_against,
    listing,
    operand,
    shown_working,
    words,
)
from ventledger_reporting._content.hon._points import group_text
from ventledger_reporting._content.hon._shared import (
    calculations_of,
    entry_of,
    lines,
    listed,
    points_of,
    section,
    settings_of,
)

_Stream = tuple[EmissionPoint, GroupStage, Control]


def wastewater_section(material: Material) -> Section:
    streams = [
        (point, account.stages[-1], entry_of(material, Control, account.stages[-1].control))
        for point, account in points_of(material)
        if point.kind == "wastewater-stream"
    ]
    if not streams:
        return section("Wastewater", "63.146(b)", listing([], [], "No stream is recorded."))
    parts = [
        _table_15(material, streams),
        _table_17(material, streams),
        _table_18(material),
        _table_19(material),
    ]
    return section("Wastewater", "63.146(b)", parts=parts)


def _units(material: Material, stream: str | None = None) -> list[InspectedEquipment]:
    return [
        item
        for item in material.setup.all(InspectedEquipment)
        if item.kind in WASTE_MANAGEMENT_UNITS
        and (stream in item.sources if stream else material.covers(item.sources))
    ]


def _table_15(material: Material, streams: list[_Stream]) -> Section:
    described = {unit.id: unit.description for unit in settings_of(material).process_units}
    calculations, rows = calculations_of(material), []
    for point, stage, control in streams:
        water = calculations[stage.determination].wastewater if stage.determination else None
        units = _units(material, point.id)
        vented = [*stage.devices, *(unit.device for unit in units)]
        rows.append(
            [
                stacked(
                    stream=point.id,
                    process_unit=point.process_unit,
                    description=described.get(point.process_unit or ""),
                ),
                *_values(water, is_designated=point.designated or stage.group == 1),
                lines([group_text(stage), _tables(water) if stage.group == 1 else ""]),
                lines(
                    [control.compliance_option, control.transferee, "Averaged" * stage.is_averaged]
                )
                or (NOT_RECORDED if stage.group != 2 else ""),
                lines(control.treatment),
                lines(unit.id for unit in units),
                lines(dict.fromkeys(name for name in vented if name not in control.treatment)),
            ]
        )
    headings = [
        "Stream, unit",
        "ppmw",
        "#L/min",
        "Group",
        "Approach",
        "Treatment",
        "Units",
        "Control",
    ]
    return listed("Streams", "63.146(b)(1), (2), table 15", headings, rows, "")


def _values(water: WastewaterGroup | None, *, is_designated: bool) -> list[str]:
    if water is None:
        return ["Designated Group 1" if is_designated else NOT_RECORDED, ""]
    each = (
        f"{compound.name} {figure_against(compound.ppmw, 1, 10)}" for compound in water.compounds
    )
    total = f"Table 9 total {figure_against(water.table_9_ppmw, 1000, 10_000)}"
    return [lines([total, *each]), figure_against(water.flow_l_per_min, 0.02, 10)]


def _tables(water: WastewaterGroup | None) -> str:
    if water is None:
        return ""
    tables = ["table 8"] * water.group_1_for_table_8 + ["table 9"] * water.group_1_for_table_9
    return (
        f"for {' and '.join(tables)}"
        if tables
        else "for ethylene oxide" * water.in_ethylene_oxide_service
    )


def _table_17(material: Material, streams: list[_Stream]) -> Section:
    rows = [
        [
            device.id,
            stacked(kind=words(device.kind), description=device.description),
            lines(treated),
            lines(f"{words(m.parameter)} ({m.tag})" for m in device.monitors) or NOT_RECORDED,
        ]
        for device in material.setup.all(Device)
        if (
            treated := [point.id for point, _, control in streams if device.id in control.treatment]
        )
    ]
    headings = ["Process", "Description", "Streams treated", "Monitoring parameters"]
    return listed(
        "Treatment processes", "63.146(b)(4), table 17", headings, rows, "None is recorded."
    )


def _table_18(material: Material) -> Section:
    calculations, rows = calculations_of(material), []
    for unit in _units(material):
        tank = calculations[unit.subject].tank if unit.subject in calculations else None
        control = [
            unit.device and f"Vented to {unit.device}",
            tank and f"Table 10: {tank.requirement}",
        ]
        roof = f"{words(unit.roof)} roof" if unit.roof != "fixed" or tank else ""
        what = stacked(kind=words(unit.kind), description=unit.description)
        rows.append([unit.id, what, lines(unit.sources), lines([roof, *control])])
    headings = ["Unit", "Description", "Streams received or managed", "Control"]
    return listed(
        "Waste management units", "63.146(b)(5), table 18", headings, rows, "None is recorded."
    )


def _table_19(material: Material) -> Section:
    rows = []
    for item in material.setup.all(Residual):
        device, percent = material.setup.get(Device, item.device), item.efficiency_percent
        destroyer = lines([device.id, device.description or words(device.kind)]) if device else ""
        facts = [
            item.id,
            item.description,
            item.source,
            item.treatment,
            words(item.fate),
            destroyer,
        ]
        rows += [
            [*facts, "" if percent is None else as_percent(operand(percent))]
        ] * material.covers([item.source])
    headings = [
        "Residual",
        "Description",
        "Stream",
        "Process",
        "Fate",
        "Control device",
        "#Efficiency",
    ]
    return listed("Residuals", "63.146(b)(6), table 19", headings, rows, "None is recorded.")


def open_systems_section(material: Material) -> Section:
    calculations, parts = calculations_of(material), []
    for item in material.setup.all(OpenSystemItem):
        if item.subject in calculations and item.date <= material.period.last:
            title = f"{item.id}: {item.description or words(item.item.kind).lower()}"
            parts.append(
                section(title, "", *shown_working("Working", calculations[item.subject].result))
            )
    blocks: list[Block] = [] if parts else [listing([], [], "None is recorded.")]
    return section("Open systems within process units", "63.149, table 35", *blocks, parts=parts)
