"""No flow, diversion and absent pilots, 60.615(d) and (f), and monitor downtime."""

import pytest

from harness import steady
from subpart_iii.iii_plants import (
    FLOW,
    at,
    day,
    device,
    found,
    monitor,
    open_items,
    plant_on,
    reading,
    rows,
    section,
    shutdown,
    span,
    stop_clock,
)


@pytest.fixture(autouse=True)
def _one_day_on(product):
    stop_clock(product)


def downtime(product, tag, *keys):
    return [f[:-1] for f in found(product, "monitor-downtime", *keys, "tag") if f[-1] == tag]


@pytest.mark.parametrize("threshold", [None, 25])
@pytest.mark.parametrize(
    ("kind", "parameter", "paragraph"),
    [
        ("no-flow", "vent-flow", "(d)"),
        ("diversion", "bypass-flow", "(d)"),
        ("pilot-absent", "pilot-flame", "(f)"),
    ],
)
def test_a_period_lasts_until_the_next_valid_reading_across_the_threshold(
    product, kind, parameter, paragraph, threshold
):
    watched = monitor("X-1", parameter, threshold=threshold)
    if kind == "pilot-absent":
        product.describe(**plant_on(device("flare", watched)))
    else:
        product.describe(**plant_on(device("flare"), monitors=[watched]))
    off = threshold or 0
    usual, amiss = (off, off + 0.01) if kind == "diversion" else (off + 0.01, off)
    spells = ("06:15", "07:00", "Bad Input"), ("07:00", "08:00", None), ("23:00", "24:00", amiss)
    product.post(day("X-1", usual, *spells), reading("X-1", "06:07", amiss))
    assert found(product, kind, "open", "citation") == [
        ("06:07", "08:00", False, f"40 CFR 60.615{paragraph}"),
        ("23:00", None, True, f"40 CFR 60.615{paragraph}"),
    ]


def test_non_operation_is_taken_out_of_a_period_without_flow(bayou):
    bayou.describe(periods=[shutdown("07:10", "08:20")])
    bayou.post(day("FI-100", 500, ("06:00", "10:00", -0.3)))
    assert found(bayou, "no-flow") == [("06:00", "07:10"), ("08:20", "10:00")]
    assert open_items(bayou) == set()


@pytest.mark.parametrize("kind", ["diversion", "no-flow", "pilot-absent"])
def test_a_recorded_period_is_a_finding_with_its_description_as_cause(product, kind):
    logged = span("P-1", "06:10", "06:50", kind=kind, source="R-100", description="Shift log")
    product.describe(**plant_on(device("flare")), periods=[logged])
    assert found(product, kind, "cause") == [("06:10", "06:50", "Shift log")]


def test_an_outage_both_logged_and_monitored_counts_once(bayou):
    bayou.describe(periods=[span("P-1", "06:00", "07:00", kind="no-flow", source="R-100")])
    bayou.post(day("FI-100", 500, ("06:00", "07:00", 0)))
    assert found(bayou, "no-flow") == [("06:00", "07:00")]


def test_flow_during_declared_non_operation_is_an_open_item(bayou):
    bayou.describe(periods=[shutdown("06:00", "09:00")])
    bayou.post(day("FI-100", 500, ("06:00", "08:45", 0)))
    assert open_items(bayou) == {"flow-while-not-operating/P-1/FI-100/R-100"}


def test_downtime_is_each_run_of_quarter_hours_without_a_valid_reading(bayou):
    check = span("P-1", "12:00", "12:31", kind="calibration", tag="TI-101", description="Span")
    bayou.describe(periods=[check])
    bayou.post(
        day("TI-101", 1600, ("03:00", "04:00", None), ("04:00", "04:15", "I/O Timeout")),
        reading("TI-101", "03:29", 1600),
        reading("TI-101", "04:20", 1600),
        reading("TI-101", "03:05", 1600, quality="bad"),
    )
    assert downtime(bayou, "TI-101") == [("03:00", "03:15"), ("03:30", "04:15"), ("12:00", "12:45")]
    causes = [cause for *_, cause in downtime(bayou, "TI-101", "cause")]
    assert causes[:2] == [None, None]
    assert "calibration" in causes[2]


def test_vent_flow_needs_one_reading_in_each_clock_hour(bayou):
    bayou.post(day("FI-100", 500, ("03:15", "04:45", None), ("08:30", "10:30", None)))
    assert downtime(bayou, "FI-100") == [("09:00", "10:00")]


def test_a_quarter_hour_only_partly_in_operation_needs_no_reading(bayou):
    bayou.describe(periods=[shutdown("06:10", "08:05")])
    bayou.post(day("TI-101", 1600, ("05:45", "08:30", None)))
    assert downtime(bayou, "TI-101") == [("05:45", "06:00"), ("08:15", "08:30")]


def test_downtime_opens_as_the_clock_moves_and_ends_with_a_reading(product):
    stop_clock(bayou := product, "06:00")
    bayou.describe(**bayou.plant_file())
    bayou.post(day("TI-101", 1600, end="06:00"))
    stop_clock(bayou, "06:14")
    assert downtime(bayou, "TI-101") == []
    stop_clock(bayou, "06:15")
    assert downtime(bayou, "TI-101", "open") == [("06:00", None, True)]
    stop_clock(bayou, "09:15")
    bayou.post(reading("TI-101", "09:05", 1600))
    assert downtime(bayou, "TI-101", "open") == [("06:00", "09:00", False)]


@pytest.mark.parametrize("tag", ["TI-101", "FI-100"])
def test_downtime_ends_as_soon_as_a_valid_reading_is_posted(product, tag):
    stop_clock(bayou := product, "09:10")
    bayou.describe(**bayou.plant_file())
    bayou.post(day(tag, 1600, end="06:00"), reading(tag, "09:05", 1600))
    assert downtime(bayou, tag, "open") == [("06:00", "09:00", False)]


def test_a_monitor_that_never_reported_is_down_from_the_start_of_records(bayou):
    assert downtime(bayou, "TI-101", "open") == [("00:00", None, True)]


@pytest.mark.parametrize(("resumes", "second_share"), [("27:00", "3.00"), ("99:00", "24.00")])
def test_each_report_takes_its_own_share_across_a_periods_edge(product, resumes, second_share):
    stop_clock(product, "72:00")
    product.describe(**plant_on(device("flare", monitor("BS", "pilot-flame")), monitors=[FLOW]))
    flow = steady("FI-100", at("00:00"), at("22:00"), 5) + steady(
        "FI-100", at(resumes), at("72:00"), 5
    )
    product.post(flow, day("BS", 1, ("22:00", min(resumes, "72:00"), 0), end="72:00"))
    for date, share in (("2026-04-01", "2.00"), ("2026-04-02", second_share)):
        report = product.report("iii-semiannual", f"{date}..{date}")
        for title in ("Monitor downtime", "60.615(j)(4)"):
            [row] = rows(section(report, title))
            assert "2026-04-01 22:00" in row
            assert share in row.split()
