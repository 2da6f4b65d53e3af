"""An emission point over time: its group, its control, and when it operates."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple

from ventledger_contracts.hon.average import AverageMember
from ventledger_contracts.hon.groups import Group
from ventledger_contracts.hon.points import (
    Control,
    ControlChange,
    EmissionPoint,
    GroupDetermination,
)
from ventledger_contracts.hon.results import HonCalculation
from ventledger_contracts.monitors import Monitor
from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.plant import UPSETS, Device, Period, Source
from ventledger_rules._printing import figure_against
from ventledger_rules._setup import Setup, spans_of
from ventledger_rules.hon._calculated import calculated
from ventledger_rules.hon._dates import amendments_from, ethylene_oxide_from, settings_of
from ventledger_rules.hon._train import train
from ventledger_series import FOREVER, Spans, micros

RECOVERY_DEVICES = ("absorber", "condenser", "carbon-adsorber")
KEEPING_A_TRE = (*RECOVERY_DEVICES, "other")
"""Those of table 4, and any whose monitoring is approved in their place."""
Monitoring = Literal["group-1", "table-4"]


class Determined(NamedTuple):
    entry: GroupDetermination
    calculation: HonCalculation
    change: ProcessChange | None
    effective: int


@dataclass(frozen=True)
class Stage:
    """A time in which nothing about a point's standing changes."""

    start: int
    end: int
    group: Group | None
    reason: str
    determined: Determined | None
    control: Control
    is_averaged: bool
    must_control: bool
    """Group 1, or not shown to be Group 2, and past any day that its schedule allows."""
    keeps_tre: bool
    """Group 2 by a TRE index of at most 4.0, 63.113(d)."""

    @property
    def monitoring(self) -> Monitoring | None:
        if self.must_control or self.is_averaged:
            return "group-1"
        return "table-4" if self.keeps_tre else None


def points_of(setup: Setup) -> dict[str, "Point"]:
    return {entry.id: Point(setup, entry) for entry in setup.all(EmissionPoint)}


