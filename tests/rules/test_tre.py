import pytest
import yaml
from hypothesis import given
from hypothesis import strategies as st

from paths import CASES
from ventledger_contracts.calculators import TreResult, VentStream
from ventledger_contracts.errors import Refusal
from ventledger_rules._printing import figure, figure_against
from ventledger_rules.programs.process_vents import terms_of
from ventledger_rules.programs.process_vents.tre import _index

EXAMPLES = yaml.safe_load((CASES / "calc" / "iii-tre.yaml").read_text())
BENZENE = {"name": "benzene", "ppmv": 1000, "molecular_weight": 78}


def tre_index(stream):
    return _index.tre_index(stream, terms_of("nsps-iii"))


def tre(**stream):
    return tre_index(VentStream.model_validate({"flow": "100 scm/min", **stream}))


def stated(flow=100, heating_value=1, toc=10, halogenated=False):
    return tre(
        flow=f"{flow} scm/min",
        heating_value=f"{heating_value} MJ/scm",
        toc_rate=f"{toc} kg/hr",
        halogenated=halogenated,
    )


def refused(**stream):
    with pytest.raises(Refusal) as caught:
        tre(**stream)
    return {fault.place: fault.message for fault in caught.value.faults}


def step(result, name):
    return next(step for step in result.working if step.name.startswith(name))


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda case: case["name"])
def test_worked_examples(case):
    if case.get("refused"):
        assert "4,040 scm/min" in refused(**case["input"])["flow"]
        return
    result = tre(**case["input"]).model_dump()
    for key, expected in case["expect"].items():
        close = pytest.approx(expected, rel=5e-4) if isinstance(expected, float) else expected
        assert result[key] == close, key


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda case: case["name"])
def test_an_input_survives_being_stored(case):
    stream = VentStream.model_validate(case["input"])
    assert VentStream.model_validate(stream.model_dump(mode="json", exclude_none=True)) == stream


@pytest.mark.parametrize(
    ("halogenated", "edge", "on_it", "past_it"),
    [
        (True, 3.5, "A1", "A2"),
        (False, 0.48, "B", "C"),
        (False, 1.9, "C", "D"),
        (False, 3.6, "D", "E"),
    ],
)
def test_a_category_includes_its_highest_heating_value(halogenated, edge, on_it, past_it):
    assert stated(heating_value=edge, halogenated=halogenated).category == on_it
    assert stated(heating_value=edge + 1e-6, halogenated=halogenated).category == past_it


def test_a_row_includes_its_highest_flow():
    assert "a = 19.1837" in step(stated(18.8, halogenated=True), "Incinerator coeff").result
    assert "a = 20.00563" in step(stated(18.81, halogenated=True), "Incinerator coeff").result


def test_category_e_ends_by_ys_though_the_flow_is_in_the_table():
    assert stated(1775, 7.2).category == "E"
    faults = refused(
        flow="1776 scm/min", heating_value="7.2 MJ/scm", toc_rate="9 kg/hr", halogenated=False
    )
    assert "Ys" in faults["flow"] and "3,550" in faults["flow"]


def test_the_flare_equation_takes_the_undiluted_stream_and_its_second_row_from_11_2():
    by_hand = (0.309 * 2 + 0.0619 * 2**0.8 - 0.0043 * 2 * 11.2 - 0.0034 * 10 + 2.08) / 10
    result = stated(2, 11.2)
    assert (result.basis, result.category) == ("flare", "C")
    assert result.tre == result.flare_tre == pytest.approx(by_hand)
    assert result.incinerator_tre > result.tre


def test_a_halogenated_stream_never_takes_the_flare_equation():
    result = stated(1.5, 30, 40, halogenated=True)
    assert (result.basis, result.flare_tre) == ("incinerator", None)


def test_a_negative_value_is_reported_and_needs_control():
    result = stated(600, 5, halogenated=True)
    assert result.tre == pytest.approx(
        (19.66658 + 0.26742 * 600**0.88 - 0.25332 * 600 + 0.01025 * 600**0.5) / 10
    )
    assert result.tre < 0 and "must be controlled" in result.conclusion


def test_everything_that_burns_heats_but_only_reactive_organics_are_toc():
    result = tre(
        compounds=[
            {**BENZENE, "heat_of_combustion": "757.5 kcal/mol"},
            {"name": "CH4", "ppmv": 2000},
            {"cas": "74840", "ppmv": 500},
            {"name": "CO", "ppmv": 3000},
            {"name": "acetone", "ppmv": 400, "exempt": True},
            {"name": "nitrogen", "ppmv": 900_000},
        ]
    )
    heat = 1000 * 757.5 + 2000 * 191.8 + 500 * 341.5 + 3000 * 67.6 + 400 * 403.9
    assert result.heating_value_mj_per_scm == pytest.approx(1.74e-7 * heat, rel=5e-4)
    assert result.toc_kg_per_hr == pytest.approx(2.494e-6 * 1000 * 78 * 100)
    assert "M = 78 g/g-mole (stated)" in step(result, "benzene").inputs
    assert "H = 67.6 kcal/g-mole (built in)" in step(result, "CO").inputs


@pytest.mark.parametrize(("hcl", "halogenated"), [(9.99, False), (10, True)])
def test_20_ppmv_of_any_compounds_with_a_halogen_make_a_stream_halogenated(hcl, halogenated):
    exempt = {"name": "methylene chloride", "ppmv": 10, "exempt": True}
    assert tre(compounds=[BENZENE, exempt, {"name": "HCl", "ppmv": hcl}]).halogenated is halogenated


