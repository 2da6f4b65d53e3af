"""A device as the HON's points use it: when it operates, and for whom."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ventledger_contracts.hon.inspections import InspectedEquipment
from ventledger_contracts.monitors import STATE_PARAMETERS, Monitor
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Occurrence
from ventledger_rules._monitoring import shared_finding, view_of
from ventledger_rules._setup import Setup, spans_of
from ventledger_rules.hon._dates import RULE
from ventledger_rules.hon._point import KEEPING_A_TRE, Point, Stage, points_of
from ventledger_rules.hon._train import train
from ventledger_series import FOREVER, Spans, View


class Service(NamedTuple):
    """One point's reliance on a device during one of its stages."""

    point: Point
    stage: Stage
    spans: Spans

    @property
    def is_group_1(self) -> bool:
        return self.stage.monitoring == "group-1"


def uses_of(setup: Setup) -> dict[str, "DeviceUse"]:
    services: dict[str, list[Service]] = defaultdict(list)
    for point in setup.derived(points_of).values():
        for stage in point.stages:
            for device, spans in _relied_on(point, stage):
                is_recovery = device.kind in KEEPING_A_TRE
                if stage.monitoring == "group-1" or (stage.monitoring and is_recovery):
                    services[device.id].append(Service(point, stage, spans))
    return {d.id: DeviceUse(setup, d, services[d.id]) for d in setup.all(Device) if services[d.id]}


def installed(setup: Setup, item: InspectedEquipment) -> Spans:
    start = setup.start_of(item.installed) if item.installed else -FOREVER
    return Spans([(start, setup.start_of(item.removed) if item.removed else FOREVER)])


def _relied_on(point: Point, stage: Stage) -> list[tuple[Device, Spans]]:
    """Its own devices, and those to which the units that hold its stream are vented."""
    setup, whole = point.setup, Spans([(stage.start, stage.end)])
    return [(device, whole) for device in point.devices(stage)] + [
        (device, whole & installed(setup, item))
        for item in setup.all(InspectedEquipment)
        if point.id in item.sources
        for device in train(setup, [item.device])
    ]


@dataclass(frozen=True)
class DeviceUse:
    setup: Setup
    device: Device
    services: list[Service]
    counts_upsets: bool = False
    """As the rules will from 2027."""

    @cached_property
    def sources(self) -> list[str]:
        return sorted({service.point.id for service in self.services})

    @cached_property
    def point_kinds(self) -> set[str]:
        return {service.point.entry.kind for service in self.services}

    @cached_property
    def in_use(self) -> Spans:
        return Spans(span for service in self.services for span in service.spans)

    @cached_property
    def running(self) -> Spans:
        """A shared device operates when any of its points does."""
        return Spans(span for s in self.services for span in s.spans & s.point.operating)

    @cached_property
    def upsets(self) -> Spans:
        points = {service.point for service in self.services}
        return spans_of(period for point in points for period in point.upsets([self.device.id]))

    @cached_property
    def counted(self) -> Spans:
        """The time whose readings enter its averages and its tests of data."""
        return self._counted(self.services)

    @cached_property
    def counted_for_group_1(self) -> Spans:
        return self._counted([service for service in self.services if service.is_group_1])

    def view(self, monitor: Monitor) -> View:
        # No upset excuses a diversion or an absent pilot.
        spans = self.running if monitor.parameter in STATE_PARAMETERS else self.counted
        return view_of(f"{RULE}-2027" if self.counts_upsets else RULE, self.setup, monitor, spans)

    def sources_during(self, start: int, end: int) -> list[str]:
        named = {s.point.id for s in self.services if s.spans.within(start, max(end, start + 1))}
        return sorted(named) or self.sources

    def finding(self, span: tuple[int, int], **facts: Any) -> Occurrence:
        device, sources = self.device.id, self.sources_during(*span)
        owner = f"device/{device}"
        return shared_finding(self.setup, RULE, owner, sources, span, device=device, **facts)

    def _counted(self, services: list[Service]) -> Spans:
        counted = Spans()
        for point, _, spans in services:
            if point.entry.continuous_records:
                left_out = Spans() if self.counts_upsets else point.left_out([self.device.id])
                counted |= (spans & point.operating) - left_out
        return counted
