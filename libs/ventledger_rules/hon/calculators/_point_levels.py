"""What a point emits in a whole month: uncontrolled, at the reference level, now, and in 1990."""

from collections.abc import Callable
from dataclasses import dataclass

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.averaging import (
    AveragedKind,
    AveragedPoint,
    AveragedRack,
    AveragedVent,
    AveragedVessel,
    AveragedWastewater,
    ExternalRoofControl,
    InternalRoofControl,
)
from ventledger_rules._limits import above, below
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import (
    counted_reduction,
    less,
    misprint,
    monthly,
    terms,
)
from ventledger_rules.hon.calculators._fixed_roof import fixed_roof_losses
from ventledger_rules.hon.calculators._floating_roof import FloatingRoofLosses
from ventledger_rules.hon.calculators._pollution_prevention import prevented
from ventledger_rules.hon.calculators._rack_emissions import rack_emissions
from ventledger_rules.hon.calculators._vent_emissions import vent_emissions
from ventledger_rules.hon.calculators._wastewater_emissions import StreamEmissions
from ventledger_rules.hon.tables import Tables

_PARAGRAPHS = {"vent": 2, "storage-vessel": 3, "transfer-rack": 4, "wastewater-stream": 5}
_MISPRINTED = {"storage-vessel": "63.150(g)(3)(ii)(B)", "transfer-rack": "63.150(g)(4)(v)(B)"}


@dataclass(frozen=True)
class Levels:
    """In Mg. A Group 1 point makes a debit once it emits more than `debit_above`."""

    kind: AveragedKind
    uncontrolled: float
    reference: float
    debit_above: float
    actual: float
    baseline: float | None
    prevention: bool


@dataclass(frozen=True)
class _Control:
    """`equipment` and `earlier` give the emissions under a roof or treatment, now and in 1990."""

    kind: AveragedKind
    uncontrolled: float
    reference: float
    reference_percent: float | None
    equipment: Callable[[], float] | None = None
    earlier: Callable[[], float] | None = None


def levels_of(point: AveragedPoint, tables: Tables, sheet: Worksheet) -> Levels:
    match point:
        case AveragedVent():
            control = _by_percent("vent", vent_emissions(point, point.hours, sheet), 98, sheet)
        case AveragedRack():
            rack = rack_emissions(point, point.loads, tables, sheet)
            control = _by_percent("transfer-rack", rack.megagrams_per_month, 98, sheet)
        case AveragedVessel():
            control = _vessel(point, tables, sheet)
        case AveragedWastewater():
            control = _wastewater(point, tables, sheet)
    actual, prevention = _actual(point, control, tables, sheet)
    return Levels(
        kind=control.kind,
        uncontrolled=control.uncontrolled,
        reference=control.reference,
        debit_above=_debit_above(point, control, sheet),
        actual=actual,
        baseline=_baseline(point, control, sheet),
        prevention=prevention,
    )


def reduced(name: str, paragraph: str, before: float, percent: float, sheet: Worksheet) -> float:
    after = before * (1 - percent / 100)
    inputs = terms(("E", before, "Mg/month"), ("R", percent, "percent"))
    sheet.step(name, paragraph, monthly(after), equation="E × (1 − R/100)", inputs=inputs)
    return after


def _by_percent(
    kind: AveragedKind, uncontrolled: float, percent: float, sheet: Worksheet
) -> _Control:
    name = "Emissions under the reference control technology"
    reference = reduced(name, "63.150(g)(1)", uncontrolled, percent, sheet)
    return _Control(kind, uncontrolled, reference, percent)


def _vessel(vessel: AveragedVessel, tables: Tables, sheet: Worksheet) -> _Control:
    uncontrolled = fixed_roof_losses(vessel, vessel, tables, sheet).megagrams_per_month

    def under_roof(prefix: str, name: str) -> Callable[[], float] | None:
        keys = [f"{prefix}{side}_floating_roof" for side in ("internal", "external")]
        if not (given := [key for key in keys if getattr(vessel, key)]):
            return None
        if len(given) > 1:
            raise Refusal.at(given[1], f"a vessel has one roof; keep this or {given[0]}")
        roof: InternalRoofControl | ExternalRoofControl = getattr(vessel, given[0])

        def emissions() -> float:
            if roof.meets_63_119:
                paragraph = "63.150(h)(3)(iii)(A)(3)"
                return reduced(f"{name}: it meets 63.119", paragraph, uncontrolled, 95, sheet)
            # A sheet of its own tells the two roofs' steps apart.
            own = Worksheet()
            losses = FloatingRoofLosses(vessel, vessel, tables, own).of(roof, given[0])
            sheet.steps += [s.model_copy(update={"name": f"{name}: {s.name}"}) for s in own.steps]
            sheet.warnings += [f"{name}: {warning}" for warning in own.warnings]
            return losses.megagrams_per_month

        return emissions

    reference = _by_percent("storage-vessel", uncontrolled, 95, sheet).reference
    now, then = under_roof("", "Floating roof"), under_roof("baseline_", "Roof of 1990")
    return _Control("storage-vessel", uncontrolled, reference, 95, now, then)


