from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from harness import PLANT, Refused, on_both_back_ends, steady

MINUTE = timedelta(minutes=1)
at = datetime.fromisoformat


def trend(product, period=None, tag="TI-101", **span):
    asked = {"period": period} if period else span
    return product.call("GET", "trend", params={"tag": tag, **asked})


def spans(items, *keys):
    """Each as its month, day and time on the plant's clock, then the keys' values."""
    return [(i["start"][5:16], i["end"][5:16], *(i[key] for key in keys)) for i in items]


def with_monitor(product, **facts):
    plant = product.plant_file()
    plant["devices"][0]["monitors"][0] |= facts
    product.describe(**plant)


def period(name, kind, start, end, **of):
    return {"id": name, "kind": kind, "start": start, "end": end, **of}


def test_every_bucket_has_the_extremes_of_its_readings_at_every_zoom(bayou):
    """Worked out again from a plain list, across the end of summer time."""
    random, first = Random(1), datetime(2026, 10, 20, tzinfo=UTC)
    values = {first + n * MINUTE: round(random.gauss(1600, 8), 1) for n in range(30 * 1440)}
    for hole in range(2000, 43_000, 7001):
        for n in range(hole, hole + random.randrange(20, 900)):
            values.pop(first + n * MINUTE, None)
    spike = at("2026-11-01T01:37:00-06:00")
    values[spike] = 1203.5
    rows = "".join(f"{time.isoformat()},{value}\n" for time, value in values.items())
    bayou.import_files(("r.csv", f"Time,TI-101\n{rows}"))

    for minutes in (5_000_000, 130_000, 10_111, 10_080, 4000, 720, 200, 3):
        reach = minutes * MINUTE
        found = trend(bayou, start=(spike - reach).isoformat(), end=(spike + reach).isoformat())
        assert at(found["start"]) <= spike - reach and at(found["end"]) >= spike + reach
        left = [(t, v) for t, v in values.items() if at(found["start"]) <= t < at(found["end"])]
        assert (found["readings"] is None) == (len(left) > 500)
        for bucket in reversed(found["buckets"]):
            start, end, own = at(bucket["start"]), at(bucket["end"]), []
            while left and start <= left[-1][0] < end:
                own.append(left.pop()[1])
            assert (bucket["low"], bucket["high"]) == (min(own), max(own))
        assert left == [] and len(found["buckets"]) < 420
        assert min(bucket["low"] for bucket in found["buckets"]) == 1203.5
    assert found["readings"][3]["time"] == "2026-11-01T01:37:00-06:00"


@pytest.mark.parametrize("spike", [1777.25, 1777.123456789])
def test_a_week_of_one_reading_each_quarter_hour_keeps_its_spike(bayou, spike):
    readings = steady("TI-101", "2026-04-01 00:00", "2026-04-10 00:00", 1600)
    readings[3 * 96 + 53]["value"] = spike
    bayou.post(readings)
    high = [b for b in trend(bayou, "2026-Q2")["buckets"] if b["high"] != 1600]
    assert spans(high, "low", "high") == [("04-04T12:00", "04-04T18:00", 1600, spike)]


