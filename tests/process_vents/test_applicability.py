"""Which distillation units and reactors NNN and RRR reach, and which they exempt."""

import pytest

from harness import Refused
from process_vents.vent_plants import NNN, RRR, bare_vent, due, standings
from subpart_iii.iii_plants import (
    determination,
    lacking,
    open_items,
    process_change,
    rows,
    section,
    text_of,
    trial,
)


@pytest.mark.parametrize(
    ("rule", "commenced", "status"),
    [
        (NNN, "1983-12-30", "not-affected"),
        (NNN, "1983-12-31", "subject"),
        (NNN, "2023-04-25", "subject"),
        (NNN, "2023-04-26", "other-subpart"),
        (RRR, "1990-06-29", "not-affected"),
        (RRR, "1990-06-30", "subject"),
        (RRR, "2023-04-25", "subject"),
        (RRR, "2023-04-26", "other-subpart"),
    ],
)
def test_the_day_of_commencement_decides(product, rule, commenced, status):
    product.describe(**bare_vent(rule, "tre", commenced=commenced, startup="2024-06-03"))
    assert [each for each, _ in standings(product, rule)] == [status]


@pytest.mark.parametrize("name", ["NNN", "RRR"])
def test_a_newer_facility_is_told_which_subpart_it_falls_under(product, name):
    plant = bare_vent(f"nsps-{name.lower()}", "tre", commenced="2023-05-01", startup="2024-06-03")
    assert f"{name}a" in text_of(product.describe(**plant))
    item = product.calendar()[f"{name.lower()}-not-evaluated/other-subpart/R-100"]
    assert item["status"] == "open" and f"{name}a" in item["title"]


@pytest.mark.parametrize(
    ("rule", "option", "paragraph"),
    [
        (NNN, "coal-tar", "60.660(c)(1)"),
        (NNN, "subpart-ddd", "60.660(c)(2)"),
        (NNN, "batch", "60.660(c)(3)"),
        (RRR, "batch", "60.700(c)(1)"),
        (RRR, "beverage-alcohol", "60.700(c)(6)"),
        (RRR, "subpart-ddd", "60.700(c)(7)"),
    ],
)
def test_an_excluded_facility_owes_nothing(product, rule, option, paragraph):
    product.describe(**bare_vent(rule, option))
    assert standings(product, rule) == [("not-affected", f"40 CFR {paragraph}")]
    assert product.calendar() == {}


@pytest.mark.parametrize(
    ("rule", "option"), [(RRR, "coal-tar"), (NNN, "low-concentration"), ("nsps-iii", "low-flow")]
)
def test_another_subparts_relief_is_refused(product, rule, option):
    with pytest.raises(Refused, match="option"):
        product.describe(**bare_vent(rule, option))
    election = {"id": "E-1", "source": "R-100", "effective": "2026-05-01", "option": option}
    with pytest.raises(Refused, match=f"has no {option}"):
        product.describe(**bare_vent(rule, "tre"), elections=[election])


def toc(ppmv, method="method-18", oxygen=3):
    return {"toc_ppmv": ppmv, "oxygen_percent": oxygen, "method": method}


@pytest.mark.parametrize(
    ("rule", "option", "facts", "is_exempt"),
    [
        (NNN, "low-flow", {"flow": "0.0079 scm/min"}, True),
        (NNN, "low-flow", {"flow": "0.008 scm/min"}, False),
        (NNN, "low-flow", {"flow": "0.3 scfm"}, False),  # 0.0085 scm/min
        (RRR, "low-flow", {"flow": "0.3 scfm"}, True),
        (RRR, "low-flow", {"flow": "0.011 scm/min"}, False),
        (NNN, "low-capacity", {"annual_capacity": "999 Mg"}, True),
        (RRR, "low-capacity", {"annual_capacity": "1 Gg"}, False),
        (RRR, "low-capacity", {"annual_capacity": "900 Mg/yr"}, True),
        (RRR, "low-capacity", {"annual_capacity": "1100 short ton"}, False),
        (RRR, "low-concentration", toc(299, "astm-d6420"), True),
        (RRR, "low-concentration", toc(299), True),
        (RRR, "low-concentration", toc(300), False),
        (RRR, "low-concentration", toc(149, "method-25a"), True),
        (RRR, "low-concentration", toc(150, "method-25a"), False),
        (RRR, "low-concentration", toc(170, oxygen=11), False),  # 170 × 17.9 / 9.9 is 307
        (RRR, "to-distillation", {"design_description": "Piped to column C-1 alone"}, True),
    ],
)
def test_an_exemption_needs_a_value_under_its_limit(product, rule, option, facts, is_exempt):
    product.describe(**bare_vent(rule, option, shown=[facts]))
    assert [status for status, _ in standings(product, rule)] == [
        "exempt" if is_exempt else "subject"
    ]
    assert any("exemption-lost" in item for item in open_items(product)) is not is_exempt


def test_an_exemption_that_nothing_shows_is_not_granted(product):
    product.describe(**bare_vent(NNN, "low-flow", shown=[{"annual_capacity": "10 Mg"}]))
    assert [status for status, _ in standings(product, NNN)] == ["subject"]
    assert open_items(product) == {"nnn-exemption-not-shown/2020-03-02/R-100"}


