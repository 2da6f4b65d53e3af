import re

import pytest

from ventledger_contracts.calculators import Compound
from ventledger_contracts.errors import Refusal
from ventledger_rules._composition import components_of
from ventledger_rules._compounds import by_cas, by_name, cas_number, folded, known_compounds
from ventledger_rules._tables import packaged_table
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.programs.process_vents import _chemicals, terms_of

LISTED = packaged_table("part60", "iii", "listed_chemicals.csv")


def is_listed(chemical):
    return _chemicals.is_listed(chemical, terms_of("nsps-iii"))


ATOMIC_WEIGHTS = {
    **{"C": 12.011, "H": 1.008, "N": 14.007, "O": 15.999, "S": 32.06, "He": 4.003, "Ne": 20.18},
    **{"Ar": 39.95, "F": 18.998, "Cl": 35.45, "Br": 79.904, "I": 126.904},
}


def atoms(compound):
    return {
        symbol: int(n or 1) for symbol, n in re.findall(r"([A-Z][a-z]?)(\d*)", compound.formula)
    }


def identified(*compounds, sheet=None):
    given = [Compound.model_validate({"ppmv": 1, **compound}) for compound in compounds]
    return components_of(given, "compounds", sheet or Worksheet())


def test_every_row_agrees_with_its_formula_and_check_digit():
    for compound in known_compounds():
        counts = atoms(compound)
        weight = sum(ATOMIC_WEIGHTS[symbol] * n for symbol, n in counts.items())
        assert compound.molecular_weight == pytest.approx(weight, rel=5e-4), compound.name
        assert compound.halogenated == bool(counts.keys() & {"F", "Cl", "Br", "I"}), compound.name
        assert compound.organic == ("C" in counts and compound.formula not in ("CO", "CO2"))
        assert [cas_number(number) for number in compound.numbers] == list(compound.numbers)


def test_heats_are_near_100_kcal_for_each_mole_of_oxygen_used():
    checked = 0
    for compound in known_compounds():
        counts = atoms(compound)
        if compound.organic and compound.net_kcal_per_mol and counts.keys() <= set("CHO"):
            oxygen = counts["C"] + counts["H"] / 4 - counts.get("O", 0) / 2
            # A triple bond or a peroxide adds up to 80 kcal.
            estimate = pytest.approx(100 * oxygen, rel=0.06, abs=80)
            assert compound.net_kcal_per_mol == estimate, compound.name
            checked += 1
    assert checked > 150


def test_no_spelling_or_number_belongs_to_two_compounds():
    for compound in known_compounds():
        assert all(by_name(name) is compound for name in (compound.name, *compound.synonyms))
        assert all(by_cas(number) is compound for number in compound.numbers)
        assert folded(compound.name)


@pytest.mark.parametrize(
    ("name", "weight", "heat"),
    [
        ("formaldehyde", 30.03, 125.7),
        ("benzene", 78.11, 757.5),
        ("methane", 16.04, 191.8),
        ("carbon monoxide", 28.01, 67.6),
        ("vinyl chloride", 62.5, 273.2),
        ("hydrogen", 2.016, 57.8),
    ],
)
def test_built_in_properties_match_those_of_the_worked_examples(name, weight, heat):
    compound = by_name(name)
    assert compound.molecular_weight == pytest.approx(weight, rel=5e-4)
    assert compound.net_kcal_per_mol == pytest.approx(heat, abs=0.11)


def test_every_chemical_of_60_617_is_listed_by_name_and_number_and_has_a_heat():
    assert len(LISTED) == 36
    for row in LISTED:
        assert is_listed(row["name"]) and is_listed(row["cas"].replace("-", ""))
        assert by_name(row["name"]) is by_cas(row["cas"])
        assert by_cas(row["cas"]).net_kcal_per_mol > 0


@pytest.mark.parametrize("name", ["EDC", "2-Butanone", "α-methylstyrene", "HCN", "107-93-7"])
def test_a_listed_chemical_is_known_by_its_other_names(name):
    assert is_listed(name)


@pytest.mark.parametrize("name", ["methanol", "Xylene (p-)", "108-88-3", "50-78-2"])
def test_other_chemicals_are_not_listed(name):
    assert not is_listed(name)


@pytest.mark.parametrize(
    ("typo", "hint"),
    [("formaldehide", "'formaldehyde'"), ("50-00-1", "check digit"), ("", "CAS"), ("--", "CAS")],
)
def test_a_typo_never_makes_a_plant_unaffected(typo, hint):
    with pytest.raises(ValueError, match=hint):
        is_listed(typo)


@pytest.mark.parametrize(
    "spelling",
    [
        {"name": "O-XYLENE"},
        {"name": "ortho-xylene"},
        {"name": "95-47-6"},
        {"cas": 95476},
        {"name": "xylene", "cas": "95-47-6"},
        {"name": "peak 7", "cas": "000095-47-6"},
    ],
)
def test_a_compound_is_found_by_name_or_number(spelling):
    assert identified(spelling)[0].known.name == "o-xylene"


@pytest.mark.parametrize(
    ("compounds", "place"),
    [
        ([{}], "compounds[0]"),
        ([{"name": "benzene", "cas": "108-88-3"}], "compounds[0].cas"),
        ([{"name": "o-xylene", "cas": "106-42-3"}], "compounds[0].cas"),
        ([{"name": "methane", "cas": "50-78-2"}], "compounds[0].cas"),
        ([{"cas": "71-43-3"}], "compounds[0].cas"),
        ([{"name": "MEK"}, {"cas": "78933"}], "compounds[1]"),
        ([{"name": "N2", "ppmv": 790_000}, {"name": "O2", "ppmv": 210_001}], "compounds"),
        ([{"name": "MEK", "molecular_weight": 0.072}], "compounds[0].molecular_weight"),
    ],
)
def test_a_list_that_cannot_be_true_is_refused(compounds, place):
    with pytest.raises(Refusal) as caught:
        identified(*compounds)
    assert [fault.place for fault in caught.value.faults] == [place]


def test_a_stated_property_wins_and_a_surprising_one_is_warned_of():
    sheet = Worksheet()
    [benzene] = identified({"name": "benzene", "heat_of_combustion": "757.5 kJ/mol"}, sheet=sheet)
    assert benzene.heat_of_combustion == pytest.approx(757.5 / 4.184)
    assert "built-in one is 757.6" in sheet.warnings[0]


@pytest.mark.parametrize("name", ["hydrogen cyanide", "carbon disulfide", "carbonyl sulfide"])
def test_borderline_carbon_compounds_are_toc_unless_stated_otherwise(name):
    assert identified({"name": name})[0].is_toc
    assert not identified({"name": name, "organic": False})[0].is_toc
