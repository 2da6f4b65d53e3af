"""The Implementation Plan of an emissions average, and its updates: 63.151(c), (d) and (i)."""

from collections.abc import Iterator
from datetime import date
from enum import Enum

from pydantic import Field

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.average import (
    AverageMember,
    BalancePiece,
    MonthBalance,
    MonthlyRecord,
    PlannedRange,
)
from ventledger_contracts.hon.results import ReportableChange
from ventledger_contracts.units import Quantity
from ventledger_rules._limits import above, below
from ventledger_rules._setup import Setup
from ventledger_rules.hon._balances import (
    Hours,
    balance_of,
    has_reduction,
    summed,
    throughput_of,
    unknown_month,
)
from ventledger_rules.hon._changes import point_changes, range_changes
from ventledger_rules.hon._device_use import DeviceUse
from ventledger_rules.hon._parameters import Parameter
from ventledger_rules.hon._point import Point
from ventledger_series import moment


class Update(Enum):
    """Why the plan is updated, with the paragraph that asks for it."""

    CONTROL = "40 CFR 63.151(i)(1)(i)"
    ADDED_POINT = "40 CFR 63.151(i)(1)(ii)"
    GROUP = "40 CFR 63.151(i)(2)(i)"
    VALUES = "40 CFR 63.151(i)(2)(ii)"

    @property
    def is_beforehand(self) -> bool:
        return self in (Update.CONTROL, Update.ADDED_POINT)


class PlanChange(ReportableChange):
    """A statement holds only the citation of its `update`."""

    update: Update = Field(exclude=True)


def projection(point: Point, member: AverageMember, start: int) -> MonthBalance:
    """Its representative month, 63.150(e)(3)(ii)."""
    setup, inputs, group = point.setup, member.projected, point.at(start).group
    facts = {"entry": member.subject, "source": point.id, "day": setup.day_of(start), "month": ""}
    try:
        if inputs is None or group is None:
            raise Refusal(
                "its group is not determined" if inputs else "it has no `projected` month"
            )
        if inputs.hours is None and (member.vent or member.wastewater):
            raise Refusal.missing("hours", "is missing; add it")
        balance = balance_of(point, member, point.at(start), inputs, Hours(inputs.hours or 0))
    except Refusal as refusal:
        return unknown_month(facts, str(refusal))
    time = moment(start, setup.plant.zone)
    nothing = dict.fromkeys(("excluded_hours", "excursion_hours", "approved_hours"), 0)
    piece = {"member": member.id, "start": time, "end": time, "hours": inputs.hours or 0}
    return summed(facts, [BalancePiece.model_validate(piece | nothing | {"balance": balance})])


def plan_changes(point: Point, starts: date) -> Iterator[PlanChange]:
    setup, technique = point.setup, None
    before: AverageMember | None = None
    for member, (start, _) in ((m, span) for m, spans in point.members for span in spans):
        day, entry = setup.day_of(start), member.subject
        stated = member.technique or (technique if _is_controlled(member) else None)
        if not (before and point.averaged.within(start - 1, start)):
            if day > starts:
                text = f"{point.id} joins the average"
                yield _change(f"added/{day}/{point.id}", day, text, Update.ADDED_POINT, entry)
        elif stated != technique:
            text = f"{point.id} is controlled in another way: {stated or 'not at all'}"
            yield _change(f"technique/{day}/{point.id}", day, text, Update.CONTROL, entry)
        elif _is_worse(point, before, member, start):
            text = f"{point.id} has new values for the equations ({member.id})"
            yield _change(f"values/{day}/{point.id}", day, text, Update.VALUES, entry)
        before, technique = member, stated
    for each in point_changes(point):
        if point.at(setup.start_of(each.day)).is_averaged and each.kind in ("group", "control"):
            update = Update.GROUP if each.kind == "group" else Update.CONTROL
            if each.day > starts:
                yield _change(f"{each.key}/{point.id}", each.day, each.text, update, each.entry)


def new_ranges(use: DeviceUse, parameters: list[Parameter]) -> Iterator[PlanChange]:
    """A device that is to be operated in another manner than the plan says."""
    for each in range_changes(use, parameters):
        time = use.setup.start_of(each.day)
        if any((s.spans & s.point.averaged).within(time - 1, time) for s in use.services):
            yield _change(each.key, each.day, each.text, Update.CONTROL, each.entry)


def outside_plan(setup: Setup, month: MonthBalance) -> Iterator[PlanChange]:
    """(i)(2)(ii): outside its range, on the side that raises a debit or lowers a credit."""
    last, record = month.pieces[-1], setup.get(MonthlyRecord, month.record)
    member = setup.get(AverageMember, last.member)
    assert member
    values: dict[str, float | Quantity | None] = {"hours": sum(p.hours for p in month.pieces)}
    if record:
        values |= {"throughput": throughput_of(record), "production": record.production}
        values["vapor_pressure"] = record.vapor_pressure
    worse = {"debit": 1, "credit": -1}.get(last.balance.generates)
    for key, planned in member.planned_ranges.items():
        side = 0 if (value := values.get(key)) is None else side_of(value, planned)
        if side and (side == worse or key == "production"):
            shown = str(value) if isinstance(value, Quantity) else f"{value:g}"
            what = f"{month.source}'s {key.replace('_', ' ')} in {month.month}, {shown},"
            text = f"{what} is {'above' if side > 0 else 'below'} the plan's range"
            name, entry = f"{key}/{month.month}/{month.source}", (record or member).subject
            yield _change(name, month.day, text, Update.VALUES, entry)


def side_of(value: float | Quantity, planned: PlannedRange) -> int:
    """-1 below it, 1 above it. Raises ValueError if the range is in units of another kind."""

    def number(given: float | Quantity) -> float:
        if isinstance(given, Quantity) and isinstance(value, Quantity):
            return given.to(value.unit)
        if isinstance(given, Quantity) or isinstance(value, Quantity):
            raise ValueError("hours are a bare number, and any other value needs its unit")
        return given

    is_low = planned.min is not None and below(number(value), number(planned.min))
    is_high = planned.max is not None and above(number(value), number(planned.max))
    return is_high - is_low


def _is_controlled(member: AverageMember) -> bool:
    return has_reduction(member) or member.fixed.reduction_percent is None


def _is_worse(point: Point, old: AverageMember, new: AverageMember, start: int) -> bool:
    """Whether the projected debit rises or the credit falls. It may, if either is not known."""
    nets = []
    for member, other in ((old, new), (new, old)):
        member = member.model_copy(update={"projected": member.projected or other.projected})
        if not (month := projection(point, member, start)).pieces:
            return True
        nets.append((month.debit_megagrams or 0) - (month.credit_megagrams or 0))
    return above(nets[1], nets[0])


def _change(key: str, day: date, text: str, update: Update, entry: str) -> PlanChange:
    return PlanChange(
        key=key, day=day, kind="plan", text=text, citation=update.value, entry=entry, update=update
    )
