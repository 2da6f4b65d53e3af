"""Checks an entry before it is recorded, so that the rules can always be run on what is stored."""

from collections.abc import Iterator

from ventledger_contracts.errors import Refusal, location_of
from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.nsps_iii import (
    AirOxidationUnit,
    Choice,
    Election,
    Replacement,
    TreDetermination,
)
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device, Entry
from ventledger_rules._setup import Setup
from ventledger_rules._shared_checks import on_device
from ventledger_rules._subpart import Remark, remarks_on
from ventledger_rules.programs.process_vents._chemicals import is_listed
from ventledger_rules.programs.process_vents._tests import Tested, calculated
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_rules.programs.process_vents.tre._analysis import determined_tre


def check(setup: Setup, entry: Entry) -> Iterator[Remark]:
    """`setup` already holds the entry, and everything that the entry names."""
    if isinstance(entry, Choice):
        yield from _choice(setup, entry)
    if isinstance(entry, AirOxidationUnit):
        yield from _source(entry)
    elif isinstance(entry, TreDetermination):
        yield from _determination(setup, entry)
    elif isinstance(entry, PerformanceTest):
        yield from _test(setup, entry)
    elif isinstance(entry, Device) and setup.rules == [AirOxidationUnit.subpart]:
        yield from _ranges(entry)
    if isinstance(entry, AirOxidationUnit | Election | ProcessChange | Replacement):
        yield from _standing(
            setup, entry.id if isinstance(entry, AirOxidationUnit) else entry.source
        )


def _choice(setup: Setup, choice: Choice) -> Iterator[Remark]:
    if choice.option == "flare":
        yield from on_device(setup, choice.device, ("flare",))
    if isinstance(choice, Election):
        for other in setup.all(Election):
            if (other.source, other.effective) == (
                choice.source,
                choice.effective,
            ) and other != choice:
                yield Remark(
                    ["effective"], f"election {other.id} takes effect that day too; keep one"
                )


def _source(source: AirOxidationUnit) -> Iterator[Remark]:
    for index, chemical in enumerate(source.chemicals):
        try:
            is_listed(chemical)
        except ValueError as error:
            yield Remark(["chemicals", index], str(error))
    for index, monitor in enumerate(source.monitors):
        if monitor.parameter not in STATE_PARAMETERS or monitor.range:
            message = f"{monitor.tag} has a boundary to keep; list it under the device's monitors"
            yield Remark(["monitors", index], message)


def _ranges(device: Device) -> Iterator[Remark]:
    for index, monitor in enumerate(device.monitors):
        if monitor.range and not monitor.approval:
            message = (
                "is not used under subpart III, whose limits come from tests, without `approval`"
            )
            yield Remark(["monitors", index, "range"], message, False)


def _determination(setup: Setup, entry: TreDetermination) -> Iterator[Remark]:
    change = setup.get(ProcessChange, entry.change)
    if change and change.source != entry.source:
        yield Remark(["change"], f"{change.id} is a change to {change.source}; check both")
    source = setup.get(AirOxidationUnit, entry.source)
    if change is None and source and (timeline := _timeline(setup, source)):
        for item in timeline.tre.determined:
            if item.entry == entry.subject and item.change:
                message = (
                    f"is taken to follow process change {item.change.id}; say so with `change`"
                )
                yield Remark([], message, False)
    key = "stream" if entry.stream else "analysis"
    try:
        yield from (Remark([key], text, False) for text in determined_tre(setup, entry).warnings)
    except Refusal as refusal:
        if entry.stream:
            yield from remarks_on(refusal, key)
        else:
            yield from (Remark(location_of(f.place), f.message) for f in refusal.faults)


def _test(setup: Setup, test: PerformanceTest) -> Iterator[Remark]:
    if (source := setup.get(AirOxidationUnit, test.source)) is None:
        return
    key = "combustion" if test.combustion else "flare" if test.flare else "stream"
    try:
        calculation = calculated(setup, test)
    except Refusal as refusal:
        yield from remarks_on(refusal, key)
        return
    if not (timeline := _timeline(setup, source)):
        return
    tested = Tested(test, timeline)
    if calculation and (result := calculation.tre or calculation.combustion or calculation.flare):
        yield from (Remark([key], text, False) for text in result.warnings)
        if test.passed and not tested.passed:
            yield Remark(["passed"], f"the measurements say otherwise: {result.conclusion}")
    own = {m.tag for m in (*source.monitors, *(tested.device.monitors if tested.device else []))}
    for tag in sorted(test.averages.keys() - own):
        message = f"is not a monitor of {source.id} or its device; check the tag, or name `device`"
        yield Remark(["averages", tag], message)


def _standing(setup: Setup, source_id: str) -> Iterator[Remark]:
    source = setup.get(AirOxidationUnit, source_id)
    if source and (timeline := _timeline(setup, source)):
        stage = timeline.stages[-1]
        if stage.status not in ("subject", "exempt"):
            yield Remark([], f"{source.id}: {stage.reason} ({stage.citation})", False)


def _timeline(setup: Setup, source: AirOxidationUnit) -> Timeline | None:
    """None while another entry of the source is at fault; that entry's own check says how."""
    try:
        timeline = Timeline(setup, source)
        return timeline if timeline.stages else None
    except (Refusal, ValueError):
        return None
