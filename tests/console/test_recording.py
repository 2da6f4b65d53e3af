import html
import json
import re
from hashlib import sha256

import pytest

from browsing import Browser, signed_in, text_of
from console.typing_in import fault, fill, latest, typed
from harness import PLANT, Product, Refused, steady
from ventledger_gateway._console._recording._pages import FORMS
from ventledger_gateway._console._recording._recorded import Recorded

MARKUP = "<img src=x onerror=alert(1)> & Sons"
PERIOD = {"id": "P-1", "kind": "malfunction", "device": "TO-1", "start": "2026-04-01 03:00"}
READINGS = "Time,TI-101,Other\n2026-04-01 00:00,1600,1\n2026-04-01 00:15,Bad Input,2\n"


def upload(browser, *files, path="record/imports"):
    """Gives the preview and its address."""
    page = browser.post(path, files=[("files", file) for file in files])
    return page, page.url.path


def confirm(browser, page, **options):
    return browser.post(page.url.path, **typed(page) | options, action="record")


def test_an_upload_is_stored_only_once_confirmed_and_by_any_replica(bayou):
    browser, before = signed_in(bayou, "engineer"), bayou.log()
    page, address = upload(browser, (f"{MARKUP}.csv", READINGS))
    assert "TI-101 Apr 1, 2026, 00:00 CDT Apr 1, 2026, 00:15 CDT 2 2 1 0 0" in text_of(page)
    assert "Columns left out Other" in text_of(page)
    assert MARKUP in text_of(page) and "<img" not in page.text
    assert bayou.log() == before
    assert signed_in(bayou, "engineer", "another").get(address).status_code == 404

    replica = Product(bayou.folder, bayou.now.isoformat())
    elsewhere = Browser(replica)
    elsewhere.cookie, elsewhere.csrf = browser.cookie, browser.csrf
    assert "Recorded 2 readings from 1 file" in text_of(confirm(elsewhere, page))
    replica.close()
    assert latest(bayou, "file")["sha256"] in text_of(page)
    assert [r["value"] for r in bayou.listed("readings", tag="TI-101")] == [1600, None]
    assert confirm(browser, page).status_code == 404


def test_an_upload_of_many_parts_keeps_its_bytes(bayou, monkeypatch):
    monkeypatch.setattr("ventledger_gateway._console._recording._held._PART_BYTES", 16)
    browser = signed_in(bayou, "engineer")
    files = ("a.csv", READINGS), ("b.csv", "Time,FI-100\n2026-04-01 00:00,500\n")
    confirm(browser, upload(browser, *files)[0])
    stored = [record["data"]["sha256"] for record in bayou.log("file")[-2:]]
    assert stored == [sha256(text.encode()).hexdigest() for _, text in files]


def test_a_refusal_offers_its_option_and_keeps_the_file(bayou):
    browser = signed_in(bayou, "engineer")
    page, address = upload(browser, ("a.csv", "Time,TI-101\n05/06/2026 00:00,1600\n"))
    assert page.status_code == 422 and "“Date order”" in text_of(page)
    assert 'name="date_order"' in page.text and '<details class="group"' not in page.text
    wrong = browser.post(address, action="read", date_order="dmy", timezone="Chicago")
    assert "not a time zone" in fault(wrong, "timezone")
    page = browser.post(address, action="read", date_order="dmy")
    assert "Jun 5, 2026" in text_of(page)

    page = confirm(browser, page, date_order="mdy")
    assert "have changed since the last preview" in text_of(page)
    assert bayou.listed("readings", tag="TI-101") == []
    confirm(browser, page)
    assert bayou.listed("readings", tag="TI-101")[0]["time"].startswith("2026-05-06")


def test_an_upload_never_replaces_what_its_preview_did_not_show(bayou):
    browser = signed_in(bayou, "engineer")
    page, address = upload(browser, ("a.csv", READINGS))
    bayou.post(steady("TI-101", "2026-04-01 00:00", "2026-04-01 00:15", 1400))
    assert "have changed since the last preview" in text_of(confirm(browser, page))
    assert "Nothing was recorded" in text_of(browser.post(address, action="discard"))
    assert [r["value"] for r in bayou.listed("readings", tag="TI-101")] == [1400]


