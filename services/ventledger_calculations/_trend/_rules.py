"""What the rules make of a monitor: its limits, its averages, and the time that they leave out."""

from collections.abc import Iterator
from datetime import timedelta
from itertools import groupby, pairwise

from ventledger_calculations._readings import StoredReadings
from ventledger_contracts.plant import MONITOR_PERIODS, UPSETS, Period
from ventledger_contracts.results import Account, Trend
from ventledger_contracts.trends import ListedMonitor, TrendAverage, TrendLimit, TrendPeriod
from ventledger_rules import Setup, scopes_of, spans_of, tags_of_label, view_of
from ventledger_series import DAY, HOUR, SECOND, Spans, View, micros, moment

_KINDS = ("not-operating", *UPSETS, *MONITOR_PERIODS)
# Over longer spans, accounts give only the range of several averages.
_LONGEST_AVERAGED = {"three-hour": 7 * DAY + HOUR, "daily": 190 * DAY}
_OF_CYCLES = {"regeneration-steam": "steam-flow", "bed-temperature": "bed-temperature"}


def is_of_cycles(monitor: ListedMonitor, device: str | None, parameter: str | None) -> bool:
    """Whether the monitor gives this result of a device's regenerations."""
    return device == monitor.device and _OF_CYCLES.get(parameter or "") == monitor.parameter


class Rules:
    def __init__(
        self, setup: Setup, readings: StoredReadings, monitor: ListedMonitor, start: int, end: int
    ) -> None:
        self._setup, self._monitor, self._start, self._end = setup, monitor, start, end
        self._until, self._zone = min(end, readings.clock.now), setup.plant.zone
        self.views: dict[str, View] = {}
        self._accounts: list[tuple[str, Account]] = []
        for _, scope in scopes_of(setup):
            # The emissions average reads its points' monitors, but sets them no limit.
            if monitor.tag not in scope.tags or scope.name == "hon/average":
                continue
            rule, assessment = scope.name.partition("/")[0], scope.assess(readings)
            self.views.update((rule, v) for v in assessment.views() if v.tag == monitor.tag)
            self._accounts += ((rule, each) for each in assessment.accounts(*self._around(rule)))

    @property
    def view(self) -> View:
        """Every view's summaries have the same outline, so a rule's serve where there are any."""
        own = view_of("trend", self._setup, self._setup.monitors[self._monitor.tag], ~Spans())
        return next(iter(self.views.values()), own)

    def limits(self) -> list[TrendLimit]:
        limits = [
            TrendLimit(
                start=moment(start, self._zone),
                end=moment(end, self._zone),
                rule=rule,
                source=account.source,
                parameter=trend.parameter,
                of=trend.tag,
                averaged=trend.averaged,
                low=limit.low,
                high=limit.high,
                unit=trend.unit,
                is_derived=not self._is_own(trend),
                test=limit.test,
                citation=trend.citation,
            )
            for rule, account, trend in self._trends()
            for limit in trend.limits
            for start, end in self._in_view(micros(limit.start), micros(limit.end))
        ]
        return sorted(limits, key=lambda limit: (limit.is_derived, limit.start))

    def averages(self, gaps: Spans) -> dict[str, list[TrendAverage]]:
        """Cut at gaps, so that no line is drawn across one."""
        with_data = self._in_view(self._start, self._end) - gaps
        found: dict[str, set[tuple[int, int, float]]] = {}
        for _, _, trend in self._trends():
            is_short = self._end - self._start <= _LONGEST_AVERAGED.get(trend.averaged, 0)
            if not (is_short and self._is_own(trend) and (points := trend.points)):
                continue
            origin = micros(points.origin)
            for first, last, value in zip(points.starts, points.ends, points.lows, strict=True):
                span = origin + round(first * SECOND), origin + round(last * SECOND)
                for start, end in with_data.within(*span):
                    found.setdefault(trend.averaged, set()).add((start, end, value))
        return {
            averaged: [
                TrendAverage(start=moment(a, self._zone), end=moment(b, self._zone), value=value)
                for a, b, value in sorted(averages)
            ]
            for averaged, averages in found.items()
        }

    def periods(self) -> list[TrendPeriod]:
        setup, start, until = self._setup, self._start, self._until
        left_out = {
            rule: (~view.operating | view.out_of_service).within(start, until)
            for rule, view in self.views.items()
        }
        recorded = [period for period in setup.all(Period) if self._bears(period)]
        periods = [
            TrendPeriod(
                start=moment(first, self._zone),
                end=moment(last, self._zone),
                kind=period.kind,
                id=period.id,
                of=period.tag or period.device or period.source,
                record=setup.record_of(period.subject),
                description=period.description,
                excluded_by=rules,
            )
            for period in recorded
            for first, last, rules in _pieces(spans_of([period]).within(start, until), left_out)
        ]
        rest = (~spans_of(recorded)).within(start, until)
        earlier = "disposed" if setup.disposal else "before-records"
        others = {earlier: rest - setup.recorded, "not-in-use": rest & setup.recorded}
        periods += (
            TrendPeriod(
                start=moment(first, self._zone),
                end=moment(last, self._zone),
                kind=kind,
                excluded_by=rules,
            )
            for kind, spans in others.items()
            for first, last, rules in _pieces(spans, left_out)
            if rules
        )
        return sorted(periods, key=lambda period: period.start)

    def _around(self, rule: str) -> tuple[int, int]:
        """Wide enough to hold whole each average that is partly in view."""
        setup = self._setup
        if rule != "hon":
            return self._start - 4 * HOUR, self._end + 4 * HOUR
        first, last = setup.day_of(self._start), setup.day_of(self._end - 1)
        return setup.start_of(first - timedelta(days=1)), setup.start_of(last + timedelta(days=2))

    def _in_view(self, start: int, end: int) -> Spans:
        return Spans([(max(start, self._start), min(end, self._end))])

    def _trends(self) -> Iterator[tuple[str, Account, Trend]]:
        for rule, account in self._accounts:
            for trend in account.trends:
                tags = tags_of_label(self._setup, trend.tag) if trend.tag else ()
                is_cycle = not tags and is_of_cycles(self._monitor, trend.device, trend.parameter)
                if is_cycle or self._monitor.tag in tags:
                    yield rule, account, trend

    def _is_own(self, trend: Trend) -> bool:
        own = self._monitor
        return (trend.tag, trend.parameter, trend.unit) == (own.tag, own.parameter, own.unit)

    def _bears(self, period: Period) -> bool:
        if period.kind not in _KINDS or period.tag:
            return period.tag == self._monitor.tag
        accounts = [account for _, account in self._accounts]
        if period.device:
            return period.device in (self._monitor.device, *(each.device for each in accounts))
        sources = (source for each in accounts for source in (each.source, *each.sources))
        return period.source in (self._monitor.source, *sources)


def _pieces(spans: Spans, left_out: dict[str, Spans]) -> Iterator[tuple[int, int, list[str]]]:
    """Cut wherever the rules that leave the time out change."""

    def rules(piece: tuple[int, int]) -> list[str]:
        return [rule for rule, each in left_out.items() if each.within(*piece)]

    for span in spans:
        cuts = {edge for each in left_out.values() for part in each.within(*span) for edge in part}
        for alike, run in groupby(pairwise(sorted({*span, *cuts})), rules):
            pieces = list(run)
            yield pieces[0][0], pieces[-1][1], alike
