"""The limits and averages of a question, as its rule's own accounts give them."""

from collections.abc import Iterator
from math import isnan

from ventledger_calculations._why._question import Question
from ventledger_contracts.performance_tests import Measured, PerformanceTest
from ventledger_contracts.plant import Period
from ventledger_contracts.results import Account, TestOutcome, Trend
from ventledger_contracts.why import ChainAverage, ChainAverages, ChainLimit
from ventledger_rules import averages_of, named_by, spans_of, tags_of_label
from ventledger_series import HOUR, Spans, View, micros, moment


def accounts_of(question: Question, start: int, end: int) -> list[Account]:
    end = min(end, micros(question.evaluation.now) + 1)
    scopes = question.scopes.values() if start < end else ()
    return [account for assessment in scopes for account in assessment.accounts(start, end)]


def trends_of(question: Question, accounts: list[Account]) -> list[Trend]:
    finding, setup = question.finding, question.evaluation.setup

    def bears(trend: Trend) -> bool:
        if finding and finding.tag and trend.tag:
            return trend.tag == finding.tag
        if trend.tag:
            return bool(set(tags_of_label(setup, trend.tag)) & set(question.tags))
        return trend.parameter == finding.parameter if finding else question.kind == "figure"

    return [trend for account in accounts for trend in account.trends if bears(trend)]


def limits_of(trends: list[Trend], start: int, end: int) -> list[ChainLimit]:
    limits = [
        ChainLimit(parameter=trend.parameter, tag=trend.tag, unit=trend.unit, **dict(limit))
        for trend in trends
        for limit in trend.limits
        if micros(limit.start) < end and micros(limit.end) > start
    ]
    return list(dict.fromkeys(limits))


def outcomes_of(question: Question, tests: list[PerformanceTest]) -> list[TestOutcome]:
    """Each test's averages and the boundaries that it sets, without the charts."""
    outcomes = []
    for test in tests:
        for account in accounts_of(question, micros(test.start), micros(test.end)):
            for outcome in (each for each in account.tests if each.test == test.id):
                averages = [a.model_copy(update={"points": None}) for a in outcome.averages]
                outcomes.append(outcome.model_copy(update={"averages": averages}))
    return outcomes


def rule_averages(question: Question, trend: Trend, start: int, end: int) -> ChainAverages:
    """Those that the rule holds against the limit, and that start in the span."""
    zone = question.evaluation.setup.plant.zone
    values = [
        ChainAverage(start=moment(first, zone), end=moment(last, zone), value=value)
        for first, last, value in averages_of(trend)
        if start <= first < end
    ]
    return ChainAverages(values=values, **dict(trend))


def views_of(question: Question) -> list[View]:
    views = (view for assessment in question.scopes.values() for view in assessment.views())
    return list({(v.name, v.tag): v for v in views if v.tag in question.tags}.values())


def counted_time(question: Question) -> dict[str, Spans]:
    """When each tag's valid readings count. A test's do even before the records start."""
    counted = dict.fromkeys(question.tags, Spans())
    for view in views_of(question):
        counted[view.tag] |= view.operating
    if isinstance(test := question.entry, Measured):
        periods = question.evaluation.setup.all(Period)
        down = (p for p in periods if p.kind == "not-operating" and named_by(p) & named_by(test))
        return dict.fromkeys(question.tags, ~spans_of(down))
    return counted


def hourly_averages(question: Question, start: int, end: int) -> Iterator[ChainAverages]:
    setup, readings = question.evaluation.setup, question.evaluation.readings
    hours = readings.clock.hours
    edges = hours[(hours > start - HOUR) & (hours < end + HOUR)]
    for view in views_of(question) if len(edges) > 1 else ():
        times = [moment(edge, setup.plant.zone) for edge in edges.tolist()]
        means = readings.summary(view).means(edges).tolist()
        values = [
            ChainAverage(start=first, end=last, value=float(f"{mean:.7g}"))
            for first, last, mean in zip(times, times[1:], means, strict=False)
            if not isnan(mean)
        ]
        parameter = setup.monitors[view.tag].parameter
        yield ChainAverages(
            parameter=parameter, tag=view.tag, unit=view.unit, averaged="hourly", values=values
        )
