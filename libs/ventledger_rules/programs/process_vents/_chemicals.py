"""The chemicals whose making brings an air oxidation unit under subpart III, 40 CFR 60.617."""

from functools import cache

from ventledger_rules._compounds import by_cas, by_name, cas_number, looks_like_cas, not_known
from ventledger_rules._tables import packaged_table


@cache
def _listed_numbers() -> frozenset[str]:
    return frozenset(row["cas"] for row in packaged_table("part60", "iii", "listed_chemicals.csv"))


def is_listed(chemical: str) -> bool:
    """Whether 60.617 lists a chemical, given by name, synonym or CAS number.

    An unknown name or a wrong check digit raises ValueError: a typo must not exempt a plant.

    >>> is_listed("MEK"), is_listed("75-21-8"), is_listed("toluene")
    (True, True, False)
    """
    if looks_like_cas(chemical):
        compound = by_cas(chemical)
        return (compound.cas if compound else cas_number(chemical)) in _listed_numbers()
    if (compound := by_name(chemical)) is None:
        raise ValueError(f"{not_known(chemical)}; correct the name, or give the CAS number")
    return compound.cas in _listed_numbers()
