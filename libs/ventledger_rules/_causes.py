"""The cause and corrective action of a finding, from what the plant recorded."""

from collections.abc import Iterable

from ventledger_contracts.plant import MONITOR_PERIODS, UPSETS, Explanation, Period
from ventledger_contracts.results import Finding, Occurrence
from ventledger_rules._setup import Setup
from ventledger_series import micros


def explained(setup: Setup, finding: Occurrence, record: int | None) -> Finding:
    span = micros(finding.start), micros(finding.end)
    explanations = [
        explanation
        for explanation in setup.explanations(*span)
        if explanation.source in (None, *finding.all_sources)
        and explanation.device in (None, finding.device)
        and explanation.entry in (None, finding.entry)
        and explanation.kind in (None, finding.kind)
        and explanation.parameter
        in (None, finding.parameter, *(d.parameter for d in finding.deviations))
        and finding.overlaps(explanation.start, explanation.end or explanation.start)
    ]
    periods = [
        period
        for period in _periods_near(setup, finding, span)
        if _can_explain(period, finding) and finding.overlaps(period.start, period.end)
    ]
    causes = [explanation.cause for explanation in explanations]
    for period in periods:
        if period.kind not in (*UPSETS, *MONITOR_PERIODS):
            causes.append(period.description or "")
        else:
            detail = f": {period.description}" if period.description else ""
            causes.append(f"{period.kind} ({period.id}){detail}")
    accounts: list[Explanation | Period] = [*explanations, *periods]
    return Finding(
        **dict(finding),
        cause=_joined(causes),
        corrective_action=_joined(account.corrective_action for account in accounts),
        emitted_pounds={
            pollutant: mass.to("lb")
            for explanation in explanations
            if _is_mostly_of(explanation, finding)
            for pollutant, mass in explanation.emitted.items()
        },
        estimate_method=_joined(explanation.estimate_method for explanation in explanations),
        record=record,
    )


def _periods_near(setup: Setup, finding: Occurrence, span: tuple[int, int]) -> list[Period]:
    sources, devices = [*finding.all_sources], [finding.device]
    if isinstance(own := setup.standing(finding.entry or ""), Period):
        sources, devices = [*sources, own.source or ""], [*devices, own.device]
    tags = [finding.tag, *(deviation.tag for deviation in finding.deviations)]
    return setup.periods(sources=sources, devices=devices, tags=tags, near=span)


def _is_mostly_of(explanation: Explanation, finding: Occurrence) -> bool:
    """One that runs into a second operating day must not have its pounds reported twice."""
    middle = explanation.start + ((explanation.end or explanation.start) - explanation.start) / 2
    return not finding.operating_day or finding.overlaps(middle, middle)


def _can_explain(period: Period, finding: Occurrence) -> bool:
    if finding.kind == "monitor-downtime":
        return period.kind in MONITOR_PERIODS and period.tag == finding.tag
    if period.kind in MONITOR_PERIODS:
        return any(
            d.cause == "insufficient-data" and d.tag == period.tag for d in finding.deviations
        )
    if period.kind not in (*UPSETS, finding.kind):
        return period.subject == finding.entry
    return (
        period.source in finding.all_sources if period.source else period.device == finding.device
    )


def _joined(texts: Iterable[str | None]) -> str | None:
    return "\n".join(dict.fromkeys(text for text in texts if text)) or None
