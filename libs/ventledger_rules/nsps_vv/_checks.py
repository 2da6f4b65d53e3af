"""Checks an entry before it is recorded, so that the rules can always be run on what is stored."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from math import isnan

from ventledger_contracts.errors import Refusal
from ventledger_contracts.nsps_vv.ppm import ppm_of
from ventledger_contracts.nsps_vv.service import VvStream
from ventledger_contracts.nsps_vv.sheets import VvCalibrations, VvInventory, VvSurvey
from ventledger_contracts.nsps_vv.units import (
    ProcessUnit,
    VvDelay,
    VvElection,
    VvEquivalence,
    VvShutdown,
)
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device, Entry, Period
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Remark, remarks_on
from ventledger_rules.general import PART_60_FLARES, flare_test
from ventledger_rules.nsps_vv._calibrations import fault_of, seconds
from ventledger_rules.nsps_vv._sections import DESIGNATIONS
from ventledger_rules.nsps_vv._service import service_of
from ventledger_rules.nsps_vv._unit import Unit
from ventledger_rules.nsps_vv._words import few


def check(setup: Setup, entry: Entry) -> Iterator[Remark]:
    """`setup` already holds the entry, and everything that the entry names."""
    match entry:
        case ProcessUnit():
            yield from _unit(setup, entry)
        case VvStream():
            try:
                yield from (Remark(["fluid"], w, False) for w in service_of(entry.fluid).warnings)
            except Refusal as refusal:
                yield from remarks_on(refusal, "fluid")
        case VvInventory():
            yield from _inventory(setup, entry)
        case VvSurvey() if setup.record_of(entry.subject) is None:
            yield from _survey(setup, entry)
        case VvCalibrations():
            faults = [f"{r.instrument} on {r.date} ({f})" for r in entry.rows if (f := fault_of(r))]
            yield from _warning("these do not meet 60.485(b)(1)", faults)
        case VvDelay() | VvEquivalence():
            listed = setup.derived(_listed)[entry.source]
            yield from _warning(
                "not in the inventory", [n for n in entry.components if n not in listed]
            )
        case VvElection():
            yield from _election(setup, entry)
        case VvShutdown():
            period = setup.get(Period, entry.period)
            is_stop = period and period.kind in ("not-operating", "shutdown")
            if period and not (is_stop and setup.get(ProcessUnit, period.source)):
                yield Remark(
                    ["period"], "name a not-operating or shutdown period of a process unit"
                )
        case PerformanceTest():
            yield from _test(setup, entry)


def _warning(what: str, names: list[str]) -> Iterator[Remark]:
    if names:
        yield Remark([], f"{what} ({len(names):,}): {few(names)}", False)


def _unit(setup: Setup, source: ProcessUnit) -> Iterator[Remark]:
    flare, unit = setup.get(Device, source.flare), Unit(setup, source)
    if flare and flare.kind != "flare":
        yield Remark(["flare"], f"{flare.id} is a {flare.kind}; name a flare")
    if source.exemption and not unit.is_exempt:
        message = "is not less than 1,000 Mg a year, so the unit is not exempt"
        yield Remark(["exemption", "design_capacity"], message, False)
    if (stage := unit.stages[-1]).status in ("not-affected", "other-subpart"):
        yield Remark([], f"{source.id}: {stage.reason} (40 CFR {stage.paragraph})", False)
    for index, earlier in enumerate(source.earlier_quarters):
        if not source.startup <= earlier.date < setup.plant.records_from:
            message = "must be after startup and before records_from; import later readings"
            yield Remark(["earlier_quarters", index, "date"], message)
    if (
        month := unit.quarter_of(source.startup).first.month
    ) % 3 != 1 and not source.quarter_first_month:
        message = (
            f"by 60.481 the quarters of {source.id} start in month {(month - 1) % 3 + 1} and every "
            "third month after; if others are agreed, such as the calendar's, set "
            "`quarter_first_month`"
        )
        yield Remark(["startup"], message, False)


def _election(setup: Setup, election: VvElection) -> Iterator[Remark]:
    source = setup.get(ProcessUnit, election.source)
    if election.option == "phase-iii" and source and source.under != "GGG":
        yield Remark(["option"], "is open only to a unit under subpart GGG, 60.592(b)(3)")
    for other in setup.all(VvElection):
        is_same_day = (other.source, other.effective) == (election.source, election.effective)
        if is_same_day and other.id != election.id:
            yield Remark(["effective"], f"election {other.id} takes effect that day too; keep one")


def _test(setup: Setup, test: PerformanceTest) -> Iterator[Remark]:
    units = setup.all(ProcessUnit)
    own = next((unit for unit in units if unit.id == test.source), None)
    if not test.flare or not (own or any(u.flare and u.flare == test.device for u in units)):
        return
    try:
        result = flare_test(test.flare, PART_60_FLARES)
    except Refusal as refusal:
        yield from remarks_on(refusal, "flare")
        return
    if test.passed and not result.passed:
        yield Remark(["passed"], f"the measurements say otherwise: {result.conclusion}")
    if own:
        yield from (Remark(["flare"], text, False) for text in result.warnings)
    if own and not own.flare:
        yield Remark(
            ["source"], f"{own.id} names no `flare`, so subpart VV does not use this", False
        )


def _listed(setup: Setup) -> dict[str, dict[str, list[date | None]]]:
    """By unit and component, the `effective` of each of its rows."""
    listed: dict[str, dict[str, list[date | None]]] = defaultdict(dict)
    for sheet in setup.all(VvInventory):
        for name, day in zip(sheet.column("component"), sheet.column("effective"), strict=True):
            listed[sheet.source].setdefault(name, []).append(day)
    return listed


def _inventory(setup: Setup, sheet: VvInventory) -> Iterator[Remark]:
    names, listed = sheet.column("component"), setup.derived(_listed)[sheet.source]
    dated = zip(sheet.column("installed"), sheet.column("removed"), strict=True)
    for row, (installed, removed) in enumerate(dated):
        if installed and removed and removed < installed:
            key: list[str | int] = (
                ["rows", row, "removed"] if sheet.rows else ["columns", "removed", row]
            )
            yield Remark(key, "is before it was installed; check both dates")
    versions = zip(names, sheet.column("effective"), strict=True)
    repeated = [name for name, day in dict.fromkeys(versions) if listed[name].count(day) > 1]
    what = "listed again with no new `effective`, so for past months too the later row counts"
    yield from _warning(what, repeated)
    rows = zip(names, sheet.column("kind"), sheet.column("designation"), strict=True)
    odd = [f"{n} ({kind}, {d})" for n, kind, d in rows if d and d not in DESIGNATIONS.get(kind, ())]
    yield from _warning("the rule has no such designation, so it is not used", odd)
    source = setup.get(ProcessUnit, sheet.source)
    if source and not source.subpart_h and any(sheet.column("subpart_h")):
        message = f"marks for subpart H are not used until {source.id} has `subpart_h`"
        yield Remark([], message, False)


def _by_day(setup: Setup) -> dict[tuple[str, date], list[VvSurvey]]:
    found = defaultdict(list)
    for survey in setup.all(VvSurvey):
        found[survey.source, survey.date].append(survey)
    return found


def _visits(survey: VvSurvey) -> list[tuple[str, int, bool, bool]]:
    columns = (survey.column(key) for key in ("component", "time", "ppm", "observed", "repair"))
    return [
        (name, seconds(time), bool(repair), bool(observed) and isnan(ppm_of(ppm)))
        for name, time, ppm, observed, repair in zip(*columns, strict=True)
    ]


def _survey(setup: Setup, survey: VvSurvey) -> Iterator[Remark]:
    """Only warnings, so one that is already recorded need not be looked at again."""
    names, listed = survey.column("component"), setup.derived(_listed)[survey.source]
    yield from _warning(
        "not in the inventory", [n for n in dict.fromkeys(names) if n not in listed]
    )
    rows = zip(names, *map(survey.column, ("ppm", "observed", "repair")), strict=True)
    blank = [
        f"{name} ({'empty' if ppm is None else ppm})"
        for name, ppm, observed, repair in rows
        if not (ppm is None and (observed or repair)) and isnan(ppm_of(ppm))
    ]
    yield from _warning("no reading, so not monitored", blank)
    own = _visits(survey)
    others = [s for s in setup.derived(_by_day)[survey.source, survey.date] if s.id != survey.id]
    elsewhere = {visit for other in others for visit in _visits(other)}
    counts = Counter(own)
    timed = [v[0] for v, count in counts.items() if v[1] >= 0 and (count > 1 or v in elsewhere)]
    yield from _warning("more than one row for one time, so the later counts", timed)
    untimed = [visit[0] for visit in counts if visit[1] < 0 and visit in elsewhere]
    yield from _warning("also in another survey of that day; without times, both count", untimed)
