"""Checks an entry before it is recorded, so that the rules can always be run on what is stored."""

from collections.abc import Iterator

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.devices import CarbonReplacement, EstablishedRange, WastewaterTest
from ventledger_contracts.hon.inspections import Inspection, Repair
from ventledger_contracts.hon.points import (
    INPUT_KEYS,
    Control,
    ControlChange,
    EmissionPoint,
    GroupDetermination,
    TableOverride,
)
from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device, Entry, Plant
from ventledger_rules._setup import Setup
from ventledger_rules._shared_checks import on_device
from ventledger_rules._subpart import Remark, remarks_on
from ventledger_rules.hon._average_checks import check_average
from ventledger_rules.hon._calculated import calculated, outcome
from ventledger_rules.hon._dates import RULE
from ventledger_rules.hon._inspection_checks import check_inspection, check_repair
from ventledger_rules.hon._parameters import (
    CYCLE_PARAMETERS,
    RATIO,
    RISE,
    TREATMENT_PROCESSES,
    is_of_cycles,
)
from ventledger_rules.hon._train import train
from ventledger_rules.hon.tables import cell_of


def check(setup: Setup, entry: Entry) -> Iterator[Remark]:
    """`setup` already holds the entry, and everything that the entry names."""
    if isinstance(entry, PerformanceTest) and setup.get(EmissionPoint, entry.source):
        yield from _test(setup, entry)
    elif entry.subpart == RULE:
        yield from _calculation(setup, entry)
    match entry:
        case Plant(hon=settings) if settings:
            devices = [device.id for device in setup.all(Device)]
            for name in settings.excursions_before_records.keys() - devices:
                message = f"there is no device {name!r}; {suggestion(name, devices)}"
                yield Remark(["hon", "excursions_before_records"], message)
        case EmissionPoint():
            yield from _point(setup, entry)
        case ControlChange():
            yield from _control_change(setup, entry)
        case Device():
            yield from _device(setup, entry)
        case GroupDetermination():
            yield from _determination(setup, entry)
        case TableOverride():
            yield from _override(setup, entry)
        case EstablishedRange():
            yield from _range(setup, entry)
        case WastewaterTest():
            yield from _wastewater_test(setup, entry)
        case CarbonReplacement():
            yield from on_device(setup, entry.device, ("carbon-canister",))
        case Inspection():
            yield from check_inspection(setup, entry)
        case Repair():
            yield from check_repair(setup, entry)
    yield from check_average(setup, entry)


def _is_twin(entry: Entry, other: Entry, *keys: str) -> bool:
    return other.id != entry.id and all(getattr(entry, key) == getattr(other, key) for key in keys)


def _calculation(setup: Setup, entry: Entry) -> Iterator[Remark]:
    result = outcome(setup, entry)
    if isinstance(result, Refusal):
        yield from remarks_on(result)
    elif result:
        yield from (Remark([], text, False) for text in result.result.warnings)


def _test(setup: Setup, test: PerformanceTest) -> Iterator[Remark]:
    yield from _calculation(setup, test)
    if test.combustion and len(test.combustion.runs) < (2 if test.approval else 3):
        message = "has fewer than three runs; two need the agency's `approval` (63.7(e)(3))"
        yield Remark(["combustion", "runs"], message)
    result = calculated(setup, test)
    if test.passed and result and not getattr(result.result, "passed", True):
        yield Remark(["passed"], f"the measurements say otherwise: {result.conclusion}")


def _treatment(point: EmissionPoint | None, control: Control) -> Iterator[Remark]:
    if point and control.treatment and point.kind != "wastewater-stream":
        yield Remark(["treatment"], f"is for wastewater; name a {point.kind}'s device by `device`")


def _point(setup: Setup, point: EmissionPoint) -> Iterator[Remark]:
    yield from _treatment(point, point)
    units = [unit.id for unit in setup.plant.hon.process_units] if setup.plant.hon else []
    if units and point.process_unit and point.process_unit not in units:
        hint = suggestion(point.process_unit, units)
        yield Remark(["process_unit"], f"is not among the plant's `process_units`; {hint}")
    for index, monitor in enumerate(point.monitors):
        if monitor.parameter not in ("vent-flow", "bypass-flow"):
            message = f"{monitor.tag} watches a device; list it under that device's monitors"
            yield Remark(["monitors", index], message)


def _control_change(setup: Setup, change: ControlChange) -> Iterator[Remark]:
    yield from _treatment(setup.get(EmissionPoint, change.source), change)
    for other in setup.all(ControlChange):
        if _is_twin(change, other, "source", "effective"):
            yield Remark(["effective"], f"change {other.id} takes effect that day too; keep one")


