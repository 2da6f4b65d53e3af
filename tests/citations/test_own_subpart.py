"""No output cites a subpart that its source is not under."""

import io

import pytest
import yaml
from python_calamine import CalamineWorkbook

from citations.cited import OWN, foreign
from citations.citing_plants import MONITORED, POINT_KINDS, plant_of, readings_of
from harness import Refused, pdf_text
from paths import CASES
from subpart_iii.iii_plants import stop_clock
from ventledger_cli._demo import EXAMPLES
from ventledger_contracts.errors import Refusal
from ventledger_reporting._content import kinds
from ventledger_rules import SUBPARTS, calculate

DAY = "2026-04-01"
_OF_III = list(MONITORED)[:8]
_OF_FFF = ["thermal-incinerator", "catalytic-incinerator", "carbon-adsorber"]
PLANTS = {
    "hon-devices": [("hon", f"V-{kind}", kind, "process-vent") for kind in MONITORED],
    "hon-points": [
        ("hon", f"{point}-{kind}", kind, point)
        for point in POINT_KINDS[1:]
        for kind in ("thermal-incinerator", "flare")
    ],
    "iii": [("nsps-iii", f"R-{kind}", kind, None) for kind in _OF_III],
    "nnn": [("nsps-nnn", f"C-{kind}", kind, None) for kind in _OF_III],
    "rrr": [("nsps-rrr", f"R-{kind}", kind, None) for kind in _OF_III],
    "fff": [("nsps-fff", f"L-{kind}", kind, None) for kind in _OF_FFF],
    "shared": [
        ("nsps-iii", "R-1", "thermal-incinerator", None),
        ("hon", "R-1", "thermal-incinerator", "process-vent"),
        ("nsps-fff", "L-1", "thermal-incinerator", None),
        ("nsps-iii", "R-2", "flare", None),
        ("hon", "V-2", "flare", "process-vent"),
        ("nsps-vv", "U-1", "flare", None),
    ],
}


def forms_of(product, report, *, with_pdf):
    """The PDF prints the content and little else, and is slow to read back."""
    workbook = product.request("GET", f"reports/{report['id']}/spreadsheet").content
    book = CalamineWorkbook.from_filelike(io.BytesIO(workbook))
    cells = [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]
    return [report, cells, with_pdf and pdf_text(product.pdf(report))]


def in_records(product, period, rules):
    """By output, the foreign citations in what belongs to one rule, and in the plant's own."""
    found = {"calendar": foreign(product.calendar(), *rules)}
    findings, recorded = product.findings(), product.log("calculation")
    for rule in rules:
        own = [finding for finding in findings if finding["rule"] == rule]
        asked = {(f["kind"], f["parameter"]): f["id"] for f in own}.values()
        outputs = {
            "findings": own,
            "accounts": product.listed("accounts", period=period, rule=rule),
            "calculations": [e for e in recorded if f"/{rule}/" in e["subject"]],
            "why": [product.call("GET", f"why/{id}", params={"limit": 1}) for id in asked],
        }
        found |= {f"{rule} {name}": foreign(output, rule) for name, output in outputs.items()}
    return found


def without_empty(found):
    return {where: sorted(cited) for where, cited in found.items() if cited}


def test_a_citation_is_told_from_a_figure_and_from_a_reference():
    assert foreign({"text": ["It meets 60.612(a) and 60.18."]}, "hon") == {"60.612", "60.18"}
    assert foreign("Subpart III; 40 CFR 61.242; 63.11(b)", "nsps-fff") == {
        *("Subpart III", "61.242", "63.11")
    }
    assert not foreign("60.86 kg and 160.612 lb, by 63.7(e)(3) and subpart F", "hon")


def test_every_rule_and_kind_of_report_is_tried():
    assert {asked["kind"] for each in EXAMPLES for asked in each.reports} == set(kinds())
    assert {kind.rule for kind in kinds().values()} == set(OWN) - {"ggg"}


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.plant)
def test_the_simulated_plants_cite_only_their_own_rules(product, tmp_path, example):
    product.plant = example.plant
    rules = {kinds()[asked["kind"]].rule for asked in example.reports}
    also = ["ggg"] * (example.plant == "sabine-flats")
    rules |= {"nsps-iii", "hon"} if example.plant == "egret-cove" else set()
    results = [product.import_files(*files) for files in example.write_inputs(tmp_path / "in")]
    found = {"plant": foreign([results, product.calendar()], *rules, *also)}
    for asked in example.reports:
        kind = asked["kind"]
        forms = forms_of(product, product.report(**asked), with_pdf="test" in kind)
        found[f"{kind} {asked['period']}"] = foreign(forms, kinds()[kind].rule, *also)
    assert without_empty(found) == {}


@pytest.mark.parametrize("name", PLANTS)
def test_every_device_is_judged_in_its_own_rules_words(product, name):
    plant, rules = plant_of(PLANTS[name]), {rule for rule, *_ in PLANTS[name]}
    stop_clock(product, "36:00")
    found = {"import": foreign(product.describe(**plant), *rules)}
    product.post(*readings_of(plant))
    found |= in_records(product, DAY, rules)
    for tag in (monitor["tag"] for monitor in product.listed("monitors")):
        trend = product.call("GET", "trend", params={"tag": tag, "period": DAY})
        limits = (foreign(limit, limit["rule"]) for limit in trend["limits"])
        found[f"trend {tag}"] = foreign(trend, *rules).union(*limits)
    for kind, (rule, _) in kinds().items():
        if rule in rules and kind.endswith(("performance-test", "semiannual", "periodic")):
            report = product.report(kind, "2026-H1")
            is_first = name == "shared" and kind == "hon-performance-test"
            found[kind] = foreign(forms_of(product, report, with_pdf=is_first), rule)
    assert without_empty(found) == {}


def test_the_calculators_worked_examples_cite_only_their_own_rules():
    rules = {name: rule for rule in SUBPARTS for name in SUBPARTS[rule].calculators}
    found = {}
    for path in (CASES / "calc").glob("*.yaml"):
        for case in yaml.safe_load(path.read_text()):
            try:
                answer = calculate(path.stem, case["input"]).model_dump()
            except Refusal as refusal:
                answer = str(refusal)
            found[path.stem, case["name"]] = foreign(answer, rules[path.stem])
    assert found and without_empty(found) == {}


@pytest.mark.parametrize("test", ["V-1-failed", "V-2-smoky"])
def test_a_refusal_of_a_hon_test_cites_the_hon(product, test):
    uses = [("hon", "V-1", "boiler", "process-vent"), ("hon", "V-2", "flare", "process-vent")]
    plant = plant_of(uses)
    plant["tests"] = [each | {"passed": True} for each in plant["tests"] if each["id"] == test]
    with pytest.raises(Refused, match=r"does not meet 63\.11") as refusal:
        product.describe(**plant)
    assert not foreign(str(refusal.value), "hon")
