"""A unit's period, as 60.487(b) and (c) summarize it from the logs of 60.486."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date

import numpy as np

from ventledger_contracts.nsps_vv.results import (
    VvEmissionsOutcome,
    VvEmissionsTest,
    VvLeak,
    VvMonth,
    VvTally,
)
from ventledger_contracts.results import Standing
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules.nsps_vv._field import Field, Round
from ventledger_rules.nsps_vv._findings import counted_rows, found_by
from ventledger_rules.nsps_vv._repairs import Repair
from ventledger_rules.nsps_vv._rounds import designated_for_no_emissions
from ventledger_rules.nsps_vv._sections import (
    COMPRESSORS,
    DIFFICULT,
    EXCLUDED,
    EXCLUSIONS,
    PUMPS,
    UNLISTED,
    UNSAFE,
    VALVES,
)
from ventledger_rules.nsps_vv._unit import NEVER, Unit, calendar_periods, days

_REPORTED = {"valve": VALVES, "pump": PUMPS, "compressor": COMPRESSORS}
_COUNTED = ("", UNSAFE, DIFFICULT, "dual-seal")
_WITHOUT_CHECKS = {
    UNLISTED: "In no inventory",
    "60.482-5": "60.482-5, not evaluated",
    "60.482-6": "60.482-6, not evaluated",
}


def standings(unit: Unit, period: ReportingPeriod) -> Iterator[Standing]:
    for stage, end in zip(unit.stages, [*(s.since for s in unit.stages[1:]), NEVER], strict=True):
        for span in unit.setup.described(unit.spans(stage.since, end).within(*unit.during(period))):
            yield Standing(
                **dict(span),
                status=stage.status,
                option=unit.option_on(period.last),
                reason=stage.reason,
                citation=f"40 CFR {stage.paragraph}",
            )


def counts_on(records: Field, day: date) -> dict[str, int]:
    """60.487(b)(2) to (4)."""
    inventory = records.inventory
    on_the_day = ReportingPeriod(day, day)
    return {
        kind: int(inventory.sometime(on_the_day, inventory.under(section, *_COUNTED)).sum())
        for kind, section in _REPORTED.items()
        if not inventory.is_empty
    }


def treatments(records: Field, day: date) -> list[tuple[str, str, int]]:
    inventory, today, found = records.inventory, day.toordinal(), Counter[tuple[str, str]]()
    present = (inventory.installed <= today) & (inventory.removed > today)
    for version in inventory.versions_on(day)[present].tolist():
        index = inventory.component[version]
        section, service = inventory.section[version], inventory.service[version]
        if inventory.leaves[index] <= today:
            how = "Subpart H, 63.160(b)" if day < records.unit.ends else "Not subject"
        elif inventory.ends[index] <= today:
            how = f"Approved equivalent of {section}"
        elif section == EXCLUDED:
            is_by_service = service in (*EXCLUSIONS, "hydrogen")
            how = f"Left out: {service} service" if is_by_service else "Left out"
        else:
            section = _WITHOUT_CHECKS.get(section, section)
            how = ", ".join(filter(None, (section, inventory.designation[version])))
        found[inventory.kind[index], how] += 1
    return [(*key, count) for key, count in sorted(found.items())]


def months(records: Field, rounds: Sequence[Round], period: ReportingPeriod) -> Iterator[VvMonth]:
    unit, inventory, log = records.unit, records.inventory, records.log
    is_valid = log.is_valid & counted_rows(records)
    for whole in calendar_periods(period.first, period.last):
        month = ReportingPeriod(max(whole.first, period.first), min(whole.last, period.last))
        is_known = month.last >= unit.first and month.first <= records.today
        start, tallies = month.first.toordinal(), {}
        is_replaced = (inventory.ends <= start) & (inventory.leaves > start)
        for kind, section in _REPORTED.items():
            own = inventory.having(inventory.under(section) & inventory.versions_in(month))
            is_elsewhere = (own & is_replaced).any() and not (own & (inventory.ends > start)).any()
            is_elsewhere |= kind == "valve" and unit.option_on(month.first) == "phase-iii"
            if is_known and month.first < unit.ends and not (inventory.is_empty or is_elsewhere):
                tallies[kind] = _tally(records, section, month)
        missed = [
            each.missed
            for each in rounds
            if each.period.last in month and not each.is_visual and records.is_judged(each.period)
        ]
        yield VvMonth(
            period=str(month),
            tallies=tallies,
            monitored=int(log.components(is_valid & log.during(month)).sum()),
            missed=len(np.unique(np.concatenate(missed))) if missed else 0,
        )


def _tally(records: Field, section: str, month: ReportingPeriod) -> VvTally:
    """Components, not leaks. One is not repaired in each month in which it stood overdue."""
    leaks = [r for r in records.repairs if r.section == section and r.episode.is_leak]
    overdue = {
        leak.name
        for leak in leaks
        for step in leak.late_steps(records.today)
        if step.name == "repair" and step.due + days(1) <= month.last and leak.closed >= month.first
    }
    return VvTally(
        detected=len({leak.name for leak in leaks if leak.episode.detected in month}),
        not_repaired=len(overdue),
        delayed=len(
            {leak.name for leak in leaks if leak.is_delayed_during(month.first, month.last)}
        ),
    )


def leak_log(records: Field, period: ReportingPeriod) -> Iterator[VvLeak]:
    """Each leak, and each delayed return after a release, that was open in the period."""
    log = records.log
    for repair in sorted(records.repairs, key=lambda each: (each.episode.detected, each.name)):
        episode = repair.episode
        is_in_period = episode.detected <= period.last and repair.closed >= period.first
        if not is_in_period or not (episode.is_leak or repair.delays):
            continue
        by = [log.stated[key][episode.row] for key in ("instrument", "operator")]
        attempts = [
            f"{log.date_of(row)} {log.stated['repair'][row]}"
            + ": above 10,000" * bool(log.is_leak[row])
            for row in episode.attempts
        ]
        yield VvLeak(
            component=repair.name,
            kind=repair.kind,
            detected=episode.detected,
            found_by=", ".join([found_by(records, repair), *filter(None, by)]),
            attempts=attempts,
            repaired=episode.repaired,
            outcome=_outcome(repair, records.today),
            delays=[delay.id for delay in repair.delays if delay.date <= period.last],
        )


def _outcome(repair: Repair, today: date) -> str:
    episode = repair.episode
    is_late = any(step.name == "repair" for step in repair.late_steps(today))
    if episode.repaired:
        verb = "Removed" if episode.is_removed else "Repaired"
        return f"{verb} {episode.repaired}" + ", late" * is_late
    if repair.ends <= today:
        return f"Not repaired when it left {repair.section} on {repair.ends}"
    return "Not repaired; overdue" if is_late else "Repair delayed" if repair.delays else "Open"


def emissions_tests(records: Field, period: ReportingPeriod) -> Iterator[VvEmissionsTest]:
    log = records.log
    rows = designated_for_no_emissions(records)[log.version] & log.has_reading
    for row in np.flatnonzero(rows & counted_rows(records) & log.during(period)).tolist():
        outcome: VvEmissionsOutcome = (
            "No detectable emissions" if log.is_valid[row] else "Not valid: no calibration"
        )
        yield VvEmissionsTest(
            component=records.inventory.names[log.component[row]],
            day=log.date_of(row),
            reading=log.reading(row),
            background=log.stated["background"][row],
            outcome="Detectable emissions" if log.is_detectable[row] else outcome,
        )
