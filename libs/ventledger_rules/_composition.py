"""A sample's compounds, each with its stated properties or else the built-in ones."""

from collections.abc import Sequence
from dataclasses import dataclass

from ventledger_contracts.analyses import CONCENTRATION_UNITS, Analysis
from ventledger_contracts.calculators import Compound, Substance
from ventledger_contracts.errors import Fault, Refusal
from ventledger_rules._compounds import (
    KnownCompound,
    by_cas,
    by_name,
    cas_number,
    folded,
    looks_like_cas,
    not_known,
)
from ventledger_rules._limits import above
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet, disagree

WHOLE_PPMV = 1_000_000
_METHANE_AND_ETHANE = {"74-82-8", "74-84-0"}
# Far beyond anything that is a gas in a vent.
_MOST_MOLECULAR_WEIGHT = 5_000
_MOST_KCAL_PER_MOL = 50_000


@dataclass(frozen=True)
class Component:
    """A compound in a sample. A property is None where it is neither stated nor built in."""

    given: Compound
    place: str
    name: str
    cas: str | None
    known: KnownCompound | None
    ppmv: float

    @property
    def molecular_weight(self) -> float | None:
        if self.given.molecular_weight is not None:
            return self.given.molecular_weight
        return self.known.molecular_weight if self.known else None

    @property
    def heat_of_combustion(self) -> float | None:
        if self.given.heat_of_combustion is not None:
            return self.given.heat_of_combustion.to("kcal/mol")
        return self.known.net_kcal_per_mol if self.known else None

    @property
    def halogenated(self) -> bool | None:
        if self.given.halogenated is not None:
            return self.given.halogenated
        return self.known.halogenated if self.known else None

    @property
    def organic(self) -> bool:
        if self.given.organic is not None:
            return self.given.organic
        return self.known.organic if self.known else True

    @property
    def is_toc(self) -> bool:
        """Whether it counts in what the rules call "TOC (minus methane and ethane)"."""
        return self.organic and self.cas not in _METHANE_AND_ETHANE

    @property
    def label(self) -> str:
        return f"{self.name} (CAS {self.cas})" if self.cas not in (None, self.name) else self.name

    def properties(self, *, weight: bool, heat: bool) -> list[str]:
        """The properties that a calculation uses, each with its origin."""
        lines = []
        if weight and self.molecular_weight is not None:
            origin = _origin(self.given.molecular_weight)
            lines.append(f"M = {operand(self.molecular_weight)} g/g-mole ({origin})")
        if heat and self.heat_of_combustion is not None:
            origin = _origin(self.given.heat_of_combustion)
            lines.append(f"H = {operand(self.heat_of_combustion)} kcal/g-mole ({origin})")
        return lines

    def toc_class(self) -> str:
        if self.is_toc:
            return "TOC"
        if self.organic:
            return "not TOC (methane and ethane are left out)"
        return f"not TOC (inorganic, {_origin(self.given.organic)})"

    def lacks(self, key: str) -> Fault:
        if self.known:
            why = f"the table of compounds has no reliable value for {self.name}"
        else:
            why = not_known(self.name)
        return Fault(place=f"{self.place}.{key}", message=f"{why}; state its {key}")


def _origin(stated: object) -> str:
    return "built in" if stated is None else "stated"


def components_of(compounds: Sequence[Compound], place: str, sheet: Worksheet) -> list[Component]:
    """Identify each compound of the list at `place`, and refuse a list that cannot be true."""
    components: dict[str, Component] = {}
    faults: list[Fault] = []
    for index, compound in enumerate(compounds):
        try:
            component = _identified(compound, f"{place}[{index}]")
            _check_stated(component, sheet)
        except Refusal as refusal:
            faults += refusal.faults
            continue
        first = components.setdefault(component.cas or folded(component.name), component)
        if first is not component:
            message = f"{component.name} is already listed at {first.place}; list it once"
            faults.append(Fault(place=component.place, message=message))
    total = sum(compound.ppmv for compound in compounds)
    if above(total / WHOLE_PPMV, 1):
        message = f"they total {operand(total, WHOLE_PPMV)} ppmv, more than the whole gas"
        faults.append(Fault(place=place, message=f"{message}; check each ppmv"))
    if faults:
        raise Refusal.of(faults)
    return list(components.values())


