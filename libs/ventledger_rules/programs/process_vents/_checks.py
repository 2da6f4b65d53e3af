"""Checks an entry before it is recorded, so that the rules can always be run on what is stored."""

from collections.abc import Iterator
from typing import Any

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal, location_of
from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device, Entry
from ventledger_contracts.process_vents import (
    SEALS,
    Choice,
    Election,
    ExemptionDetermination,
    Replacement,
    SealInspection,
    TreDetermination,
    VentSource,
)
from ventledger_rules._registry import SUBPARTS
from ventledger_rules._setup import Setup
from ventledger_rules._shared_checks import on_device
from ventledger_rules._subpart import Remark, remarks_on
from ventledger_rules.programs.process_vents._chemicals import is_listed
from ventledger_rules.programs.process_vents._exemptions import judged
from ventledger_rules.programs.process_vents._history import History
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._tests import Tested, calculated
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_rules.programs.process_vents.tre._analysis import determined_tre
from ventledger_series import micros


def check(terms: VentTerms, setup: Setup, entry: Entry) -> Iterator[Remark]:
    """`setup` already holds the entry, and everything that the entry names."""
    if isinstance(entry, Device):
        yield from _ranges(setup, entry, terms)
    name = entry.id if isinstance(entry, terms.source_type) else getattr(entry, "source", None)
    if (source := setup.get(terms.source_type, name)) is None:
        return
    if isinstance(entry, Choice):
        yield from _choice(setup, entry, terms)
    match entry:
        case VentSource():
            yield from _source(entry, terms)
        case TreDetermination():
            yield from _determination(setup, entry, source, terms)
        case ExemptionDetermination():
            yield from _exemption(setup, entry, source, terms)
        case PerformanceTest():
            yield from _test(setup, entry, source, terms)
        case SealInspection() if source.guarded_by not in SEALS:
            message = f"is not used under subpart {terms.name}: {source.id} has no sealed `bypass`"
            yield Remark([], message, False)
    if isinstance(entry, VentSource | Election | ProcessChange | Replacement):
        yield from _standing(setup, source)


def _choice(setup: Setup, choice: Choice, terms: VentTerms) -> Iterator[Remark]:
    if choice.option not in terms.paragraphs:
        hint = suggestion(choice.option, terms.paragraphs)
        yield Remark(["option"], f"subpart {terms.name} has no {choice.option}; {hint}")
    elif choice.device and choice.option not in terms.options:
        yield Remark(["device"], f"is not evaluated under {choice.option}; leave it out")
    if choice.option == "flare":
        yield from on_device(setup, choice.device, ("flare",))
    if isinstance(choice, Election):
        for other in setup.all(Election):
            is_same_day = (other.source, other.effective) == (choice.source, choice.effective)
            if is_same_day and other != choice:
                message = f"election {other.id} takes effect that day too; keep one"
                yield Remark(["effective"], message)


def _source(source: VentSource, terms: VentTerms) -> Iterator[Remark]:
    for index, chemical in enumerate(source.chemicals):
        try:
            is_listed(chemical, terms)
        except ValueError as error:
            yield Remark(["chemicals", index], str(error))
    for index, monitor in enumerate(source.monitors):
        if monitor.parameter not in STATE_PARAMETERS or monitor.range:
            message = f"{monitor.tag} has a boundary to keep; list it under the device's monitors"
            yield Remark(["monitors", index], message)


def _ranges(setup: Setup, device: Device, terms: VentTerms) -> Iterator[Remark]:
    """Said once, and only where no other kind of rule could use the range."""
    is_unused = all(SUBPARTS[rule].program == SUBPARTS[terms.rule].program for rule in setup.rules)
    for index, monitor in enumerate(device.monitors if terms.rule == setup.rules[0] else ()):
        if is_unused and monitor.range and not monitor.approval:
            message = (
                f"is not used under subpart {terms.name}, whose limits come from tests, without "
                "`approval`"
            )
            yield Remark(["monitors", index, "range"], message, False)


def _change(setup: Setup, entry: TreDetermination | ExemptionDetermination) -> Iterator[Remark]:
    change = setup.get(ProcessChange, entry.change)
    if change and change.source != entry.source:
        yield Remark(["change"], f"{change.id} is a change to {change.source}; check both")


def _unnamed_change(entry: Entry, history: History[Any]) -> Iterator[Remark]:
    for item in history.determined:
        if item.entry == entry.subject and item.change:
            message = f"is taken to follow process change {item.change.id}; say so with `change`"
            yield Remark([], message, False)


def _exemption(
    setup: Setup, entry: ExemptionDetermination, source: VentSource, terms: VentTerms
) -> Iterator[Remark]:
    yield from _change(setup, entry)
    if entry.exemption not in terms.exemptions:
        yield Remark([], f"subpart {terms.name} has no {entry.exemption} exemption")
        return
    change, is_measured = setup.get(ProcessChange, entry.change), entry.flow or entry.method
    if change and is_measured and entry.date < setup.day_of(micros(change.time)):
        message = f"is before process change {change.id}; record a measurement made after it"
        yield Remark(["date"], message)
    if entry.change is None and (timeline := _timeline(setup, source)):
        yield from _unnamed_change(entry, timeline.exemptions[entry.exemption])
    try:
        result = judged(entry, terms)
        yield from (Remark([], text, False) for text in result.warnings)
        if not result.qualifies:
            yield Remark([], result.conclusion, False)
    except Refusal as refusal:
        yield from remarks_on(refusal)


def _determination(
    setup: Setup, entry: TreDetermination, source: VentSource, terms: VentTerms
) -> Iterator[Remark]:
    yield from _change(setup, entry)
    if entry.change is None and (timeline := _timeline(setup, source)):
        yield from _unnamed_change(entry, timeline.tre)
    key = "stream" if entry.stream else "analysis"
    try:
        warnings = determined_tre(setup, entry, terms).warnings
        yield from (Remark([key], text, False) for text in warnings)
    except Refusal as refusal:
        if entry.stream:
            yield from remarks_on(refusal, key)
        else:
            yield from (Remark(location_of(f.place), f.message) for f in refusal.faults)


def _test(
    setup: Setup, test: PerformanceTest, source: VentSource, terms: VentTerms
) -> Iterator[Remark]:
    key = "combustion" if test.combustion else "flare" if test.flare else "stream"
    try:
        calculation = calculated(setup, test, terms)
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


def _standing(setup: Setup, source: VentSource) -> Iterator[Remark]:
    if timeline := _timeline(setup, source):
        stage = timeline.stages[-1]
        if stage.status not in ("subject", "exempt"):
            yield Remark([], f"{source.id}: {stage.reason} ({stage.citation})", False)


def _timeline(setup: Setup, source: VentSource) -> Timeline | None:
    """None while another entry of the source is at fault; that entry's own check says how."""
    try:
        timeline = Timeline(setup, source)
        return timeline if timeline.stages else None
    except (Refusal, ValueError):
        return None
