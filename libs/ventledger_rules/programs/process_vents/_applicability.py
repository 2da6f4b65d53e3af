"""Which facilities are affected: by their products, and by the dates of work on them."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from ventledger_contracts.operations import ProcessChange
from ventledger_contracts.process_vents import Replacement, VentSource
from ventledger_contracts.times import months_after
from ventledger_contracts.working import Step
from ventledger_rules._limits import above
from ventledger_rules._printing import figure_against, operand
from ventledger_rules._setup import Setup
from ventledger_rules.programs.process_vents._chemicals import is_listed
from ventledger_rules.programs.process_vents._terms import VentTerms
from ventledger_series import micros

Coverage = Literal["subject", "other-subpart", "not-affected"]


@dataclass(frozen=True)
class Work:
    """Construction, modification or reconstruction, which decides the subpart from `effective`."""

    kind: str
    commenced: date | None
    effective: int
    entry: str
    working: Step | None = None


def works_on(setup: Setup, source: VentSource, terms: VentTerms) -> list[Work]:
    startup = setup.start_of(source.startup)
    later = [
        Work("modification", change.modification_commenced, micros(change.time), change.id)
        for change in setup.all(ProcessChange)
        if change.source == source.id and change.modification_commenced
    ]
    later += _reconstructions(setup, source, terms)
    later = sorted((work for work in later if work.effective > startup), key=lambda w: w.effective)
    return [Work("construction", source.commenced, startup, source.id), *later]


def coverage(source: VentSource, works: list[Work], terms: VentTerms) -> tuple[Coverage, str, str]:
    """The standing after these works, with its reason and citation."""
    if source.chemicals and not any(is_listed(each, terms) for each in source.chemicals):
        reason = f"It produces none of the chemicals listed in {terms.listed_chemicals.cite}."
        return "not-affected", reason, f"40 CFR {terms.cite.products}"
    work = max(works, key=lambda work: work.commenced or date.min)
    first, last = terms.commenced_after.value, terms.commenced_by.value
    citation = f"40 CFR {terms.commenced_after.cite}"
    if work.commenced is None and source.startup > first:
        return "subject", f"The plant declares it subject to subpart {terms.name}.", citation
    began = f"Its {work.kind} commenced on {work.commenced}"
    if work.commenced is None or work.commenced <= first:
        began = began if work.commenced else f"It started up on {source.startup}"
        return "not-affected", f"{began}, on or before {first}.", citation
    if work.commenced > last:
        reason = (
            f"{began}, after {last}: it falls under subpart {terms.successor}, not {terms.name}. "
            f"Ventledger does not cover subpart {terms.successor} and does not evaluate it."
        )
        return "other-subpart", reason, citation
    return "subject", f"{began}, after {first} and not after {last}.", citation


def applicability_working(source: VentSource, works: list[Work], terms: VentTerms) -> list[Step]:
    listed = [chemical for chemical in source.chemicals if is_listed(chemical, terms)]
    section = terms.listed_chemicals.cite
    chemicals = Step(
        name="Listed chemicals",
        citation=f"40 CFR {terms.cite.products}, {section}",
        inputs=", ".join(source.chemicals),
        result=f"Of the chemicals in {section} it produces {', '.join(listed) or 'none'}."
        if source.chemicals
        else "Its chemicals are not stated.",
    )
    _, reason, citation = coverage(source, works, terms)
    dates = Step(name="Affected facility", citation=citation, result=reason)
    return [chemicals, *(work.working for work in works if work.working), dates]


def _reconstructions(setup: Setup, source: VentSource, terms: VentTerms) -> list[Work]:
    """Programs commenced within any two years count together, against half a new facility."""
    programs = [
        program
        for program in setup.all(Replacement)
        if program.source == source.id and program.commenced > terms.commenced_after.value
    ]
    works = []
    pending: list[Replacement] = []
    for program in sorted(programs, key=lambda program: program.commenced):
        pending = [p for p in pending if program.commenced < months_after(p.commenced, 24)]
        pending.append(program)
        percent = 100 * sum(p.cost for p in pending) / program.new_facility_cost
        if above(percent, 50) and not program.found_infeasible:
            costs = " + ".join(f"{operand(p.cost, digits=12)} ({p.id})" for p in pending)
            working = Step(
                name=f"Reconstruction commenced {program.commenced}",
                citation=f"40 CFR {terms.cite.reconstruction}, 60.15(b)",
                equation="new components within two years / comparable new facility",
                inputs=f"({costs}) / {operand(program.new_facility_cost, digits=12)}",
                result=f"{figure_against(percent, 50)} percent, which is more than 50",
            )
            effective = setup.start_of(program.completed or program.commenced)
            works.append(Work("reconstruction", program.commenced, effective, program.id, working))
            # The rebuilt facility is a new one: these costs do not count toward another.
            pending = []
    return works