def _device(setup: Setup, device: Device) -> Iterator[Remark]:
    if device in train(setup, [device.vents_to]):
        yield Remark(["vents_to"], f"leads back to {device.id}; check the order of the devices")
    for key in ("carbon_life", "replaced_every"):
        if (interval := getattr(device, key)) and device.kind != "carbon-canister":
            yield Remark([key], "is for a carbon-canister")
        elif interval and not 1 <= interval.to("days") <= 3660:
            yield Remark([key], "must be from a day to ten years; write it like '90 days'")
    if (every := device.replaced_every) and not (
        device.carbon_life and every.to("hr") < device.carbon_life.to("hr")
    ):
        yield Remark(
            ["replaced_every"], "must be less than a stated `carbon_life` (table 13, note c)"
        )
    for index, monitor in enumerate(device.monitors):
        if monitor.measured_every and not monitor.approval:
            message = "needs the agency's `approval` (63.151(f), (g)(3))"
            yield Remark(["monitors", index, "measured_every"], message)
        if is_of_cycles(device, monitor) and monitor.range and not monitor.approval:
            message = "a regeneration's ranges go under `ranges`, by device and parameter"
            yield Remark(["monitors", index, "range"], message)


def _determination(setup: Setup, entry: GroupDetermination) -> Iterator[Remark]:
    point, change = setup.get(EmissionPoint, entry.source), setup.get(ProcessChange, entry.change)
    if change and change.source != entry.source:
        yield Remark(["change"], f"{change.id} is a change to {change.source}; check both")
    if point is None:
        return
    key, age = INPUT_KEYS[point.kind], "new" if point.new_source else "existing"
    if (given := getattr(entry, key)) is None:
        yield Remark([], f"{point.id} is a {point.kind}, so give `{key}`")
    elif given.source != age:
        message = f"the source of {point.id} is {age}; correct this, or the point's `new_source`"
        yield Remark([key, "source"], message)
    for other in setup.all(GroupDetermination):
        if _is_twin(entry, other, "source", "date", "change"):
            yield Remark(["date"], f"determination {other.id} is of that day too; keep one")


def _override(setup: Setup, override: TableOverride) -> Iterator[Remark]:
    cells = {}
    for each in setup.all(TableOverride):
        try:
            cells[each.id] = cell_of(each)
        except Refusal as refusal:
            if each == override:
                yield from remarks_on(refusal)
    for name, cell in cells.items():
        if name != override.id and cell == cells.get(override.id):
            yield Remark([], f"override {name} is of the same value; revise that one")


def _range(setup: Setup, entry: EstablishedRange) -> Iterator[Remark]:
    if entry.parameter == RISE:
        yield from on_device(setup, entry.device, ("catalytic-incinerator",))
    elif entry.parameter in CYCLE_PARAMETERS:
        yield from on_device(setup, entry.device, ("carbon-adsorber",))
    device = setup.get(Device, entry.device)
    measured = {monitor.parameter for monitor in device.monitors} if device else set()
    has_gas = "scrubber-gas-flow" in measured or (device and device.gas_flow)
    if entry.parameter == RATIO and (
        RATIO in measured or not has_gas or "scrubber-liquid-flow" not in measured
    ):
        message = (
            "needs a scrubber-liquid-flow monitor, and a scrubber-gas-flow monitor or the device's "
            "`gas_flow`; for a monitor of the ratio itself, give its `tag`"
        )
        yield Remark(["parameter"], message)
    if (monitor := setup.monitors.get(entry.tag or "")) and monitor.range and not entry.effective:
        yield Remark(["effective"], f"is missing; {monitor.tag} has its own `range` until then")
    if monitor and monitor.parameter in STATE_PARAMETERS and not monitor.approval:
        yield Remark(["tag"], f"{monitor.parameter} has no range; give its monitor a `threshold`")
    if monitor and any(
        monitor in d.monitors and is_of_cycles(d, monitor) for d in setup.all(Device)
    ):
        yield Remark(["tag"], "a regeneration's range goes by `device` and `parameter`")
    for other in setup.all(EstablishedRange):
        if _is_twin(entry, other, "tag", "device", "parameter"):
            if other.effective == entry.effective:
                yield Remark(["effective"], f"range {other.id} takes effect then too; keep one")
            elif other.unit != entry.unit:
                yield Remark(["unit"], f"differs from that of range {other.id}; use one unit")


def _wastewater_test(setup: Setup, test: WastewaterTest) -> Iterator[Remark]:
    device = setup.get(Device, test.device)
    if device is None:
        return
    if device.kind == "flare":
        yield Remark(["device"], "a flare needs the determination of 63.145(j): a test's `flare`")
    elif test.control and device.kind in TREATMENT_PROCESSES:
        yield Remark(["control"], f"{device.id} is a {device.kind}; give `treatment`")
    is_biological = test.treatment and "nonbiological" not in {
        stage.process for stage in test.treatment.series[-1:] or [test.treatment]
    }
    if test.treatment and device.kind == "biological-treatment" and not is_biological:
        yield Remark(
            ["treatment", "process"], f"{device.id} is biological; say which process it is"
        )
