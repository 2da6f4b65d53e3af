"""Each misprint in subpart III that changes a number, shown from the rule's own figures."""

import pytest

from ventledger_contracts.calculators import VentStream
from ventledger_rules.programs.process_vents import terms_of
from ventledger_rules.programs.process_vents.tre import _index
from ventledger_rules.programs.process_vents.tre._equations import METRIC, PRINTED_US

LB_PER_KG = 1 / 0.45359237
SCM_PER_SCF = 0.3048**3
BTU_PER_MJ = 1e6 / 1055.05585262
HEATING_VALUE = SCM_PER_SCF**-1 / BTU_PER_MJ  # MJ/scm in one Btu/scf
MOLES_PER_SCM = 101_325 / (8.314462 * 293.15)

# Table 1 of 60.704, which subpart RRR prints again: category, highest flow, a to f.
TABLE_OF_60_704 = """
A1 18.8 19.18370 0.27580 0.75762 -0.13064 0 0.01025
A1 699 20.00563 0.27580 0.30387 -0.13064 0 0.01025
A1 1400 39.87022 0.29973 0.30387 -0.13064 0 0.01449
A1 2100 59.73481 0.31467 0.30387 -0.13064 0 0.01775
A1 2800 79.59941 0.32572 0.30387 -0.13064 0 0.02049
A1 3500 99.46400 0.33456 0.30387 -0.13064 0 0.02291
A2 18.8 18.84466 0.26742 -0.20044 0 0 0.01025
A2 699 19.66658 0.26742 -0.25332 0 0 0.01025
A2 1400 39.19213 0.29062 -0.25332 0 0 0.01449
A2 2100 58.71768 0.30511 -0.25332 0 0 0.01775
A2 2800 78.24323 0.31582 -0.25332 0 0 0.02049
A2 3500 97.76879 0.32439 -0.25332 0 0 0.02291
B 1340 8.54245 0.10555 0.09030 -0.17109 0 0.01025
B 2690 16.94386 0.11470 0.09030 -0.17109 0 0.01449
B 4040 25.34528 0.12042 0.09030 -0.17109 0 0.01775
C 1340 9.25233 0.06105 0.31937 -0.16181 0 0.01025
C 2690 18.36363 0.06635 0.31937 -0.16181 0 0.01449
C 4040 27.47492 0.06965 0.31937 -0.16181 0 0.01775
D 1180 6.67868 0.06943 0.02582 0 0 0.01025
D 2370 13.21633 0.07546 0.02582 0 0 0.01449
D 3550 19.75398 0.07922 0.02582 0 0 0.01755
E 1180 6.67868 0 0 -0.00707 0.02220 0.01025
E 2370 13.21633 0 0 -0.00707 0.02412 0.01449
E 3550 19.75398 0 0 -0.00707 0.02533 0.01755
"""
CATEGORIES = ["A1", "A2", "B", "C", "D", "E"]
ROWS = [
    (metric.coefficients, us.coefficients)
    for category in CATEGORIES
    for metric, us in zip(
        METRIC.incinerator_rows(category), PRINTED_US.incinerator_rows(category), strict=True
    )
]


def tre_index(stream):
    return _index.tre_index(stream, terms_of("nsps-iii"))


def tre(flow, heating_value, toc=10, halogenated=False):
    stream = VentStream(
        flow=f"{flow} scm/min",
        heating_value=f"{heating_value} MJ/scm",
        toc_rate=f"{toc} kg/hr",
        halogenated=halogenated,
    )
    return tre_index(stream)


def misprints(result):
    return {
        step.name.removeprefix("Misprint: "): f"{step.inputs} {step.result}"
        for step in result.working
        if step.name.startswith("Misprint")
    }


def test_the_metric_table_is_that_of_60_704_but_for_its_two_0_01755():
    ours = [
        [category, row.high, *row.coefficients.values()]
        for category in CATEGORIES
        for row in METRIC.incinerator_rows(category)
    ]
    lines = TABLE_OF_60_704.replace("0.01755", "0.01775").strip().splitlines()
    assert ours == [[name, *map(float, numbers)] for name, *numbers in map(str.split, lines)]
    # Down the rows f grows as the root of the row's number, which settles the third.
    assert round(0.01025 * 3**0.5, 5) == 0.01775


def test_the_us_b_and_c_took_each_others_conversion_factor():
    for_b, for_c = LB_PER_KG * SCM_PER_SCF**0.88, LB_PER_KG * SCM_PER_SCF
    assert (for_c / for_b, for_b / for_c) == pytest.approx((0.652, 1.534), abs=5e-4)
    for metric, us in ROWS:
        assert us["b"] == pytest.approx(metric["b"] * for_c, rel=1e-3)
        assert us["c"] == pytest.approx(metric["c"] * for_b, rel=1e-3)


