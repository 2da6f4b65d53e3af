"""What later sheets do to earlier findings, and to a report that has been submitted."""

import pytest

from harness import Refused, steady
from subpart_vv.vv_plants import found, load, part, read, rows_in
from ventledger_gateway import Caller

QUARTERLY = {"valves_start": "quarterly"}


def survey(name, *rows):
    return name, "\n".join(["Tag,Date,ppm,Repair method,Instrument", *(f"{r},TVA" for r in rows)])


def calibrations(*days, gas=9800):
    rows = "".join(f"TVA,2026-{day},0.5,Methane,{gas}\n" for day in days)
    return "cal.csv", f"Instrument,Date,Zero air,Gas,Gas ppm\n{rows}"


def amendments(product):
    return [duty for name, duty in product.calendar().items() if name.startswith("amendment/")]


def differences(product, report):
    return product.call("GET", f"reports/{report['id']}/differences")["differences"]


def submitted(product, period):
    report = product.report("vv-semiannual", period)
    # The plants of this folder are at different dates, and a token would be dated by one of them.
    product.certify(report, product.embedded.access.admit(Caller("certifier", "certifier")))
    product.submit(report)
    return report


def test_only_a_change_inside_a_submitted_period_needs_a_reason_and_an_amendment(product):
    load(product, [part("A"), part("B")], today="07-02", unit=QUARTERLY)
    clean = ["A,2026-01-05,5,", "B,2026-01-05,5,", "B,2026-04-06,5,"]
    first = survey("h1.csv", *clean, "A,2026-04-06,1200,", "B,2026-06-29,20000,")
    product.import_files(calibrations("01-05", "04-06", "06-29"), first)
    report = submitted(product, "2026-H1")

    product.set_clock("2026-07-20T12:00:00-05:00")
    product.import_files(
        (
            "new.csv",
            "Tag,Type,Date installed,Date removed\nC,Valve,2026-07-02,\nA,Valve,,2026-07-15",
        ),
        calibrations("07-03"),
        survey("q3.csv", "A,2026-07-03,5,", "B,2026-07-03,5,Packed", "Typo,2026-07-03,5,"),
    )
    assert (amendments(product), differences(product, report)) == ([], [])

    product.set_clock("2026-07-22T12:00:00-05:00")
    corrected = first[0], first[1].replace(",1200,", ",12000,")
    for sheet in (corrected, calibrations("01-05", gas=500)):
        with pytest.raises(Refused, match=r"vv-semiannual for 2026-H1.*--reason"):
            product.import_files(sheet)
    product.import_files(corrected, reason="A digit was dropped")
    assert [duty["status"] for duty in amendments(product)] == ["open"]
    changes = {d["what"]: (d["before"], d["after"]) for d in differences(product, report)}
    assert changes["Leak of U-1 from 2026-04-06 00:00"][0] is None
    assert changes["Vv survey U-1/2026-04-06/h1/1"] == (
        "A ppm 1200, instrument TVA",
        "A ppm 12000, instrument TVA",
    )
    amended = product.report("vv-semiannual", "2026-H1", amends=report["id"], reason="Corrected")
    # A was then due in May, when nobody monitored.
    assert rows_in(amended, "Leaks detected")[0][1:] == ["0", "0", "0", "1", "n/e", "1"]
    assert not any("Typo" in item or ": C." in item for item in amended["open_items"])
    product.certify(amended)
    product.submit(amended)
    assert [duty["status"] for duty in amendments(product)] == ["done"]


def test_a_corrected_pilot_reading_needs_a_reason_and_an_amendment(product):
    flare = {"id": "FL", "kind": "flare", "monitors": [{"tag": "BS", "parameter": "pilot-flame"}]}
    load(product, [part("F", "connector")], today="01-02", unit={"flare": "FL"}, devices=[flare])
    lit = steady("BS", "2026-01-01 00:00", "2026-01-02 12:00", 1)
    product.post(lit)
    report = submitted(product, "2026-01-01..2026-01-01")
    with pytest.raises(Refused, match="submitted report"):
        product.post([lit[8] | {"value": 0}])
    product.post([lit[8] | {"value": 0}], reason="It was out")
    assert differences(product, report)[0]["what"].startswith("Pilot absent")


def test_a_revised_inventory_leaves_a_trace_of_each_finding_that_it_removes(product):
    rows = [read("01-05", "L", 20000)]
    load(product, [part(name) for name in "ABL"], rows, today="02-01")
    assert found(product, "missed-monitoring", "leak") == [("01-01", "A", "B"), ("01-05", "L")]
    parts = [part("A"), part("B", service="heavy-liquid"), part("L", service="vacuum")]
    result = load(product, parts, rows, today="02-01")
    assert "corrects the history of B, L" in result["warnings"][0]
    assert found(product) == [("01-01", "A")]
    withdrawn = rows_in(product.report("vv-semiannual", "2026-01"), "Withdrawn")
    assert all("vv-inventory all, revised by tester" in row[3] for row in withdrawn)
    for said in ("valves not monitored: A, B", "valve L: 20,000 ppm"):
        assert said in str(withdrawn)


def test_components_come_and_go_without_changing_earlier_months(product):
    hard = part("D", designation="difficult-to-monitor", explanation="High.")
    load(product, [part("A"), hard, part("P", "pump", "heavy-liquid")], today="03-20")
    changes = "D,Valve,,,2026-03-10\nP,Pump,,,2026-03-10\nK,Compressor,GV,2026-03-10,"
    product.import_files(("moc.csv", f"Tag,Type,Service,Date installed,Date removed\n{changes}"))
    assert found(product) == [("01-01", "A"), ("02-01", "A")]
    assert rows_in(product.report("vv-semiannual", "2026-03"), "Equipment") == [
        ["U-1", "1", "0", "1", "Valves: 2 to 1\nCompressors: 0 to 1"]
    ]
