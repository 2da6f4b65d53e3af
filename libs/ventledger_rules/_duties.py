"""Calendar entries: where each stands today, and which filing closes it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from ventledger_contracts.agreements import Agreement
from ventledger_contracts.base import suggestion
from ventledger_contracts.plant import Filing
from ventledger_contracts.results import Duty, DutyStatus, OpenItem
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules._agreements import agreement_for, state_periods
from ventledger_rules._provisions import filing_paragraphs
from ventledger_rules._setup import Setup
from ventledger_series import Spans


@dataclass(frozen=True)
class Gap:
    """Something missing or amiss during `spans`, which must never pass as compliance."""

    key: str
    text: str
    citation: str
    spans: Spans
    mended_on: date | None = None


def merged(gaps: Iterable[Gap]) -> list[Gap]:
    """One for each key, and none that is empty."""
    by_key: dict[str, Gap] = {}
    for gap in gaps:
        known = by_key.get(gap.key)
        by_key[gap.key] = replace(gap, spans=gap.spans | known.spans) if known else gap
    return [gap for _, gap in sorted(by_key.items()) if gap.spans]


def open_items(setup: Setup, gaps: Iterable[Gap], start: int, end: int) -> list[OpenItem]:
    return [
        OpenItem(text=gap.text, citation=gap.citation, spans=setup.described(spans))
        for gap in gaps
        if (spans := gap.spans.within(start, end))
    ]


@dataclass(frozen=True)
class Planner:
    """Makes calendar entries as they stand at `now`. Each id ends with the source, if any.

    A source can be under several rules, so each rule's keys must differ from the others'.
    """

    setup: Setup
    source: str | None
    now: int
    prefix: str = ""

    @property
    def today(self) -> date:
        return self.setup.day_of(self.now)

    def filing(self, key: str, due: date, not_before: date = date.min, **facts: Any) -> Duty:
        """A report or notice. The ledger cannot tell whether one before its records was sent."""
        duty_id = key if "source" in facts else self._id(key)
        done = self.filed(duty_id, not_before) or facts.pop("done_on", None)
        status = _status(due, done, self.today)
        if status == "overdue" and due < self.setup.plant.records_from:
            status = "before-records"
        facts = {"source": self.source, **facts, "done_on": done, "takes_filing": True}
        return Duty(id=duty_id, due=due, status=status, **facts)

    def task(self, key: str, due: date, done: date | None, **facts: Any) -> Duty:
        """A test or calculation, which only its own record closes."""
        status = _status(due, done, self.today)
        duty_id = self._id(key)
        return Duty(id=duty_id, due=due, status=status, source=self.source, done_on=done, **facts)

    def open_item(self, gap: Gap) -> Duty:
        """Once it is over, a filing that told the agency of it closes it."""
        spans = list(gap.spans)
        duty_id = self._id(gap.key)
        is_over = spans[-1][1] < self.now
        done = self.filed(duty_id) if is_over else None
        done = gap.mended_on or done
        return Duty(
            id=duty_id,
            title=gap.text,
            due=self.setup.day_of(spans[0][0]),
            citation=gap.citation,
            status="done" if done else "open",
            source=self.source,
            done_on=done,
            takes_filing=is_over,
        )

    def filed(self, duty_id: str, not_before: date = date.min) -> date | None:
        """A report cannot have been sent before what it reports."""
        days = (filing.date for filing in self.setup.all(Filing) if filing.duty == duty_id)
        return min((day for day in days if day >= not_before), default=None)

    def _id(self, key: str) -> str:
        return self.prefix + (f"{key}/{self.source}" if self.source else key)


def _status(due: date, done: date | None, today: date) -> DutyStatus:
    if done:
        return "done" if done <= due else "done-late"
    return "overdue" if today > due else "upcoming"


def advised(duty: Duty) -> Duty:
    """Worth sending, though no paragraph requires it."""
    title = f"{duty.title} (advised; the rule does not require it)"
    return duty.model_copy(update={"title": title, "status": "done" if duty.done_on else "advised"})


def arising(entry: str, duties: Iterable[Duty]) -> Iterator[Duty]:
    return (duty.model_copy(update={"entry": entry}) for duty in duties)


def schedule(setup: Setup, duties: Iterable[Duty], now: int) -> list[Duty]:
    """Each once, as the agreements leave it, with the state's reports that replace any."""
    planner = Planner(setup, None, now)
    agreed = [_as_agreed(planner, duty) for duty in duties]
    used = {duty.agreement for duty in agreed}
    for agreement in setup.all(Agreement):
        agreed += _state_reports(planner, agreement) if agreement.id in used else ()
    return _with_disposed(planner, _in_order(agreed))


