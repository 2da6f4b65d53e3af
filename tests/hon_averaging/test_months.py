"""Where a month's hours come from, and what is known of a quarter so far."""

import pytest
from pytest import approx

from harness import Refused, steady
from hon_averaging.averaged_plant import (
    INCINERATOR,
    PREVENTED,
    QUARTERLY,
    WATER,
    average,
    hours_between,
    loads,
    period,
    plant,
    rack,
    rack_mg,
    record,
    results,
    said,
    section,
    set_up,
    source,
    stream,
    temperatures,
    vent,
    vent_mg,
    vessel,
    vessel_mg,
)

JANUARY = "2026-01"
CREDIT = vent("V-1", 5000, PREVENTED)


def credit_mg(hours):
    return vent_mg(5000, hours) * (0.02 - 0.01)


def tank_months(*months):
    return [record("TK-1", month, throughput="1000000 gal") for month in months]


def test_a_missing_month_is_an_open_item_and_its_quarter_neither_passes_nor_fails(product):
    set_up(product, vessel(), averaging_months=tank_months("2026-01", "2026-03"))
    quarter = average(product, "2026-Q1")["quarters"][0]
    assert (quarter["lacking"], quarter.get("passed")) == (["2026-02"], None)
    assert quarter["debits_megagrams"] == approx(2 * 0.95 * vessel_mg(1e6))
    assert results(product, "2026-02") == {("TK-1", "2026-02"): (None, None)}
    assert product.calendar()["hon-month-missing/TK-1/2026-02"]["status"] == "open"
    assert not product.findings("2026-Q1", "exceedance")
    report = product.report(QUARTERLY, "2026-Q1")
    assert "lacks 2026-02, so nothing is demonstrated" in said(report)
    why = "throughput is missing; give it"
    assert f"TK-1 has no debit or credit for 2026-02: {why}" in said(report["open_items"])

    product.describe(averaging_months=tank_months("2026-02"))
    assert "hon-month-missing/TK-1/2026-02" not in product.calendar()
    assert len(product.findings("2026-Q1", "exceedance")) == 1


def test_the_standing_so_far_raises_an_alert_that_the_quarters_end_makes_a_failure(product):
    product.set_clock("2026-02-10T00:00-06:00")
    set_up(product, CREDIT, vent("V-2", 60))
    account, hours = average(product, "2026-Q1"), 744 + 9 * 24
    debits, credits = 0.98 * vent_mg(60, hours), credit_mg(hours)
    assert credits < debits < 1.3 * credits
    assert account["quarters"][0]["room_megagrams"] == approx(1.3 * credits - debits)
    assert account["years"][0]["room_megagrams"] == approx(credits - debits)
    assert account["quarters"][0].get("passed") is None
    assert [f["parameter"] for f in product.findings("2026-Q1", "alert")] == ["yearly-debits"]
    assert "has not ended" in said(product.report(QUARTERLY, "2026-Q1"))

    product.describe(
        periods=[period("not-operating", "V-1", "2026-01-01 00:00", "2026-01-21 00:00")]
    )
    assert len(product.findings("2026-Q1", "alert")) == 2
    product.set_clock("2026-04-01T00:00-05:00")
    kinds = {f["parameter"]: f["kind"] for f in product.findings("2026-Q1")}
    assert kinds == {"quarterly-debits": "exceedance", "yearly-debits": "alert"}


@pytest.mark.parametrize(("ppmv", "passed"), [(130, True), (130.001, False)])
def test_a_quarter_may_be_at_1_30(product, ppmv, passed):
    set_up(product, vent("V-1", 9800, PREVENTED), vent("V-2", ppmv))
    assert average(product, "2026-Q1")["quarters"][0]["passed"] is passed


def test_an_average_that_starts_in_mid_month(product):
    set_up(product, CREDIT, vessel(), plant=plant("2026-01-15", "2026-01-01"))
    product.describe(averaging_months=tank_months("2026-01", "2026-02", "2026-03"))
    quarter = average(product, "2026-Q1")["quarters"][0]
    assert quarter["period"] == "2026-01-15..2026-04-14"
    assert quarter["credits_megagrams"] == approx(credit_mg(90 * 24 - 1))
    assert quarter["debits_megagrams"] == approx(3 * 0.95 * vessel_mg(1e6))
    assert product.calendar()[f"{QUARTERLY}/{quarter['period']}"]["due"] == "2026-06-15"
    assert "not one of the average's" not in said(product.report(QUARTERLY, quarter["period"]))
    assert "touches 2026-01-15 to 2026-04-14" in said(product.report(QUARTERLY, "2026-Q1"))