@on_both_back_ends
def test_gaps_invalid_readings_and_corrections(bayou):
    bayou.post(
        steady("TI-101", "2026-04-01 00:00", "2026-04-01 07:00", 1600),
        steady("TI-101", "2026-04-01 07:00", "2026-04-01 07:15", "I/O Timeout"),
        steady("TI-101", "2026-04-01 10:00", "2026-04-02 00:00", 1610),
        steady("TI-101", "2026-04-01 12:01", "2026-04-01 12:02", 900),
    )
    assert min(b["low"] for b in trend(bayou, "2026-04")["buckets"]) == 900
    bayou.post(steady("TI-101", "2026-04-01 12:01", "2026-04-01 12:02", 1590), reason="A slip")
    day, half = trend(bayou, "2026-04-01"), trend(bayou, "2026-H1")
    assert spans(day["gaps"]) == spans(half["gaps"])[:1] == [("04-01T07:00", "04-01T10:00")]
    assert spans(day["invalid"]) == spans(half["invalid"]) == [("04-01T07:00", "04-01T07:15")]
    # Its buckets are 12 hours from a midnight of standard time, and none crosses the gap.
    assert spans(half["buckets"], "low", "high") == [
        ("04-01T00:00", "04-01T01:00", 1600, 1600),
        ("04-01T01:00", "04-01T07:00", 1600, 1600),
        ("04-01T10:00", "04-01T13:00", 1590, 1610),
        ("04-01T13:00", "04-02T00:00", 1610, 1610),
    ]
    readings = {r["time"][11:16]: (r["value"], r["quality"], r["text"]) for r in day["readings"]}
    assert readings["07:00"] == (None, "not-a-number", "I/O Timeout")
    assert readings["12:01"] == (1590, "good", None)
    assert not [a for a in spans(day["averages"]["three-hour"]) if "07" <= a[0][6:8] < "10"]
    assert spans(day["findings"], "kind") == [("04-01T07:00", "04-01T10:00", "monitor-downtime")]


def test_a_new_test_moves_the_limit_and_only_some_periods_are_excluded(bayou):
    retest = {"id": "PT-2", "source": "R-100", "passed": True, "averages": {"TI-101": 1700}}
    bayou.describe(
        tests=[retest | {"start": "2026-04-01 09:00", "end": "2026-04-01 12:00"}],
        periods=[
            period("A", "not-operating", "2026-04-01 01:00", "2026-04-01 02:00", source="R-100"),
            period("B", "malfunction", "2026-04-01 01:30", "2026-04-01 03:00", source="R-100"),
            period("C", "calibration", "2026-04-01 04:00", "2026-04-01 04:15", tag="TI-101"),
            period("D", "calibration", "2026-04-01 05:00", "2026-04-01 06:00", tag="FI-100"),
        ],
    )
    readings = steady("TI-101", "2026-03-31 00:00", "2026-04-02 00:00", 1600)
    readings[8]["value"], readings[96 + 5]["value"], readings[96 + 16]["value"] = 1800, 300, 32
    bayou.post(readings)
    found = trend(bayou, "2026-03-31..2026-04-01")
    assert spans(found["limits"], "low", "test", "averaged") == [
        ("04-01T00:00", "04-01T12:00", 1550, "PT-1", "three-hour"),
        ("04-01T12:00", "04-02T00:00", 1650, "PT-2", "three-hour"),
    ]
    assert spans(found["periods"], "kind", "excluded_by") == [
        ("03-31T00:00", "04-01T00:00", "before-records", ["nsps-iii"]),
        ("04-01T01:00", "04-01T02:00", "not-operating", ["nsps-iii"]),
        ("04-01T01:30", "04-01T02:00", "malfunction", ["nsps-iii"]),
        ("04-01T02:00", "04-01T03:00", "malfunction", []),
        ("04-01T04:00", "04-01T04:15", "calibration", ["nsps-iii"]),
    ]
    assert found["readings"][96 + 16]["quality"] == "calibration"
    # What was read while idle, or before the records, is drawn; a calibration gas is not.
    for buckets in (found["buckets"], trend(bayou, "2026")["buckets"]):
        assert {b[key] for b in buckets for key in ("low", "high")} == {300, 1600, 1800}


