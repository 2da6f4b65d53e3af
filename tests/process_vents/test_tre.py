"""The TRE index under NNN and RRR, and what a recalculation calls for."""

import pytest

from process_vents.vent_plants import NNN, RRR, bare_vent, due
from subpart_iii.iii_plants import determination, process_change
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
    [warning] = calculate("rrr-tre", stream(2000, "100 scm/min")).warnings
    assert "moisture_percent" in warning and "60.704(d)(4)" in warning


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