def test_records_that_start_in_mid_year_need_the_earlier_months(product):
    product.set_clock("2027-01-05T00:00-06:00")
    set_up(product, CREDIT, plant=plant(records_from="2026-03-10"))
    assert average(product, "2026-Q4")["years"][0]["lacking"] == ["2026-01", "2026-02", "2026-03"]
    assert {"hon-earlier-months", "hon-month-missing/V-1/2026-03"} <= {*product.calendar()}

    earlier = {f"2026-0{n}": {"debits": f"{n}00 kg", "credits": "1 Mg"} for n in (1, 2, 3)}
    product.describe(plant=plant(records_from="2026-03-10", earlier_months=earlier))
    [year] = average(product, "2026-Q4")["years"]
    credits = 3 + credit_mg(hours_between("2026-04-01", "2027-01-01"))
    assert (year["debits_megagrams"], year["credits_megagrams"]) == approx((0.6, credits))
    report = product.report(QUARTERLY, "2026-Q4")
    assert "2026-01, 2026-02, 2026-03 are from before the records" in said(report)
    assert "the responsible official certifies" in said(section(report, "Annual"))

    earlier["2026-04"] = earlier["2026-03"]
    with pytest.raises(Refused, match="2026-04 is not a month of the average before the records"):
        product.describe(plant=plant(records_from="2026-03-10", earlier_months=earlier))


def test_an_unexcused_excursion_earlier_in_the_year_bars_the_certification(product):
    product.set_clock("2027-01-05T00:00-06:00")
    set_up(
        product,
        *(CREDIT, vent("V-2", 1, {"reduction_percent": 90}, end="2026-01-03 00:00")),
        devices=[INCINERATOR],
        sources=[source("V-1"), source("V-2", device="TO-1")],
        periods=[period("not-operating", "V-2", "2026-01-03 00:00", None)],
    )
    annual = said(section(product.report(QUARTERLY, "2026-Q4"), "Annual"))
    assert "are not more than its credits" in annual
    assert "is not certified" in annual
    assert "TO-1 had 2 unexcused excursions" in annual


def test_a_point_that_is_shut_down_all_month_needs_no_record(product):
    stops = [
        period("not-operating", n, "2025-12-20 00:00", "2026-02-02 00:00") for n in ("TK-1", "LR-1")
    ]
    set_up(product, vessel(), rack(), periods=stops)
    assert list(results(product, JANUARY).values()) == [(0, 0)] * 2
    assert list(results(product, "2026-02").values()) == [(None, None)] * 2
    product.describe(averaging_months=tank_months(JANUARY))
    assert (
        "leave no time of operation"
        in product.calendar()["hon-month-missing/TK-1/2026-01"]["title"]
    )


def test_a_rack_without_loading_periods_is_not_taken_as_shut_down(product):
    set_up(product, rack(), sources=[source("LR-1", loading_recorded=True)])
    assert results(product, JANUARY)["LR-1", JANUARY] == (None, None)


def test_loads_are_shared_by_the_hours_of_operation(product):
    set_up(
        product,
        *(rack(), rack(90, id="A-new", start="2026-01-21 00:00")),
        periods=[period("not-operating", "LR-1", "2026-01-22 00:00", "2026-02-01 00:00")],
        averaging_months=[record("LR-1", JANUARY, loads=loads(2_100_000))],
    )
    debit = 0.98 * rack_mg(2_000_000) + 0.08 * rack_mg(100_000)
    assert results(product, JANUARY)["LR-1", JANUARY] == approx((debit, 0))
    assert "hon-average-unmonitored/LR-1" in product.calendar()