def test_the_hon_has_daily_averages_and_excludes_a_startup(product):
    settings = {"compliance_date": "2020-01-01", "compliance_status_due": "2020-05-30"}
    monitor = {"tag": "TI-101", "parameter": "firebox-temperature", "unit": "degC"}
    monitor |= {"range": {"min": 850}, "range_rationale": "A test"}
    product.describe(
        plant=PLANT | {"hon": settings | {"operating_day_starts": "06:00"}},
        devices=[{"id": "TO-1", "kind": "thermal-incinerator", "monitors": [monitor]}],
        sources=[{"id": "V-1", "rule": "hon", "kind": "process-vent", "device": "TO-1"}],
        periods=[period("S", "startup", "2026-04-02 08:00", "2026-04-02 09:00", source="V-1")],
    )
    product.post(
        steady("TI-101", "2026-04-01 06:00", "2026-04-02 06:00", 800),
        steady("TI-101", "2026-04-02 06:00", "2026-04-03 06:00", 900),
    )
    found = trend(product, start="2026-04-02 03:00", end="2026-04-02 10:00")
    assert [(x["low"], x["high"], x["averaged"]) for x in found["limits"]] == [(850, None, "daily")]
    assert spans(found["averages"]["daily"], "value") == [
        ("04-02T03:00", "04-02T06:00", 800),
        ("04-02T06:00", "04-02T10:00", 900),
    ]
    assert spans(found["periods"], "excluded_by") == [("04-02T08:00", "04-02T09:00", ["hon"])]
    excursions = [finding for finding in found["findings"] if finding["kind"] == "excursion"]
    assert spans(excursions) == [("04-01T06:00", "04-02T06:00")]


def test_a_stored_change_holds_until_it_expires_and_never_into_the_future(product):
    product.set_clock("2026-04-05T06:10:00-05:00")
    with_monitor(product, store_on_change={"longest_hold": "30 hr"})
    changes = {"2026-04-01 00:00": 1600, "2026-04-01 12:00": 1700, "2026-04-05 00:00": 1650}
    product.post([{"tag": "TI-101", "time": t, "value": v} for t, v in changes.items()])
    day = trend(product, "2026-04-02")
    assert [(r["value"], r["held_until"][5:16]) for r in day["readings"]] == [(1700, "04-02T18:00")]
    assert {(b["low"], b["high"]) for b in day["buckets"]} == {(1700, 1700)}
    month = trend(product, "2026-04")
    assert spans(month["gaps"]) == [("04-02T18:00", "04-05T00:00")]
    assert ("04-02T16:00", "04-02T18:00", 1700) in spans(month["buckets"], "low")
    assert spans(month["buckets"], "low")[-1] == ("04-05T06:00", "04-05T07:00", 1650)
    assert trend(product, "2026-04-05")["readings"][0]["held_until"][5:16] == "04-05T06:10"


def test_an_hourly_flow_indicator_has_gaps_only_in_whole_hours(bayou):
    bayou.post(
        steady("FI-100", "2026-04-01 00:20", "2026-04-01 05:00", 500, minutes=60),
        steady("FI-100", "2026-04-01 07:50", "2026-04-02 00:00", 0, minutes=60),
    )
    found = trend(bayou, "2026-04-01", "FI-100")
    assert spans(found["gaps"]) == [("04-01T05:00", "04-01T07:00")]
    assert (found["monitor"]["threshold"], found["limits"]) == (0, [])
    later = trend(bayou, "2026-05", "FI-100")
    assert (later["buckets"], later["latest_reading"]) == ([], "2026-04-01T23:50:00-05:00")


def test_bad_questions_and_other_plants_are_refused(bayou):
    for asked, said in [
        ({"tag": "TI-10", "period": "2026"}, "did you mean 'TI-101'"),
        ({"start": "2026-04-01"}, "either `period`, or both"),
        ({"start": "2026-04-02", "end": "2026-04-01"}, "put the earlier time first"),
        ({"start": "2026-11-01 01:30", "end": "2026-11-02"}, "occurs twice"),
        ({"start": "soon", "end": "2026-11-02"}, "write it like"),
    ]:
        with pytest.raises(Refused, match=said):
            trend(bayou, **asked)
    assert trend(bayou, "1900-01-01..2199-12-31")["buckets"] == []
    assert [monitor["tag"] for monitor in bayou.listed("monitors")] == ["FI-100", "TI-101"]
    assert bayou.request("GET", "/v1/plants/other/monitors").status_code == 404
    tokens = [bayou.token("auditor"), bayou.token("plant-system"), bayou.token("engineer", ["x"])]
    for path in ("monitors", "trend?tag=TI-101&period=2026"):
        statuses = [bayou.request("GET", path, token).status_code for token in (*tokens, None)]
        assert statuses == [200, 403, 403, 401]
