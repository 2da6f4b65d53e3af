"""The TRE index under NNN and RRR, and what a recalculation calls for."""

import pytest

from process_vents.vent_plants import NNN, RRR, bare_vent, due, standings
from subpart_iii.iii_plants import determination, open_items, process_change, trial
from subpart_iii.iii_plants import stream as stream_of
from ventledger_rules import calculate

COMPOUND = {"name": "solvent", "molecular_weight": 58, "heat_of_combustion": "400 kcal/mol"}


def stream(ppmv, flow, **more):
    return {"flow": flow, "compounds": [COMPOUND | {"ppmv": ppmv, "halogenated": False}], **more}


def category_b(flow, heating_value, toc):
    terms = 8.54245 + 0.10555 * flow**0.88 + 0.0903 * flow + 0.01025 * flow**0.5
    return (terms - 0.17109 * flow * heating_value) / toc


def test_nnn_takes_concentrations_in_the_wet_gas():
    result = calculate("nnn-tre", stream(2000, "100 scm/min"))
    expected = category_b(100, 1.74e-7 * 2000 * 400, 2.494e-6 * 2000 * 58 * 100)
    assert result.tre == pytest.approx(expected)


@pytest.mark.parametrize("flow", ["100 scm/min", "90 dscm/min"])
def test_rrr_takes_them_in_the_dry_gas(flow):
    """60.704(d)(4) has the factor (1 − Bws), and (d)(5) the dry flow."""
    result = calculate("rrr-tre", stream(2000, flow, moisture_percent=10))
    expected = category_b(100, 1.74e-7 * 2000 * 400 * 0.9, 2.494e-6 * 2000 * 58 * 90)
    assert result.tre == pytest.approx(expected)


def test_rrr_warns_of_a_stream_whose_moisture_is_not_stated():
    warnings = calculate("rrr-tre", stream(2000, "100 scm/min")).warnings
    assert any("moisture_percent" in each and "60.704(d)(4)" in each for each in warnings)


def recalculated(product, rule, before, after):
    determinations = [
        determination("TRE-0", "2020-04-10", before),
        determination("TRE-1", "2026-05-06", after, change="MOC-1"),
    ]
    plant = bare_vent(rule, "tre")
    product.describe(**plant, process_changes=[process_change()], tre_determinations=determinations)


@pytest.mark.parametrize(
    ("rule", "paragraph"), [(NNN, "40 CFR 60.664(g)(1)"), (RRR, "40 CFR 60.704(f)(1)")]
)
def test_a_fall_to_1_is_notified_in_a_week_and_tested_in_180_days(product, rule, paragraph):
    recalculated(product, rule, 3, 0.9)
    keys = (f"{rule[5:]}-tre-{duty}/TRE-1/R-100" for duty in ("notice", "test"))
    assert due(product, *keys) == [("2026-05-13", paragraph), ("2026-10-31", paragraph)]


@pytest.mark.parametrize(
    ("rule", "before", "after", "is_tested"),
    [(NNN, 9, 6, True), (NNN, 7, 6, False), (RRR, 7, 6, True), (RRR, 12, 9, False)],
)
def test_a_fall_to_8_calls_for_a_test(product, rule, before, after, is_tested):
    """60.664(g)(2) asks that the first value was above 8.0; 60.704(f)(2) does not."""
    recalculated(product, rule, before, after)
    assert (f"{rule[5:]}-tre-test/TRE-1/R-100" in product.calendar()) is is_tested


@pytest.mark.parametrize("rule", ["nsps-iii", NNN])
def test_the_last_result_for_a_change_governs(product, rule):
    determinations = [
        determination("TRE-0", "2020-04-10", 12),
        determination("TRE-1", "2026-05-05", 9, basis="engineering-estimate"),
        determination("TRE-2", "2026-06-15", 0.4, change="MOC-1"),
    ]
    plant = bare_vent(rule, "tre")
    product.describe(**plant, process_changes=[process_change()], tre_determinations=determinations)
    assert [status for status, _ in standings(product, rule)] == ["exempt", "subject"]
    assert any("tre-too-low/2026-05-04" in item for item in open_items(product))


def test_a_later_estimate_does_not_reach_back_over_a_failed_test(product):
    test = trial("PT-2", "2026-05-10 09:00", "2026-05-10 12:00", passed=None, stream=stream_of(0.4))
    determinations = [
        determination("TRE-0", "2020-04-10", 12),
        determination("TRE-2", "2026-06-15", 9, change="MOC-1"),
    ]
    plant = bare_vent(NNN, "tre") | {"tests": [test], "process_changes": [process_change()]}
    product.describe(**plant, tre_determinations=determinations)
    assert [status for status, _ in standings(product, NNN)] == ["exempt", "subject", "exempt"]


@pytest.mark.parametrize(
    ("basis", "is_open"), [("engineering-estimate", True), ("test-data", False)]
)
def test_rrr_asks_for_the_test_behind_a_tre_above_8(product, basis, is_open):
    first = determination("TRE-0", "2020-04-10", 12, basis=basis)
    product.describe(**bare_vent(RRR, "tre"), tre_determinations=[first])
    assert ("rrr-tre-test-missing/R-100" in open_items(product)) is is_open
