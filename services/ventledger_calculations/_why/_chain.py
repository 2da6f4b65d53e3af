"""Puts a chain together."""

from ventledger_calculations._history import Evaluation
from ventledger_calculations._why import _averages
from ventledger_calculations._why._question import Question, question_of, subjects_in
from ventledger_calculations._why._readings import Sourced
from ventledger_calculations._why._records import entries_about, record_of, revisions_of
from ventledger_contracts.api import Page
from ventledger_contracts.errors import NotFound
from ventledger_contracts.events import FindingRaised, FindingWithdrawn
from ventledger_contracts.ledger import Event, Query
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.results import Span, Trend, Withdrawal
from ventledger_contracts.times import ReportingPeriod, local
from ventledger_contracts.why import Chain, ChainReading, ChainRecord, ChainRule, WhyQuery
from ventledger_rules import SUBPARTS, explained, has_readings, require_kept
from ventledger_series import DAY, HOUR, micros, moment
from ventledger_service import require_records

_LONGEST = 7 * DAY
_MOST_RECORDS = 200


def chain_of(asked: Evaluation, name: str, query: WhyQuery) -> Chain:
    setup, zone = asked.setup, asked.setup.plant.zone
    require_records(asked.bus, setup, str(setup.plant.records_from))
    question, notes = question_of(asked, name), list[str]()
    start, end = shown = _shown(question, query.period, notes)
    if not all(has_readings(setup, tag, start, end) for tag in question.tags):
        if question.kind != "figure":
            require_kept(setup, setup.day_of(start))
        notes.append("The readings of that time were disposed of.")
        start, end = shown = start, start
    elif question.kind == "day":
        require_kept(setup, setup.day_of(start))
    # An average that starts in the span can end after it.
    accounts = _averages.accounts_of(question, start, end + DAY + HOUR) if start < end else []
    trends = _averages.trends_of(question, accounts)
    if question.kind == "day":
        start, end = shown = _operating_day(question, trends) or shown
    limits = _averages.limits_of(trends, start, end)
    named = {*question.about, *(f"test/{limit.test}" for limit in limits)}
    tests = [t for t in question.evaluation.setup.all(PerformanceTest) if t.subject in named]
    named |= {s for c in question.calculations for s in subjects_in(question.evaluation, c)}
    if question.kind == "day":
        named |= {f"source/{s}" for a in accounts for s in filter(None, (a.source, *a.sources))}
    averages = list(_averages.hourly_averages(question, start, end))
    averages += [
        _averages.rule_averages(question, trend, start, end)
        for trend in trends
        if trend.averaged != "hourly"
    ]
    sourced = Sourced(asked, question.tags if start < end else [], start, end)
    readings = sourced.page(query, _averages.counted_time(question))
    history = list(revisions_of(asked, f"finding/{name}")) if question.finding else []
    events = [*history, *_causes(asked, history)]
    for subject in entries_about(setup, named, question.tags, question.span and shown):
        events += revisions_of(asked, subject)
    for test in tests if question.kind != "figure" else ():
        during = Sourced(asked, question.tags, micros(test.start), micros(test.end))
        events += list(during.events.values())[-_MOST_RECORDS:]
        if len(during):
            notes.append(f"`why {test.subject}` lists the readings during that test.")
    is_raised = history and history[-1].type == FindingRaised.event_type
    rules = {scope.partition("/")[0] for scope in question.scopes}
    versions = {rule: SUBPARTS[rule].version for rule in sorted(rules)}
    if question.kind == "withdrawn-finding":
        raised = [e.read(FindingRaised) for e in history if e.type == FindingRaised.event_type][-1]
        versions = {raised.finding.rule: raised.rule_version}
    return Chain(
        id=name,
        kind=question.kind,
        as_of=setup.position,
        evaluated_as_of=question.evaluation.setup.position,
        rules=[ChainRule(rule=rule, version=version) for rule, version in versions.items()],
        finding=question.finding
        and explained(setup, question.finding, history[-1].position if is_raised else None),
        withdrawals=_withdrawals(asked, history),
        entry=question.entry and question.entry.model_dump(mode="json", exclude_none=True),
        calculations=question.calculations,
        limits=limits,
        tests=_averages.outcomes_of(question, tests),
        shown=Span(start=moment(start, zone), end=moment(end, zone)) if start < end else None,
        averages=[each for n, each in enumerate(averages) if each not in averages[:n]],
        readings=readings,
        records=_records(asked, events, sourced, readings),
        notes=notes,
    )


def _shown(question: Question, period: str | None, notes: list[str]) -> tuple[int, int]:
    if question.span is None:
        return 0, 0
    setup, (start, end) = question.evaluation.setup, question.span
    if period:
        first, last = map(micros, ReportingPeriod.parse(period).bounds(setup.plant.zone))
        if first >= end or last <= start:
            day = setup.day_of(start)
            raise NotFound(f"it has no time in {period}, and starts on {day}; give another period")
        start, end = max(start, first), min(end, last)
    if question.tags and end - start > _LONGEST:
        end = start + _LONGEST
        notes.append(f"Seven days are shown; for more, give a period from {setup.day_of(end)} on.")
    return start, min(end, max(micros(question.evaluation.now), start) + DAY)


def _operating_day(question: Question, trends: list[Trend]) -> tuple[int, int] | None:
    """Where a rule has a daily average, the day is the one that it covers."""
    for trend in (each for each in trends if each.averaged == "daily"):
        for day in _averages.rule_averages(question, trend, *question.span or (0, 0)).values:
            return micros(day.start), micros(day.end)
    return None


def _withdrawals(asked: Evaluation, history: list[Event]) -> list[Withdrawal]:
    return [
        Withdrawal(
            time=local(event.recorded_at, asked.setup.plant.zone),
            record=event.position,
            **dict(event.read(FindingWithdrawn)),
        )
        for event in history
        if event.type == FindingWithdrawn.event_type
    ]


def _causes(asked: Evaluation, history: list[Event]) -> list[Event]:
    """The records that led to each withdrawal."""
    withdrawn = (e.read(FindingWithdrawn) for e in history if e.type == FindingWithdrawn.event_type)
    positions = [position for each in withdrawn for position in each.because][:_MOST_RECORDS]
    queries = (Query(after=position - 1, upto=position) for position in positions)
    return [event for query in queries for event in asked.bus.read(asked.setup.plant_id, query)]


def _records(
    asked: Evaluation, events: list[Event], sourced: Sourced, page: Page[ChainReading]
) -> list[ChainRecord]:
    """Those events, and the ones that hold the readings of this page."""
    versions = [version for reading in page.items for version in (reading, *reading.replaced)]
    by_position = {e.position: e for e in (*events, *(sourced.events[v.record] for v in versions))}
    correcting = {
        version.record for reading in page.items for version in [*reading.replaced, reading][1:]
    }
    return [
        record_of(event, asked.setup.plant.zone, corrects=position in correcting)
        for position, event in sorted(by_position.items())
    ]
