"""One source's devices and monitors, and what any account of a period says of them."""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from ventledger_contracts.monitors import Monitor
from ventledger_contracts.results import Account, Standing
from ventledger_rules._duties import Gap, open_items
from ventledger_rules._monitoring import view_of
from ventledger_rules._setup import spans_of
from ventledger_rules._subpart import Readings
from ventledger_rules.monitored._device_use import DeviceUse, TestsOf
from ventledger_rules.monitored._interruptions import Watch
from ventledger_rules.monitored._timeline import AnyTimeline
from ventledger_series import View, moment


class MonitoredSource:
    def __init__(self, timeline: AnyTimeline, readings: Readings, tests_of: TestsOf) -> None:
        self._timeline, self._readings = timeline, readings
        self.uses = [DeviceUse(timeline, device, readings, tests_of) for device in timeline.devices]

    def views(self) -> list[View]:
        monitors_of = self._timeline.monitors_of
        return [
            *(use.view(monitor) for use in self.uses for monitor in monitors_of(use.device)),
            *map(self._own_view, monitors_of(self._timeline.source)),
        ]

    @cached_property
    def watches(self) -> list[Watch]:
        timeline, readings = self._timeline, self._readings
        watches = [
            Watch(timeline, monitor, use.device, use.summary(monitor), readings.clock)
            for use in self.uses
            for monitor in timeline.monitors_of(use.device)
        ]
        for monitor in timeline.monitors_of(timeline.source):
            summary = readings.summary(self._own_view(monitor))
            watches.append(Watch(timeline, monitor, None, summary, readings.clock))
        return watches

    def until(self, end: int) -> int:
        """The future has no operating time, gaps or downtime."""
        return min(end, int(self._readings.clock.quarters[-1]))

    def account(self, start: int, end: int, gaps: Iterable[Gap], **facts: Any) -> Account:
        timeline, setup, until = self._timeline, self._timeline.setup, self.until(end)
        return Account(
            source=timeline.source.id,
            standings=[
                Standing(
                    start=moment(max(stage.start, start), setup.plant.zone),
                    end=moment(min(stage.end, end), setup.plant.zone),
                    status=stage.status,
                    option=stage.choice.option,
                    device=stage.choice.device,
                    reason=stage.reason,
                    citation=stage.citation,
                )
                for stage in timeline.stages
                if stage.start < end and stage.end > start
            ],
            operating_hours=timeline.operating().within(start, until).hours,
            not_operating=setup.described(spans_of(timeline.shutdowns).within(start, end)),
            availability=[
                watch.availability(start, until)
                for watch in self.watches
                if watch.operating.within(start, until)
            ],
            open_items=open_items(setup, gaps, start, until),
            **facts,
        )

    def _own_view(self, monitor: Monitor) -> View:
        timeline = self._timeline
        return view_of(timeline.source.rule, timeline.setup, monitor, timeline.operating())
