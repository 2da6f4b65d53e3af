"""What the semiannual report shows beyond the items that 60.487 lists."""

from collections.abc import Iterator, Sequence

from ventledger_contracts.document import Block, Section
from ventledger_contracts.nsps_vv.results import VvAccount, VvDetermination
from ventledger_contracts.nsps_vv.units import ProcessUnit, VvEquivalence
from ventledger_contracts.results import Finding
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import period_listing
from ventledger_reporting._content._wording import (
    as_percent,
    attention,
    listing,
    note,
    operand,
    short_citation,
    table,
    words,
)
from ventledger_reporting._content.nsps_vv._shared import percent_listing, percents
from ventledger_series import micros

_Units = Sequence[tuple[ProcessUnit, VvAccount]]
_MOST_LEAKS = 100
_DEVIATIONS = (
    "late-repair",
    "missed-monitoring",
    "missed-inspection",
    "detectable-emissions",
    "exceedance",
    "uncalibrated-reading",
    "alert",
)


def supporting_sections(material: Material, found: _Units) -> Iterator[Section]:
    yield _deviations(material, found)
    yield _percent_leaking(material, found)
    yield _leak_log(found)
    if any(unit.flare for unit, _ in found):
        yield _flares(material)
    yield _inventory(material, found)


def _days(material: Material, finding: Finding) -> str:
    first = finding.start.date()
    if finding.end is None:
        return f"From {first}"
    last = max(first, material.setup.day_of(micros(finding.end) - 1))
    return str(ReportingPeriod(first, last)).replace("..", " to\n") if last > first else str(first)


def _deviations(material: Material, found: _Units) -> Section:
    rows = [
        [
            finding.source or "",
            f"{words(finding.kind)}\n{short_citation(finding.citation)}",
            _days(material, finding),
            finding.text or "",
            "\n".join(filter(None, (finding.cause or "Not stated", finding.corrective_action))),
            cell.serial(finding.record),
        ]
        for finding in material.findings(*_DEVIATIONS)
    ]
    is_any = any(month.tallies for _, account in found for month in account.months)
    none = "None in what was evaluated." if is_any else "Not evaluated."
    headings = ["Unit", "Finding", "When", "What", "Cause and action", "#Record"]
    blocks = [listing(headings, rows, none)]
    if rows:
        blocks.append(note("Each finding's record in the ledger names all of its components."))
    return Section(
        title="Late repairs, missed monitoring and other findings",
        citation="40 CFR 60.482-1 to 60.482-9, 60.485(b)",
        blocks=blocks,
    )


def _percent_leaking(material: Material, found: _Units) -> Section:
    results = [result for result in percents(material) if result.day in material.period]
    blocks = [
        percent_listing(results, "No quarter or test with valve readings ended in this period.")
    ]
    blocks += [
        note(f"{unit.id} was allowed to skip {', '.join(account.skipped)} (60.483-2(b)).")
        for unit, account in found
        if account.skipped
    ]
    return Section(
        title="Percent of valves leaking", citation="40 CFR 60.485(h), 60.486(g)", blocks=blocks
    )


def _leak_log(found: _Units) -> Section:
    leaks = [(unit, leak) for unit, account in found for leak in account.leaks]
    # Those that are not repaired matter most.
    shown = sorted(leaks, key=lambda pair: pair[1].repaired is not None)[:_MOST_LEAKS]
    rows = [
        [
            f"{unit.id}\n{words(leak.kind)} {leak.component}",
            f"{leak.detected}\n{leak.found_by}",
            "\n".join(leak.attempts) or "None recorded",
            leak.outcome,
        ]
        for unit, leak in shown
    ]
    headings = ["Component", "Detected; instrument, operator", "Attempts at repair", "Now"]
    blocks = [listing(headings, rows, "No recorded leak was open in this period.")]
    if len(leaks) > len(shown):
        blocks.append(
            note(
                f"These are {len(shown)} of {len(leaks):,} leaks; `ventledger findings` lists all."
            )
        )
    return Section(title="Log of leaks", citation="40 CFR 60.486(c)", blocks=blocks)


def _flares(material: Material) -> Section:
    findings = material.findings("pilot-absent", "monitor-downtime")
    flares = [account for account in material.accounts if account.device]
    # A flare's account has a row of availability for each pilot monitor.
    unwatched = [each.name for each in flares if each.operating_hours and not each.availability]
    blocks: list[Block] = []
    if findings or not unwatched:
        none = "None. A pilot flame was monitored and present whenever a unit relied on a flare."
        is_relied_on = any(account.operating_hours for account in flares)
        blocks.append(
            period_listing(material, findings, none if is_relied_on else "Not evaluated.")
        )
    if unwatched:
        blocks.append(attention(f"Not evaluated, for want of a monitor: {', '.join(unwatched)}."))
    return Section(
        title="Flare pilot flames", citation="40 CFR 60.485(g)(2), 60.18(c)(2)", blocks=blocks
    )


def _inventory(material: Material, found: _Units) -> Section:
    rows = []
    for unit, account in found:
        by_kind: dict[str, list[str]] = {}
        for kind, treatment, count in account.inventory:
            by_kind.setdefault(kind, []).append(f"{count:,} ({treatment})")
        rows += [[unit.id, words(kind), "; ".join(parts)] for kind, parts in by_kind.items()]
    headings = ["Process unit", "Kind", "Number, by section and designation"]
    blocks = [listing(headings, rows, "Not evaluated: no inventory is recorded.")]
    streams = [
        [
            each.entry.partition("/")[2],
            cell.day(each.day),
            as_percent(operand(each.result.voc_weight_percent, 10)),
            each.conclusion,
        ]
        for each in material.calculations(VvDetermination, "vv-stream")
    ]
    if streams:
        blocks.append(
            table(["Stream", "Date", "#VOC", "Service"], streams, "Service determinations")
        )
    approved = [
        [
            each.source,
            f"{', '.join(each.replaces)}\nfrom {each.effective}",
            each.practice,
            each.approval,
        ]
        for each in material.setup.all(VvEquivalence)
        if each.source in material.sources and each.effective <= material.period.last
    ]
    if approved:
        headings = ["Process unit", "In place of", "Practice", "Approval"]
        blocks.append(table(headings, approved, "Approved equivalents (60.484), not evaluated"))
    return Section(title="Inventory", citation="40 CFR 60.486(e), (j)", blocks=blocks)
