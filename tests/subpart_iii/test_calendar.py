"""What falls due, how it stands as the clock moves, and open items."""

import pytest

from harness import PLANT
from subpart_iii.iii_plants import (
    FLOW,
    determination,
    device,
    found,
    incinerator,
    monitor,
    open_items,
    plant_on,
    process_change,
    stop_clock,
    stream,
    tre_plant,
    trial,
)

FLARE = device("flare", monitor("BS", "pilot-flame"), id="FL-2")
TO_FLARE = {"id": "EL-1", "source": "R-100", "option": "flare", "device": "FL-2"}


def dues(product, word=""):
    calendar = product.calendar().items()
    return {id.removesuffix("/R-100"): duty["due"] for id, duty in calendar if word in id}


def status(product, id, when=None):
    if when:
        stop_clock(product, when)
    return product.calendar()[id]["status"]


def new_plant(the_device=None, **more):
    facts = {"commenced": "2023-01-09", "startup": "2026-04-15", "monitors": [FLOW], **more}
    return plant_on(the_device or incinerator(), **facts) | {"tests": []}


def recalculate(product, before, after):
    stop_clock(product, "2026-05-08T12:00")
    result = determination("TRE-1", "2026-05-08", after, change="MOC-1")
    product.describe(**tre_plant(before), process_changes=[process_change()])
    product.describe(tre_determinations=[result])


def test_a_new_source_gets_every_startup_duty(product):
    stop_clock(product, "2026-04-15T12:00")
    product.describe(**new_plant())
    calendar = {id: due for id, due in dues(product).items() if "missing" not in id}
    assert calendar == {
        "commencement-notice/R-100": "2023-02-08",
        "startup-notice": "2026-04-30",
        "iii-semiannual/2026-H1": "2026-07-30",
        "initial-test-notice": "2026-09-12",
        "initial-test": "2026-10-12",
        "initial-test-report": "2026-10-12",
        "initial-report": "2026-10-15",
    }
    assert status(product, "commencement-notice/R-100/R-100") == "before-records"
    assert open_items(product) == {"baseline-missing/TI-101/R-100"}


@pytest.mark.parametrize(
    ("reached", "due"), [("2026-05-01", "2026-06-30"), ("2026-09-01", "2026-10-12")]
)
def test_the_first_test_is_due_at_the_earlier_of_60_and_180_days(product, reached, due):
    product.describe(**new_plant(maximum_production=reached))
    assert dues(product)["initial-test"] == due


@pytest.mark.parametrize(("date", "outcome"), [("2026-10-12", "done"), ("2026-10-13", "done-late")])
def test_only_a_passed_test_closes_the_duty_to_test(product, date, outcome):
    duty = "initial-test/R-100"
    stop_clock(product, "2026-10-12T23:59")
    product.describe(**new_plant())
    product.describe(tests=[trial("PT-1", "2026-09-01T09:00", "2026-09-01T12:00", passed=False)])
    assert status(product, duty) == "upcoming"
    assert status(product, duty, "2026-10-13T00:00") == "overdue"
    assert "test-failed/PT-1/R-100" in open_items(product)
    stop_clock(product, "2026-10-14T00:00")
    product.describe(tests=[trial("PT-2", f"{date}T09:00", f"{date}T12:00", {"TI-101": 1600})])
    assert status(product, duty) == outcome
    assert "test-failed/PT-1/R-100" not in open_items(product)


def test_a_large_boiler_reports_its_flame_zone_in_place_of_a_test(product):
    product.describe(**new_plant(device("boiler", heat_input="44 MW", vent_introduced_at="Burner")))
    assert dues(product, "initial-test") == {"initial-test-report": "2026-10-12"}