def _wastewater(point: AveragedWastewater, tables: Tables, sheet: Worksheet) -> _Control:
    stream = StreamEmissions(point, point.hours, tables, sheet)
    now, then = point.treatment, point.baseline_treatment
    return _Control(
        "wastewater-stream",
        stream.uncontrolled(),
        stream.reference(),
        None,
        (lambda: stream.actual(now)) if now else None,
        (lambda: stream.baseline(then)) if then else None,
    )


def _actual(
    point: AveragedPoint, control: _Control, tables: Tables, sheet: Worksheet
) -> tuple[float, bool]:
    """The emissions that count, and whether pollution prevention has a part in them."""
    measure = _measure_percent(point, control.uncontrolled, tables, sheet)
    stated_measure = point.pollution_prevention and point.before_measure is None
    device = None if stated_measure else point.reduction_percent
    approved = getattr(point, "approved_nominal_efficiency_percent", None)
    if stated_measure and approved is not None:
        message = "reduction_percent is already the whole reduction; remove this, or use"
        raise Refusal.at("approved_nominal_efficiency_percent", f"{message} before_measure")
    if control.equipment:
        if device or approved is not None:
            key = "reduction_percent" if device else "approved_nominal_efficiency_percent"
            raise Refusal.at(key, "the floating roof or treatment sets the emissions; keep one")
        actual = control.equipment()
        if stated_measure:
            sheet.warn(
                "Beside a floating roof or treatment, reduction_percent is taken as that of the "
                "pollution prevention measure alone."
            )
        if control.kind == "storage-vessel" and less(actual, control.reference):
            actual, why = control.reference, "A floating roof counts for 95 percent at most"
            sheet.step("Actual emissions", "63.150(h)(1)(i)", monthly(actual), inputs=why)
    elif measure is not None and device is None and approved is None:
        actual = control.uncontrolled
    elif control.reference_percent is None:
        if device != 0:
            message = "is missing; (g)(5) works from it, or give reduction_percent: 0 for none"
            raise Refusal.missing("treatment", message)
        actual = control.uncontrolled
    else:
        limit = control.reference_percent
        percent = counted_reduction(device, approved, limit, "reduction_percent", sheet)
        if percent and (where := _MISPRINTED.get(control.kind)):
            misprint(sheet, where, "(1 − R)/100", "1 − R/100", "The same equation for vents")
        side = "h" if point.group == 2 or above(percent, limit) else "g"
        paragraph = f"63.150({side})({_PARAGRAPHS[control.kind]})"
        actual = reduced("Actual emissions", paragraph, control.uncontrolled, percent, sheet)
    if measure is None:
        return actual, False
    actual = reduced("With pollution prevention", "63.150(j)(2)", actual, measure, sheet)
    return actual, above(measure, 0)


def _measure_percent(
    point: AveragedPoint, uncontrolled: float, tables: Tables, sheet: Worksheet
) -> float | None:
    before, after = point.before_measure, point.after_measure
    if not point.pollution_prevention:
        if before or after:
            raise Refusal.at("pollution_prevention", "must be true for a measure; set it")
        return None
    if before and after:
        idle = not uncontrolled and not after.production.value
        return 0 if idle else prevented(before, after, tables, sheet).reduction_percent
    if before or after:
        key = "after_measure" if before else "before_measure"
        raise Refusal.missing(key, "is missing; 63.150(j)(2) compares two months, so add it")
    if point.reduction_percent is None:
        message = "is missing; add it, or before_measure and after_measure"
        raise Refusal.missing("reduction_percent", message)
    return point.reduction_percent


def _baseline(point: AveragedPoint, control: _Control, sheet: Worksheet) -> float | None:
    key, percent = "baseline_reduction_percent", point.baseline_reduction_percent
    if control.earlier:
        if percent is not None:
            raise Refusal.at(key, "the baseline roof or treatment sets the baseline; keep one")
        if less(control.uncontrolled, baseline := control.earlier()):
            sheet.warn("The 1990 baseline is above the uncontrolled emissions. Check its inputs.")
        return baseline
    if percent is None:
        if point.group == 2:
            raise Refusal.missing(
                key,
                "is missing, and a Group 2 point's credit is measured from November 15, 1990; "
                "add it (0 if it was uncontrolled), or the roof or treatment that it had",
            )
        return None
    if percent and control.reference_percent is None:
        raise Refusal.at(key, "(h)(5)(iii) works from the treatment; give baseline_treatment")
    paragraph = f"63.150(h)({_PARAGRAPHS[control.kind]})"
    name = "Emissions on November 15, 1990"
    return reduced(name, paragraph, control.uncontrolled, percent, sheet)


def _debit_above(point: AveragedPoint, control: _Control, sheet: Worksheet) -> float:
    if not (isinstance(point, AveragedVessel) and point.ninety_percent_device):
        return control.reference
    if control.equipment or point.reduction_percent is None:
        message = "is for a control device; give its reduction_percent, and no floating roof"
        raise Refusal.at("ninety_percent_device", message)
    if below(point.reduction_percent, 90):
        sheet.warn(
            f"At {operand(point.reduction_percent, 90)} percent the device does not meet "
            "63.119(e)(2), so the vessel is measured against 95 percent."
        )
        return control.reference
    return 0.10 * control.uncontrolled
