import re
from types import SimpleNamespace
from zoneinfo import ZoneInfo

import pytest

from browsing import signed_in, text_of
from console.samples import samples
from console.typing_in import fault, fill, latest, typed
from harness import PLANT
from ventledger_cli._demo import EXAMPLES
from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_gateway._console._fields import Field, FormMaker, Reading, read_form
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._recording import _entry_types as types
from ventledger_gateway._console._templates import _environment

RAW_KEY = re.compile(r"`|\b[a-z]+_[a-z0-9_]+\b")
MONITORS = [
    {"tag": "TI-1", "parameter": "firebox-temperature", "unit": "degF"},
    {"tag": "TI-2", "parameter": "bed-temperature", "unit": "degF", "alerts": {}},
    {"tag": "TI-3", "parameter": "exit-temperature", "unit": "degC", "aliases": ["a", "b"]},
]


def send(browser, noun, fields):
    """Gives the faults. It does not go on to the next page, which takes as long again."""
    fields = {"csrf": browser.csrf} | fields
    page = browser._send("POST", f"record/{noun}", None, data=fields)
    return (
        [] if page.is_redirect else re.findall(r"was recorded\. (.{,200})", text_of(page)) or [page]
    )


def create(browser, noun):
    model, refusals = types.model_of(noun), []
    for sample in samples(model):
        faults = send(browser, noun, sample | {"of": sample.get(types.subject_key(model), "")})
        if not faults:
            return sample
        refusals += faults
    pytest.fail(f"no sample of {noun} is accepted; add to STATED in samples.py: {refusals[0]}")


def test_every_type_is_created_revised_withdrawn_and_restored(bayou):
    devices = [{"id": k, "kind": k} for k in ("boiler", "carbon-adsorber", "carbon-canister")]
    bayou.describe(plant=PLANT | {"hon": {"averaging": {"starts": "2026-01-01"}}}, devices=devices)
    browser = signed_in(bayou, "engineer")
    for noun in dict.fromkeys([*types.EQUIPMENT, *types.NOUNS]):
        sample = {"id": "bayou"} if noun == "plant" else create(browser, noun)
        before = bayou.log(noun)
        page = browser.get(f"record/{noun}", revise=sample["id"])
        assert not RAW_KEY.findall(text_of(page)), noun
        form, made = typed(page), before[-1]["data"]
        shown = form | {key: value[0] for key, value in form.items() if isinstance(value, list)}
        assert [key for key in sample if shown.get(key) != sample[key]] in ([], ["rule"]), noun
        assert (send(browser, noun, form), bayou.log(noun)) == ([], before), noun
        if noun != "plant":
            assert send(browser, noun, form | {"void": "true"}) == [], noun
            withdrawn = bayou.log(noun)[-1]
            assert withdrawn["data"] == made | {"void": True}
            restoring = form | {"seen": withdrawn["position"], "restore": "true"}
            assert (send(browser, noun, restoring), latest(bayou, noun)) == ([], made), noun


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.plant)
def test_each_entry_of_a_simulated_plant_comes_back_from_its_form(product, example, tmp_path):
    product.plant = example.plant
    for paths in example.write_inputs(tmp_path / "inputs"):
        product.import_files(*(path for path in paths if "historian" not in path.name))
    records = [record for record in product.log() if record["type"] in ENTRY_TYPES]
    zone = ZoneInfo(records[0]["data"]["timezone"])
    macros, visit = _environment.get_template("fields.html").module, SimpleNamespace(at=str)
    for record in records:
        model, whole = ENTRY_TYPES[record["type"]], Field("", "", earlier=record["data"])
        group = FormMaker(Form(), zone).group(model, whole)
        page = f'<form method="post">{macros.whole(visit, Form.of(group.written()), group)}'
        sent = Form.of(typed(SimpleNamespace(text=page)))
        assert read_form(FormMaker(sent, zone).group(model, whole), Reading(sent)) == record["data"]

    # Whole pages are slow, so they are tried on the longest entry of each type.
    browser = signed_in(product, "engineer")
    longest = {r["type"]: r for r in sorted(records, key=lambda r: len(str(r["data"])))}
    for noun, name in (record["subject"].split("/", 1) for record in longest.values()):
        assert send(browser, noun, typed(browser.get(f"record/{noun}", revise=name))) == [], noun
    assert [record for record in product.log() if record["type"] in ENTRY_TYPES] == records


