"""Where the monitoring of NNN and RRR differs, and one oxidizer under several rules."""

import pytest

from harness import PLANT
from process_vents.vent_plants import NNN, RRR, due, vent_on
from subpart_iii.iii_plants import (
    FLOW,
    at,
    day,
    device,
    first_trial,
    found,
    incinerator,
    monitor,
    open_items,
    rows,
    section,
    source,
    span,
    stop_clock,
    text_of,
)

BYPASS = monitor("ZS-1", "bypass-flow")


def test_one_dip_of_a_shared_oxidizer_is_reported_under_each_rule(product):
    rules = {"OX-1": "nsps-iii", "C-1": NNN, "RX-1": RRR}
    stop_clock(product)
    product.describe(
        plant=PLANT,
        devices=[incinerator()],
        sources=[source(id=id, rule=rule) for id, rule in rules.items()],
        tests=[first_trial({"TI-101": 1600}, source="C-1")],
    )
    product.post(day("TI-101", 1600, ("06:00", "09:00", 1540)))
    assert sorted(found(product, "exceedance", "source", "limit", "citation")) == [
        ("06:00", "09:00", "C-1", 1550, "40 CFR 60.665(c)(1)"),
        ("06:00", "09:00", "OX-1", 1550, "40 CFR 60.615(c)(1)"),
        ("06:00", "09:00", "RX-1", 1550, "40 CFR 60.705(c)(1)"),
    ]
    for id, rule in rules.items():
        report = product.report(f"{rule[5:]}-semiannual", "2026-H1")
        [row] = rows(section(report, "Exceedances of monitored"))
        assert row.startswith(id)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        (NNN, [("diversion", "40 CFR 60.665(d)"), ("no-flow", "40 CFR 60.665(d)")]),
        (RRR, [("diversion", "40 CFR 60.705(d)(1)")]),
    ],
)
def test_only_nnn_reports_a_vent_without_flow(product, rule, expected):
    stop_clock(product)
    product.describe(**vent_on(rule, incinerator(), {"TI-101": 1600}, monitors=[FLOW, BYPASS]))
    product.post(
        day("TI-101", 1600),
        day("FI-100", 900, ("02:00", "04:00", 0)),
        day("ZS-1", 0, ("10:00", "10:30", 1)),
    )
    assert sorted((f["kind"], f["citation"]) for f in product.findings()) == expected


@pytest.mark.parametrize(
    ("rule", "stated", "missing"),
    [
        (NNN, {"monitors": [BYPASS]}, {"nnn-monitor-missing/D-1/vent-flow/R-100"}),
        (RRR, {"monitors": [FLOW]}, {"rrr-monitor-missing/D-1/bypass-flow/R-100"}),
        (RRR, {"bypass": "no-bypass"}, set()),
        (RRR, {"bypass": "lock-and-key"}, set()),
    ],
)
def test_each_rule_asks_for_its_own_flow_indicator(product, rule, stated, missing):
    product.describe(**vent_on(rule, incinerator(), {"TI-101": 1600}, **stated))
    assert open_items(product) == missing


@pytest.mark.parametrize(("rule", "is_missing"), [(NNN, True), (RRR, False)])
def test_only_rrr_waives_the_temperature_of_a_vent_fed_with_the_fuel(product, rule, is_missing):
    boiler = device("boiler", heat_input="20 MW", with_primary_fuel=True)
    product.describe(**vent_on(rule, boiler))
    assert any("firebox-temperature" in item for item in open_items(product)) is is_missing


@pytest.mark.parametrize(("rule", "tested", "limit"), [(NNN, 30, 33), (RRR, 30, 35), (RRR, 60, 66)])
def test_a_carbon_bed_under_rrr_has_the_wider_of_two_margins(product, rule, tested, limit):
    """60.705(f)(3)(ii): 10 percent or 5 °C, whichever is less stringent."""
    test = first_trial(regeneration={"steam": "100 kg", "bed_temperature": f"{tested} degC"})
    cycles = [
        span(f"C-{hour}", f"0{hour}:00", f"0{hour}:50", device="D-1", steam="100 kg")
        | {"cooled": at(f"0{hour}:55"), "bed_temperature": f"{degrees} degC"}
        for hour, degrees in [(1, limit), (3, limit + 0.5)]
    ]
    stop_clock(product)
    plant = vent_on(rule, device("carbon-adsorber")) | {"tests": [test]}
    product.describe(**plant, regenerations=cycles)
    assert found(product, "exceedance", "value", "limit") == [
        ("03:00", "03:55", limit + 0.5, limit)
    ]


def inspection(date, **more):
    return {"id": f"SI-{date}", "source": "R-100", "date": date, "sealed": True} | more


def sealed(product, *inspections, **more):
    product.set_clock("2026-07-10T12:00:00-05:00")
    plant = vent_on(RRR, incinerator(), {"TI-101": 1600}, bypass="car-seal")
    product.describe(**plant, seal_inspections=list(inspections), **more)


def test_a_month_without_a_look_at_the_seal_is_reported(product):
    sealed(product, inspection("2026-04-30"), inspection("2026-06-01"))
    assert found(product, "missed-inspection") == [("05-01 00:00 CDT", "06-01 00:00 CDT")]
    assert due(product, "rrr-seal-inspection/2026-07/R-100") == [
        ("2026-07-31", "40 CFR 60.703(a)(2)(ii)")
    ]
    report = product.report("rrr-semiannual", "2026-H1")
    assert "2026-05" in text_of(section(report, "Months without an inspection"))
    assert "Not evaluated" in text_of(section(report, "Seal broken"))


def test_a_late_record_of_an_inspection_withdraws_the_finding(product):
    sealed(product, inspection("2026-04-30"), inspection("2026-06-01"))
    product.import_files(("seals.csv", "id,source,date,sealed\nSI-5,R-100,2026-05-14,yes\n"))
    assert found(product, "missed-inspection") == []


@pytest.mark.parametrize("seen", [{"sealed": False}, {"seal_number": "2"}])
def test_a_broken_or_changed_seal_stays_open_until_its_time_is_recorded(product, seen):
    sealed(product, inspection("2026-04-03", seal_number="1"), inspection("2026-05-04", **seen))
    assert open_items(product) == {"rrr-seal-break-missing/SI-2026-05-04/R-100"}
    report = product.report("rrr-semiannual", "2026-05")
    assert "Not evaluated" in text_of(section(report, "Seal broken"))
    broken = span("B", "2026-04-20 08:00", "2026-05-04 09:00", kind="seal-broken", source="R-100")
    product.describe(periods=[broken])
    assert open_items(product) == set()
    assert found(product, "seal-broken", "citation") == [
        ("04-20 08:00 CDT", "05-04 09:00 CDT", "40 CFR 60.705(d)(2)")
    ]
