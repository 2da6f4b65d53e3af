from datetime import UTC, datetime, timedelta
from io import BytesIO

import pdfplumber
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from ventledger_contracts.document import Chart, ChartLimit, ChartMark, ChartPoints, Document
from ventledger_documents.pdf import render_pdf
from ventledger_documents.pdf._style import BLACK, MID_ACCENT

START = datetime(2026, 1, 1, 6, tzinfo=UTC)  # Midnight in Chicago.


def hours(first, last):
    return {"start": START + timedelta(hours=first), "end": START + timedelta(hours=last)}


def chart(span=(0, 181 * 24 - 1), points=(), **changes):
    fields = {"title": "TI-101", "series": "Firebox", "unit": "°F", "timezone": "America/Chicago"}
    return Chart(**fields | hours(*span) | {"points": ChartPoints.of(points)} | changes)


def page_of(*charts):
    blank = dict.fromkeys(("title", "subtitle", "citation", "plant_name", "period", "footer"), "")
    sections = [{"title": "Trends", "blocks": charts}]
    document = Document(**blank, dated=START, facility=[], summary=[], sections=sections)
    return pdfplumber.open(BytesIO(render_pdf(document))).pages[1]


def filled(page, colour):
    """Shapes of one colour, from the top down; so the legend's comes last."""
    shapes = page.curves + page.rects
    found = [s for s in shapes if s["fill"] and s["non_stroking_color"] == pytest.approx(colour)]
    return sorted(found, key=lambda shape: (round(shape["top"]), shape["x0"]))


def test_the_envelope_is_broken_at_gaps():
    points = [(*hours(n, n + 1).values(), 1, 2) for n in (0, 1, 2, 6, 7)]
    first, second, _ = filled(page_of(chart((0, 8), points=points)), MID_ACCENT)
    hour = (second["x1"] - first["x0"]) / 8
    assert (first["width"], second["width"]) == pytest.approx((3 * hour, 2 * hour), abs=0.01)


def test_an_exceedance_is_drawn_at_its_time_and_value():
    points = [(*hours(n, n + 50).values(), 1600, 1700) for n in (0, 50)]
    marks = [ChartMark(kind="exceedance", **hours(24, 26), value=1500)]
    page = page_of(chart((0, 100), points=points, marks=marks))
    band, triangle = filled(page, MID_ACCENT)[0], filled(page, BLACK)[0]
    middle = (triangle["x0"] + triangle["x1"]) / 2
    assert middle == pytest.approx(band["x0"] + band["width"] / 4, abs=0.1)
    assert triangle["top"] < band["bottom"] + band["height"] < triangle["bottom"]


def test_three_hours_show_on_a_six_month_axis_and_only_present_kinds_are_in_the_legend():
    page = page_of(chart(marks=[ChartMark(kind="exceedance", **hours(900, 903))]))
    assert filled(page, BLACK)[0]["width"] > 5
    assert "Exceedance" in page.extract_text()
    assert "downtime" not in page.extract_text()


def test_limits_are_labelled_and_the_axis_reaches_them():
    limits = [ChartLimit(**hours(0, 50), value=1550), ChartLimit(**hours(50, 100), value=1562.5)]
    points = [(*hours(0, 100).values(), 1700, 1710)]
    text = page_of(chart((0, 100), points=points, limits=limits)).extract_text()
    for expected in ("Limit 1,550", "Limit 1,562.5", "1,500"):
        assert expected in text


def test_limits_too_crowded_to_label_are_listed():
    limits = [ChartLimit(**hours(n, n + 1), value=1501 + n) for n in range(40)]
    text = page_of(chart(limits=limits)).extract_text()
    assert all(f"1,{501 + n}" in text for n in range(40))


@pytest.mark.parametrize(
    ("span", "zone", "labels"),
    [
        ((0, 3), "America/Chicago", "00:00 00:15 00:30"),
        ((0, 10), "+05:30", "12:00 13:00 14:00"),
        ((66 * 24, 66 * 24 + 8), "America/Chicago", "00:00 01:00 03:00"),
        ((0, 7 * 24), "America/Chicago", "Jan 1 Jan 2 Jan 3"),
        ((0, 181 * 24 - 1), "America/Chicago", "Jan 1 Feb 1 Mar 1 Apr 1 May 1 Jun 1 Jul 1"),
        ((0, 365 * 24), "America/Chicago", "Nov 1 Dec 1 Jan 1\n2026 2027"),
    ],
)
def test_time_ticks_follow_the_zones_clock(span, zone, labels):
    assert labels in page_of(chart(span, timezone=zone)).extract_text()


def test_a_chart_without_values_says_so():
    assert "No values in this period" in page_of(chart()).extract_text()


def test_three_charts_fit_a_page():
    one = chart(points=[(*hours(0, 9).values(), 1, 2)])
    assert page_of(one, one, one).extract_text().count("TI-101") == 3


@settings(max_examples=25)
@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=4),
    st.integers(0, 90_000),
    st.booleans(),
)
@example([0.0], 0, False)
@example([7.0, 7.0], 3, False)
@example([5e-324, 1e-323], 3, False)
@example([-1.79e308, 1.79e308], 3, True)
def test_any_values_stay_inside_the_chart(values, length, separate):
    points = [(*hours(0, length).values(), value, value) for value in values]
    page = page_of(chart((0, length), points=points, separate=separate))
    assert page.curves + page.rects
    for shape in page.curves + page.rects:
        assert 54 <= shape["x0"] <= shape["x1"] <= 558
        assert 110 <= shape["top"] <= shape["bottom"] <= 290