class Point:
    def __init__(self, setup: Setup, entry: EmissionPoint) -> None:
        self.setup, self.entry, self.id = setup, entry, entry.id
        self.amended = setup.start_of(amendments_from(entry))
        changes = (change for change in setup.all(ProcessChange) if change.source == self.id)
        self.process_changes = sorted(changes, key=lambda change: change.time)
        controls = (change for change in setup.all(ControlChange) if change.source == self.id)
        self.control_changes = sorted(controls, key=lambda change: change.effective)
        self.periods = setup.periods(sources=[self.id])

    @cached_property
    def monitors(self) -> list[Monitor]:
        """Its own, under whichever rule they were declared."""
        return [
            m for source in self.setup.all(Source) if source.id == self.id for m in source.monitors
        ]

    @cached_property
    def determinations(self) -> list[Determined]:
        """Each applies from the change that called for it, or else from its own day.

        The first applies from the beginning, unless it contradicts the stated group.
        """
        setup, found, reflected = self.setup, list[Determined](), -FOREVER
        entries = [entry for entry in setup.all(GroupDetermination) if entry.source == self.id]
        for entry in sorted(entries, key=lambda entry: entry.date):
            if (calculation := calculated(setup, entry)) is None:
                continue
            made = [c for c in self.process_changes if setup.day_of(micros(c.time)) <= entry.date]
            waiting = [change for change in made if micros(change.time) > reflected]
            change = setup.get(ProcessChange, entry.change) or next(reversed(waiting), None)
            effective = micros(change.time) if change else setup.start_of(entry.date)
            groups = [self._group(calculation, time)[0] for time in (-FOREVER, effective)]
            if not found and not change and self.entry.group in (None, *groups):
                effective = -FOREVER
            reflected = max(reflected, effective)
            found.append(Determined(entry, calculation, change, effective))
        return sorted(found, key=lambda determined: determined.effective)

    @cached_property
    def members(self) -> list[tuple[AverageMember, Spans]]:
        """Its entries in the emissions average, each until it ends or the next one starts."""
        settings = settings_of(self.setup).averaging
        begins = self.setup.start_of(settings.starts) if settings else FOREVER
        entries = [entry for entry in self.setup.all(AverageMember) if entry.source == self.id]
        entries.sort(key=lambda entry: micros(entry.start) if entry.start else -FOREVER)
        starts = [max(micros(entry.start), begins) if entry.start else begins for entry in entries]
        return [
            (entry, Spans([(start, min(micros(entry.end), following))]))
            for entry, (start, following) in zip(entries, pairwise([*starts, FOREVER]), strict=True)
        ]

    @cached_property
    def averaged(self) -> Spans:
        return Spans(span for _, spans in self.members for span in spans)

    @cached_property
    def stages(self) -> list[Stage]:
        """From startup or the compliance date on, without a break."""
        setup, entry = self.setup, self.entry
        firsts = (entry.startup, settings_of(setup).compliance_date)
        first = max((setup.start_of(day) for day in firsts if day), default=-FOREVER)
        days = [
            ethylene_oxide_from(entry),
            *(change.effective for change in self.control_changes),
            *(item.entry.comply_by for item in self.determinations if item.entry.comply_by),
        ]
        edges = {
            *(first, self.amended, FOREVER),
            *map(setup.start_of, days),
            *(item.effective for item in self.determinations),
            *(edge for span in self.averaged for edge in span),
        }
        stages: list[Stage] = []
        for start, end in pairwise(sorted(edge for edge in edges if edge >= first)):
            stage = self._stage(start, end, bool(stages) and stages[-1].must_control)
            if stages and replace(stages[-1], start=start, end=end) == stage:
                stage = replace(stages.pop(), end=end)
            stages.append(stage)
        return stages

    def at(self, time: int) -> Stage:
        """Before startup, the first stage."""
        return next(stage for stage in self.stages if time < stage.end)

    def devices(self, stage: Stage) -> list[Device]:
        """Those that its stream passes through, in order."""
        return train(self.setup, [*stage.control.treatment, stage.control.device])

    def is_halogenated(self, stage: Stage) -> bool:
        vent = stage.determined.calculation.vent if stage.determined else None
        return vent.halogenated if vent else bool(self.entry.halogenated)

    @cached_property
    def operating(self) -> Spans:
        spans = self.setup.recorded.within(self.stages[0].start, FOREVER)
        if self.entry.loading_recorded:
            spans &= self.during("loading")
        return spans - self.during("not-operating")

    def during(self, *kinds: str) -> Spans:
        return spans_of(period for period in self.periods if period.kind in kinds)

    def upsets(self, devices: list[str]) -> list[Period]:
        """Its own and these devices'."""
        theirs = self.setup.periods(devices=devices)
        return [period for period in (*self.periods, *theirs) if period.kind in UPSETS]

    def left_out(self, devices: list[str]) -> Spans:
        """63.152(c)(2)(ii)(C)(1) and (f)(7), until the amendments end them."""
        upsets = self.upsets(devices)
        counted = spans_of(period for period in upsets if not period.operated_as_required)
        return (spans_of(upsets) - counted).within(-FOREVER, self.amended)

    def _stage(self, start: int, end: int, had_to_control: bool) -> Stage:
        setup, entry = self.setup, self.entry
        control: Control = entry
        for change in self.control_changes:
            if setup.start_of(change.effective) <= start:
                control = change
        determined = next((d for d in reversed(self.determinations) if d.effective <= start), None)
        group: Group | None = entry.group
        reason = "As stated by the plant" if group else "Not determined; treated as Group 1"
        if entry.designated:
            group, reason = 1, "Designated as Group 1"
        elif determined:
            group, reason = self._group(determined.calculation, start)
        comply_by = determined.entry.comply_by if determined else None
        # A schedule gives time to a point that becomes Group 1, never to one that already is.
        is_early = comply_by and start < setup.start_of(comply_by) and not had_to_control
        keeps_tre = entry.kind == "process-vent" and start < self.amended
        if keeps_tre and determined and (vent := determined.calculation.vent):
            keeps_tre = vent.monitored or group == 1
        must_control = group != 2 and not is_early
        return Stage(
            *(start, end, group, reason, determined, control),
            is_averaged=bool(self.averaged.within(start, start + 1)),
            must_control=must_control,
            keeps_tre=keeps_tre and not must_control,
        )

    def _group(self, calculation: HonCalculation, time: int) -> tuple[Group, str]:
        """63.101 and 63.132(c) and (d), as they stand at a time."""
        if vent := calculation.vent:
            if time >= self.amended:
                rate = figure_against(vent.hap_lb_per_hr, 1)
                return vent.group_from_2027, f"{rate} lb/hr of organic HAP, against 1.0"
            tre = "none" if vent.tre is None else figure_against(vent.tre, 1, 4)
            is_cut_off = vent.group == 2 and vent.tre is not None and vent.tre <= 1
            cut_off = ", but under 0.005 scm/min or 50 ppmv" * is_cut_off
            return vent.group, f"TRE index {tre}{cut_off}"
        if water := calculation.wastewater:
            since = self.setup.start_of(ethylene_oxide_from(self.entry))
            if water.group == 2 and water.in_ethylene_oxide_service and time >= since:
                return 1, "1 ppmw or more of ethylene oxide"
            ppmw = figure_against(water.table_9_ppmw, 1000, 10_000)
            flow = figure_against(water.flow_l_per_min, 0.02, 10)
            table_8 = "; Group 1 for table 8" * water.group_1_for_table_8
            return water.group, f"{ppmw} ppmw of table 9 compounds at {flow} L/min{table_8}"
        assert calculation.point
        volume = figure_against(calculation.point.volume_m3, 38, 75, 151, 650)
        pressure = figure_against(calculation.point.vapor_pressure_kpa, 0.7, 5.2, 10.3, 13.1)
        return calculation.point.group, f"{volume} m³ at {pressure} kPa"
