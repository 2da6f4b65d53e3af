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
