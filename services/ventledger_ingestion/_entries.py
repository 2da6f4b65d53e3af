"""Checks entries against each other and against what is already recorded."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, datetime
from typing import NamedTuple

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Fault, Faults, Location, Refusal
from ventledger_contracts.ledger import NewEvent
from ventledger_contracts.performance_tests import Measured
from ventledger_contracts.plant import Device, Entry, Plant, Source
from ventledger_contracts.units import Quantity
from ventledger_rules import Remark, Revision, Setup, checks_of
from ventledger_series import micros

_CHOICES = ("option", "device", "group", "treatment")


class Offered(NamedTuple):
    """An entry, and how to say where one of its keys stands in the input."""

    entry: Entry
    place: Callable[[Location], str]


class Checked(NamedTuple):
    setup: Setup
    entries: list[Entry]
    warnings: list[str]


def says_the_same(entry: Entry, revision: Revision | None) -> bool:
    ignored = {"revision_reason": None}
    return revision is not None and (
        entry.model_copy(update=ignored) == revision.entry.model_copy(update=ignored)
    )


def entry_event(entry: Entry, **envelope: str) -> NewEvent:
    start, end = entry.occurred()
    return NewEvent.of(
        entry, subject=entry.subject, occurred_at=start, occurred_until=end, **envelope
    )


def check_entries(before: Setup, offered: Sequence[Offered], latest: int) -> Checked:
    """The entries as they are to be stored. `latest` is the edge of the future."""
    declared = before.revised(Revision(item.entry) for item in offered)
    offered = [item._replace(entry=_with_units(declared, item.entry)) for item in offered]
    changed = [
        o for o in offered if not says_the_same(o.entry, before.revisions.get(o.entry.subject))
    ]
    setup = before.revised(Revision(item.entry) for item in changed)
    if setup.get(Plant, setup.plant_id) is None:
        raise Refusal(
            f"there is no plant {setup.plant_id!r} yet; start with a `plant` entry of that id"
        )
    standing = [item for item in changed if not item.entry.void]
    subjects = {item.entry.subject for item in changed}
    # A revision can pull the ground from under entries that did not change.
    if any(subject in before.revisions for subject in subjects):
        others = [r.entry for s, r in setup.revisions.items() if s not in subjects]
        standing += [Offered(entry, _recorded(entry)) for entry in others if not entry.void]
    warnings = [
        f"{item.place([])}: {warning}"
        for item in changed
        for warning in _consequences(before, setup, item.entry)
    ]
    for check in (_fit(setup, latest), *checks_of(setup)):
        faults = Faults()
        for item in standing:
            for key, message, refuses in check(setup, item.entry):
                fault = Fault(place=item.place(key), message=message)
                if refuses:
                    faults.add(fault)
                elif item.entry.subject in subjects:
                    warnings.append(str(fault))
        faults.refuse()
    return Checked(setup, [item.entry for item in offered], warnings)


def _recorded(entry: Entry) -> Callable[[Location], str]:
    return lambda key: ", ".join([f"the recorded {entry.noun()} {entry.id}", *map(str, key)])


def _with_units(setup: Setup, entry: Entry) -> Entry:
    """A bare average takes its monitor's unit now, so that a later unit cannot alter it."""
    if not isinstance(entry, Measured):
        return entry
    averages = {
        tag: Quantity(value, unit)
        if isinstance(value, float) and (unit := setup.units.get(tag))
        else value
        for tag, value in entry.averages.items()
    }
    return entry.model_copy(update={"averages": averages})


