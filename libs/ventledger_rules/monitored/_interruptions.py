"""Diversion, no flow, stopped devices, absent pilots and monitor downtime."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.plant import Device, Period
from ventledger_contracts.results import Availability, Occurrence
from ventledger_rules._duties import Gap
from ventledger_rules._monitoring import availability, downtime, finding
from ventledger_rules._setup import spans_of
from ventledger_rules.monitored._timeline import AnyTimeline
from ventledger_series import Clock, Spans, Summary

# For each kind of finding: the parameter that shows it, and whether that is then "on".
_SHOWN_BY = {
    "no-flow": ("vent-flow", False),
    "diversion": ("bypass-flow", True),
    "pilot-absent": ("pilot-flame", False),
    "device-not-operating": ("operating-status", False),
}
_BY_PERIODS_ALONE = ("", False)


@dataclass(frozen=True)
class Watch:
    """A monitor, while one source relies on it. `device` is None for the source's own."""

    timeline: AnyTimeline
    monitor: Monitor
    device: Device | None
    summary: Summary
    clock: Clock

    @cached_property
    def operating(self) -> Spans:
        return self.timeline.operating(self.device)

    @cached_property
    def downtime(self) -> Spans:
        # A flow indicator records once an hour; a continuous recorder every 15 minutes.
        hourly = self.monitor.parameter == "vent-flow"
        edges = self.clock.hours if hourly else self.clock.quarters
        return downtime(self.summary, edges, self.operating)

    def availability(self, start: int, end: int) -> Availability:
        operating = self.operating.within(start, end)
        return availability(self.monitor, self.summary, operating, self.downtime)


def downtime_findings(
    watch: Watch, monitoring_citation: Callable[[Device | None, str], str]
) -> Iterator[Occurrence]:
    timeline, monitor = watch.timeline, watch.monitor
    for span in watch.downtime:
        device = watch.device or timeline.device_at(span[0])
        yield finding(
            timeline.setup,
            timeline.source,
            span,
            kind="monitor-downtime",
            device=device.id if device else None,
            parameter=monitor.parameter,
            tag=monitor.tag,
            citation=f"{monitoring_citation(device, monitor.parameter)}, 60.7(b)",
        )


def interruptions(
    timeline: AnyTimeline,
    watches: list[Watch],
    counted: Callable[[str, Device | None], Spans],
    citation: Callable[[str, Device | None], str],
    kinds: Iterable[str] = tuple(_SHOWN_BY),
) -> Iterator[Occurrence]:
    """From monitors, and from recorded periods as far as no monitor shows the same.

    For a kind of finding on a device, the rule gives the time that is `counted`, and a `citation`.
    """

    def findings(kind: str, spans: Spans, **origin: str) -> Iterator[Occurrence]:
        for span in spans:
            device = timeline.device_at(span[0])
            yield finding(
                timeline.setup,
                timeline.source,
                span,
                kind=kind,
                device=device.id if device else None,
                citation=citation(kind, device),
                **origin,
            )

    devices = [device.id for device in timeline.devices]
    recorded = timeline.setup.periods(sources=[timeline.source.id], devices=devices)
    for kind in kinds:
        (parameter, on), shown = _SHOWN_BY.get(kind, _BY_PERIODS_ALONE), Spans()
        for watch in watches:
            if watch.monitor.parameter == parameter:
                spans = watch.summary.spans(on=on) & counted(kind, watch.device)
                if kind == "pilot-absent":
                    spans -= shown | _lit(watches, besides=watch)
                shown |= spans
                yield from findings(kind, spans, parameter=parameter, tag=watch.monitor.tag)
        for period in recorded:
            if _kind_of(period) != kind:
                continue
            device = timeline.setup.get(Device, period.device)
            spans = (spans_of([period]) & counted(kind, device)) - shown
            shown |= spans
            yield from findings(kind, spans, entry=period.subject)


def flow_while_not_operating(
    timeline: AnyTimeline, watches: list[Watch], citation: str
) -> Iterator[Gap]:
    """A declared shutdown removes readings from every average, so it had better be true."""
    for watch in watches:
        if watch.monitor.parameter not in ("vent-flow", "bypass-flow"):
            continue
        for period in timeline.shutdowns:
            spans = spans_of([period]) & timeline.subject(watch.device)
            if count := sum(watch.summary.tally(*span).stray for span in spans):
                is_held = watch.monitor.store_on_change
                where = "a value that it holds" if is_held else f"{count:,} of its readings"
                text = (
                    f"{watch.monitor.tag} shows vent flow in {where} during "
                    f"not-operating period {period.id}; correct the period or the monitor."
                )
                key = f"flow-while-not-operating/{period.id}/{watch.monitor.tag}"
                yield Gap(key, text, citation, spans)


def _lit(watches: list[Watch], besides: Watch) -> Spans:
    """When another sensor on the same flare, and one that is working, sees a flame."""
    lit = Spans()
    for watch in watches:
        is_other = watch is not besides and watch.device == besides.device
        if is_other and watch.monitor.parameter == "pilot-flame":
            lit |= watch.summary.spans(on=True) - watch.downtime
    return lit


def _kind_of(period: Period) -> str:
    stopped_device = period.kind == "not-operating" and period.device
    return "device-not-operating" if stopped_device else period.kind
