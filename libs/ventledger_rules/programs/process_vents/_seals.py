"""The monthly inspection of a bypass valve's car-seal or lock."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from itertools import pairwise

from ventledger_contracts.process_vents import SEALS, SealInspection
from ventledger_contracts.results import Duty, Occurrence
from ventledger_contracts.times import ReportingPeriod, months_after
from ventledger_rules._duties import Gap, Planner
from ventledger_rules._monitoring import finding
from ventledger_rules._setup import spans_of
from ventledger_rules.programs.process_vents._timeline import Timeline
from ventledger_series import Spans, micros


@dataclass(frozen=True)
class Seals:
    timeline: Timeline
    now: int

    def findings(self) -> Iterator[Occurrence]:
        setup, source = self.timeline.setup, self.timeline.source
        for month, span in self._months():
            if span[1] <= self.now and not self._inspected_in(month):
                device = self.timeline.device_at(span[0])
                yield finding(
                    setup,
                    source,
                    span,
                    kind="missed-inspection",
                    device=device.id if device else None,
                    text=f"No inspection of the bypass valve's seal is recorded for {month}.",
                    citation=self._duty(span[0]),
                )

    def duties(self, planner: Planner) -> Iterator[Duty]:
        """This month's. One that was missed is a finding."""
        for month, span in self._months():
            if span[1] > self.now:
                done = min((each.date for each in self._inspected_in(month)), default=None)
                title = f"Inspect the bypass valve's seal in {month}"
                key = f"seal-inspection/{month}"
                yield planner.task(key, month.last, done, title=title, citation=self._duty(span[0]))

    def gaps(self) -> Iterator[Gap]:
        """An inspection shows that the seal was broken, but not when or for how long."""
        setup, source = self.timeline.setup, self.timeline.source
        devices = {device.id for device in self.timeline.devices}
        broken = spans_of(
            period
            for period in setup.periods(sources=[source.id], devices=devices)
            if period.kind == "seal-broken"
        )
        number = None
        for before, found in pairwise([None, *self._inspections]):
            assert found
            is_replaced = bool(number and found.seal_number not in (None, number))
            number = found.seal_number or number
            first = before.date if before else min(found.date, setup.plant.records_from)
            span = setup.start_of(first), setup.start_of(found.date + timedelta(days=1))
            if (is_replaced or not found.sealed) and not broken.within(*span):
                what = f"another seal, {number}" if found.sealed else "the valve unsealed"
                text = (
                    f"Inspection {found.id} found {what}. Record when the seal was broken, as a "
                    "`seal-broken` period, and any diversion."
                )
                key = f"seal-break-missing/{found.id}"
                yield Gap(key, text, self._citation, self._guarded.within(*span))

    def _duty(self, time: int) -> str:
        """The seal is the (ii) of each device's paragraph on its bypass."""
        terms, device = self.timeline.terms, self.timeline.device_at(time)
        paragraph = terms.monitors.get(device.kind, {}).get("bypass-flow") if device else None
        return f"40 CFR {paragraph}(ii)" if paragraph else self._citation

    @property
    def _citation(self) -> str:
        return f"40 CFR {self.timeline.terms.seal_inspections}"

    @cached_property
    def _guarded(self) -> Spans:
        """While the vent relies on a control device whose bypass has a seal."""
        timeline = self.timeline
        if timeline.source.guarded_by not in SEALS:
            return Spans()
        stages = (s for s in timeline.stages if s.choice.option in ("reduce-toc", "flare"))
        return timeline.subject() & Spans((stage.start, stage.end) for stage in stages)

    @cached_property
    def _inspections(self) -> list[SealInspection]:
        entries = self.timeline.setup.all(SealInspection)
        own = (each for each in entries if each.source == self.timeline.source.id)
        return sorted(own, key=lambda each: each.date)

    def _inspected_in(self, month: ReportingPeriod) -> list[SealInspection]:
        return [each for each in self._inspections if each.date in month]

    def _months(self) -> Iterator[tuple[ReportingPeriod, tuple[int, int]]]:
        """Those that have begun, in all of which it had a seal, and in which it operated."""
        if not self._guarded:
            return
        setup, operating = self.timeline.setup, self.timeline.operating()
        first = setup.plant.records_from.replace(day=1)
        while setup.start_of(first) <= self.now:
            month = ReportingPeriod.months_from(first, 1)
            start, end = map(micros, month.bounds(setup.plant.zone))
            if not Spans([(start, end)]) - self._guarded and operating.within(start, end):
                yield month, (start, end)
            first = months_after(first, 1)
