"""A point's debit or credit, from its entry, a month's inputs and its hours."""

from typing import Any, NamedTuple

from pydantic import Field, ValidationError

from ventledger_contracts.errors import Omission, Refusal, faults_from
from ventledger_contracts.hon.average import (
    AverageMember,
    BalancePiece,
    MemberRack,
    MemberVent,
    MemberVessel,
    MonthBalance,
    MonthInputs,
    MonthlyRecord,
)
from ventledger_contracts.hon.averaging import (
    AveragedRack,
    AveragedVent,
    AveragedVessel,
    AveragedWastewater,
    PointBalance,
)
from ventledger_contracts.times import ReportingPeriod
from ventledger_contracts.units import Quantity
from ventledger_rules._printing import figure
from ventledger_rules._setup import Setup
from ventledger_rules.hon._calculated import overrides_of
from ventledger_rules.hon._point import RECOVERY_DEVICES, Point, Stage
from ventledger_rules.hon.calculators.emissions import point_balance

AFTER_MEASURE = ("emissions", "emissions_per_megagram", "wastewater_streams")
_LIQUID = (
    "vapor_pressure",
    "vapor_molecular_weight",
    "liquid_density",
    "wind_speed",
    "diurnal_temperature_change",
)


class Hours(NamedTuple):
    """Of one piece of a month. `share` is of the month, and `share_of_loads` of its record."""

    operating: float
    excluded: float = 0
    excursion: float = 0
    approved: tuple[tuple[float, float], ...] = ()
    share: float = 1
    share_of_loads: float = 1


class UnknownMonth(MonthBalance):
    """A statement holds `why` only as part of the conclusion."""

    why: str = Field(exclude=True)


def unknown_month(facts: dict[str, Any], why: str) -> UnknownMonth:
    return UnknownMonth(**facts, pieces=[], conclusion=f"Not known: {why}", why=why)


def month_name(month: ReportingPeriod) -> str:
    return f"{month.first:%Y-%m}"


def monthly_records(setup: Setup) -> dict[tuple[str, str], MonthlyRecord]:
    return {(record.source, f"{record.month:%Y-%m}"): record for record in setup.all(MonthlyRecord)}


def throughput_of(inputs: MonthInputs) -> Quantity | None:
    """A vessel's, or all that a rack loaded."""
    if inputs.loads is None:
        return inputs.throughput
    return Quantity(sum(load.volume.to("L") for load in inputs.loads), "L")


def balance_of(
    point: Point, member: AverageMember, stage: Stage, inputs: MonthInputs | None, hours: Hours
) -> PointBalance:
    """Raises Refusal for what the month lacks, or what the equations cannot take."""
    _refuse_if_barred(point, member, stage)
    setup = point.setup
    fixed, inputs = member.fixed, inputs or MonthInputs()
    facts: dict[str, Any] = {key: value for key, value in fixed if value is not None}
    facts.pop("recapture_device", None)
    facts |= {
        "id": member.source,
        "group": stage.group or 1,
        "hours": hours.operating,
        "excluded_hours": hours.excluded,
        "excursion_hours": hours.excursion,
        "approved_excursions": [{"hours": h, "reduction_percent": r} for h, r in hours.approved],
    }
    if fixed.before_measure:
        after = {key: getattr(inputs, key) for key in AFTER_MEASURE}
        facts["after_measure"] = after | {"production": _needed(inputs.production, "production")}
    try:
        if isinstance(fixed, MemberVessel):
            facts |= {key: value for key, value in inputs if key in _LIQUID and value is not None}
            throughput = _needed(inputs.throughput, "throughput")
            # The record is of the time in the average, and the equations are of a whole month.
            facts["throughput_per_month"] = _times(throughput, hours.share_of_loads / hours.share)
            facts["share_of_month"] = hours.share
            return point_balance(AveragedVessel.model_validate(facts), overrides_of(setup))
        if isinstance(fixed, MemberRack):
            facts["loads"] = [
                load.model_copy(update={"volume": _times(load.volume, hours.share_of_loads)})
                for load in _needed(inputs.loads, "loads")
            ]
            return point_balance(AveragedRack.model_validate(facts), overrides_of(setup))
        kind = AveragedVent if isinstance(fixed, MemberVent) else AveragedWastewater
        return point_balance(kind.model_validate(facts), overrides_of(setup))
    except ValidationError as error:
        errors = error.errors()
        raise Refusal.of(
            Omission(**dict(fault)) if each["type"] == "missing" else fault
            for fault, each in zip(faults_from(errors), errors, strict=False)
        ) from None


def _refuse_if_barred(point: Point, member: AverageMember, stage: Stage) -> None:
    kinds, vent = {device.kind for device in point.devices(stage)}, member.vent
    if "biological-treatment" in kinds:
        raise Refusal("a stream in biological treatment cannot be averaged, 63.150(d)(4)")
    if vent and kinds and kinds <= {*RECOVERY_DEVICES} and not vent.recapture_device:
        # (h)(2)(iii)(A) counts a Group 2 vent's, if it was applied as pollution prevention.
        is_prevention = vent.pollution_prevention and (stage.group == 2 or not vent.before_measure)
        if has_reduction(member) and not is_prevention:
            raise Refusal.at(
                "reduction_percent",
                "a recovery device has none (63.150(g)(2)(iii)(B)(2)); give 0 and the values after "
                "it, or recapture_device: true if what it takes out is not recovered",
            )


def has_reduction(member: AverageMember) -> bool:
    approved = getattr(member.fixed, "approved_nominal_efficiency_percent", None)
    return bool(member.fixed.reduction_percent or approved)


def _needed(value: Any, key: str) -> Any:
    if value is None:
        raise Refusal.missing(key, "is missing; give it in the month's record")
    return value


def _times(quantity: Quantity, factor: float) -> Quantity:
    return Quantity(quantity.value * factor, quantity.unit)


def summed(facts: dict[str, Any], pieces: list[BalancePiece]) -> MonthBalance:
    debit = sum(piece.balance.debit_megagrams for piece in pieces)
    credit = sum(piece.balance.credit_megagrams for piece in pieces)
    conclusion = f"Debit {figure(debit)} Mg, credit {figure(credit)} Mg."
    totals = {"debit_megagrams": debit, "credit_megagrams": credit, "conclusion": conclusion}
    return MonthBalance.model_validate(facts | totals | {"pieces": pieces})
