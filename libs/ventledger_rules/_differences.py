"""How two statements of one period differ, as far as a report shows them."""

from datetime import datetime, tzinfo
from functools import partial
from typing import NamedTuple

from ventledger_contracts.base import Model
from ventledger_contracts.life_cycle import Coverage, Difference
from ventledger_contracts.results import Account, Finding, Statement
from ventledger_contracts.times import ReportingPeriod
from ventledger_contracts.units import unit_symbol
from ventledger_rules._printing import operand, range_text
from ventledger_rules._sameness import same


class _Claim(NamedTuple):
    """What it is about, what is said of it, and the figures which that puts into words."""

    what: str
    text: str | None
    figures: object = None


_Said = dict[str, _Claim]
"""By a stable key."""


def differences(
    old: Statement,
    new: Statement,
    covers: Coverage,
    zone: tzinfo,
    rejudged: Statement | None = None,
) -> list[Difference]:
    """`rejudged` is what a corrected rule makes of the same records as `old`."""
    # What a subpart adds to its accounts is not itemised, but must not change unseen.
    for read in (partial(_said, covers=covers, zone=zone), partial(_rest, covers=covers)):
        before, after = read(old), read(new)
        corrected = _changed(before, read(rejudged)) if rejudged else []
        if keys := _changed(before, after):
            return [_difference(before.get(k), after.get(k), k in corrected) for k in keys]
    return []


def _changed(before: _Said, after: _Said) -> list[str]:
    """Words alone may differ by a rounding, and figures alone by what the report does not show."""

    def differs(was: _Claim | None, now: _Claim | None) -> bool:
        if was is None or now is None:
            return True
        is_said_alike = was.text is not None and was.text == now.text
        return not (is_said_alike or same(was.figures, now.figures))

    return [key for key in before | after if differs(before.get(key), after.get(key))]


def _difference(was: _Claim | None, now: _Claim | None, by_correction: bool) -> Difference:
    claim = now or was
    assert claim
    before, after = was and was.text, now and now.text
    if claim.text is None:
        before, after = "As reported", "Changed"
    return Difference(what=claim.what, before=before, after=after, by_correction=by_correction)


def _figures(result: Model) -> object:
    return result.model_dump(mode="json", exclude_none=True)


def _said(statement: Statement, covers: Coverage, zone: tzinfo) -> _Said:
    last = ReportingPeriod.parse(statement.period).last
    said: _Said = {}
    for finding in statement.findings:
        is_listed = covers.findings is None or finding.kind in covers.findings
        if is_listed and finding.kind != "alert" and _is_covered(covers, finding.all_sources):
            said[finding.id] = _finding(finding, covers, zone)
    for item in statement.calculations:
        if item.day <= last and _is_covered(covers, [item.source] if item.source else []):
            what = f"Result of {item.entry}"
            said[f"calculation/{item.entry}"] = _Claim(what, item.conclusion, _figures(item))
    for account in _accounts(statement, covers):
        said |= _account(account, covers)
    return said


def _is_covered(covers: Coverage, sources: list[str]) -> bool:
    return covers.sources is None or not sources or not set(sources).isdisjoint(covers.sources)


def _accounts(statement: Statement, covers: Coverage) -> list[Account]:
    accounts = statement.accounts
    return [a for a in accounts if _is_covered(covers, [a.source] if a.source else a.sources)]


def _finding(finding: Finding, covers: Coverage, zone: tzinfo) -> _Claim:
    def clock(time: datetime) -> str:
        return f"{time.astimezone(zone):%Y-%m-%d %H:%M}"

    def measured(value: float | None, unit: str | None) -> str:
        return "" if value is None else f"{operand(value)} {unit_symbol(unit)}".strip()

    where = finding.equipment or finding.source or finding.device or "the plant"
    kind = finding.kind.replace("-", " ").capitalize()
    what = f"{kind} of {where}" + (f" ({finding.tag})" if finding.tag else "")
    # An end beyond the period is the next report's to tell.
    has_ended = finding.end is not None and finding.end < covers.end
    until = clock(finding.end) if finding.end and has_ended else "the period's end"
    emitted = (f"{operand(lb)} lb of {name}" for name, lb in finding.emitted_pounds.items())
    facts = [
        f"until {until}" if not finding.operating_day else "",
        finding.text,
        finding.value is not None and f"value {measured(finding.value, finding.unit)}",
        finding.limit is not None and f"limit {measured(finding.limit, finding.unit)}",
        *(
            f"{each.tag} {each.cause} {measured(each.value, each.unit)}".strip()
            + (f", {each.valid_hours} valid hours" if each.valid_hours is not None else "")
            for each in finding.deviations
        ),
        {True: "excused", False: "not excused", None: ""}[finding.excused],
        finding.cause and f"cause: {finding.cause}",
        finding.corrective_action and f"action: {finding.corrective_action}",
        *emitted,
    ]
    text = "; ".join(fact for fact in facts if fact)
    return _Claim(f"{what} from {clock(finding.start)}", text, _figures(finding))


def _account(account: Account, covers: Coverage) -> _Said:
    name, said = account.name, _Said()
    for item in account.open_items:
        said[f"open/{name}/{item.text}"] = _Claim(f"Open item of {name}", item.text)
    for test in account.tests:
        verdict = "Passed" if test.passed else "Failed"
        said[f"test/{name}/{test.test}"] = _Claim(f"Test {test.test}", verdict, test.passed)
    if covers.is_periodic and (hours := account.operating_hours) is not None:
        said[f"hours/{name}"] = _Claim(f"Operating hours of {name}", f"{hours:,.2f}", hours)
    for row in account.availability if covers.monitors else ():
        counts = f"{row.valid_readings:,} valid and {row.invalid_readings:,} invalid readings"
        text = f"{row.downtime_hours:,.2f} hours of downtime; {counts}"
        what = f"Data of {row.tag} for {name}"
        said[f"data/{name}/{row.tag}"] = _Claim(what, text, _figures(row))
    for trend in account.trends if covers.monitors else ():
        if limits := "; ".join(range_text(x.low, x.high, trend.unit) for x in trend.limits):
            label = trend.tag or trend.parameter
            figures = [trend.unit, *([x.low, x.high] for x in trend.limits)]
            what = f"Limit of {label} for {name}"
            said[f"limit/{name}/{trend.parameter}/{label}"] = _Claim(what, limits, figures)
    return said


def _rest(statement: Statement, covers: Coverage) -> _Said:
    said: _Said = {}
    for account in _accounts(statement, covers) if covers.is_periodic else ():
        facts = account.model_dump(mode="json", exclude_none=True)
        own = {key: facts[key] for key in facts.keys() - Account.model_fields.keys()}
        trends = facts["trends"] if covers.monitors else None
        what = f"Averages or other figures of {account.name}"
        said[f"{account.name}/{account.device}"] = _Claim(what, None, [own, trends])
    return said
