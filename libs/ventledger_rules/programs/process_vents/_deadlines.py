"""What is due and when: 60.7(a), 60.8, and the subpart's own notices, tests and reports."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial

from ventledger_contracts.calculators import TreResult
from ventledger_contracts.plant import Device
from ventledger_contracts.process_vents import Election, ExemptionResult
from ventledger_contracts.results import Duty
from ventledger_contracts.times import months_after
from ventledger_rules._duties import Planner, advised, arising
from ventledger_rules._limits import above
from ventledger_rules._subpart import Readings
from ventledger_rules.general import duties_of_test, initial_test_due, part_60_reports, periods_from
from ventledger_rules.programs.process_vents._applicability import Work
from ventledger_rules.programs.process_vents._equipment import is_test_waived
from ventledger_rules.programs.process_vents._history import Determined
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_rules.programs.process_vents._tests import Tested
from ventledger_rules.programs.process_vents._timeline import Stage, Timeline
from ventledger_rules.programs.process_vents.tre._working import printed_tre
from ventledger_series import DAY, FOREVER, Spans, micros

_AFFECTED = ("subject", "exempt", "part-65")
_STANDARDS = ("reduce-toc", "flare", "tre")


def _days(count: int) -> timedelta:
    return timedelta(days=count)


@dataclass(frozen=True)
class Deadlines:
    timeline: Timeline
    tests: list[Tested]
    planner: Planner
    readings: Readings

    @property
    def terms(self) -> VentTerms:
        return self.timeline.terms

    def all(self) -> Iterator[Duty]:
        timeline, terms = self.timeline, self.terms
        yield from self._work_notices()
        for work in timeline.works:
            yield from arising(timeline.source.subject, self._startup(work))
        for election in timeline.elections:
            yield from arising(election.subject, self._election(election))
        yield from self._recalculations()
        for item in timeline.losses:
            yield from arising(item.entry, self._lost_exemption(item))
        reported = Spans((s.start, s.end) for s in timeline.stages if self._is_reported(s))
        yield from part_60_reports(
            self.planner,
            reported & timeline.setup.recorded,
            terms.kind("semiannual"),
            f"Subpart {terms.name} semiannual report",
            terms.cite.semiannual,
        )

    def _is_reported(self, stage: Stage) -> bool:
        is_owed_anyway = stage.choice.option in self.terms.semiannual_when_exempt
        return stage.status == "subject" or (stage.status == "exempt" and is_owed_anyway)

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
        terms, stage = self.terms, self.timeline.at(work.effective)
        if stage.status not in _AFFECTED:
            return
        startup, cite = self.timeline.setup.day_of(work.effective), terms.cite
        which = "" if work.kind == "construction" else f"/{work.entry}"
        notice = partial(self.planner.filing, f"startup-notice{which}", startup + _days(15))
        if stage.status == "exempt" or stage.choice.option in terms.exemptions:
            yield notice(title="Notice of initial startup", citation="40 CFR 60.7(a)(3)")
            yield from self._exemption_report(f"exemption-report{which}", stage, startup)
        else:
            is_part_65, elected = stage.status == "part-65", terms.paragraphs[stage.choice.option]
            paragraph = f"{cite.alternative}(4)" if is_part_65 else f"{cite.election}, 60.7(a)(3)"
            yield notice(
                title=f"Notice of initial startup, electing {elected}",
                citation=f"40 CFR {paragraph}",
                report=terms.kind("election-notice"),
                period=str(startup),
            )
        is_not_exempt = stage.exemption is not None and not stage.exemption.qualifies
        if stage.status == "subject" and (stage.choice.option in _STANDARDS or is_not_exempt):
            due = initial_test_due(startup, self.timeline.source.maximum_production)
            options = {s.choice.option for s in self.timeline.stages if s.end > work.effective}
            done, paragraph = self._passed(work.effective, *options), f"60.8(a), {cite.standards}"
            title = "Initial performance test"
            yield from self._test(f"initial-test{which}", title, paragraph, due, done, stage)
        if self._is_reported(stage):
            first = next(periods_from(self.timeline.setup.plant, startup))
            yield self.planner.filing(
                f"initial-report{which}",
                months_after(startup, 6),
                title="First semiannual report, within six months of startup",
                citation=f"40 CFR {cite.semiannual}",
                report=terms.kind("semiannual"),
                period=str(first),
                done_on=self.planner.filed(f"{terms.kind('semiannual')}/{first}", first.last),
            )

    def _election(self, election: Election) -> Iterator[Duty]:
        start, terms = self.timeline.setup.start_of(election.effective), self.terms
        before, stage = self.timeline.at(start - 1), self.timeline.at(start)
        if stage.status not in _AFFECTED:
            return
        if election.option in terms.exemptions:
            key = f"exemption-report/{election.id}"
            yield from self._exemption_report(key, stage, election.effective)
            return
        paragraph, ahead = terms.paragraphs[election.option], terms.days["election-notice"]
        notice = self.planner.filing(
            f"election-notice/{election.id}",
            election.effective - _days(ahead.value),
            title=f"Notice of the change to {paragraph} on {election.effective}",
            citation=f"40 CFR {ahead.cite}",
            report=terms.kind("election-notice"),
            period=str(election.effective),
        )
        # The rule asks for notice of another standard: not of another device, or of the first.
        is_owed = before.choice.option in terms.options.keys() - {election.option}
        yield notice if is_owed else advised(notice)
        if stage.status != "part-65":
            # A test made shortly beforehand serves only if it was of a device not yet in use.
            since = start if before.choice.device == election.device else start - 90 * DAY
            done = self._passed(since, election.option, device=election.device)
            key, within = f"election-test/{election.id}", terms.days["election-test"]
            due = election.effective + _days(within.value)
            title = f"Performance test after the change to {paragraph}"
            yield from self._test(key, title, within.cite, due, done, stage)

    def _exemption_report(self, key: str, stage: Stage, since: date) -> Iterator[Duty]:
        """The rule calls it an initial report, and gives that six months."""
        for name, exemption in self.terms.exemptions.items():
            if name == stage.choice.option:
                results = self.timeline.exemptions[name].determined
                earlier = [item for item in results if item.effective <= stage.start]
                shown = next(iter(earlier[-1:] or results), None)
                yield self.planner.filing(
                    key,
                    months_after(since, 6),
                    not_before=shown.day if shown else date.max,
                    title=f"Initial report for the exemption of {exemption.cite}",
                    citation=f"40 CFR {exemption.initial_report}",
                    report=self.terms.kind("exemption-report"),
                    period=str(shown.day) if shown else None,
                )

    def _lost_exemption(self, item: Determined[ExemptionResult]) -> Iterator[Duty]:
        exemption, setup = self.terms.exemptions[item.result.exemption], self.timeline.setup
        start = max(item.effective, self.timeline.works[0].effective)
        changed = item.changed or start
        if not exemption.change_report or self.timeline.at(start).status not in _AFFECTED:
            return
        name, due = item.entry.partition("/")[2], setup.day_of(changed) + self._retest_days
        yield self.planner.filing(
            f"exemption-change-report/{name}",
            due,
            not_before=item.day,
            title=f"Report of the change that ended the exemption of {exemption.cite}",
            citation=f"40 CFR {exemption.change_report}",
            report=self.terms.kind("exemption-report"),
            period=str(item.day),
        )
        # The test is for the stream's flow, heating value and TOC, whatever TRE index they give.
        kept = (t for t in self.tests if t.test.stream and t.test.passed is not False)
        done = next((tested for tested in kept if tested.start >= start), None)
        title = "Performance test of the vent's flow, heating value and TOC rate"
        yield from self._test(f"exemption-test/{name}", title, exemption.change_report, due, done)

    def _recalculations(self) -> Iterator[Duty]:
        history, setup = self.timeline.tre, self.timeline.setup
        for change in history.changes:
            if self._relies_on("tre", micros(change.time)):
                due, done = setup.day_of(micros(change.time)), history.recalculated_on(change)
                duty = self.planner.task(
                    f"tre-recalculation/{change.id}",
                    due,
                    done,
                    title=f"Recalculate the TRE index after process change {change.id}",
                    citation=f"40 CFR {self.terms.cite.recalculation}",
                )
                # The rule sets no period for it, so one that is done is never late.
                yield duty.model_copy(update={"status": "done"}) if done else duty
        for item in history.determined:
            if item.effective > -FOREVER and self._relies_on("tre", item.effective):
                yield from arising(item.entry, self._crossing(item, history.before(item)))

    def _crossing(self, item: Determined[TreResult], previous: TreResult | None) -> Iterator[Duty]:
        terms, tre = self.terms, item.result.tre
        low, high = terms.control_at_or_below_tre.value, terms.no_monitoring_above_tre.value
        needs_control = not above(tre, low)
        was_exempt = previous is not None and above(previous.tre, high)
        # A test's own result does not call for another test.
        is_of_test = any(tested.test.subject == item.entry for tested in self.tests)
        is_retested = was_exempt or (terms.retests_every_monitored_tre.value and not is_of_test)
        if not needs_control and (above(tre, high) or not is_retested):
            return
        limit, number = (low, "(1)") if needs_control else (high, "(2)")
        name, paragraph = item.entry.partition("/")[2], terms.cite.recalculation + number
        notice = self.planner.filing(
            f"tre-notice/{name}",
            item.day + _days(terms.days["tre-notice"].value),
            title=f"Notice that the TRE index is {printed_tre(tre, terms)}, at or below {limit}",
            citation=f"40 CFR {paragraph}",
            report=terms.kind("tre-notice"),
            period=str(item.day),
        )
        # Only its (1) requires a notice.
        yield notice if needs_control else advised(notice)
        options = ("reduce-toc", "flare") if needs_control else _STANDARDS
        due = self.timeline.setup.day_of(item.changed or item.effective) + self._retest_days
        done = self._passed(item.effective, *options)
        title = f"Performance test, the TRE index being at or below {limit}"
        stage = self.timeline.at(self.timeline.setup.start_of(due))
        yield from self._test(f"tre-test/{name}", title, paragraph, due, done, stage)

    @property
    def _retest_days(self) -> timedelta:
        return _days(self.terms.days["retest"].value)

    def _relies_on(self, option: str, time: int) -> bool:
        stages = self.timeline.at(time - 1), self.timeline.at(time)
        return any(s.choice.option == option and s.status in ("subject", "exempt") for s in stages)

    def _passed(self, since: int, *options: str, device: str | None = None) -> Tested | None:
        for tested in self.tests:
            on_device = device is None or (tested.device and tested.device.id == device)
            is_apt = tested.start >= since and tested.option in options and on_device
            if is_apt and tested.passed and not tested.shortfalls(self.readings):
                return tested
        return None

    def _test(
        self,
        key: str,
        title: str,
        paragraph: str,
        due: date,
        done: Tested | None,
        stage: Stage | None = None,
    ) -> Iterator[Duty]:
        """A test, the notice before it and the report after it. A `stage`'s boiler may waive it."""
        name, rest = key.split("/")[0], key.removeprefix(key.split("/")[0])
        cite, report = self.terms.cite, self.terms.kind("performance-test")
        is_burnt = stage is not None and stage.choice.option == "reduce-toc"
        device = self.timeline.setup.get(Device, stage.choice.device) if stage else None
        if device and is_burnt and is_test_waived(device, self.terms):
            yield self.planner.filing(
                f"{name}-report{rest}",
                due,
                title=f"Report of where the vent enters {device.id}; its test is waived",
                citation=f"40 CFR {cite.test_waiver}, {cite.test_records}(2)(i)",
                report=report,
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
            report=report,
            report_paragraph=cite.test_records,
        )