@pytest.mark.parametrize(
    ("filed", "outcome"), [("2026-07-30", "done"), ("2026-07-31", "done-late")]
)
def test_a_semiannual_report_is_due_30_days_after_each_half(product, filed, outcome):
    bayou, duty = product, "iii-semiannual/2026-H1"
    stop_clock(bayou, "2026-07-01T00:00")
    bayou.describe(**bayou.plant_file())
    assert status(bayou, duty, "2026-07-30T23:59") == "upcoming"
    assert status(bayou, duty, "2026-07-31T00:00") == "overdue"
    bayou.describe(filings=[{"id": "F-1", "duty": duty, "date": filed}])
    assert status(bayou, duty, "2027-01-01T00:00") == outcome
    # January 30, 2027 is a Saturday, and does not roll over.
    assert list(dues(bayou, "semiannual").values()) == ["2026-07-30", "2027-01-30", "2027-07-30"]


def test_an_agreed_schedule_moves_the_reports(bayou):
    schedule = {"first_month": 3, "days_to_submit": 60, "approval": "Permit"}
    bayou.describe(plant=PLANT | {"part_60_schedule": schedule})
    assert list(dues(bayou, "semiannual").values()) == ["2026-10-30", "2027-04-29"]


def test_a_new_option_needs_90_days_notice_and_a_test_within_180(product):
    stop_clock(bayou := product, "2026-06-03T12:00")
    bayou.describe(**bayou.plant_file())
    bayou.describe(devices=[FLARE], elections=[TO_FLARE | {"effective": "2026-09-01"}])
    assert dues(bayou, "election") == {
        "election-notice/EL-1": "2026-06-03",
        "election-test-notice/EL-1": "2027-01-29",
        "election-test/EL-1": "2027-02-28",
        "election-test-report/EL-1": "2027-02-28",
    }
    assert status(bayou, "election-notice/EL-1/R-100") == "upcoming"
    assert status(bayou, "election-notice/EL-1/R-100", "2026-09-20T00:00") == "overdue"
    bayou.describe(tests=[trial("PT-2", "2026-09-10T09:00", "2026-09-10T11:00")])
    assert status(bayou, "election-test/EL-1/R-100") == "done"
    assert dues(bayou)["election-test-notice/EL-1"] == "2026-08-11"
    watched = {tag: (start, end) for start, end, tag in found(bayou, "monitor-downtime", "tag")}
    assert watched["TI-101"] == ("00:00", "09-01 00:00 CDT")
    assert watched["BS"] == ("09-01 00:00 CDT", None)


def test_a_modification_and_a_reconstruction_have_their_notices(bayou):
    change = process_change(time="2022-09-01 00:00", modification_commenced="2022-06-01")
    rebuilt = {"source": "R-100", "commenced": "2021-06-01", "cost": 6, "new_facility_cost": 10}
    bayou.describe(process_changes=[change], replacements=[{"id": "RP-1", **rebuilt}])
    assert dues(bayou, "MOC-1") == {
        "modification-notice/MOC-1": "2022-04-02",
        "startup-notice/MOC-1": "2022-09-16",
        "initial-test-notice/MOC-1": "2023-01-29",
        "initial-test/MOC-1": "2023-02-28",
        "initial-test-report/MOC-1": "2023-02-28",
        "initial-report/MOC-1": "2023-03-01",
    }
    assert dues(bayou, "RP-1") == {
        "reconstruction-notice/RP-1": "2021-04-02",
        "commencement-notice/RP-1": "2021-07-01",
        "startup-notice/RP-1": "2021-06-16",
        "initial-test-notice/RP-1": "2021-10-29",
        "initial-test/RP-1": "2021-11-28",
        "initial-test-report/RP-1": "2021-11-28",
        "initial-report/RP-1": "2021-12-01",
    }


def test_a_process_change_calls_for_a_recalculation(product):
    duty = "tre-recalculation/MOC-1/R-100"
    product.describe(**tre_plant(2), process_changes=[process_change()])
    assert status(product, duty) == "overdue"
    assert open_items(product) == {"tre-missing/2026-05-04/R-100"}
    product.describe(tre_determinations=[determination("TRE-1", "2026-05-08", 1.5)])
    assert (status(product, duty), open_items(product)) == ("done", set())