def test_a_change_in_a_submitted_period_asks_for_its_reason(upset):
    upset.set_clock("2026-07-10T12:00:00-05:00")
    report = upset.report("iii-semiannual", "2026-H1")
    upset.certify(report)
    upset.submit(report)
    browser = signed_in(upset, "engineer")
    page = fill(browser, "record/period", PERIOD)
    assert "submitted report" in fault(page, "revision_reason")
    browser.post("record/period", **typed(page) | {"revision_reason": "Late log"})
    assert latest(upset, "period")["revision_reason"] == "Late log"

    page, address = upload(browser, ("a.csv", READINGS))
    assert "say why with “Reason”" in text_of(page)
    confirm(browser, browser.post(address, action="read", reason="Bad card"))
    assert latest(upset, "readings")["reason"] == "Bad card"


FAULTS = [
    ("period", PERIOD | {"end": "2026-04-01 25:00"}, "end", "a day and a time"),
    ("period", PERIOD | {"start": "2026-11-01 01:30"}, "start", "occurs twice"),
    ("period", PERIOD | {"kind": "calibration"}, "tag", "names exactly one thing"),
    ("period", PERIOD | {"start": ""}, "start", "needed"),
    (
        "test",
        {"start": "2026-04-01 09:00", "end": "2026-04-01 12:00", "passed": "true"}
        | {"averages.TI-101": "5 scfm"},
        "averages.TI-101",
        "cannot be converted",
    ),
    (
        "tre-determination",
        {"date": "2026-04-01", "basis": "test-data", "stream.flow": "5 scfm"}
        | {"stream.compounds": "benzene = 9\n\ntoluene = lots"},
        "stream.compounds",
        "toluene = lots",
    ),
    ("device", {"id": "TO-1", "kind": "flare"}, "id", "already recorded"),
]


def test_a_fault_is_beside_its_field_and_what_was_typed_is_kept(bayou):
    browser, before = signed_in(bayou, "engineer"), bayou.log()
    for path, changes, field, said in FAULTS:
        page = fill(browser, f"record/{path}", changes)
        assert page.status_code in (409, 422) and said in fault(page, field), changes
        assert typed(page).items() >= changes.items()
    assert bayou.log() == before


def test_a_period_is_ended_by_a_revision_that_loses_nothing(bayou):
    browser = signed_in(bayou, "engineer")
    period = {"id": "P-1", "kind": "malfunction", "device": "TO-1", "description": MARKUP}
    bayou.describe(periods=[period | {"start": "2026-11-01T01:30:00-06:00", "confidential": True}])
    before, page = latest(bayou, "period"), browser.get("record/period")
    assert "P-1 Malfunction · TO-1 Ongoing" in text_of(page) and typed(page)["id"] == "P-2"
    stale = browser.get("record/period", revise="P-1")
    assert "<img" not in stale.text
    fill(browser, "record/period", {"end": "2026-11-01 04:00"}, revise="P-1")
    assert latest(bayou, "period") == before | {"end": "2026-11-01T04:00:00-06:00"}
    assert browser.post("record/period", **typed(stale)).status_code == 409
    assert "end" in latest(bayou, "period")
    fill(browser, "record/period", {"void": "true"}, revise="P-1")
    assert latest(bayou, "period")["void"]
    assert "already recorded" in fault(fill(browser, "record/period", PERIOD), "id")


def test_of_two_people_who_take_one_id_at_once_the_second_is_refused(bayou, monkeypatch):
    browser = signed_in(bayou, "engineer")
    # Each looks before the other has written.
    monkeypatch.setattr(Recorded, "position", lambda *_: 0)
    fill(browser, "record/period", PERIOD)
    assert fill(browser, "record/period", PERIOD | {"kind": "startup"}).status_code == 409
    assert [record["data"]["kind"] for record in bayou.log("period")] == ["malfunction"]


