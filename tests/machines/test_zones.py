"""No result depends on the machine's time zone, or on its zone data."""

import copy
import json
import pickle
import shutil
from dataclasses import replace
from datetime import datetime, timedelta
from importlib.resources import files

import pytest

from browsing import signed_in
from harness import PLANT, SIGNER, Product, Refused, steady
from ventledger_contracts.ledger import NewEvent
from ventledger_contracts.plant import Plant
from ventledger_contracts.times import zone_named

OF_THE_MACHINE = ["localtime", "posixrules"]
LOW_AFTERNOON = (
    steady("FI-100", "2026-04-01", "2026-04-03", 500),
    steady("TI-101", "2026-04-01", "2026-04-02 12:00", 1600),
    steady("TI-101", "2026-04-02 12:00", "2026-04-02 18:00", 1400),
    steady("TI-101", "2026-04-02 18:00", "2026-04-03", 1600),
)


def record_zone(product, name):
    """As the first release did, which took any file in the machine's zone folder."""
    event = NewEvent.of(Plant(**PLANT), subject="plant/bayou", source="urn:test", id=name, actor="")
    product.append(replace(event, data=event.data.replace(PLANT["timezone"], name)))


@pytest.mark.parametrize("setting", ["CST6CDT,M3.2.0,M11.1.0", "<+03>-3", "Nowhere/Land", ":"])
def test_a_report_is_certified_under_any_tz(tmp_path, setting):
    product = Product(tmp_path / "data", now="2026-07-02T12:00:00-05:00")
    product.describe(**product.plant_file())
    report, token = product.report("iii-semiannual", "2026-H1"), product.token("certifier")
    path = f"reports/{report['id']}/certification"
    digest = product.call("GET", path, token=token, params=SIGNER)["sha256"]
    product.close()
    product.command.environment |= {"TZ": setting, "VENTLEDGER_TOKEN": token}
    signer = ("--name", SIGNER["name"], "--title", SIGNER["title"])
    options = ("--out", tmp_path / "signed.pdf", "--digest", digest, "--accept-open-items")
    done = product.command.run("certify", report["id"], *signer, *options)
    assert done.returncode == 0, done.stderr
    assert "Warning" not in done.stderr


def test_the_machines_zone_data_is_not_read(product, tmp_path):
    (folder := tmp_path / "zoneinfo" / "America").mkdir(parents=True)
    shutil.copy(files("tzdata") / "zoneinfo" / "Asia" / "Tokyo", folder / "Chicago")
    (plant := tmp_path / "plant.json").write_text(json.dumps(product.plant_file()))
    (table := tmp_path / "readings.csv").write_text("time,TI-101\n2026-04-14 09:00,1600\n")
    product.command.environment["PYTHONTZPATH"] = str(folder.parent)
    imported = product.command.json("import", plant, table)
    assert imported["files"][1]["tags"][0]["first"] == "2026-04-14T09:00:00-05:00"


@pytest.mark.parametrize("name", OF_THE_MACHINE)
def test_a_zone_that_is_the_machines_is_refused(bayou, name):
    advice = "differs from machine to machine; write the place's own zone, such as America/Chicago"
    with pytest.raises(Refused, match=f"timezone.*{advice}"):
        bayou.describe(plant=PLANT | {"timezone": name})
    with pytest.raises(Refused, match=f"timezone.*{advice}"):
        bayou.import_files(("a.csv", "time,TI-101\n2026-04-14 09:00,1600\n"), timezone=name)


@pytest.mark.parametrize(
    "name", ["posix/America/Chicago", "right/America/Chicago", "america/chicago", "US/Central"]
)
def test_another_spelling_of_one_zone_is_that_zone(product, name):
    product.describe(**product.plant_file(plant=PLANT | {"timezone": name}))
    product.post(*LOW_AFTERNOON)
    assert product.listed("readings", tag="TI-101")[0]["time"] == "2026-04-01T00:00:00-05:00"
    # The files under right/ count leap seconds, and know no summer time after their list ends.
    for time in (datetime(2026, 3, 8, 3, 0, 10), datetime(2040, 7, 1)):
        assert zone_named(name).utcoffset(time) == timedelta(hours=-5)


@pytest.mark.parametrize("name", ["America", "zone.tab", "../zones", "", "posix/", "posix/-06:00"])
def test_other_files_are_not_zones(name):
    with pytest.raises(ValueError, match="is not a time zone"):
        zone_named(name)


def test_a_time_in_a_zone_can_be_copied():
    time = datetime(2026, 4, 14, tzinfo=zone_named("America/Chicago"))
    assert copy.deepcopy(time).tzinfo is pickle.loads(pickle.dumps(time)).tzinfo is time.tzinfo


@pytest.mark.parametrize("name", [*OF_THE_MACHINE, "US/Pacific-New"])
def test_a_ledger_with_such_a_zone_opens_but_judges_nothing(bayou, tmp_path, name):
    bayou.post(*LOW_AFTERNOON)
    record_zone(bayou, name)
    assert bayou.call("POST", "verification", json={})["ok"]
    assert bayou.log("plant")[-1]["data"]["timezone"] == name
    assert bayou.command.run("backup", tmp_path / "backup.zip").returncode == 0
    for refused in (
        bayou.findings,
        bayou.calendar,
        lambda: bayou.report("iii-semiannual", "2026-H1"),
        lambda: bayou.post(steady("TI-101", "2026-04-03", "2026-04-04", 1600)),
        lambda: bayou.import_files(("a.csv", "time,TI-101\n2026-04-14 09:00,1600\n")),
    ):
        with pytest.raises(Refused, match=f"{name}.*import the `plant` entry again") as refusal:
            refused()
        assert refusal.value.status == 409


@pytest.mark.parametrize("by_post", [False, True])
def test_a_revised_plant_entry_mends_it(bayou, by_post):
    bayou.post(*LOW_AFTERNOON)
    findings = bayou.findings()
    bayou.certify(report := bayou.report("iii-semiannual", "2026-H1"))
    bayou.submit(report)
    record_zone(bayou, "localtime")
    assert bayou.request("GET", "findings").is_error
    plant = PLANT | {"revision_reason": "The zone was not named"}
    if by_post:
        envelope = {"specversion": "1.0", "id": "1", "source": "urn:mend", "type": Plant.event_type}
        bayou.call("POST", "events", json=envelope | {"data": plant})
    else:
        bayou.describe(plant=plant)
    assert bayou.findings() == findings
    bayou.call("POST", "rebuild")
    assert bayou.findings() == findings


def test_the_console_shows_such_a_ledgers_log_in_utc(bayou):
    record_zone(bayou, "localtime")
    browser = signed_in(bayou, "engineer")
    assert "Times are in UTC" in browser.get("/plants/bayou/log").text
    assert "differs from machine to machine" in browser.get("/plants/bayou/findings").text