def test_rows_are_added_and_removed_and_the_others_stay_as_they_were(bayou):
    bayou.describe(devices=[{"id": "D", "kind": "other", "monitors": MONITORS}])
    browser, before = signed_in(bayou, "engineer"), latest(bayou, "device")
    changes = {"monitors[0]:remove": "true", "add": "monitors"}
    page = fill(browser, "record/device", changes, revise="D")
    assert latest(bayou, "device") == before and "Monitor 4" in text_of(page)
    row = {"monitors[3].tag": "TI-4", "monitors[3].parameter": "bed-temperature"}
    page = browser.post("record/device", **typed(page) | row)
    # The API knows it as the third monitor.
    assert "needs a “Unit”" in fault(page, "monitors[3].unit")
    browser.post("record/device", **typed(page) | {"monitors[3].unit": "degF"})
    *kept, added = latest(bayou, "device")["monitors"]
    assert (kept, added["tag"]) == (before["monitors"][1:], "TI-4")


def test_what_a_field_cannot_hold_outlives_a_change_beside_it(bayou):
    odd = {"name": "a; b = c", "ppmv": 0.1 + 0.2, "molecular_weight": 58, "organic": False}
    stream = {"flow": "520 scfm", "heating_value": "1 MJ/scm", "toc_rate": "9 kg/hr"}
    stream |= {"halogenated": False, "compounds": [odd, {"name": "benzene", "ppmv": 900}]}
    test = {"id": "T", "source": "R-100", "start": "2026-04-01T09:00:00Z", "stream": stream}
    test |= {"end": "2026-04-01T12:00:00.5Z", "methods": "One\r\ntwo\rthree"}
    bayou.describe(tests=[test | {"revision_reason": "Late"}])
    browser, expected = signed_in(bayou, "engineer"), latest(bayou, "test")
    lines = typed(browser.get("record/test", revise="T"))["stream.compounds"]
    changes = {"stream.compounds": lines.replace("900", "90; exempt = true")}
    fill(browser, "record/test", changes, revise="T")
    expected["stream"]["compounds"][1] |= {"ppmv": 90, "exempt": True}
    del expected["revision_reason"]
    assert latest(bayou, "test") == expected
    shown = text_of(browser.get(f"log/{bayou.log('test')[-1]['position']}"))
    assert "Compounds 2 · ppmv: 90.0 (was 900.0)" in shown and "Apr 1, 2026, 04:00 CDT" in shown


def test_a_mapping_takes_any_key_once(bayou):
    browser = signed_in(bayou, "engineer")
    form = {"id": "E", "start": "2026-04-01 03:00", "device": "TO-1", "cause": "Trip"}
    form |= {"emitted[0].key": "1,3-butadiene [a.b]", "emitted[0].value": "5"}
    page = fill(browser, "record/explanation", form)
    assert "needs its unit" in fault(page, "emitted[0].value")
    form |= {"emitted[0].value": "5 lb"}
    twice = form | {"emitted[1].key": form["emitted[0].key"], "emitted[1].value": "6 lb"}
    assert "twice" in fault(fill(browser, "record/explanation", twice), "emitted[1].key")
    fill(browser, "record/explanation", form)
    assert latest(bayou, "explanation")["emitted"] == {"1,3-butadiene [a.b]": "5 lb"}


def test_thousands_of_rows_stay_out_of_the_form_and_in_the_entry(bayou):
    rows = [{"component": f"V-{n}", "kind": "valve", "service": "gas"} for n in range(2000)]
    bayou.describe(
        sources=[{"id": "U", "rule": "nsps-vv", "startup": "2020-01-01"}],
        vv_inventories=[{"id": "I", "source": "U", "rows": rows}],
    )
    browser, before = signed_in(bayou, "engineer"), latest(bayou, "vv-inventory")
    page = browser.get("record/vv-inventory", revise="I")
    assert "2,000 rows will stay as recorded" in text_of(page) and "V-1" not in page.text
    fill(browser, "record/vv-inventory", {"void": "true"}, revise="I")
    assert "I U Withdrawn Restore" in text_of(browser.get("record/vv-inventory"))
    page = fill(browser, "record/vv-inventory", {"restore": "true"}, revise="I")
    assert "Restored I." in text_of(page) and latest(bayou, "vv-inventory") == before
