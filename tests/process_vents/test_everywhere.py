"""NNN and RRR in the console and in evidence files."""

from browsing import signed_in, text_of
from console.typing_in import fill
from evidence_files import checked, evidence_of
from process_vents.vent_plants import NNN, bare_vent
from subpart_iii.iii_plants import TRE_NUMERATOR, determination
from ventledger_cli._demo.egret_cove import EXAMPLE


def test_what_if_measures_from_the_subparts_own_limits(product):
    first = determination("TRE-0", "2020-04-10", 12)
    product.describe(**bare_vent(NNN, "tre"), tre_determinations=[first])
    tried = {"tre-determination.stream.toc_rate": f"{TRE_NUMERATOR / 6} kg/hr"}
    page = text_of(fill(signed_in(product, "auditor"), "what-if", tried))
    assert "5.000 above 1.0" in page and "2.000 below 8.0" in page


def test_the_calendar_links_to_the_form_that_shows_an_exemption(product):
    product.describe(**bare_vent(NNN, "low-flow"))
    assert (
        "record/exemption-determination?of=R-100"
        in signed_in(product, "engineer").get("calendar").text
    )


def test_the_evidence_of_a_shared_oxidizers_reports_verifies(product, tmp_path):
    product.plant = EXAMPLE.plant
    product.set_clock("2026-07-02T12:00:00-05:00")
    for files in EXAMPLE.write_inputs(tmp_path / "in"):
        product.import_files(*files)
    for kind in ("nnn-semiannual", "rrr-semiannual", "rrr-exemption-report"):
        evidence = evidence_of(product, product.report(kind, "2026-H1"))
        assert checked(evidence).result == "verified"
