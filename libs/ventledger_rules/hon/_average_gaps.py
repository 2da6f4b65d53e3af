"""What an emissions average lacks: a month's inputs, or the monitors behind a reduction."""

from collections.abc import Iterator, Sequence

from ventledger_contracts.hon.average import AverageMember, AverageTotal, MonthBalance
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules._duties import Gap
from ventledger_rules._setup import Setup
from ventledger_rules.hon._balances import UnknownMonth, has_reduction
from ventledger_rules.hon._dates import days
from ventledger_rules.hon._point import Point
from ventledger_series import FOREVER, Spans


def missing_inputs(
    setup: Setup, month: ReportingPeriod, balances: Sequence[MonthBalance]
) -> Iterator[Gap]:
    spans = Spans([(setup.start_of(month.first), setup.start_of(month.last + days(1)))])
    for balance in balances:
        if isinstance(balance, UnknownMonth):
            text = f"{balance.source} has no debit or credit for {balance.month}: {balance.why}."
            key = f"hon-month-missing/{balance.source}/{balance.month}"
            yield Gap(key, text, "40 CFR 63.150(e)(1), (2)", spans)


def months_before_records(setup: Setup, year: AverageTotal) -> Iterator[Gap]:
    if early := [month for month in year.lacking if month < f"{setup.plant.records_from:%Y-%m}"]:
        text = (
            f"The average's year {year.period} lacks {', '.join(early)}, from before the records; "
            "give them under `hon.averaging.earlier_months`."
        )
        end = setup.start_of(ReportingPeriod.parse(year.period).last + days(1))
        spans = setup.recorded.within(-FOREVER, end)
        yield Gap("hon-earlier-months", text, "40 CFR 63.150(e)(3)", spans)


def unmonitored(point: Point, now: int) -> Iterator[Gap]:
    """Without a device there could be no excursion, and the reduction would always count."""
    text = f"{point.id} counts a reduction, but has no device whose monitors show it."
    for member, spans in point.members:
        # A rack's vapor balancing, or a vessel's roof, is stated as its `control`.
        is_stated = bool(member.storage_vessel or member.transfer_rack)
        bare = Spans(
            (stage.start, stage.end)
            for stage in point.stages
            if not (point.devices(stage) or (is_stated and stage.control.control))
        )
        if _needs_device(member):
            spans = (spans & bare & point.setup.recorded).within(-FOREVER, now)
            yield Gap(f"hon-average-unmonitored/{point.id}", text, "40 CFR 63.150(m)", spans)


def _needs_device(member: AverageMember) -> bool:
    fixed, treatment = member.fixed, member.wastewater and member.wastewater.treatment
    if treatment and (treatment.outlet or treatment.design_steam_stripper):
        return True
    return has_reduction(member) and not (fixed.pollution_prevention and not fixed.before_measure)