def identity(substance: Substance, place: str) -> str:
    """The same for every name and number of one compound."""
    component = _identified(Compound(name=substance.name, cas=substance.cas, ppmv=0), place)
    return component.cas or folded(component.name)


def analysis_faults(analysis: Analysis) -> list[Fault]:
    """What cannot be true of its results, in either medium."""
    faults, seen = [], set()
    for index, result in enumerate(analysis.results):
        place = f"results[{index}]"
        try:
            compound = identity(Substance(name=result.name, cas=result.cas), place)
        except Refusal as refusal:
            faults += refusal.faults
            continue
        if compound in seen:
            message = f"{result.label} is in this sample already; keep the result that counts"
            faults.append(Fault(place=place, message=message))
        seen.add(compound)
    if above((total := sum(result.ppm for result in analysis.results)) / WHOLE_PPMV, 1):
        amount = f"{operand(total, WHOLE_PPMV)} {CONCENTRATION_UNITS[analysis.medium]}"
        message = (
            f"the results total {amount}, more than the whole sample; check them and their units"
        )
        faults.append(Fault(place="results", message=message))
    return faults


def _identified(compound: Compound, place: str) -> Component:
    if compound.name is None and compound.cas is None:
        raise Refusal.at(place, "is not named; add its name or cas")
    cas = _number(compound.cas, f"{place}.cas") if compound.cas else None
    name, named, named_cas = compound.name, None, None
    if name and looks_like_cas(name):
        named_cas = _number(name, f"{place}.name")
        name, named = None, by_cas(named_cas)
    elif name and (named := by_name(name)):
        named_cas = named.cas
    known = by_cas(cas) if cas else named
    if cas and named_cas and cas != named_cas and not _alike(named, known):
        actual = f", and {cas} is {known.name}" if known else f", not {cas}"
        message = f"{compound.name} is {named_cas}{actual}; correct the name or the number"
        raise Refusal.at(f"{place}.cas", message)
    cas = known.cas if known else cas or named_cas
    name = name or (known.name if known else str(cas))
    return Component(compound, place, name, cas, known, compound.ppmv)


def _number(text: str, place: str) -> str:
    try:
        return cas_number(text)
    except ValueError as error:
        raise Refusal.at(place, str(error)) from None


def _alike(one: KnownCompound | None, other: KnownCompound | None) -> bool:
    """The same compound, or an isomer and its family ("xylene" with the CAS of p-xylene)."""
    if one is None or other is None:
        return False
    return one is other or (one.formula == other.formula and (one.mixture or other.mixture))


def _check_stated(component: Component, sheet: Worksheet) -> None:
    known, name = component.known, component.name
    weight, heat = component.molecular_weight, component.heat_of_combustion
    if weight is not None and not 1 <= weight <= _MOST_MOLECULAR_WEIGHT:
        place = f"{component.place}.molecular_weight"
        raise Refusal.at(place, f"{weight:g} is not plausible; give it in g/g-mole")
    if heat is not None and not heat <= _MOST_KCAL_PER_MOL:
        place = f"{component.place}.heat_of_combustion"
        raise Refusal.at(place, "is too high to be plausible; check its unit")
    if known is None:
        if component.given.organic is None:
            sheet.warn(f"{not_known(name)}. It is taken as organic; if not, state organic: false.")
        return
    for what, stated, built_in, unit in (
        ("molecular weight", weight, known.molecular_weight, "g/g-mole"),
        ("heat of combustion", heat, known.net_kcal_per_mol, "kcal/g-mole"),
    ):
        if stated is not None and built_in is not None and disagree(stated, built_in):
            sheet.warn(
                f"The stated {what} of {name}, {operand(stated)} {unit}, is used, "
                f"but the built-in one is {operand(built_in)}."
            )
    for key in ("organic", "halogenated"):
        if (claim := getattr(component, key)) != getattr(known, key):
            sheet.warn(
                f"{key}: {str(claim).lower()} is used for {name} ({known.formula}) as stated, "
                "but the table of compounds says otherwise."
            )
