"""A wrong clock changes no finding, and one slip of it locks nobody out."""

from datetime import timedelta

import pytest

from harness import Refused, on_both_back_ends, steady
from ventledger_contracts.events import ReportRequested
from ventledger_contracts.ledger import NewEvent

TODAY, TOMORROW = "2026-04-02T00:00:00-05:00", "2026-04-03T00:00:00-05:00"
BEHIND, AHEAD = "2016-04-02T00:00:00-05:00", "2036-04-02T00:00:00-05:00"


@pytest.fixture
def plant(product):
    """Described on 1 April. The next day it has one exceedance, from 03:00 to 06:00."""
    product.set_clock("2026-04-01T00:00:00-05:00")
    product.describe(**product.plant_file())
    product.set_clock(TODAY)
    return product


def cold_morning(product):
    product.post(steady("FI-100", "2026-04-01 00:00", "2026-04-02 00:00", 500))
    product.post(
        steady("TI-101", "2026-04-01 00:00", "2026-04-01 03:00", 1600),
        steady("TI-101", "2026-04-01 03:00", "2026-04-01 06:00", 1500),
        steady("TI-101", "2026-04-01 06:00", "2026-04-02 00:00", 1600),
    )


def note(product, name="P-1"):
    times = {"start": "2026-04-01 12:00", "end": "2026-04-01 12:05"}
    product.describe(periods=[{"id": name, "kind": "calibration", "tag": "FI-100", **times}])


def exceedances(product, **asked):
    return [f["id"] for f in product.listed("findings", **asked) if f["kind"] == "exceedance"]


@pytest.mark.parametrize("wrong", [BEHIND, "2026-04-01T01:00:00-05:00"])
def test_with_the_clock_behind_nothing_is_evaluated_or_recorded(plant, wrong):
    cold_morning(plant)
    found, log = exceedances(plant), plant.log()
    plant.set_clock(wrong)
    for attempt in (
        plant.findings,
        plant.calendar,
        lambda: note(plant),
        lambda: plant.post(steady("TI-101", "2026-04-01 23:00", "2026-04-02 00:00", 1610)),
        lambda: plant.report("iii-semiannual", "2026-04"),
        lambda: plant.call("POST", "rebuild"),
        lambda: plant.call("POST", "holds", json={"period": "2026-04", "reason": "A suit"}),
        lambda: plant.call("POST", "/v1/keys/rotation"),
        lambda: plant.listed("findings", as_of="2026-04-02"),
    ):
        with pytest.raises(Refused, match=r"clock says .* reached 2026-04-02 05:00 UTC") as refusal:
            attempt()
        assert refusal.value.status == 503
    assert plant.log() == log
    assert plant.call("POST", "verification", json={})["ok"]
    plant.set_clock(TODAY)
    assert exceedances(plant) == found != []


def test_a_clock_that_is_a_little_slow_withdraws_nothing(plant):
    plant.post(steady("TI-101", "2026-04-01 21:00", "2026-04-02 00:00", 1500))
    found = plant.findings(None, "exceedance")
    plant.now -= timedelta(minutes=50)
    assert plant.findings(None, "exceedance") == found != []
    assert not [record for record in plant.log("finding") if record["type"].endswith("withdrawn")]


def test_one_sitting_with_the_clock_ahead_locks_nobody_out(plant, caplog):
    plant.set_clock(AHEAD.replace("00:00:00", "00:07:00"))
    cold_morning(plant)
    note(plant)
    plant.findings()
    plant.set_clock(TODAY)
    [found] = exceedances(plant)
    assert "reached 2036-04-02 05:07 UTC; the clock is taken to have been ahead" in caplog.text
    assert exceedances(plant, as_of="2026-04-02") == [found]
    report = plant.report("iii-semiannual", "2026-04", as_of="2026-04-02")
    assert [finding["id"] for finding in report["findings"]] == [found]
    note(plant, "P-2")


def test_as_of_a_time_passes_over_a_record_that_was_dated_ahead(plant):
    plant.set_clock(AHEAD)
    note(plant)
    ahead = plant.log()[-1]["position"]
    plant.set_clock(TODAY)
    cold_morning(plant)
    [found] = exceedances(plant)
    plant.set_clock("2026-04-05T00:00:00-05:00")
    plant.post(steady("TI-101", "2026-04-01 03:00", "2026-04-01 06:00", 1600))
    # The same once the wrong date has come and gone.
    for year in (2026, 2037):
        plant.now = plant.now.replace(year=year)
        assert exceedances(plant, as_of="2026-04-01") == []
        assert exceedances(plant, as_of="2026-04-03") == [found]
        assert len(plant.listed("readings", tag="TI-101", as_of="2026-04-03")) == 96
    plant.set_clock("2026-04-05T00:00:00-05:00")
    with pytest.raises(Refused, match="dated by a wrong clock"):
        plant.report("iii-semiannual", "2026-04", as_of=ahead)


def test_as_of_a_time_is_not_moved_by_a_record_that_was_dated_behind(plant, monkeypatch):
    cold_morning(plant)
    plant.set_clock(BEHIND)
    monkeypatch.setenv("VENTLEDGER_TODAY", "2016-04-02")
    plant.call("POST", "holds", json={"period": "2026-04", "reason": "A suit"})
    plant.set_clock(TOMORROW)
    assert plant.listed("readings", tag="TI-101", as_of="2026-04-01") == []
    assert len(exceedances(plant, as_of="2026-04-02")) == 1


def test_after_days_with_the_clock_ahead_the_operator_states_the_date(plant, monkeypatch):
    for day in (2, 4):
        plant.set_clock(f"2036-04-0{day}T00:00:00-05:00")
        note(plant, f"P-{day}")
    plant.set_clock(TODAY)
    monkeypatch.setenv("VENTLEDGER_TODAY", "2026-03-20")
    with pytest.raises(Refused, match="VENTLEDGER_TODAY"):
        cold_morning(plant)
    monkeypatch.setenv("VENTLEDGER_TODAY", "2026-04-02")
    cold_morning(plant)
    monkeypatch.delenv("VENTLEDGER_TODAY")
    assert len(exceedances(plant)) == 1


@on_both_back_ends
def test_a_ledger_that_is_later_than_the_clock_takes_no_post(bayou):
    def append_at(days):
        asked = ReportRequested(kind="iii-semiannual", rule="nsps-iii", period="2026-04")
        event = NewEvent.of(asked, source="test", id=str(days), actor="test")
        bayou.append(event, now=lambda: bayou.now + timedelta(days=days))

    append_at(400)
    cold_morning(bayou)
    assert len(exceedances(bayou)) == 1
    append_at(401)
    append_at(402)
    with pytest.raises(Refused, match="clock says") as refusal:
        bayou.post(steady("TI-101", "2026-04-02 00:00", "2026-04-02 01:00", 1600))
    assert refusal.value.status == 503