def test_a_vessel_that_joins_in_mid_month_counts_from_then(product):
    set_up(product, vessel(start="2026-06-21 00:00"), averaging_months=tank_months("2026-06"))
    assert results(product, "2026-H1") == {
        ("TK-1", "2026-06"): approx((0.95 * vessel_mg(3e6) / 3, 0))
    }


def test_no_flow_at_the_device_takes_no_hours_from_a_diversion(product):
    product.set_clock("2026-01-03T00:00-06:00")
    flow = {"tag": "FI-1", "parameter": "vent-flow", "unit": "scfm"}
    set_up(
        product,
        vent("V-1", 1000, {"reduction_percent": 90}),
        devices=[INCINERATOR | {"monitors": [*INCINERATOR["monitors"], flow]}],
        sources=[source("V-1", device="TO-1")],
        periods=[period("diversion", "TO-1", "2026-01-02 00:00", "2026-01-02 05:00")],
    )
    product.import_files(temperatures("2026-01-01", "2026-01-03"))
    product.post(
        steady("FI-1", "2026-01-01", "2026-01-02", 9), steady("FI-1", "2026-01-02", "2026-01-03", 0)
    )
    debit = 0.08 * vent_mg(1000, 24) + 0.98 * vent_mg(1000, 5)
    assert results(product, JANUARY)["V-1", JANUARY] == approx((debit, 0))


def test_upsets_count_from_the_2024_amendments(product):
    product.set_clock("2027-08-01T00:00-05:00")
    upset = period("malfunction", "V-1", "2027-07-14 14:00", "2027-07-15 07:00")
    set_up(product, vent("V-1"), plant=plant("2027-07-01"), periods=[upset])
    assert results(product, "2027-07")["V-1", "2027-07"] == approx((0.98 * vent_mg(1000, 734), 0))


def test_stated_hours_can_only_lower_the_ledgers(product):
    months = [record("V-1", JANUARY, hours=600), record("V-1", "2026-02", hours=673)]
    set_up(product, vent("V-1"), averaging_months=months)
    found = results(product, "2026-Q1")
    assert found["V-1", JANUARY] == approx((0.98 * vent_mg(1000, 600), 0))
    assert found["V-1", "2026-02"] == (None, None)


def test_a_record_made_in_mid_month_does_not_pass_for_the_whole_month(product):
    product.set_clock("2026-01-16T12:00-06:00")
    set_up(product, vessel(), averaging_months=tank_months(JANUARY))
    share = 372 / 744
    assert results(product, JANUARY)["TK-1", JANUARY] == approx((0.95 * share * vessel_mg(2e6), 0))
    product.set_clock("2026-02-02T00:00-06:00")
    assert "dates from 2026-01-16" in product.calendar()["hon-month-missing/TK-1/2026-01"]["title"]
    product.describe(averaging_months=[tank_months(JANUARY)[0] | {"description": "Final"}])
    assert results(product, JANUARY)["TK-1", JANUARY] == approx((0.95 * vessel_mg(1e6), 0))


def test_pollution_prevention_in_wastewater_works_from_the_months_streams(product):
    before = {"production": "100 Mg", "wastewater_streams": [WATER | {"hours": 700}]}
    after = {"production": "200 Mg", "wastewater_streams": [WATER | {"hours": 350}]}
    measure = {
        "pollution_prevention": True,
        "before_measure": before,
        "baseline_reduction_percent": 0,
    }
    months = [record("WW-1", JANUARY, **after)]
    set_up(product, stream(measure), sources=[source("WW-1", 2)], averaging_months=months)
    credit = 0.75 * 6e-8 * 100 * 744 * 400 * 0.80
    assert results(product, JANUARY)["WW-1", JANUARY] == approx((0, credit))


def test_a_rule_that_came_after_the_approval_takes_no_credit_away(product):
    control = PREVENTED | {"other_rule_reduction_percent": 99}
    set_up(product, vent("V-1", 5000, control))
    assert results(product, JANUARY)["V-1", JANUARY] == (0, 0)
    later = vent("V-1", 5000, control | {"other_rule_came_later": True})
    with pytest.raises(Refused, match="only in an approved average"):
        set_up(product, later)
    set_up(product, later, plant=plant(approval="Letter of 2025-03-04"))
    assert results(product, JANUARY)["V-1", JANUARY] == approx((0, credit_mg(744)))
