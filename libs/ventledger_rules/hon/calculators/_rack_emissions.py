"""Uncontrolled emissions of a transfer rack, 40 CFR 63.150(g)(4)."""

from collections.abc import Sequence
from typing import NamedTuple

from ventledger_contracts.calculators import Compound
from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.emissions import RackDesign, RackLoad, RackLoading, RackResult
from ventledger_rules._composition import components_of
from ventledger_rules._limits import above, below
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import (
    RULE_VERSION,
    monthly,
    require_hap,
    terms,
)
from ventledger_rules.hon.tables import Tables

_PARAGRAPH = "63.150(g)(4)"
_ATMOSPHERE_KPA = 101.325
# Colder than any liquid HAP: degrees Celsius or Fahrenheit have been written as kelvin.
_LEAST_KELVIN = 150


class _Load(NamedTuple):
    liters: float
    kpa: float
    weight: float
    kelvin: float


def transfer_rack(rack: RackLoading) -> RackResult:
    sheet = Worksheet()
    return rack_emissions(rack, rack.loads, Tables(rack.overrides, sheet), sheet)


def rack_emissions(
    rack: RackDesign, loaded: Sequence[RackLoad], tables: Tables, sheet: Worksheet
) -> RackResult:
    saturation = _saturation(rack, tables, sheet)
    loads = [_load(load, f"loads[{index}]", sheet) for index, load in enumerate(loaded)]
    liters = sum(load.liters for load in loads)
    kpa = weight = kelvin = None
    if liters:
        kpa = sum(load.kpa * load.liters for load in loads) / liters
        weight = sum(load.weight * load.liters for load in loads) / liters
        kelvin = sum(load.kelvin * load.liters for load in loads) / liters
        averages = terms(("P", kpa, "kPa"), ("M", weight, "g/g-mole"), ("T", kelvin, "K"))
        equation = "P = Σ Pj Gj / G, and likewise M and T"
        sheet.step("Weighted averages", f"{_PARAGRAPH}(ii) to (iv)", averages, equation=equation)
        megagrams = 1.20e-7 * saturation * kpa * weight * liters / kelvin
        inputs = f"{terms(('S', saturation, ''), ('G', liters, 'L'))}; {averages}"
    else:
        megagrams, inputs = 0.0, "Nothing was loaded"
    sheet.step(
        "Uncontrolled emissions",
        f"{_PARAGRAPH}(i)",
        monthly(megagrams),
        equation="ETRu = 1.20 × 10⁻⁷ S P M G / T",
        inputs=inputs,
    )
    return RackResult(
        megagrams_per_month=megagrams,
        volume_liters=liters,
        vapor_pressure_kpa=kpa,
        molecular_weight=weight,
        temperature_kelvin=kelvin,
        conclusion=f"Uncontrolled, the rack emits {monthly(megagrams)}.",
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


def _saturation(rack: RackDesign, tables: Tables, sheet: Worksheet) -> float:
    if rack.saturation_factor is not None:
        return rack.saturation_factor
    if rack.loading_mode is None:
        raise Refusal.missing(
            "saturation_factor", "is missing; add it, or loading_mode for table 33"
        )
    factor = tables.value(33, rack.loading_mode, "S")
    inputs = f"Table 33: {rack.cargo_carrier or 'tank trucks and rail cars'}, {rack.loading_mode}"
    sheet.step("Saturation factor", f"{_PARAGRAPH}(i)", operand(factor), inputs=inputs)
    return factor


def _load(load: RackLoad, place: str, sheet: Worksheet) -> _Load:
    # One at a time, since a rack may load the same HAP at two temperatures.
    given = Compound(name=load.name, cas=load.cas, molecular_weight=load.molecular_weight, ppmv=0)
    try:
        [hap] = components_of([given], "", sheet)
        if hap.molecular_weight is None:
            raise Refusal.of([hap.lacks("molecular_weight")])
    except Refusal as refusal:
        faults = [
            type(fault)(place=place + fault.place.removeprefix("[0]"), message=fault.message)
            for fault in refusal.faults
        ]
        raise Refusal.of(faults) from None
    require_hap(hap, load.hap, place, sheet)
    # The rule's kelvin is °C + 273, not 273.15.
    heat = load.temperature
    kelvin = heat.value if heat.unit == "K" else heat.to("degC") + 273
    if not above(kelvin, _LEAST_KELVIN):
        raise Refusal.at(f"{place}.temperature", f"{heat} is too cold for a liquid; check its unit")
    liters, kpa = load.volume.to("L"), load.vapor_pressure.to("kPa")
    if not below(kpa, _ATMOSPHERE_KPA):
        sheet.warn(f"At {operand(kpa)} kPa, {hap.name} boils in the open. Check its pressure.")
    facts = terms(("G", liters, "L"), ("P", kpa, "kPa"), ("T", kelvin, "K"))
    result = "; ".join([facts, *hap.properties(weight=True, heat=False)])
    sheet.step(f"Load of {hap.label}", _PARAGRAPH, result)
    return _Load(liters, kpa, hap.molecular_weight, kelvin)
