from math import pi

import pytest
import yaml

from paths import CASES
from ventledger_contracts.calculators import FlareTest
from ventledger_contracts.errors import Refusal
from ventledger_rules.general import PART_60_FLARES, flare_test

EXAMPLES = yaml.safe_load((CASES / "calc" / "flare.yaml").read_text())
GOOD = {"assist": "steam", "heating_value": "20 MJ/scm", "exit_velocity": "10 m/s"}
HYDROGEN = {"assist": "none", "heating_value": "2 MJ/scm", "tip_diameter": "3 in"}


def flare(**changes):
    test = FlareTest.model_validate(GOOD | changes)
    assert FlareTest.model_validate(test.model_dump(mode="json", exclude_none=True)) == test
    return flare_test(test, PART_60_FLARES)


def readings(*pairs):
    return [{"observed": f"{watched} min", "emissions": f"{seen} min"} for watched, seen in pairs]


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda case: case["name"])
def test_worked_examples(case):
    result = flare(**case["input"]).model_dump()
    for key, expected in case["expect"].items():
        close = pytest.approx(expected, rel=5e-4) if isinstance(expected, float) else expected
        assert result[key] == close, key


@pytest.mark.parametrize(("assist", "least"), [("steam", 11.2), ("air", 11.2), ("none", 7.45)])
def test_the_least_heating_value_passes_and_less_fails(assist, least):
    assert flare(assist=assist, heating_value=f"{least} MJ/scm").passed
    [failure] = flare(assist=assist, heating_value=f"{least - 1e-5} MJ/scm").failures
    assert "60.18(c)(3)(ii)" in failure and f"{least - 1e-5:.5f}" in failure


@pytest.mark.parametrize(
    ("heating_value", "limit"),
    [(11.2, 18.3), (20, 10 ** (48.8 / 31.7)), (37.3, 10 ** (66.1 / 31.7)), (37.31, 122), (90, 122)],
)
def test_the_velocity_must_be_under_the_highest_limit_that_applies(heating_value, limit):
    gas = f"{heating_value} MJ/scm"
    on_it = flare(heating_value=gas, exit_velocity=f"{limit} m/s")
    assert (on_it.velocity_limit_m_per_s, on_it.passed) == (pytest.approx(limit), False)
    assert flare(heating_value=gas, exit_velocity=f"{limit - 1e-6} m/s").passed


def test_heating_value_and_velocity_come_from_the_gas_and_the_tip():
    result = flare(
        heating_value=None,
        exit_velocity=None,
        compounds=[{"name": "methane", "ppmv": 400_000}, {"name": "N2", "ppmv": 600_000}],
        flow="30 scm/min",
        tip_diameter="200 mm",
    )
    assert result.heating_value_mj_per_scm == pytest.approx(1.74e-7 * 400_000 * 191.8)
    assert result.exit_velocity_m_per_s == pytest.approx(0.5 / (pi * 0.01))


def test_the_free_area_wins_over_the_diameter_and_a_stated_velocity_over_both():
    tip = {"flow": "600 scfm", "tip_area": "0.5 ft2", "tip_diameter": "2 ft"}
    assert flare(exit_velocity=None, **tip).exit_velocity_ft_per_s == pytest.approx(20)
    result = flare(**tip)
    assert result.exit_velocity_m_per_s == 10 and "20.00 ft/s" in result.warnings[0]


@pytest.mark.parametrize(("percent", "limit"), [(8, 7.8), (12, 23.4), (50, 37.2)])
def test_a_lean_nonassisted_flare_can_pass_on_hydrogen(percent, limit):
    result = flare(**HYDROGEN, hydrogen_percent=percent, exit_velocity="7 m/s")
    assert (result.basis, result.passed) == ("hydrogen", True)
    assert result.velocity_limit_m_per_s == pytest.approx(limit)


@pytest.mark.parametrize(
    "change",
    [
        {"hydrogen_percent": 7.9, "exit_velocity": "1 m/s"},
        {"tip_diameter": "2.9 in"},
        {"tip_diameter": None},
        {"assist": "steam"},
        {"exit_velocity": "23.4 m/s"},
    ],
)
def test_the_hydrogen_option_needs_every_condition(change):
    assert not flare(**HYDROGEN | {"hydrogen_percent": 12} | change).passed


def test_hydrogen_may_be_given_alone_or_among_the_compounds():
    lean = HYDROGEN | {"heating_value": None}
    assert flare(**lean, hydrogen_percent=12).passed
    assert flare(**lean, compounds=[{"name": "H2", "ppmv": 120_000}]).basis == "hydrogen"


@pytest.mark.parametrize(
    ("change", "passed"),
    [
        ({"heating_value": "300 Btu/scf"}, False),
        ({"heating_value": "11.2 MJ/scm", "exit_velocity": "60 ft/s"}, True),
        ({"heating_value": "50 MJ/scm", "exit_velocity": "400 ft/s"}, True),
        ({"assist": "none", "heating_value": "7.45 MJ/scm"}, True),
    ],
)
def test_the_metric_limit_decides_and_the_printed_us_one_is_warned_of(change, passed):
    result = flare(**change)
    assert result.passed is passed
    assert f"would {'fail' if passed else 'pass'}" in result.warnings[0]


def test_200_btu_per_scf_passes_in_both_units():
    result = flare(assist="none", heating_value="200 Btu/scf", visible_emission_minutes=0)
    assert result.passed and result.warnings == []


def test_no_observation_is_not_a_clean_one():
    result = flare()
    assert (result.passed, result.visible_emissions_passed) == (True, None)
    assert "Method 22" in result.warnings[0] and "not been judged" in result.conclusion


@pytest.mark.parametrize(("minutes", "passed"), [(0, True), (5, True), (5.01, False)])
def test_five_minutes_of_visible_emissions_are_allowed(minutes, passed):
    result = flare(visible_emission_minutes=minutes)
    assert result.passed is result.visible_emissions_passed is passed


@pytest.mark.parametrize(
    ("sheet", "verdict"),
    [
        ([(20, 0.5)] * 6, True),
        ([(20, 1)] * 6, False),
        ([(60, 1)], None),
        ([(60, 6)], False),
        ([(60, 4), (60, 0), (60, 0), (60, 4)], True),
        ([(60, 0), (60, 4), (60, 4), (60, 0)], False),
        ([(120, 4), (120, 4)], None),
        ([(240, 11)], False),
    ],
)
def test_readings_are_judged_over_any_two_hours(sheet, verdict):
    result = flare(visible_emission_readings=readings(*sheet))
    assert result.visible_emissions_passed is verdict
    assert bool(result.warnings) is (verdict is None)


@pytest.mark.parametrize(
    ("change", "place"),
    [
        ({"heating_value": None}, "heating_value"),
        ({"heating_value": "1e19 MJ/scm"}, "heating_value"),
        ({"exit_velocity": None}, "exit_velocity"),
        ({"exit_velocity": None, "flow": "9 scfm"}, "tip_area"),
        ({"exit_velocity": None, "flow": "9 scfm", "tip_diameter": "0 in"}, "tip_diameter"),
        ({"visible_emission_readings": readings((5, 6))}, "visible_emission_readings[0].emissions"),
        (
            {"visible_emission_readings": readings((120, 1)), "visible_emission_minutes": 1},
            "visible_emission_minutes",
        ),
    ],
)
def test_what_cannot_be_judged_is_refused_at_its_place(change, place):
    with pytest.raises(Refusal) as caught:
        flare(**change)
    assert [fault.place for fault in caught.value.faults] == [place]
