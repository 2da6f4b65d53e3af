"""The semiannual report on equipment leaks, 60.487(a) to (c)."""

from collections.abc import Sequence

from ventledger_contracts.document import Block, Document, Figures, Section, Table
from ventledger_contracts.nsps_vv.results import VvAccount, VvMonth
from ventledger_contracts.nsps_vv.units import ProcessUnit, VvDelay
from ventledger_documents import cell, key_figure
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._history import withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import attention, listing, note, table, words
from ventledger_reporting._content.nsps_vv._shared import (
    KINDS,
    NOT_EVALUATED,
    READINGS_BASIS,
    subtitle,
    units,
    units_section,
)
from ventledger_reporting._content.nsps_vv._support import supporting_sections

_Units = Sequence[tuple[ProcessUnit, VvAccount]]
_DELAYS = {
    "shutdown": "Needs a process unit shutdown, 60.482-9(a)",
    "isolated": "Isolated, and out of VOC service, 60.482-9(b)",
    "purge-emissions": "Purging would emit more, 60.482-9(c)",
    "dual-seal": "Needs a dual mechanical seal, 60.482-9(d)",
    "valve-supplies": "Valve supplies depleted, 60.482-9(e)",
}
_BASIS = [
    READINGS_BASIS,
    "A leak is repaired on the day when, after a recorded attempt, a reading below 10,000 ppm or "
    "an inspection verifies it. The monthly figures count components, not leaks. One is counted as "
    "not repaired in each month in which its repair was overdue, and not while a delay that "
    "60.482-9 allows was in force.",
    "A valve on quarterly monitoring is due in the first month of its quarter, or in its "
    "subgroup's. No monitoring is owed for a period in which the unit did not operate at all. A "
    "stop of 24 hours or more is a process unit shutdown, unless the plant has recorded otherwise.",
    "Every unit is held to the monitoring frequencies of continuous operation; the reduced ones "
    "for batch units (60.482-1(f)) are not applied. This is not EPA's CEDRI template (60.487(a)).",
]
_LEFT_OUT = (
    "Not evaluated, so this report shows nothing of their compliance: sampling connections "
    "(60.482-5), open-ended valves and lines (60.482-6), closed vent systems and control devices "
    "other than flares (60.482-10), the design of seals, and daily checks of seal sensors."
)


def semiannual_report(material: Material) -> tuple[Material, Document]:
    found = units(material)
    is_initial = all(account.is_initial for _, account in found)
    return material, framed(
        material,
        title=("Initial semiannual" if is_initial else "Semiannual") + " equipment leak report",
        subtitle=subtitle(material),
        citation="40 CFR 60.487(a) to (c)"
        + ", 60.592(e)" * any(u.under == "GGG" for u, _ in found),
        summary=_summary(material, found),
        sections=[
            units_section(material, "40 CFR 60.487(b)(1), (c)(1)"),
            _counts(material, found),
            _months(found),
            _delays(material, found),
            _shutdowns(material, found),
            *supporting_sections(material, found),
            withdrawn_section(material),
        ],
        basis=_BASIS,
    )


def _is_evaluated(account: VvAccount) -> bool:
    return any(month.tallies for month in account.months)


def _was_monitored(account: VvAccount) -> bool:
    return any(m.monitored for m in account.months) or not any(m.missed for m in account.months)


def _summary(material: Material, found: _Units) -> list[Block]:
    rows, totals = [], [0, 0, 0, 0]
    for unit, account in found:
        own = [finding for finding in material.findings() if finding.source == unit.id]
        named = [
            {name for finding in own if finding.kind in kinds for name in finding.components}
            for kinds in (("late-repair",), ("missed-monitoring", "missed-inspection"))
        ]
        counts = [
            sum(finding.kind == "leak" for finding in own),
            len(named[0]),
            len({leak.component for leak in account.leaks if leak.delays}),
            len(named[1]),
        ]
        totals = [total + count for total, count in zip(totals, counts, strict=True)]
        shown = [cell.count(n) if n or _is_evaluated(account) else NOT_EVALUATED for n in counts]
        if not counts[0] and not _was_monitored(account):
            shown[0] = NOT_EVALUATED
        rows.append([unit.id, unit.under, *shown])
    labels = [
        "Leaks detected",
        "Components repaired or attempted late",
        "Components on delay of repair",
        "Components with missed monitoring",
    ]
    is_any = any(_is_evaluated(account) and _was_monitored(account) for _, account in found)
    figures = [
        key_figure(cell.count(n) if n or is_any else "n/a", label, attention=n > 0 and at % 2 == 1)
        for at, (n, label) in enumerate(zip(totals, labels, strict=True))
    ]
    headings = ["Process unit", "Subpart", "#Leaks", "#Late", "#Delayed", "#Missed"]
    blocks: list[Block] = [Figures(figures=figures), table(headings, rows)]
    others = material.findings(
        "exceedance",
        "detectable-emissions",
        "uncalibrated-reading",
        "alert",
        "pilot-absent",
        "monitor-downtime",
    )
    if others:
        kinds = [finding.kind for finding in others]
        listed = "; ".join(f"{words(k).lower()}, {kinds.count(k):,}" for k in sorted(set(kinds)))
        blocks.append(attention(f"Other findings: {listed}."))
    return [*blocks, note(_LEFT_OUT)]


