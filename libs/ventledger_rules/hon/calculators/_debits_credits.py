"""One point's debit or credit for a month, 40 CFR 63.150(c) to (h)."""

from collections.abc import Sequence
from typing import NamedTuple

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.averaging import (
    AveragedPoint,
    AveragedVessel,
    AveragedWastewater,
    Generates,
    PointBalance,
    PointMonth,
)
from ventledger_contracts.hon.tables import Override
from ventledger_rules._limits import above
from ventledger_rules._printing import figure, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import RULE_VERSION, less, monthly, terms
from ventledger_rules.hon.calculators._point_levels import Levels, levels_of, reduced
from ventledger_rules.hon.tables import Tables

_DISCOUNT = 0.9


class _Part(NamedTuple):
    """A share of the month, and the emissions of a whole month spent like it."""

    share: float
    emissions: float


def point_balance(point: AveragedPoint, overrides: Sequence[Override] = ()) -> PointBalance:
    """
    >>> from ventledger_contracts.hon.averaging import AveragedVent
    >>> benzene = {"name": "benzene", "ppmv": 139}
    >>> vent = AveragedVent(
    ...     group=1, flow="85.4 dscm/min", compounds=[benzene], hours=533, reduction_percent=0
    ... )
    >>> point_balance(vent).conclusion
    'The point generates a debit of 1.208 Mg.'
    """
    _refuse_if_barred(point)
    sheet = Worksheet()
    levels = levels_of(point, Tables(overrides, sheet), sheet)
    allowed = _allowed(point, levels, sheet)
    earns = less(levels.actual, allowed)
    parts = _parts(point, levels, allowed, earns, sheet)
    counted = sum(part.share for part in parts)
    debit = credit = 0.0
    owing = [part for part in parts if part.share and less(levels.debit_above, part.emissions)]
    generates: Generates = "credit" if earns else "neither"
    if point.group == 1 and not earns and (owing or less(levels.debit_above, levels.actual)):
        generates, allowed = "debit", levels.reference
        debit = sum(part.share * (part.emissions - allowed) for part in owing)
    actual = sum(part.share * part.emissions for part in parts)
    both = terms(("allowed", counted * allowed, "Mg"), ("actual", actual, "Mg"))

    if generates == "credit":
        if levels.baseline is None:
            sheet.warn(
                "No baseline is given, so the control beyond the reference level is taken to "
                "date from after November 15, 1990 (63.150(d)(1))."
            )
        discount = 1 if levels.prevention else _DISCOUNT
        credit = discount * sum(part.share * (allowed - part.emissions) for part in parts)
        inputs = f"{both}; D = {discount}" + (" (pollution prevention)" * levels.prevention)
        equation = "D × (allowed − actual)"
        sheet.step("Credit", "63.150(h)(1)", _mass(credit), equation=equation, inputs=inputs)
    elif generates == "debit":
        equation = "actual − allowed"
        if less(levels.actual, allowed):
            equation += ", in the excursions alone: control that earns no credit offsets none ((d))"
        elif not less(levels.debit_above, levels.actual) and less(allowed, levels.actual):
            equation += ", in the excursions alone ((g)(3)(ii)(C))"
        sheet.step("Debit", "63.150(g)(1)", _mass(debit), equation=equation, inputs=both)
    else:
        paragraph, why = _why_neither(point, levels)
        sheet.step("No debit or credit", f"63.150{paragraph}", why, inputs=both)
    outcome = f"a {generates} of {_mass(debit + credit)}"
    return PointBalance(
        id=point.id,
        kind=levels.kind,
        group=point.group,
        generates=generates,
        uncontrolled_megagrams=counted * levels.uncontrolled,
        allowed_megagrams=counted * allowed,
        actual_megagrams=actual,
        debit_megagrams=debit,
        credit_megagrams=credit,
        conclusion="The point generates "
        + ("no debit or credit." if generates == "neither" else f"{outcome}."),
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


def _mass(megagrams: float) -> str:
    return f"{figure(megagrams)} Mg"


def _refuse_if_barred(point: AveragedPoint) -> None:
    def barred(key: str, what: str, paragraph: int) -> Refusal:
        rule = f"generates neither credits nor debits (63.150(d)({paragraph}))"
        return Refusal.at(key, f"{what} {rule}; take the point out of the average")

    if point.shut_down:
        raise barred("shut_down", "a process unit that is shut down", 3)
    if isinstance(point, AveragedWastewater):
        if not point.process_wastewater:
            raise barred("process_wastewater", "water that is not process wastewater", 4)
        if point.biological_treatment:
            raise barred("biological_treatment", "a stream in biological treatment", 4)


def _allowed(point: AveragedPoint, levels: Levels, sheet: Worksheet) -> float:
    """Only control beyond each of these levels earns credit."""
    ceilings = []
    if point.group == 1:
        ceilings.append((levels.reference, "(h)(1)", "The reference control technology"))
        # Where Fe is under 0.05, the reference control emits more than none does.
        ceilings.append((levels.uncontrolled, "(c)", "The uncontrolled emissions"))
    if levels.baseline is not None:
        ceilings.append((levels.baseline, "(d)(1)", "The emissions on November 15, 1990"))
    if point.other_rule_came_later:
        why = "It came after the point earned credit in an approved average"
        sheet.step("Another rule", "63.150(d)(5)", "Does not limit the credit", inputs=why)
    elif (percent := point.other_rule_reduction_percent) is not None:
        name = "Emissions under the other rule"
        other = reduced(name, "63.150(d)(5)", levels.uncontrolled, percent, sheet)
        ceilings.append((other, "(d)(5)", "What another rule requires"))
    allowed, paragraph, why = min(ceilings, key=lambda ceiling: ceiling[0])
    if point.group == 1 and less(levels.reference, levels.actual):
        return levels.reference
    sheet.step("Credit is measured from", f"63.150{paragraph}", monthly(allowed), inputs=why)
    return allowed


def _parts(
    point: AveragedPoint, levels: Levels, allowed: float, earns: bool, sheet: Worksheet
) -> list[_Part]:
    """The month without its startups, shutdowns and malfunctions, split by (f)(3) and (l)."""
    whole = point.share_of_month if isinstance(point, AveragedVessel) else 1.0
    if whole < 1:
        sheet.step("Share of the month", "63.150(g)(3)", operand(whole), inputs="Stated")
    normal, unapproved = _hours(point)
    if not point.hours:
        return [_Part(whole, levels.actual)]
    hours = point.hours

    def part(name: str, paragraph: str, spent: float, emissions: float, why: str) -> _Part:
        share = whole * spent / hours
        if spent and normal != hours:
            inputs = f"{operand(spent)} of {operand(hours)} hr, {why}"
            sheet.step(name, f"63.150{paragraph}", _mass(share * emissions), inputs=inputs)
        return _Part(share, emissions)

    # An excursion never improves a point's standing, even one worse than uncontrolled.
    if earns:
        worst, paragraph, why = allowed, "(f)(3)(i)", "at the allowed level, so no credit"
    elif point.group == 1:
        worst = max(levels.uncontrolled, levels.actual)
        paragraph, why = "(f)(3)(ii)", "at the maximum debit"
    else:
        worst, paragraph, why = levels.actual, "(f)(3)(i)", "with no credit to lose"
    part("Startup, shutdown and malfunction", "(f)(2)", point.excluded_hours, 0, "left out")
    parts = [
        part("Normal operation", "(f)", normal, levels.actual, "at the actual level"),
        part("Excursions", paragraph, unapproved, worst, why),
    ]
    for number, approval in enumerate(point.approved_excursions, 1):
        assigned = levels.uncontrolled * (1 - approval.reduction_percent / 100)
        emissions = min(max(assigned, levels.actual), worst)
        why = f"at the assigned {operand(approval.reduction_percent)} percent"
        if emissions != assigned:
            why += ", kept between normal operation and an excursion without approval"
        parts.append(part(f"Approved excursion {number}", "(l)", approval.hours, emissions, why))
    return parts


def _hours(month: PointMonth) -> tuple[float, float]:
    """Those of normal operation, and of excursions that have no approval."""
    apart = month.excluded_hours + month.excursion_hours
    approved = sum(approval.hours for approval in month.approved_excursions)
    if apart and month.hours is None:
        raise Refusal.missing("hours", "is missing; excluded and excursion hours are a share of it")
    if above(apart, month.hours or 0):
        message = f"is less than the {operand(apart)} excluded and excursion hours that it holds"
        raise Refusal.at("hours", f"{message}; check all three")
    if above(approved, month.excursion_hours):
        message = f"they total {operand(approved)} hours, more than the excursion_hours; check both"
        raise Refusal.at("approved_excursions", message)
    return max((month.hours or 0) - apart, 0), max(month.excursion_hours - approved, 0)


def _why_neither(point: AveragedPoint, levels: Levels) -> tuple[str, str]:
    if not levels.uncontrolled and not levels.actual:
        return "(e)", "The point had no emissions"
    if point.group == 1 and less(levels.reference, levels.actual):
        return "(g)(3)(ii)(C)", "A vessel that meets 63.119(e)(2) generates no debit"
    if point.group == 1 and not less(levels.actual, levels.reference):
        return "(d)(2)", "Control at the reference level earns no credit"
    if levels.baseline is not None and not less(levels.actual, levels.baseline):
        return "(d)(1)", "Control has not increased since November 15, 1990"
    if not less(levels.actual, levels.uncontrolled):
        return "(c)", "Only control earns credit"
    return "(d)(5)", "Control does not go beyond what another rule requires"