def test_an_unknown_compound_needs_its_properties():
    unknown = {"name": "heavy ends", "ppmv": 50}
    assert list(refused(compounds=[unknown])) == ["compounds[0].heat_of_combustion"]
    unknown["heat_of_combustion"] = "900 kcal/mol"
    assert list(refused(compounds=[unknown])) == ["compounds[0].molecular_weight"]
    unknown["molecular_weight"] = 120
    assert list(refused(compounds=[unknown])) == ["compounds[0].halogenated"]
    result = tre(compounds=[{**unknown, "halogenated": True}])
    assert result.halogenated and "taken as organic" in result.warnings[0]


def test_an_unknown_compound_too_dilute_to_matter_need_not_be_classed():
    trace = {"name": "tars", "ppmv": 5, "molecular_weight": 99, "heat_of_combustion": "1 kJ/mol"}
    assert "cannot change" in step(tre(compounds=[BENZENE, trace]), "Halogens").inputs


def test_stated_values_win_over_the_compounds_with_a_warning():
    result = tre(
        compounds=[BENZENE], heating_value="2 MJ/scm", toc_rate="5 kg/hr", halogenated=True
    )
    assert (result.heating_value_mj_per_scm, result.toc_kg_per_hr) == (2, 5)
    assert result.category == "A1"
    assert sum("stated" in warning for warning in result.warnings) == 3


def test_a_stream_cannot_be_called_nonhalogenated_against_its_compounds():
    assert "halogenated" in refused(compounds=[{"name": "VCM", "ppmv": 25}], halogenated=False)


def test_missing_values_are_named_and_never_assumed():
    assert list(refused(heating_value="1 MJ/scm")) == ["toc_rate", "halogenated"]


def test_a_stream_without_toc_or_flow_is_refused():
    assert "no TOC" in refused(compounds=[{"name": "methane", "ppmv": 900}])["compounds"]
    assert "toc_rate" in refused(heating_value="1 MJ/scm", toc_rate="0 kg/hr", halogenated=False)
    assert "above zero" in refused(flow="0 scfm", compounds=[BENZENE])["flow"]


def test_a_shared_recovery_device_thins_the_toc_but_not_the_rest():
    result = tre(
        compounds=[
            {**BENZENE, "heat_of_combustion": "750 kcal/mol"},
            {"name": "CO", "ppmv": 3000, "heat_of_combustion": "67.6 kcal/mol"},
        ],
        mixed_stream={"inlet_toc_ppmv": 4000, "outlet_toc_ppmv": 400},
    )
    assert result.toc_kg_per_hr == pytest.approx(2.494e-6 * 100 * 78 * 100)
    assert result.heating_value_mj_per_scm == pytest.approx(1.74e-7 * (100 * 750 + 3000 * 67.6))


def test_halogens_in_a_mixed_stream_count_as_measured():
    result = tre(
        compounds=[BENZENE, {"name": "EDC", "ppmv": 50}],
        mixed_stream={"inlet_toc_ppmv": 4000, "outlet_toc_ppmv": 400},
    )
    assert result.halogenated and "before the recovery device" in result.warnings[0]


@pytest.mark.parametrize(
    ("inlet", "outlet", "more", "place"),
    [
        (0, 0, {}, "mixed_stream.inlet_toc_ppmv"),
        (10, 20, {}, "mixed_stream.outlet_toc_ppmv"),
        (10, 0, {}, "mixed_stream.outlet_toc_ppmv"),
        (10, 1, {"toc_rate": "1 kg/hr"}, "mixed_stream"),
    ],
)
def test_an_impossible_mixed_stream_is_refused(inlet, outlet, more, place):
    mixed = {"inlet_toc_ppmv": inlet, "outlet_toc_ppmv": outlet}
    assert list(refused(compounds=[BENZENE], mixed_stream=mixed, **more)) == [place]


def test_a_dry_flow_is_warned_of():
    assert "dry" in tre(flow="100 dscfm", compounds=[BENZENE]).warnings[0]


def test_a_value_just_past_a_limit_prints_past_it():
    bracket = 9.25233 + 0.06105 * 500**0.88 + (0.31937 - 0.16181) * 500 + 0.01025 * 500**0.5
    assert "is 1.00004, above 1.0" in stated(500, 1, bracket / 1.00004).conclusion
    assert "is 4.000, above 1.0 and at or below 4.0" in stated(500, 1, bracket / 4).conclusion


@given(st.sampled_from([1, 4, 98, 13405]), st.integers(1, 8), st.floats(-9, 9))
def test_a_printed_figure_stays_on_its_side_of_the_limit(limit, places, offset):
    value = limit + round(offset) * 10.0**-places
    printed = float(figure_against(value, limit).replace(",", ""))
    assert (printed > limit, printed < limit) == (value > limit, value < limit)


def test_figures_keep_their_digits_when_rounding_carries():
    assert [figure(x) for x in (9.99996, 0.00012344, -2.5, 0)] == [
        "10.00",
        "0.0001234",
        "-2.500",
        "0",
    ]


@given(st.floats(0.01, 900), st.floats(1e-6, 14), st.floats(0.001, 5000), st.booleans())
def test_us_inputs_give_the_metric_result(flow, heating_value, toc, halogenated):
    metric = stated(flow, heating_value, toc, halogenated)
    us = tre(
        flow=f"{flow / 0.3048**3} scfm",
        heating_value=f"{heating_value * 1e6 / 1055.05585262 * 0.3048**3} Btu/scf",
        toc_rate=f"{toc / 0.45359237} lb/hr",
        halogenated=halogenated,
    )
    assert (us.tre, us.category) == (pytest.approx(metric.tre), metric.category)
    assert TreResult.model_validate_json(us.model_dump_json()) == us