def _fit(setup: Setup, latest: int) -> Callable[[Setup, Entry], Iterator[Remark]]:
    known: dict[str, set[str]] = {"tag": set(setup.monitors), "source": set()}
    uses: Counter[str] = Counter()
    owners: dict[str, set[str]] = defaultdict(set)
    for entry, _ in setup.revisions.values():
        if not entry.void:
            for noun in entry.nouns() if isinstance(entry, Source) else [entry.noun()]:
                known.setdefault(noun, set()).add(entry.id)
            for monitor in getattr(entry, "monitors", ()):
                uses[monitor.tag] += 1
                for name in (monitor.tag, *monitor.aliases):
                    owners[name.casefold()].add(monitor.tag)

    def check(setup: Setup, entry: Entry) -> Iterator[Remark]:
        if isinstance(entry, Plant) and entry.id != setup.plant_id:
            yield Remark(["id"], f"is not {setup.plant_id!r}, the plant being written to")
        for key, noun in entry.references().items():
            for name in entry.named(key):
                if name not in known.get(noun, ()):
                    hint = suggestion(name, known.get(noun, ()))
                    is_under_another = noun.endswith("-source") and name in known["source"]
                    what = noun if is_under_another else re.sub(r".*-source$", "source", noun)
                    yield Remark([key], f"there is no {what} {name!r}; {hint}")
        for index, monitor in enumerate(getattr(entry, "monitors", ())):
            if uses[monitor.tag] > 1:
                message = f"{monitor.tag} is declared more than once; give each monitor its own tag"
                yield Remark(["monitors", index, "tag"], message)
            for name in monitor.aliases:
                if others := owners[name.casefold()] - {monitor.tag}:
                    message = f"{name} also names {min(others)}; give each alias to one monitor"
                    yield Remark(["monitors", index, "aliases"], message)
        if isinstance(entry, Measured):
            yield from _averages(setup, entry)
        for key in (entry.past_key or "").split():
            if (when := getattr(entry, key)) and _time_of(setup, when) > latest:
                yield Remark([key], "is in the future; record it once it has happened")

    return check


def _time_of(setup: Setup, when: date) -> int:
    return micros(when) if isinstance(when, datetime) else setup.start_of(when)


def _averages(setup: Setup, test: Measured) -> Iterator[Remark]:
    for tag, value in test.averages.items():
        if tag not in setup.units:
            message = f"there is no tag {tag!r}; {suggestion(tag, setup.units)}"
            yield Remark(["averages", tag], message)
        elif isinstance(value, Quantity):
            try:
                value.to(setup.units[tag] or "a bare number")
            except ValueError as error:
                yield Remark(["averages", tag], str(error))


def _consequences(before: Setup, after: Setup, entry: Entry) -> Iterator[str]:
    """What a revision does that its author may not expect."""
    revision = before.revisions.get(entry.subject)
    old = revision.entry if revision else None
    if old and type(old) is type(entry) and not (old.void or entry.void):
        yield from entry.consequences(old)
    if isinstance(entry, Plant) and isinstance(old, Plant) and entry.timezone != old.timezone:
        yield "the time zone has changed; readings already recorded keep their instants"
    is_source = isinstance(entry, Source) and isinstance(old, Source)
    if is_source and any(getattr(entry, k, None) != getattr(old, k, None) for k in _CHOICES):
        yield (
            f"this corrects how {entry.id} complies from its startup on; to change that from a "
            "later day, record an election (under the HON, a control change or a determination)"
        )
    if isinstance(entry, Source) and not old:
        others = [source.rule for source in before.all(Source) if source.id == entry.id]
        if others:
            yield f"{entry.id} stays under {' and '.join(others)} too; void that entry if it is not"
    for monitor in entry.monitors if old and isinstance(entry, Source | Device) else ():
        if monitor.tag not in before.units:
            yield (
                f"{monitor.tag} counts from records_from on; for a monitor installed later, "
                "declare the equipment as a new device, and elect it from that day"
            )
    for monitor in old.monitors if isinstance(old, Source | Device) else ():
        if monitor.tag not in after.units:
            yield f"{monitor.tag} is no longer declared; its readings are kept but do not count"
        elif monitor.range and after.monitors[monitor.tag].range != monitor.range:
            yield (
                f"this corrects the range of {monitor.tag} for all of its history; under the HON, "
                "a range from a later day goes under `ranges`"
            )
        elif monitor.unit and after.units[monitor.tag] != monitor.unit:
            yield (
                f"the unit of {monitor.tag} has changed; readings recorded in {monitor.unit} are "
                "converted. If they never were in that unit, import them again"
            )