def test_a_hon_plant_goes_from_nothing_to_a_repair_and_a_report(product):
    browser = signed_in(product, "admin")
    plant = PLANT | {"name": MARKUP, "hon.compliance_status_due": "2020-01-01"}
    page = fill(browser, "/new-plant", plant | {"responsible_official.name": "Plant Official"})
    assert MARKUP in text_of(page) and "<img" not in page.text
    assert "already a plant" in fault(fill(browser, "/new-plant", PLANT), "id")
    assert "First record one of these" in text_of(browser.get("record/test"))
    monitor = {"tag": "TI-1", "parameter": "firebox-temperature", "range.min": "850"}
    leak = {"date": "2026-11-30", "method": "method-21", "max_ppm": "900"}
    fill(browser, "record/device", {"id": "TO-1", "kind": "thermal-incinerator"})
    assert "unit" in fault(fill(browser, "record/monitor", monitor), "unit").lower()
    for path, changes in (
        ("monitor", monitor | {"unit": "degC"}),
        ("hon-source", {"id": "V-1", "kind": "process-vent", "group": "1", "device": "TO-1"}),
        ("inspected-equipment", {"id": "CVS-1", "kind": "ductwork", "sources": "V-1"}),
        ("inspection", leak),
    ):
        assert "Recorded " in text_of(page := fill(browser, f"record/{path}", changes)), page.text
    again = fill(browser, "record/monitor", monitor | {"unit": "degF"}, of="device/TO-1")
    assert "more than once" in fault(again, "tag")
    fill(browser, "record/monitor", {"range.min": "860"}, of="device/TO-1", revise="TI-1")
    assert [m["range"] for m in latest(product, "device")["monitors"]] == [{"min": 860}]

    links = re.findall(r'href="([^"]*/record/[^"]*)', browser.get("calendar").text)
    assert "/plants/bayou/record/repair?of=I-1" in links
    assert {browser.get(html.unescape(link)).status_code for link in links} == {200}
    fill(browser, "record/repair", {"first_attempt": "2026-12-01", "repaired": "2026-12-01"})
    assert product.calendar()["hon-repair/I-1"]["status"] == "done"
    assert product.report("hon-periodic", "2026-H1")["kind"] == "hon-periodic"


def test_a_test_is_judged_by_its_runs(bayou):
    test = {"start": "2026-04-01 09:00", "end": "2026-04-01 12:00", "averages.TI-101": "1500"}
    for run in range(3):
        at = f"combustion.runs[{run}].outlet"
        test |= {f"{at}.compounds": "benzene\t50", f"{at}.oxygen_percent": "3"}
    fill(signed_in(bayou, "engineer"), "record/test", test)
    assert len(latest(bayou, "test")["combustion"]["runs"]) == 3
    # 50 ppmv at 3 percent oxygen is over the 20 of 60.612(a).
    assert any(duty.startswith("test-failed") for duty in bayou.calendar())


def test_a_plant_is_set_up_from_its_file(product):
    browser = signed_in(product, "admin")
    file = "plant.json", json.dumps(product.plant_file())
    lone, _ = upload(browser, ("a.csv", READINGS), path="/new-plant/imports")
    assert "has `plant`" in fault(lone, "files")
    page, _ = upload(browser, file, ("a.csv", READINGS), path="/new-plant/imports")
    assert "plant bayou, device TO-1" in text_of(page) and product.listed("/v1/plants") == []
    assert "Recorded 2 readings and 4 entries" in text_of(confirm(browser, page))
    assert "already a plant" in fault(upload(browser, file, path="/new-plant/imports")[0], "files")


def test_an_auditor_can_record_nothing(bayou):
    preview, address = upload(signed_in(bayou, "engineer"), ("a.csv", READINGS))
    browser, before = signed_in(bayou, "auditor"), bayou.log()
    assert "/record" not in browser.get("calendar").text + browser.get("").text
    for path in ("record", "/new-plant", address, "record/period"):
        assert browser.get(path).status_code == 403
    for path in ("/new-plant", *(f"record/{path}" for path in FORMS)):
        assert browser.post(path, **PERIOD).status_code == 403
    for path in ("record/imports", "/new-plant/imports"):
        assert upload(browser, ("a.csv", READINGS), path=path)[0].status_code == 403
    assert confirm(browser, preview).status_code == 403
    assert bayou.log() == before


def stream(toc_rate):
    stated = {"heating_value": "1 MJ/scm", "toc_rate": f"{toc_rate} kg/hr", "halogenated": False}
    return {"flow": "500 scm/min"} | stated


@pytest.fixture
def vent(product):
    """Under both rules. By table 1, category C, its subpart III TRE is 102.74 / TOC in kg/hr."""
    source = {"id": "R-1", "commenced": "2019-01-07", "startup": "2020-03-02"}
    dated = {"source": "R-1", "date": "2020-03-02"}
    hon = stream(20) | {"source": "existing", "hap_rate": "0.4 kg/hr"}
    product.describe(
        plant=PLANT | {"hon": {"compliance_status_due": "2021-01-01"}},
        sources=[
            source | {"rule": "nsps-iii", "option": "tre"},
            source | {"rule": "hon", "kind": "process-vent", "group": 2},
        ],
        tre_determinations=[dated | {"id": "TRE-1", "basis": "test-data", "stream": stream(20)}],
        group_determinations=[dated | {"id": "GD-1", "vent": hon}],
    )
    return product