def _counts(material: Material, found: _Units) -> Section:
    rows = []
    for unit, account in found:
        if not account.counts:
            rows.append([unit.id, *[NOT_EVALUATED] * len(KINDS), "No inventory is recorded."])
            continue
        before, now = account.counts_before, account.counts
        changes = [
            f"{words(k)}s: {before[k]:,} to {now[k]:,}" for k in KINDS if before[k] != now[k]
        ]
        revision = "Initial report" if account.is_initial else "\n".join(changes) or "None"
        rows.append([unit.id, *(cell.count(now[kind]) for kind in KINDS), revision])
    headings = ["Process unit", "#Valves", "#Pumps", "#Compressors", "Revisions in this period"]
    return Section(
        title="Equipment subject to the standards",
        citation="40 CFR 60.487(b)(2) to (4), (c)(4)",
        blocks=[
            table(headings, rows),
            note(
                "At the end of the period, without equipment designated for no detectable "
                "emissions or served by a closed vent system."
            ),
        ],
    )


def _tally(month: VvMonth, kind: str, key: str) -> int | None:
    """No leak was found where nobody looked, which is not the same as none."""
    if kind not in month.tallies:
        return None
    count: int = getattr(month.tallies[kind], key)
    is_unknown = key == "detected" and not count and month.missed and not month.monitored
    return None if is_unknown else count


def _month_counts(month: VvMonth) -> dict[str, int | None]:
    """By their labels. None was not evaluated."""
    labels = {"detected": "leaks detected", "not_repaired": "not repaired as required"}
    by_kind = {
        f"{words(kind)}s: {label}": _tally(month, kind, key)
        for kind in KINDS
        for key, label in labels.items()
    }
    totals = {
        "Of these kinds, on delay of repair": sum(t.delayed for t in month.tallies.values()),
        "Components monitored": month.monitored,
        "Components due and not monitored": month.missed,
    }
    return by_kind | {label: n if month.tallies else None for label, n in totals.items()}


def _months_table(unit: ProcessUnit, months: Sequence[VvMonth]) -> Table:
    columns = list(map(_month_counts, months))
    rows = [
        [label, *("n/e" if (n := each[label]) is None else cell.count(n) for each in columns)]
        for label in columns[0]
    ]
    return table(["Number of", *(f"#{month.period}" for month in months)], rows, unit.id)


def _months(found: _Units) -> Section:
    blocks: list[Block] = []
    for unit, account in found:
        if not _is_evaluated(account):
            blocks.append(note(f"{unit.id}: not evaluated; see its applicability and open items."))
            continue
        for at in range(0, len(account.months), 6):
            blocks.append(_months_table(unit, account.months[at : at + 6]))
    shown = (month for _, account in found if _is_evaluated(account) for month in account.months)
    if any(None in _month_counts(month).values() for month in shown):
        blocks.append(note("n/e: not evaluated, for want of records or of a standard."))
    return Section(
        title="Leaks detected and not repaired, by month",
        citation="40 CFR 60.487(c)(2)(i) to (vi)",
        blocks=blocks,
    )


def _delays(material: Material, found: _Units) -> Section:
    rows = []
    for unit, account in found:
        for leak in account.leaks:
            delays = (material.setup.get(VvDelay, name) for name in leak.delays)
            for delay in (d for d in delays if d and d.date <= material.period.last):
                signed = f"\nDecided by {delay.signed_by}." if delay.signed_by else ""
                rows.append(
                    [
                        f"{unit.id}\n{words(leak.kind)} {leak.component}",
                        f"{leak.detected}\n{delay.date}",
                        f"{_DELAYS[delay.reason]}. {delay.explanation}{signed}",
                        f"Expected {delay.expected_repair}\n{leak.outcome}",
                    ]
                )
    headings = ["Component", "Detected, delayed", "Facts that explain the delay", "Repair"]
    return Section(
        title="Delays of repair",
        citation="40 CFR 60.487(c)(2)(vii)",
        blocks=[listing(headings, rows, "None was recorded for a leak of this period.")],
    )


def _shutdowns(material: Material, found: _Units) -> Section:
    rows = [
        [unit.id, material.time(stop.start), material.time(stop.end)]
        for unit, account in found
        for stop in account.shutdowns
    ]
    return Section(
        title="Process unit shutdowns",
        citation="40 CFR 60.487(c)(3)",
        blocks=[
            listing(["Process unit", "Start", "End"], rows, "None was recorded in this period.")
        ],
    )