def _with_disposed(planner: Planner, duties: list[Duty]) -> list[Duty]:
    """The duties of a time that was disposed of stay as they stood, until something meets them."""
    if not (disposal := planner.setup.disposal):
        return duties
    by_id = {duty.id: duty for duty in duties}
    for name, day in disposal.open_since.items():
        if name in by_id and by_id[name].status == "open":
            by_id[name] = by_id[name].model_copy(update={"due": day})
    for duty in disposal.duties:
        done = duty.done_on or (by_id[duty.id].done_on if duty.id in by_id else None)
        if not done and duty.status in ("overdue", "open", "advised", "before-records"):
            ends = ReportingPeriod.parse(duty.period).last if duty.period else date.min
            done = planner.filed(duty.id, min(ends, duty.due))
        # As of an earlier record, it may not have been done yet.
        if (done := done if done and done <= planner.today else None) != duty.done_on:
            duty = duty.model_copy(
                update={"done_on": done, "status": _status(duty.due, done, planner.today)}
            )
        by_id[duty.id] = duty
    return _in_order(by_id.values())


def _in_order(duties: Iterable[Duty]) -> list[Duty]:
    return sorted({duty.id: duty for duty in duties}.values(), key=lambda d: (d.due, d.id))


def _as_agreed(planner: Planner, duty: Duty) -> Duty:
    """60.19(c) to (f), and the paragraphs by which a state's reports replace a subpart's."""
    if not (agreement := agreement_for(planner.setup, duty)):
        return duty
    changes: dict[str, Any] = {"agreement": agreement.id}
    if agreement.kind == "state-reporting":
        changes["status"] = "done" if duty.done_on else "replaced"
        changes["title"] = f"{duty.title} (replaced under {agreement.named_as})"
        return duty.model_copy(update=changes)
    days = timedelta(days=agreement.days_to_submit or 0)
    due = agreement.due or ReportingPeriod.parse(duty.period or "").last + days
    if duty.status != "before-records" or due >= planner.setup.plant.records_from:
        changes["status"] = _status(due, duty.done_on, planner.today)
    changes["title"] = f"{duty.title} (moved from {duty.due} under {agreement.named_as})"
    return duty.model_copy(update=changes | {"due": due, "due_by_rule": duty.due})


def _state_reports(planner: Planner, agreement: Agreement) -> Iterator[Duty]:
    if not (report := agreement.state_report):
        return
    for period in state_periods(agreement, planner.setup.plant.records_from, planner.today):
        yield planner.filing(
            f"state-report/{agreement.id}/{period}",
            period.last + timedelta(days=report.days_to_submit),
            not_before=period.last,
            title=f"{report.title} for {period}, under {agreement.named_as}",
            citation=agreement.citation,
            entry=agreement.subject,
            period=str(period),
            agreement=agreement.id,
        )


def _unused(planner: Planner, agreement: Agreement, duties: Iterable[Duty]) -> Iterator[Duty]:
    """The state's reports are owed even while no federal one would be."""
    yield from _state_reports(planner, agreement)
    kinds = {duty.report or duty.id for duty in duties}
    yield Duty(
        id=agreement.subject,
        title=f"Agreement {agreement.id} changes no duty so far. Check its dates, and that it "
        f"names a report or a calendar id: {suggestion(agreement.duties[0], kinds)}",
        due=agreement.effective,
        citation=agreement.citation,
        status="advised",
        agreement=agreement.id,
    )


def calendar(setup: Setup, duties: Iterable[Duty], now: int) -> list[Duty]:
    """Every rule's duties, and each agreement or filing that bears on none of them."""
    duties = schedule(setup, duties, now)
    used = {duty.agreement for duty in duties}
    for agreement in (each for each in setup.all(Agreement) if each.id not in used):
        duties += list(_unused(Planner(setup, None, now), agreement, duties))
    by_id = {duty.id: duty for duty in duties}
    strays = []
    for filing in setup.all(Filing):
        duty = by_id.get(filing.duty)
        if filing.date < setup.plant.records_from or (duty and duty.done_on):
            continue
        why = (
            "which it cannot close: what that asks for is not yet recorded, or came later"
            if duty
            else f"which is not on the calendar; {suggestion(filing.duty, by_id)}"
        )
        title = f"Filing {filing.id} names {filing.duty!r}, {why}"
        citation = f"40 CFR {filing_paragraphs(setup.rules)}"
        strays.append(
            Duty(id=filing.subject, title=title, due=filing.date, citation=citation, status="open")
        )
    return _in_order([*by_id.values(), *strays])
