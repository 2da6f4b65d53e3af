"""A report was filed under a release whose rule was wrong, and the plant has since upgraded."""

from contextlib import closing
from dataclasses import replace
from datetime import date

import pytest

from browsing import signed_in, text_of
from evidence_files import checked, evidence_of, report_of, run_plant
from harness import Product, Refused, pdf_text, steady
from ventledger_cli._commands.evidence import verify_evidence
from ventledger_contracts.life_cycle import Correction
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_rules import SUBPARTS, Revision

CORRECTION = Correction(
    of="an earlier implementation",
    day=date(2026, 12, 10),
    citation="40 CFR 60.615(c)(1)",
    text="The firebox limit was taken from a wrong test average",
)


@pytest.fixture
def upgraded(tmp_path, monkeypatch):
    """The right limit is 1,550 °F, and the firebox was at 1,500 °F for six hours."""
    right, opened = SUBPARTS["nsps-iii"], []

    def upgrade(wrong_limit):
        def wrong_scopes(setup):
            averages = {"averages": {"TI-101": wrong_limit + 50}}
            tests = (test.model_copy(update=averages) for test in setup.all(PerformanceTest))
            return right.scopes(setup.revised(map(Revision, tests)))

        wrong = replace(right, version=CORRECTION.of, scopes=wrong_scopes, corrections=())
        monkeypatch.setitem(SUBPARTS._loaded, "nsps-iii", wrong)
        with closing(Product(tmp_path / "data")) as old:
            run_plant(old)
            draft, report = report_of(old, source="R-100"), report_of(old)
            old.certify(report)
            old.submit(report)
            evidence = evidence_of(old, report)
            assert f"amendment/{report['id']}" not in " ".join(old.calendar())
        corrected = replace(right, corrections=[CORRECTION])
        monkeypatch.setitem(SUBPARTS._loaded, "nsps-iii", corrected)
        opened.append(new := Product(tmp_path / "data", "2026-12-20T12:00:00-06:00"))
        new.draft, new.filed, new.evidence = draft, report, evidence
        return new

    yield upgrade
    for product in opened:
        product.close()


def amendments(product):
    return [duty for name, duty in product.calendar().items() if name.startswith("amendment/")]


def causes(product):
    found = product.call("GET", f"reports/{product.filed['id']}/differences")["differences"]
    return {each["what"].split(" of ")[0]: each["by_correction"] for each in found}


def test_the_amendment_says_that_a_corrected_rule_is_the_cause(upgraded):
    product = upgraded(wrong_limit=1450)
    assert product.filed["findings"] == []
    assert causes(product) == {"Exceedance": True, "Limit": True}
    [duty] = amendments(product)
    assert (duty["status"], duty["due"]) == ("open", "2026-12-10")
    assert "The cause is a corrected rule" in duty["title"]
    page = text_of(signed_in(product, "engineer").get(f"reports/{product.filed['id']}"))
    assert "A corrected rule in Ventledger has changed" in page and CORRECTION.text in page

    amended = report_of(product, amends=product.filed["id"], reason="After an upgrade")
    text = pdf_text(product.pdf(amended))
    assert "A corrected rule in the reporting software is the cause of 2." in text
    assert CORRECTION.text in text and "Records made since" not in text
    product.certify(amended)
    product.submit(amended)
    assert [duty["status"] for duty in amendments(product)] == ["done"]


def test_a_later_record_is_told_apart_from_the_correction(upgraded):
    product = upgraded(wrong_limit=1450)
    late = steady("TI-101", "2026-04-03T06:00", "2026-04-03T09:00", 1400)
    product.post(late, reason="From the recorder's chart")
    found = product.call("GET", f"reports/{product.filed['id']}/differences")["differences"]
    # Each starts with the first three hours whose mean is under 1,550 °F.
    assert {e["what"][-16:]: e["by_correction"] for e in found if "Exceedance" in e["what"]} == {
        "2026-04-02 05:00": True,
        "2026-04-03 04:00": False,
    }
    later, corrected = sorted(amendments(product), key=lambda duty: duty["id"])
    product.describe(filings=[{"id": "F", "duty": later["id"], "date": "2026-12-20"}])
    statuses = {duty["id"]: duty["status"] for duty in amendments(product)}
    assert statuses == {later["id"]: "done", corrected["id"]: "open"}


def test_a_correction_that_changes_nothing_here_asks_for_nothing(upgraded):
    product = upgraded(wrong_limit=1550)
    assert (amendments(product), causes(product)) == ([], {})
    assert checked(product.evidence).result == "verified"


def test_a_draft_from_before_the_correction_is_written_again(upgraded):
    product = upgraded(wrong_limit=1550)
    with pytest.raises(Refused, match="another release; write it again"):
        product.certify(product.draft)


def test_a_finding_that_the_correction_withdraws_says_so(upgraded):
    product = upgraded(wrong_limit=1610)
    product.findings()
    reasons = [record["data"].get("reason") for record in product.log("finding")]
    assert any(CORRECTION.text in reason for reason in reasons if reason)


def test_older_evidence_is_authentic_and_its_changed_figures_are_listed(upgraded, tmp_path, capsys):
    product = upgraded(wrong_limit=1450)
    result = checked(product.evidence)
    assert (result.ok, result.result) == (True, "in-part")
    assert [finding.kind for finding in result.evidence.findings.not_reported] == ["exceedance"]
    (file := tmp_path / "evidence.zip").write_bytes(product.evidence)
    verify_evidence(file, None, None, None, as_json=False)
    said = " ".join(capsys.readouterr().out.split())
    assert "It is authentic." in said and CORRECTION.text in said
    assert "the account of R-100, trends[0].limits[0].low: 1450 → 1550" in said