def test_a_process_change_suspends_an_exemption_and_a_higher_flow_ends_it(product):
    plant = bare_vent(NNN, "low-flow", shown=[{"flow": "0.004 scm/min"}])
    product.describe(**plant, process_changes=[process_change()])
    assert open_items(product) == {"nnn-exemption-not-shown/2026-05-04/R-100"}
    after = {"id": "EX-9", "source": "R-100", "date": "2026-05-20", "change": "MOC-1"}
    product.describe(exemption_determinations=[after | {"flow": "0.02 scm/min"}])
    assert open_items(product) == {"nnn-exemption-lost/2026-05-04/R-100"}
    # 180 days from May 4.
    assert (
        due(product, "nnn-exemption-change-report/EX-9/R-100", "nnn-exemption-test/EX-9/R-100")
        == [("2026-10-31", "40 CFR 60.665(l)(5)")] * 2
    )
    [row] = rows(section(product.report("nnn-semiannual", "2026-H1"), "low-flow exemption"))
    assert not lacking(row, "EX-9", "MOC-1", "0.02000 scm/min", "< 0.008", "Not exempt")


@pytest.mark.parametrize("rule", [NNN, RRR])
@pytest.mark.parametrize(("tre", "status"), [(5, "subject"), (7.99, "subject"), (8.01, "exempt")])
def test_monitoring_ends_above_a_tre_of_8(product, rule, tre, status):
    first = determination("TRE-0", "2020-04-10", tre)
    product.describe(**bare_vent(rule, "tre"), tre_determinations=[first])
    assert [each for each, _ in standings(product, rule)] == [status]
    # Unlike under subpart III, it reports either way: 60.660(c)(4), 60.700(c)(2).
    assert f"{rule.removeprefix('nsps-')}-semiannual/2026-H1" in product.calendar()


@pytest.mark.parametrize("rule", [NNN, RRR])
@pytest.mark.parametrize("chemical", ["1634-04-4", "1-octene", "cis-2-butene", "124-11-8"])
def test_a_listed_chemical_is_known_by_its_isomers_and_numbers(product, rule, chemical):
    product.describe(**bare_vent(rule, "tre", chemicals=[chemical]))
    assert [status for status, _ in standings(product, rule)] == ["subject"]


LOW = {"flow": "0.004 scm/min"}


def lost(rule, option, before, after, /, **election):
    shown = [before, after | {"date": "2026-05-20", "change": "MOC-1"}]
    elections = [{"id": "E-1", "source": "R-100"} | election]
    plant = bare_vent(rule, option, shown=shown)
    return plant | {"process_changes": [process_change()], "elections": elections}


@pytest.mark.parametrize("rule", [NNN, RRR])
@pytest.mark.parametrize(
    ("option", "before", "after", "status"),
    [
        ("low-flow", LOW, {"flow": "0.5 scm/min"}, "subject"),
        ("low-capacity", {"annual_capacity": "900 Mg"}, {"annual_capacity": "2 Gg"}, "exempt"),
    ],
)
def test_a_high_tre_exempts_after_low_capacity_only(product, rule, option, before, after, status):
    """The last sentences of 60.665(l)(5), (6) and 60.705(l)(4), (5)."""
    plant = lost(rule, option, before, after, option="tre", effective="2026-06-01")
    product.describe(**plant, tre_determinations=[determination("TRE-1", "2026-05-25", 42)])
    assert standings(product, rule)[-1][0] == status


def test_control_from_the_day_of_the_change_still_owes_the_report_but_no_early_notice(product):
    after = {"flow": "0.5 scm/min"}
    product.describe(**lost(NNN, "low-flow", LOW, after, option="flare", effective="2026-05-04"))
    calendar = product.calendar()
    assert calendar["nnn-exemption-change-report/EX-1/R-100"]["due"] == "2026-10-31"
    assert calendar["nnn-election-notice/E-1/R-100"]["status"] == "advised"


@pytest.mark.parametrize(("option", "facts"), [("low-flow", LOW), ("low-concentration", toc(100))])
def test_a_test_past_the_limit_puts_an_exemption_in_doubt(product, option, facts):
    stream = {"flow": "20 dscm/min", "compounds": [{"name": "methanol", "ppmv": 5000}]}
    test = trial("PT-2", "2026-05-10 09:00", "2026-05-10 12:00", passed=None, stream=stream)
    product.describe(**bare_vent(RRR, option, shown=[facts]), tests=[test])
    assert "rrr-exemption-not-shown/2026-05-10/R-100" in open_items(product)
    report = product.report("rrr-semiannual", "2026-H1")
    assert "Not evaluated" in text_of(section(report, f"{option} exemption"))


def test_a_flow_from_before_a_change_cannot_answer_it(product):
    plant = bare_vent(NNN, "low-flow", shown=[LOW | {"change": "MOC-1"}])
    with pytest.raises(Refused, match="is before process change MOC-1"):
        product.describe(**plant, process_changes=[process_change()])


def test_a_vent_that_never_was_exempt_owes_the_initial_test_and_no_report_of_a_change(product):
    shown = [{"flow": "3 scm/min", "date": "2026-05-04"}]
    product.describe(**bare_vent(NNN, "low-flow", shown=shown, startup="2026-04-06"))
    assert product.calendar()["nnn-initial-test/R-100"]["due"] == "2026-10-03"
    assert not any("exemption-change-report" in duty for duty in product.calendar())
    assert not rows(section(product.report("nnn-semiannual", "2026-H1"), "low-flow exemption"))
