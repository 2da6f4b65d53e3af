import pytest
import yaml

from paths import CASES
from ventledger_contracts.calculators import CombustionTest
from ventledger_contracts.errors import Refusal
from ventledger_rules.general._combustion import combustion_test
from ventledger_rules.programs.process_vents import terms_of

EXAMPLES = yaml.safe_load((CASES / "calc" / "iii-combustion-test.yaml").read_text())


def sample(ppmv, flow="100 dscm/min", **more):
    return {"flow": flow, "compounds": [{"name": "methanol", "ppmv": ppmv}], **more}


def run(inlet, outlet, oxygen=3):
    return {"inlet": inlet and sample(inlet), "outlet": sample(outlet, oxygen_percent=oxygen)}


def judged(*runs):
    return combustion_test(
        CombustionTest.model_validate({"runs": runs}), terms_of("nsps-iii").combustion
    )


def refused(*runs):
    with pytest.raises(Refusal) as caught:
        judged(*runs)
    return [fault.place for fault in caught.value.faults]


@pytest.mark.parametrize("case", EXAMPLES, ids=lambda case: case["name"])
def test_worked_examples(case):
    test = CombustionTest.model_validate(case["input"])
    assert CombustionTest.model_validate(test.model_dump(mode="json", exclude_none=True)) == test
    result = combustion_test(test, terms_of("nsps-iii").combustion).model_dump()
    for key, expected in case["expect"].items():
        close = pytest.approx(expected, rel=5e-4) if isinstance(expected, float) else expected
        assert result[key] == close, key
    assert result["warnings"] == []


@pytest.mark.parametrize(
    ("inlet", "outlet", "passed"),
    [(5000, 100, True), (5000, 100.01, False), (100, 20, True), (100, 20.001, False)],
)
def test_either_limit_passes_and_includes_its_end(inlet, outlet, passed):
    assert judged(*[run(inlet, outlet)] * 3).passed is passed


def test_the_result_is_the_mean_of_the_runs_not_of_their_masses():
    result = judged(run(100_000, 100), run(1000, 40), run(1000, 40))
    assert result.reduction_percent == pytest.approx((99.9 + 96 + 96) / 3)
    assert not result.passed


def test_a_near_miss_does_not_print_as_98():
    assert "97.9998 percent (less than 98)" in judged(run(5000, 100.01)).conclusion


def test_flows_in_us_units_give_mass_rates_in_both():
    outlet = sample(10, "3531.467 dscfm")
    first = judged({"inlet": sample(1000), "outlet": outlet}).runs[0]
    assert first.reduction_percent == pytest.approx(99)
    assert first.outlet_toc_lb_per_hr == pytest.approx(1.557e-7 * 10 * 32.04 * 3531.467, rel=5e-4)


def test_an_outlet_alone_can_show_20_ppmv():
    result = judged(*[{"outlet": sample(12, flow=None, oxygen_percent=10)}] * 3)
    assert result.outlet_ppmv_at_3_percent_oxygen == pytest.approx(12 * 17.9 / 10.9)
    assert (result.reduction_percent, result.passed) == (None, True)


def test_a_reduction_needs_no_oxygen():
    result = judged(*[run(1000, 10, oxygen=None)] * 3)
    assert (result.outlet_ppmv_at_3_percent_oxygen, result.passed) == (None, True)


def test_a_limit_that_only_some_runs_measured_is_not_judged():
    result = judged(run(9000, 30), run(9000, 30), run(None, 900))
    assert (result.reduction_percent, result.passed) == (None, False)
    assert "Only some runs" in result.warnings[0]


def test_other_than_three_runs_is_a_warning():
    result = judged(run(1000, 1), run(1000, 1))
    assert result.passed and "2 runs" in result.warnings[0]


def test_an_exempt_compound_still_counts():
    outlet = sample(1, oxygen_percent=3)
    outlet["compounds"].append({"name": "acetone", "ppmv": 30, "exempt": True})
    result = judged({"outlet": outlet})
    assert result.outlet_ppmv_at_3_percent_oxygen == pytest.approx(31)
    assert "marked exempt" in result.warnings[0]


def test_a_compound_missing_from_the_outlet_is_warned_of():
    both = run(1000, 1)
    both["inlet"]["compounds"].append({"name": "benzene", "ppmv": 500})
    assert "benzene at the inlet but not at the outlet" in judged(both).warnings[0]


@pytest.mark.parametrize(
    ("bad", "place"),
    [
        (run(1000, 1, oxygen=20.9), "runs[1].outlet.oxygen_percent"),
        (run(None, 1, oxygen=None), "runs[1].outlet.oxygen_percent"),
        ({"inlet": sample(0), "outlet": sample(0)}, "runs[1].inlet.compounds"),
        ({"inlet": sample(9), "outlet": sample(1, flow=None)}, "runs[1].outlet.flow"),
        ({"inlet": sample(9), "outlet": sample(1, flow="0 dscfm")}, "runs[1].outlet.flow"),
        ({"outlet": {"compounds": [{"name": "CO", "ppmv": 5}]}}, "runs[1].outlet.compounds"),
    ],
)
def test_a_run_that_cannot_be_judged_is_refused_at_its_place(bad, place):
    assert refused(run(1000, 1), bad) == [place]