def test_what_if_gives_the_duties_that_recording_then_starts(vent):
    change = {"id": "PC-1", "source": "R-1", "time": "2026-11-20 08:00", "kind": "feedstock"}
    determination = {"id": "TRE-2", "source": "R-1", "date": "2026-11-23", "basis": "test-data"}
    entries = {
        "process_changes": [change | {"description": "Richer feed"}],
        "tre_determinations": [determination | {"change": "PC-1", "stream": stream(110)}],
    }
    before, log = vent.calendar(), vent.log()
    tried = vent.call("POST", "what-if", token=vent.token("auditor"), json={"entries": entries})
    assert (vent.calendar(), vent.log()) == (before, log)
    assert [c["tre"]["tre"] for c in tried["calculations"]] == [pytest.approx(0.934, abs=5e-4)]
    due = {duty["id"].partition("/")[0]: duty["due"] for duty in tried["duties"]}
    # A week from the calculation, and 180 days from the change: 60.614(g)(1).
    assert (due["tre-notice"], due["tre-test"]) == ("2026-11-30", "2027-05-19")

    vent.describe(**entries)
    for duty in tried["dropped_duties"]:
        del before[duty["id"]]
    assert vent.calendar() == before | {duty["id"]: duty for duty in tried["duties"]}


def test_what_if_refuses_what_recording_would(vent):
    entry = {"id": "T", "source": "R-2", "date": "2026-11-23", "basis": "test-data"}
    entries = {"tre_determinations": [entry | {"stream": stream(1)}]}
    with pytest.raises(Refused, match=r"entries.tre_determinations\[0\].source: there is no"):
        vent.call("POST", "what-if", json={"entries": entries})


def test_a_tried_stream_is_carried_to_its_process_change(vent):
    changes = {
        "tre-determination.stream.toc_rate": "110 kg/hr",
        "group-determination.vent.toc_rate": "110 kg/hr",
    }
    changes["group-determination.vent.hap_rate"] = "110 kg/hr"
    auditor, log = signed_in(vent, "auditor"), vent.log()
    page = fill(auditor, "what-if", changes)
    assert re.search(
        r"0.934\d? TRE index, from 5.137 0.06\d+ below 1.0 3.066 below 4", text_of(page)
    )
    assert "goes from Group 2 to Group 1" in text_of(page) and "May 30, 2027" in text_of(page)
    assert "Take to a process change" not in page.text and vent.log() == log
    assert "unit" in fault(
        fill(auditor, "what-if", {"group-determination.vent.flow": "5"}),
        "group-determination.vent.flow",
    )
    assert "after today" in fault(fill(auditor, "what-if", {"time": "2026-12-02 08:00"}), "time")

    engineer = signed_in(vent, "engineer")
    form = engineer.post("record/process-change", **typed(page), carried="true")
    assert vent.log() == log
    change = {"kind": "other", "description": "More", "confidential": "true"}
    said = engineer.post(form.url.path, **typed(form) | change)
    assert latest(vent, "tre-determination")["confidential"]
    assert "Recorded PC-1 and TRE-2 and GD-2" in text_of(said)
    started = [d for d in vent.calendar().values() if d["due"] > "2026-12-01" and d["source"]]
    assert len(started) > 2 and all(duty["title"] in text_of(page) for duty in started)


def test_what_if_starts_from_an_analysis_with_what_is_stated_of_its_compounds(vent):
    results = [{"name": "benzene", "ppmv": 900.5}, {"cas": "67-64-1", "ppmv": 5000}]
    analysis = {"id": "A", "medium": "vent", "source": "R-1", "time": "2026-05-06 09:30"}
    determination = {"id": "T", "source": "R-1", "date": "2026-05-08", "basis": "test-data"}
    determination |= {"analysis": "A", "properties": [{"name": "acetone", "exempt": True}]}
    vent.describe(
        analyses=[analysis | {"results": results, "flow": "520 scfm"}],
        tre_determinations=[determination],
    )
    browser = signed_in(vent, "auditor")
    compounds = typed(browser.get("what-if"))["tre-determination.stream.compounds"]
    assert compounds == "benzene = 900.5\n67-64-1 = 5000; exempt = true"
    assert re.search(r"([\d.]+) TRE index, from \1 ", text_of(fill(browser, "what-if")))
