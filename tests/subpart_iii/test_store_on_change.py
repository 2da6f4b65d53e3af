"""A monitor whose historian stores a value only when it changes."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from harness import Refused
from subpart_iii.iii_plants import (
    ZONE,
    at,
    device,
    first_trial,
    found,
    monitor,
    plant_on,
    section,
    shutdown,
    span,
    stop_clock,
    text_of,
    trial,
)
from ventledger_series import (
    GOOD,
    MINUTE,
    WEEK,
    Clock,
    Label,
    Series,
    Spans,
    Summary,
    View,
    summarise_week,
)


def held(tag, parameter, unit=None, hold="8 hr"):
    return monitor(tag, parameter, unit, store_on_change={"longest_hold": hold})


def changes(tag, *pairs):
    return [{"tag": tag, "time": at(time), "value": value} for time, value in pairs]


def oxidizer(product, hold="8 hr", **more):
    monitors = [held("TI-101", "firebox-temperature", "degF", hold)]
    stop_clock(product)
    product.describe(**plant_on(device("thermal-incinerator", *monitors), {"TI-101": 1600}) | more)
    return product


def test_a_value_counts_for_as_long_as_it_stood(product):
    oxidizer(product).post(
        changes("TI-101", ("00:00", 1600), ("06:00", 1540), ("08:54", 1600), ("16:00", 1601))
    )
    # The third hour is 54 minutes at 1,540 and 6 at 1,600, which is 1,546.
    assert found(product, "exceedance", "value") == [("06:00", "09:00", (1540 * 2 + 1546) / 3)]
    assert found(product, "monitor-downtime") == []
    assert "TI-101 (8 h)" in text_of(
        section(product.report("iii-semiannual", "2026-04"), "Data availability")
    )


def test_after_the_longest_hold_the_monitor_is_down(product):
    oxidizer(product).post(changes("TI-101", ("00:00", 1600), ("17:00", 1600)))
    assert found(product, "monitor-downtime") == [("08:00", "17:00")]


def test_a_bad_reading_or_a_calibration_ends_the_hold(product):
    calibration = span("C", "12:00", "12:30", kind="calibration", tag="TI-101")
    oxidizer(product, "24 hr", periods=[calibration]).post(
        changes("TI-101", ("00:00", 1600), ("02:00", "I/O Timeout"), ("03:00", 1600)),
        changes("TI-101", ("12:10", 1000), ("14:00", 1600)),
    )
    assert found(product, "monitor-downtime") == [("02:00", "03:00"), ("12:00", "14:00")]
    assert found(product, "exceedance") == found(product, "possible-exceedance") == []


def test_a_late_value_changes_the_next_week_too(product):
    """Stored weeks turn at 19:00 on this Wednesday, Central time."""
    oxidizer(product).post(changes("TI-101", ("17:00", 1600)))
    assert found(product, "exceedance") == []
    product.post(changes("TI-101", ("18:00", 1500)))
    assert found(product, "exceedance", "value") == [("17:00", "04-02 00:00 CDT", 1500)]


def test_a_pilot_that_went_out_during_a_shutdown_is_out_at_startup(product):
    flare = device("flare", held("BS-1", "pilot-flame", hold="24 hr"))
    stop_clock(product)
    product.describe(**plant_on(flare, {}, option="flare"), periods=[shutdown("02:00", "05:00")])
    product.post(changes("BS-1", ("00:00", "On"), ("03:00", "Off"), ("05:20", "On")))
    assert found(product, "pilot-absent") == [("05:00", "05:20")]


def test_a_tests_average_is_weighted_by_time(product):
    oxidizer(product, "24 hr", tests=[trial("PT-1", "01:00", "04:00")]).post(
        changes("TI-101", ("00:00", 1600), ("03:00", 1690), ("12:00", 1570))
    )
    assert {limit for *_, limit in found(product, "exceedance", "limit")} == {1630 - 50}
    report = product.report("iii-performance-test", "2026-04")
    assert "1,630 °F Readings held values" in " ".join(text_of(report["document"]).split())


def test_a_held_value_says_nothing_of_the_future(product):
    flare = device("flare", held("BS-1", "pilot-flame"))
    described = plant_on(flare, {}, monitors=[held("FI-100", "vent-flow", "scfm")])
    periods = [shutdown("02:00", "05:20"), shutdown("05:25", "06:00", id="P-2")]
    stop_clock(product, "05:16")
    product.describe(**described, periods=periods)
    product.post(changes("BS-1", ("00:00", "On"), ("03:00", "Off")))
    product.post(changes("FI-100", ("00:00", 4000)))
    assert found(product, "pilot-absent") == []
    assert "flow-while-not-operating/P-2/FI-100/R-100" not in product.calendar()
    during = product.calendar()["flow-while-not-operating/P-1/FI-100/R-100"]
    assert "a value that it holds" in during["title"]


def test_a_bed_that_is_still_cooling_is_not_judged_by_a_held_value(product):
    bed = device("carbon-adsorber", held("TI-1", "bed-temperature", "degC"))
    tested = first_trial(regeneration={"steam": "100 kg", "bed_temperature": "30 degC"})
    cycle = span("C", "03:00", "04:50", device="D-1", cooled=at("07:00"), steam="100 kg")
    stop_clock(product, "05:00")
    product.describe(**plant_on(bed) | {"tests": [tested]}, regenerations=[cycle])
    product.post(changes("TI-1", ("04:50", 110)))
    assert found(product, "exceedance") == []
    stop_clock(product, "07:30")
    assert found(product, "exceedance", "value") == [("03:00", "07:00", 110)]


def test_a_hold_of_over_a_week_is_refused(product):
    with pytest.raises(Refused, match="168 hr"):
        oxidizer(product, "169 hr")


minutes = st.integers(-200, 200)
spans = st.lists(st.tuples(minutes, minutes), max_size=3)


@given(
    st.dictionaries(minutes, st.integers(0, 99) | st.none(), max_size=12),
    st.integers(1, 150),
    spans,
    spans,
)
def test_averages_agree_with_a_walk_through_every_minute(stored, hold, stopped, broken):
    """Minutes count from the turn of a week."""
    turn = 2900 * WEEK

    def within(minute, pairs):
        return any(start <= minute < end for start, end in pairs)

    value, since, by_quarter = None, 0, [[] for _ in range(32)]
    for minute in range(-240, 240):
        if minute in stored:
            value, since = stored[minute], minute
        if minute - since >= hold or within(minute, broken):
            value = None
        if value is not None and not within(minute, stopped):
            by_quarter[(minute + 240) // 15].append(value)

    def timed(pairs):
        return Spans((turn + start * MINUTE, turn + end * MINUTE) for start, end in pairs)

    times = sorted(stored)
    values = np.array([stored[time] for time in times], float)
    series = Series(
        turn + np.array(times, np.int64) * MINUTE,
        values,
        np.isnan(values).astype(np.uint32),
        (GOOD, Label("bad")),
    )
    view = View("any", "T", None, ~timed(stopped), timed(broken), hold=hold * MINUTE)
    clock = Clock(turn - 240 * MINUTE, turn + 240 * MINUTE, ZONE)
    summary = Summary({week: summarise_week(series, view, week) for week in (2899, 2900)}, clock)
    expected = [np.mean(quarter) if quarter else np.nan for quarter in by_quarter]
    assert summary.means(clock.quarters) == pytest.approx(expected, nan_ok=True)
