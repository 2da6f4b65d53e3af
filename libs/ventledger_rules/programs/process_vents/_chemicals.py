"""The chemicals whose making brings a process unit under a subpart."""

from functools import cache

from ventledger_rules._compounds import (
    by_cas,
    by_name,
    cas_number,
    folded,
    looks_like_cas,
    not_known,
)
from ventledger_rules._tables import packaged_table
from ventledger_rules.programs.process_vents._terms import VentTerms


@cache
def _listed(folder: str, file: str) -> frozenset[str]:
    """Each by its CAS number, and by the name that the rule gives it."""
    rows = packaged_table("part60", folder, file)
    numbers = {row["cas"] for row in rows if row["cas"]}
    known = {compound.cas for number in numbers if (compound := by_cas(number))}
    return frozenset({*numbers, *known, *(folded(row["name"]) for row in rows)})


def is_listed(chemical: str, terms: VentTerms) -> bool:
    """Of a chemical that is given by name, synonym or CAS number.

    An unknown name or a wrong check digit raises ValueError: a typo must not exempt a plant.
    """
    listed = _listed(terms.name.lower(), terms.listed_chemicals.value)
    if looks_like_cas(chemical):
        compound = by_cas(chemical)
        return (compound.cas if compound else cas_number(chemical)) in listed
    if folded(chemical) in listed:
        return True
    if (compound := by_name(chemical)) is None:
        raise ValueError(f"{not_known(chemical)}; correct the name, or give the CAS number")
    return compound.cas in listed or folded(compound.name) in listed
