"""What every subpart does with a monitor: validity, downtime, findings and trends."""

from collections.abc import Sequence
from datetime import tzinfo
from functools import lru_cache
from hashlib import sha256
from typing import Any

import numpy as np

from ventledger_contracts.monitors import STATE_PARAMETERS, Monitor
from ventledger_contracts.plant import Source
from ventledger_contracts.results import Availability, Occurrence, TestAverage
from ventledger_contracts.units import Quantity
from ventledger_rules._limits import TOLERANCE
from ventledger_rules._setup import Setup, spans_of
from ventledger_rules._trends import chart_points as chart_points
from ventledger_series import (
    FOREVER,
    QUARTER,
    SECOND,
    Series,
    Spans,
    Summary,
    Times,
    View,
    moment,
)


def view_of(name: str, setup: Setup, monitor: Monitor, operating: Spans) -> View:
    """`name` is that of the rule, which has one view of each tag that it asks summaries of."""
    out_of_service = spans_of(setup.periods(tags=[monitor.tag]))
    is_state = monitor.parameter in STATE_PARAMETERS
    on_above = (monitor.threshold or 0) + TOLERANCE if is_state else None
    stored = monitor.store_on_change
    hold = round(stored.longest_hold.to("s")) * SECOND if stored else 0
    return View(name, monitor.tag, monitor.unit, operating, out_of_service, on_above, hold)


def downtime(summary: Summary, edges: Times, operating: Spans) -> Spans:
    """Each run of whole intervals of operation without a valid reading.

    A run that reaches the present has not ended.
    """
    starts, ends = edges[:-1], edges[1:]
    missing = operating.cover(starts, ends) & ~summary.has_data(edges)
    runs = Spans.where(starts, ends, missing)
    is_back = summary.has_data_since(int(edges[-1]))
    if len(missing) and missing[-1] and operating.hold(edges[-1:])[0] and not is_back:
        return runs | Spans([(edges[-1], FOREVER)])
    return runs


def availability(
    monitor: Monitor, summary: Summary, operating: Spans, downtime: Spans
) -> Availability:
    tallies = [summary.tally(*span) for span in operating.whole_quarters()]
    stored = monitor.store_on_change
    return Availability(
        tag=monitor.tag,
        parameter=monitor.parameter,
        unit=monitor.unit,
        operating_hours=operating.hours,
        downtime_hours=(downtime & operating).hours,
        valid_readings=sum(tally.valid for tally in tallies),
        invalid_readings=sum(tally.invalid for tally in tallies),
        longest_hold_hours=stored.longest_hold.to("hr") if stored else None,
    )


def average_during(
    series: Series, monitor: Monitor, span: tuple[int, int], stated: float | Quantity | None
) -> TestAverage:
    """As a test states it, or else the mean of the valid readings during the test."""
    value = stated.to(monitor.unit or stated.unit) if isinstance(stated, Quantity) else stated
    return TestAverage(
        tag=monitor.tag,
        parameter=monitor.parameter,
        unit=monitor.unit,
        value=float(series.values.mean()) if value is None and len(series) else value,
        stated=stated is not None,
        readings=None if monitor.store_on_change else len(series),
        quarter_hours_covered=len(np.unique((series.times - span[0]) // QUARTER)),
        quarter_hours=-((span[0] - span[1]) // QUARTER),
        points=chart_points(series.times, series.times, series.values),
    )


def finding(setup: Setup, source: Source, span: tuple[int, int], **facts: Any) -> Occurrence:
    """Its id stays the same while it grows. The facts must be hashable."""
    return _occurrence(setup.plant.zone, source.rule, source.id, *span, source=source.id, **facts)


def shared_finding(
    setup: Setup, rule: str, owner: str, sources: Sequence[str], span: tuple[int, int], **facts: Any
) -> Occurrence:
    """About a device or other equipment, named by `owner`, that serves any number of sources."""
    facts |= {"source": sources[0]} if len(sources) == 1 else {"sources": tuple(sources)}
    return _occurrence(setup.plant.zone, rule, owner, *span, **facts)


# Nearly every finding comes out the same each time that its source is evaluated.
@lru_cache(maxsize=20_000)
def _occurrence(
    zone: tzinfo, rule: str, owner: str, start: int, end: int, **facts: Any
) -> Occurrence:
    identity = [
        rule,
        owner,
        int(start),
        *(facts.get(key) for key in ("kind", "parameter", "tag", "entry")),
    ]
    for key in ("value", "limit"):
        if facts.get(key) is not None:
            facts[key] = float(f"{facts[key]:.13g}")
    # Until it ends, downtime is mostly data that is still on its way.
    facts.setdefault("awaits_data", facts["kind"] == "monitor-downtime" and end >= FOREVER)
    return Occurrence(
        id=sha256(repr(identity).encode()).hexdigest()[:12],
        rule=rule,
        start=moment(start, zone),
        end=None if end >= FOREVER else moment(end, zone),
        open=end >= FOREVER,
        **facts,
    )
