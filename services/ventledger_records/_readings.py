"""The readings of a tag that now count, each with why it is not valid if it is not."""

import math

from ventledger_bus import Bus
from ventledger_contracts.api import Page, Reading, ReadingsQuery
from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import NotFound
from ventledger_contracts.plant import MONITOR_PERIODS
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules import Setup, has_readings, require_kept, spans_of
from ventledger_series import micros, moment
from ventledger_service import readings_between


def readings_page(bus: Bus, setup: Setup, asked: ReadingsQuery) -> Page[Reading]:
    zone = setup.plant.zone
    if asked.tag not in setup.units:
        raise NotFound(
            f"no monitor has the tag {asked.tag!r}; {suggestion(asked.tag, setup.units)}"
        )
    # As of an earlier record, all time includes what was then still there.
    kept_from = setup.disposal and setup.position >= setup.disposed_at and setup.disposal.before
    period = ReportingPeriod.parse(asked.period or f"{kept_from or '1900-01-01'}..2199-12-31")
    start, end = map(micros, period.bounds(zone))
    if not has_readings(setup, asked.tag, start, end):
        require_kept(setup, period.first)
    units = {asked.tag: setup.units[asked.tag]}
    found = readings_between(bus, setup.plant_id, units, start, end, setup.position)[asked.tag]
    series = found.take(slice(asked.cursor, asked.cursor + asked.limit))
    qualities = [series.labels[code].quality for code in series.codes]
    for kind in MONITOR_PERIODS:
        spans = spans_of(p for p in setup.periods(tags=[asked.tag]) if p.kind == kind)
        for index in (spans.hold(series.times) & series.good).nonzero()[0]:
            qualities[index] = kind
    items = [
        Reading(
            time=moment(time, zone),
            value=None if math.isnan(value) else value,
            quality=quality,
            text=series.labels[code].text,
        )
        for time, value, code, quality in zip(
            series.times.tolist(), series.values.tolist(), series.codes, qualities, strict=True
        )
    ]
    following = asked.cursor + asked.limit
    return Page(items=items, next=following if following < len(found) else None)
