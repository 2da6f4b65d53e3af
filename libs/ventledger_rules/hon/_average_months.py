"""An averaged point's months, with the hours that the ledger shows: 63.150(f) and (l)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.average import (
    BalancePiece,
    ExcursionApproval,
    MonthBalance,
    MonthlyRecord,
)
from ventledger_contracts.hon.averaging import PointBalance
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules._limits import above
from ventledger_rules._setup import Setup, spans_of
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon._balances import (
    Hours,
    balance_of,
    month_name,
    monthly_records,
    summed,
    throughput_of,
    unknown_month,
)
from ventledger_rules.hon._point import Point, Stage
from ventledger_rules.hon.calculators.emissions import RULE_VERSION
from ventledger_series import HOUR, Spans, micros, moment


@dataclass(frozen=True)
class PointHistory:
    """What the ledger shows of one averaged point."""

    point: Point
    flowing: Spans
    left_out: Spans
    excursions: Spans

    def month(self, month: ReportingPeriod, now: int) -> MonthBalance | None:
        """Up to `now`; None if the point was not in the average."""
        point, setup, name = self.point, self.point.setup, month_name(month)
        start, end = map(micros, month.bounds(setup.plant.zone))
        if not (inside := point.averaged.within(max(start, point.stages[0].start), min(end, now))):
            return None
        record = setup.derived(monthly_records).get((point.id, name))
        facts = {"entry": f"average/{point.id}/{name}", "source": point.id, "day": month.last}
        facts |= {"month": name, "record": record.id if record else None}
        # The month under way has other hours each time, so its results are not kept.
        known = setup.derived(_balances) if now >= end else {}
        try:
            if inside - setup.recorded:
                raise Refusal("it starts before the records; give it under `earlier_months`")
            if record:
                self._check(record, inside, now)
            pieces = list(self._pieces(inside, record, (end - start) / HOUR, known))
        except Refusal as refusal:
            return unknown_month(facts, refusal.in_a_sentence())
        return summed(facts, pieces)

    def _check(self, record: MonthlyRecord, inside: Spans, now: int) -> None:
        setup, flowed = self.point.setup, (inside & self.flowing).hours
        if above(record.hours or 0, flowed):
            message = f"is more than the {flowed:g} that the recorded periods leave"
            raise Refusal.at("hours", message)
        if not flowed and (moved := throughput_of(record)) and moved.value:
            raise Refusal(f"{record.id} shows {moved}, but the periods leave no time of operation")
        end, event = list(inside)[-1][1], setup.revisions[record.subject].event
        day = setup.day_of(micros(event.recorded_at) if event else now)
        if end < now and day < setup.day_of(end - 1):
            raise Refusal(
                f"{record.id} dates from {day}, before the month was over; revise it with the "
                "whole month's values, or confirm them in its `description`"
            )

    def _pieces(
        self,
        inside: Spans,
        record: MonthlyRecord | None,
        month_hours: float,
        known: dict[Any, PointBalance],
    ) -> Iterator[BalancePiece]:
        point, zone = self.point, self.point.setup.plant.zone
        flowed = (inside & self.flowing).hours
        is_shut_down = not inside - point.during("not-operating")
        for member, spans in point.members:
            for stage in point.stages:
                for start, end in (spans & inside).within(stage.start, stage.end):
                    if stage.group is None:
                        raise Refusal("the point's group is not determined")
                    piece = Spans([(start, end)])
                    hours, approvals = self._hours(piece, record, flowed)
                    hours = hours._replace(
                        share=piece.hours / month_hours,
                        share_of_loads=(piece & self.flowing).hours / flowed if flowed else 0,
                    )
                    if is_shut_down:
                        balance = self._shut_down(stage)
                    elif (key := (member.id, stage.start, record and record.id, hours)) in known:
                        balance = known[key]
                    else:
                        balance = known[key] = balance_of(point, member, stage, record, hours)
                    yield BalancePiece(
                        member=member.id,
                        start=moment(start, zone),
                        end=moment(end, zone),
                        hours=hours.operating,
                        excluded_hours=hours.excluded,
                        excursion_hours=hours.excursion,
                        approved_hours=sum(spent for spent, _ in hours.approved),
                        approvals=approvals,
                        balance=balance,
                    )

    def _hours(
        self, piece: Spans, record: MonthlyRecord | None, flowed: float
    ) -> tuple[Hours, list[str]]:
        """With the approvals that they use. Stated hours shorten only the normal operation."""
        flowing = piece & self.flowing
        excursions = (flowing & self.excursions) - self.left_out
        operating = flowing.hours
        if record and record.hours is not None and flowed:
            operating *= record.hours / flowed
        excursion = min(excursions.hours, operating)
        excluded = min((flowing & self.left_out).hours, operating - excursion)
        approved, left = {}, excursion
        for approval in self.point.setup.all(ExcursionApproval):
            if approval.source == self.point.id and (spans := excursions & spans_of([approval])):
                spent = min(spans.hours, left)
                approved[approval.id] = spent, approval.reduction_percent
                excursions, left = excursions - spans, left - spent
        return Hours(operating, excluded, excursion, tuple(approved.values())), list(approved)

    def _shut_down(self, stage: Stage) -> PointBalance:
        sheet, why = Worksheet(), "It is recorded as not operating for the whole month"
        sheet.step("No debit or credit", "63.150(d)(3)", why)
        masses = ("uncontrolled", "allowed", "actual", "debit", "credit")
        return PointBalance.model_validate(
            {f"{name}_megagrams": 0 for name in masses}
            | {"id": self.point.id, "kind": self.point.entry.kind.removeprefix("process-")}
            | {"group": stage.group, "generates": "neither", "working": sheet.steps}
            | {"conclusion": "The point generates no debit or credit.", "warnings": []}
            | {"rule_version": RULE_VERSION}
        )


def _balances(_: Setup) -> dict[Any, PointBalance]:
    return {}