@pytest.mark.parametrize(
    ("before", "after", "paragraph"),
    [
        (6, 4.001, None),
        (6, 4.0, "(g)(2)"),
        (6, 1.001, "(g)(2)"),
        (6, 1.0, "(g)(1)"),
        (4.0, 1.001, None),
        (2, 1.0, "(g)(1)"),
        (2, 6, None),
    ],
)
def test_crossing_4_or_1_brings_a_notice_and_a_test(product, before, after, paragraph):
    recalculate(product, before, after)
    # The week counts from the recalculation, the 180 days from the change.
    expected = {
        "tre-notice/TRE-1": "2026-05-15",
        "tre-test-notice/TRE-1": "2026-10-01",
        "tre-test/TRE-1": "2026-10-31",
        "tre-test-report/TRE-1": "2026-10-31",
    }
    assert dues(product, "TRE-1") == (expected if paragraph else {})
    assert ("tre-too-low/2026-05-04/R-100" in open_items(product)) == (after <= 1)
    if paragraph:
        assert product.calendar()["tre-test/TRE-1/R-100"]["citation"] == f"40 CFR 60.614{paragraph}"
        late = status(product, "tre-notice/TRE-1/R-100", "2026-05-16T00:00")
        assert late == ("overdue" if after <= 1 else "advised")


def test_a_tre_test_answers_a_fall_to_4(product):
    recalculate(product, 6, 3)
    assert found(product, "monitor-downtime") == [("05-04 07:00 CDT", None)]
    stop_clock(product, "2026-07-01T00:00")
    retest = trial("PT-2", "2026-06-01T09:00", "2026-06-01T12:00", {"TI-1": 20}, stream=stream(3))
    product.describe(tests=[retest])
    assert status(product, "tre-test/TRE-1/R-100") == "done"


def test_a_fall_to_1_is_answered_by_a_control_device_and_its_test(product):
    recalculate(product, 2, 0.8)
    stop_clock(product, "2026-11-01T00:00")
    product.describe(tests=[trial("PT-2", "2026-06-01T09:00", "2026-06-01T12:00", {"TI-1": 20})])
    assert status(product, "tre-test/TRE-1/R-100") == "overdue"
    election = TO_FLARE | {"effective": "2026-09-01", "option": "reduce-toc", "device": "TO-2"}
    passed = trial("PT-3", "2026-10-31T09:00", "2026-10-31T12:00", {"TI-101": 1600})
    product.describe(devices=[incinerator(id="TO-2")], elections=[election], tests=[passed])
    assert status(product, "tre-test/TRE-1/R-100") == "done"


@pytest.mark.parametrize(
    ("kind", "missing"),
    [
        ("thermal-incinerator", {"firebox-temperature", "vent-flow"}),
        ("catalytic-incinerator", {"bed-inlet-temperature", "bed-outlet-temperature", "vent-flow"}),
        ("boiler", {"firebox-temperature", "vent-flow"}),
        ("flare", {"pilot-flame", "vent-flow"}),
        ("absorber", {"liquid-temperature", "specific-gravity"}),
        ("condenser", {"exit-temperature"}),
        ("carbon-adsorber", {"steam-flow", "bed-temperature"}),
    ],
)
def test_each_monitor_that_60_613_requires_is_an_open_item_when_missing(product, kind, missing):
    product.describe(**plant_on(device(kind)))
    items = [item.split("/") for item in open_items(product)]
    assert {item[2] for item in items if item[0] == "monitor-missing"} == missing


@pytest.mark.parametrize(
    ("plant", "item"),
    [
        (plant_on(device("other")), "approval-missing"),
        (plant_on(incinerator(), device=None), "device-missing"),
        (plant_on(device("boiler")), "heat-input-missing"),
        (plant_on(device("boiler")), "flame-zone-missing"),
        (plant_on(device("condenser")), "tre-missing"),
    ],
)
def test_what_else_is_missing_is_an_open_item(product, plant, item):
    product.describe(**plant)
    assert item in {id.split("/")[0] for id in open_items(product)}


def test_a_filing_for_no_known_duty_closes_nothing_and_is_an_open_item(bayou):
    bayou.describe(filings=[{"id": "F-1", "duty": "iii-semianual/2026-H1", "date": "2026-07-20"}])
    assert status(bayou, "iii-semiannual/2026-H1") == "overdue"
    assert open_items(bayou) == {"filing/F-1"}
