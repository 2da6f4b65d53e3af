"""What is due and when: 60.7(a), 60.8, 60.614(g) and 60.615(a), (b) and (j)."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

from ventledger_contracts.nsps_iii import Election
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Duty
from ventledger_contracts.times import months_after
from ventledger_rules._duties import Planner, advised, arising
from ventledger_rules._limits import above
from ventledger_rules._subpart import Readings
from ventledger_rules.general import duties_of_test, initial_test_due, part_60_reports, periods_from
from ventledger_rules.programs.process_vents._applicability import Work
from ventledger_rules.programs.process_vents._equipment import is_large_boiler
from ventledger_rules.programs.process_vents._tests import Tested
from ventledger_rules.programs.process_vents._timeline import OPTIONS, Stage, Timeline
from ventledger_rules.programs.process_vents.tre._history import Determined
from ventledger_rules.programs.process_vents.tre._working import (
    CONTROL_LIMIT,
    EXEMPTION_LIMIT,
    printed_tre,
)
from ventledger_series import DAY, FOREVER, micros

_AFFECTED = ("subject", "exempt", "part-65")


def _days(count: int) -> timedelta:
    return timedelta(days=count)


@dataclass(frozen=True)
class Deadlines:
    timeline: Timeline
    tests: list[Tested]
    planner: Planner
    readings: Readings

    def all(self) -> Iterator[Duty]:
        yield from self._work_notices()
        for work in self.timeline.works:
            yield from arising(self.timeline.source.subject, self._startup(work))
        for election in self.timeline.elections:
            yield from arising(election.subject, self._election(election))
        yield from self._recalculations()
        title, subject = "Subpart III semiannual report", self.timeline.subject()
        yield from part_60_reports(self.planner, subject, "iii-semiannual", title, "60.615(j)")

    def _work_notices(self) -> Iterator[Duty]:
        for work in self.timeline.works:
            if work.commenced is None or self.timeline.at(work.effective).status == "not-affected":
                continue
            if work.kind != "construction":
                paragraph = "60.7(a)(4)" if work.kind == "modification" else "60.15(d)"
                yield self.planner.filing(
                    f"{work.kind}-notice/{work.entry}",
                    work.commenced - _days(60),
                    title=f"Notice of the proposed {work.kind} ({work.entry})",
                    citation=f"40 CFR {paragraph}",
                )
            if work.kind != "modification":
                yield self.planner.filing(
                    f"commencement-notice/{work.entry}",
                    work.commenced + _days(30),
                    title=f"Notice that {work.kind} has commenced",
                    citation="40 CFR 60.7(a)(1)",
                )

    def _startup(self, work: Work) -> Iterator[Duty]:
        """A modified or rebuilt facility starts up again."""
        source, stage = self.timeline.source, self.timeline.at(work.effective)
        if stage.status not in _AFFECTED:
            return
        startup = self.timeline.setup.day_of(work.effective)
        which = "" if work.kind == "construction" else f"/{work.entry}"
        notice = partial(self.planner.filing, f"startup-notice{which}", startup + _days(15))
        if stage.status == "exempt":
            yield notice(title="Notice of initial startup", citation="40 CFR 60.7(a)(3)")
            return
        paragraph = "60.610(d)(4)" if stage.status == "part-65" else "60.615(a), 60.7(a)(3)"
        yield notice(
            title=f"Notice of initial startup, electing {OPTIONS[stage.choice.option]}",
            citation=f"40 CFR {paragraph}",
            report="iii-election-notice",
            period=str(startup),
        )
        if stage.status != "subject":
            return
        due = initial_test_due(startup, source.maximum_production)
        options = {s.choice.option for s in self.timeline.stages if s.end > work.effective}
        done = self._passed(work.effective, *options)
        title = "Initial performance test"
        yield from self._test(f"initial-test{which}", title, "60.8(a), 60.612", due, done, stage)
        first = next(periods_from(self.timeline.setup.plant, startup))
        yield self.planner.filing(
            f"initial-report{which}",
            months_after(startup, 6),
            title="First semiannual report, within six months of startup",
            citation="40 CFR 60.615(j)",
            report="iii-semiannual",
            period=str(first),
            done_on=self.planner.filed(f"iii-semiannual/{first}", first.last),
        )

    def _election(self, election: Election) -> Iterator[Duty]:
        start = self.timeline.setup.start_of(election.effective)
        before, stage = self.timeline.at(start - 1), self.timeline.at(start)
        if stage.status not in _AFFECTED:
            return
        paragraph = OPTIONS[election.option]
        notice = self.planner.filing(
            f"election-notice/{election.id}",
            election.effective - _days(90),
            title=f"Notice of the change to {paragraph} on {election.effective}",
            citation="40 CFR 60.615(a)",
            report="iii-election-notice",
            period=str(election.effective),
        )
        # The rule asks for notice of another provision, not of another device.
        yield notice if before.choice.option != election.option else advised(notice)
        if stage.status != "part-65":
            # A test made shortly beforehand serves only if it was of a device not yet in use.
            since = start if before.choice.device == election.device else start - 90 * DAY
            done = self._passed(since, election.option, device=election.device)
            key, due = f"election-test/{election.id}", election.effective + _days(180)
            title = f"Performance test after the change to {paragraph}"
            yield from self._test(key, title, "60.615(a)", due, done, stage)

    def _recalculations(self) -> Iterator[Duty]:
        history, setup = self.timeline.tre, self.timeline.setup
        for change in history.changes:
            if self._relies_on_tre(micros(change.time)):
                due, done = setup.day_of(micros(change.time)), history.recalculated_on(change)
                duty = self.planner.task(
                    f"tre-recalculation/{change.id}",
                    due,
                    done,
                    title=f"Recalculate the TRE index after process change {change.id}",
                    citation="40 CFR 60.614(g)",
                )
                # The rule sets no period for it, so one that is done is never late.
                yield duty.model_copy(update={"status": "done"}) if done else duty
        for item in history.determined:
            if item.effective > -FOREVER and self._relies_on_tre(item.effective):
                yield from arising(item.entry, self._crossing(item, history.before(item)))

    def _crossing(self, item: Determined, previous: float | None) -> Iterator[Duty]:
        tre = item.result.tre
        needs_control = not above(tre, CONTROL_LIMIT)
        was_exempt = previous is not None and above(previous, EXEMPTION_LIMIT)
        if not needs_control and (above(tre, EXEMPTION_LIMIT) or not was_exempt):
            return
        limit, paragraph = ("1.0", "60.614(g)(1)") if needs_control else ("4.0", "60.614(g)(2)")
        shown = printed_tre(tre)
        name = item.entry.partition("/")[2]
        notice = self.planner.filing(
            f"tre-notice/{name}",
            item.day + _days(7),
            title=f"Notice that the TRE index is {shown}, at or below {limit}",
            citation=f"40 CFR {paragraph}",
            report="iii-tre-notice",
            period=str(item.day),
        )
        # Only (g)(1) requires a notice.
        yield notice if needs_control else advised(notice)
        options = ("reduce-toc", "flare") if needs_control else ("reduce-toc", "flare", "tre")
        due = self.timeline.setup.day_of(item.changed or item.effective) + _days(180)
        done = self._passed(item.effective, *options)
        title = f"Performance test, the TRE index being at or below {limit}"
        stage = self.timeline.at(self.timeline.setup.start_of(due))
        yield from self._test(f"tre-test/{name}", title, paragraph, due, done, stage)

    def _relies_on_tre(self, time: int) -> bool:
        stages = self.timeline.at(time - 1), self.timeline.at(time)
        return any(s.choice.option == "tre" and s.status in ("subject", "exempt") for s in stages)

    def _passed(self, since: int, *options: str, device: str | None = None) -> Tested | None:
        for tested in self.tests:
            on_device = device is None or (tested.device and tested.device.id == device)
            is_apt = tested.start >= since and tested.option in options and on_device
            if is_apt and tested.passed and not tested.shortfalls(self.readings):
                return tested
        return None

    def _test(
        self, key: str, title: str, paragraph: str, due: date, done: Tested | None, stage: Stage
    ) -> Iterator[Duty]:
        """A test, the notice before it and the report after it."""
        name, rest = key.split("/")[0], key.removeprefix(key.split("/")[0])
        device = self.timeline.setup.get(Device, stage.choice.device)
        if device and is_large_boiler(device) and stage.choice.option == "reduce-toc":
            yield self.planner.filing(
                f"{name}-report{rest}",
                due,
                title=f"Report of where the vent enters {device.id}; its test is waived",
                citation="40 CFR 60.614(c), 60.615(b)(2)(i)",
                report="iii-performance-test",
                period=str(due),
            )
            return
        yield from duties_of_test(
            self.planner,
            key,
            due,
            done.days if done else None,
            title=title,
            paragraph=paragraph,
            report="iii-performance-test",
            report_paragraph="60.615(b)",
        )