def test_the_other_us_coefficients_are_true_conversions():
    factors = {
        "a": 1,
        "d": SCM_PER_SCF * HEATING_VALUE,
        "e": (SCM_PER_SCF * HEATING_VALUE) ** 0.88,
        "f": SCM_PER_SCF**0.5,
    }
    for metric, us in ROWS:
        for key, factor in factors.items():
            assert us[key] == pytest.approx(metric[key] * LB_PER_KG * factor, rel=3e-3)


def test_the_us_columns_would_excuse_a_stream_that_needs_control():
    result = tre(500, 1, 110)
    assert round(result.tre, 2) == 0.93
    assert "would give a TRE of 1.66" in result.warnings[0]
    assert "b = 0.003812, c = 0.030582" in misprints(result)["b and c in US units"]
    assert tre(500, 1, 500).warnings == []


def test_a_flow_that_only_the_metric_columns_cover_has_a_tre():
    assert "end below this flow" in tre(3450, 1, halogenated=True).warnings[0]


def test_the_us_k1_is_a_thousand_times_too_small():
    converted = 1.74e-7 / HEATING_VALUE / 453.59237
    assert converted == pytest.approx(1.03e-8, rel=1e-3)
    stream = VentStream(flow="900 scfm", compounds=[{"name": "benzene", "ppmv": 100}])
    result = tre_index(stream)
    by_us_units = 1.03e-8 * 100 * 757.5 * 453.59237
    assert result.heating_value_btu_per_scf == pytest.approx(by_us_units, rel=1e-3)
    assert "1.03 × 10⁻¹¹" in misprints(result)["K1 in US units"]


def test_k2_already_holds_the_minutes_of_an_hour():
    per_mole_and_gram = 1e-6 * MOLES_PER_SCM / 1000
    assert per_mole_and_gram * 60 == pytest.approx(2.494e-6, rel=2e-4)
    result = tre_index(VentStream(flow="6000 scm/hr", compounds=[{"name": "MEK", "ppmv": 100}]))
    assert result.toc_kg_per_hr == pytest.approx(per_mole_and_gram * 100 * 72.11 * 6000, rel=1e-3)
    assert "scm/hr" in misprints(result)["the unit of Qs"]


def test_category_a2_lies_above_3_5_where_a1_ends():
    end_of_a1, start_of_a2 = tre(100, 3.5, halogenated=True), tre(100, 3.501, halogenated=True)
    assert (end_of_a1.category, start_of_a2.category) == ("A1", "A2")
    # A2 gives no credit for heating value, as befits gas that needs no added fuel.
    assert all(row.coefficients["d"] == 0 for row in METRIC.incinerator_rows("A2"))
    assert "HT > 3.5" in misprints(start_of_a2)["the heading of category A2"]


def test_category_e_carries_on_from_category_d_at_3_6():
    end_of_d, start_of_e = tre(100, 3.6), tre(100, 3.6001)
    assert (end_of_d.category, start_of_e.category) == ("D", "E")
    edges = [[row.high for row in METRIC.incinerator_rows(category)] for category in "DE"]
    assert edges[0] == edges[1]
    assert "HT > 3.6" in misprints(start_of_e)["the heading of category E"]


def test_a_low_flow_is_set_to_14_2_so_the_first_row_of_a1_must_hold_it():
    result = tre(2, 0, halogenated=True)
    by_hand = 19.18370 + 0.27580 * 14.2**0.88 + 0.75762 * 14.2 + 0.01025 * 14.2**0.5
    assert result.tre == pytest.approx(by_hand / 10)
    assert "14.2 ≤ Qs" in misprints(result)["the first row of category A1"]


def test_the_first_row_of_table_2_is_for_gas_too_lean_for_a_flare():
    lean, rich = METRIC.flare_rows
    assert (lean.high, rich.low) == (11.2, 11.2)
    # Its a and c price the fuel that brings gas up to 11.2 MJ/scm, and so cancel near there.
    assert -lean.coefficients["a"] / lean.coefficients["c"] == pytest.approx(11.2, rel=0.05)
    assert tre(100, 11.19).flare_tre != pytest.approx(tre(100, 11.2).flare_tre, rel=0.05)


def test_the_us_k_of_60_485_has_the_wrong_exponent():
    converted = 1.740e-7 / HEATING_VALUE
    assert converted == pytest.approx(4.674e-6, rel=1e-3)
