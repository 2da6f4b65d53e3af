"""Within the HON, a test cites the paragraphs of its own kind of point."""

import pytest

from citations.citing_plants import FLARES, plant_of
from subpart_iii.iii_plants import text_of
from ventledger_rules import calculate
from ventledger_rules.general import PART_60_FLARES
from ventledger_rules.hon import _calculated
from ventledger_rules.hon._subpart import SUBPART
from ventledger_rules.hon.corrections import CITED_PART_60

OXIDIZER = "thermal-incinerator"
OF_A_VENT = {"63.116(c)", "63.116(c)(3)(ii)(A)", "63.116(c)(3)(iii)(B)"}
OF_A_VENT |= {"63.116(c)(4)(ii)", "63.116(c)(4)(iii)"}
OF_A_RACK = {"63.128(a)(9)(ii)", "63.128(a)(9)(v)", "63.128(a)(10)(iii)", "63.128(a)(10)(iv)"}


def describe(product, device, *kinds, **more):
    product.describe(**plant_of([("hon", kind, device, kind) for kind in kinds]) | more)


def result_of(product, test, key):
    [calculation] = product.call("GET", f"why/test/{test}")["calculations"]
    return calculation[key]


def paragraphs(result):
    return {step["citation"].removeprefix("40 CFR ") for step in result["working"]}


@pytest.mark.parametrize(
    ("kind", "standard", "procedures", "ending", "section"),
    [
        ("process-vent", "63.113(a)(2)", OF_A_VENT, "(at most 20).", "63.116"),
        ("transfer-rack", "63.126(b)(1)", OF_A_RACK, "(at most 20).", "63.128"),
        ("storage-vessel", "63.113(a)(2)", OF_A_VENT, "63.119(e), are not judged here.", "63.120"),
        (
            "wastewater-stream",
            "63.113(a)(2)",
            OF_A_VENT,
            "63.139(c), are not judged here.",
            "63.145(a)",
        ),
    ],
)
def test_a_combustion_test_names_the_standard_that_it_applied(
    product, kind, standard, procedures, ending, section
):
    describe(product, OXIDIZER, kind)
    result, calendar = result_of(product, f"{kind}-passed", "combustion"), product.calendar()
    assert result["conclusion"].startswith(f"The test meets {standard}: ")
    assert result["conclusion"].endswith(ending)
    assert paragraphs(result) == {standard, "63.7(e)(3)", *procedures}
    assert calendar[f"hon-initial-test/{OXIDIZER}"]["citation"] == f"40 CFR 63.152(b)(1), {section}"
    upset = calendar[f"hon-test-unrepresentative/{OXIDIZER}/{kind}-passed"]["citation"]
    assert upset == ("40 CFR 63.145(a)(3)" if "water" in kind else "40 CFR 63.103(b)(3)")


@pytest.mark.parametrize(("moved", "procedures"), [("03-01", OF_A_RACK), ("05-01", OF_A_VENT)])
def test_a_rack_is_tested_as_a_vent_while_one_shares_its_device(product, moved, procedures):
    change = {"id": "CC-1", "source": "process-vent", "effective": f"2026-{moved}"}
    change |= {"control": "Fuel gas system", "description": "Rerouted"}
    describe(product, OXIDIZER, "process-vent", "transfer-rack", control_changes=[change])
    result = result_of(product, "transfer-rack-passed", "combustion")
    assert paragraphs(result) == {"63.126(b)(1)", "63.7(e)(3)", *procedures}


def test_a_flare_has_the_figures_of_60_18_under_the_paragraphs_of_63_11(product):
    describe(product, "flare", "process-vent")
    limits = {"slow": "(7)(iii)", "rich": "(7)(ii)", "air": "(8)", "hydrogen": "(6)(i)(A)"}
    limits["no-diameter"] = "(7)(i)"
    for name, paragraph in limits.items():
        ours = result_of(product, f"process-vent-{name}", "flare")
        theirs = calculate("flare", FLARES[name]).model_dump(mode="json")
        [limit] = (step for step in ours["working"] if step["name"] == "Velocity limit")
        assert limit["citation"] == f"40 CFR 63.11(b){paragraph}"
        assert ours["passed"] == theirs["passed"]
        assert [s["result"] for s in ours["working"]] == [s["result"] for s in theirs["working"]]


def test_a_stored_report_whose_working_cites_60_18_still_says_so(product, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(_calculated, "FLARES", PART_60_FLARES)
        earlier.setitem(vars(SUBPART), "version", CITED_PART_60.of)
        describe(product, "flare", "process-vent")
        report = product.report("hon-performance-test", "2026-04")
    stored = product.call("GET", f"reports/{report['id']}")
    assert "The working cites the same limits in 60.18." in text_of(stored["document"])
