"""Inputs and results of the `iii-tre`, `iii-combustion-test` and `flare` calculators."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ventledger_contracts.base import Input, Model, Name, Percent, Positive, _not_a_truth_value
from ventledger_contracts.units import (
    Area,
    Duration,
    HeatingValue,
    Length,
    MassRate,
    MolarHeat,
    StandardFlow,
    Velocity,
)
from ventledger_contracts.working import Worked

Ppmv = Annotated[float, Field(ge=0, le=1_000_000), BeforeValidator(_not_a_truth_value)]
Moisture = Annotated[float, Field(ge=0, lt=100), BeforeValidator(_not_a_truth_value)]
_Minutes = Annotated[float, Field(ge=0, le=120), BeforeValidator(_not_a_truth_value)]
DesignCategory = Literal["A1", "A2", "B", "C", "D", "E"]
Assist = Literal["steam", "air", "none"]


class Substance(Input):
    """A compound and what is stated of it. A stated property wins over the built-in one."""

    name: Name | None = Field(None, description="Name or common synonym. Give this, cas or both.")
    cas: Name | None = Field(None, description="CAS number, with or without its dashes.")
    molecular_weight: Positive | None = Field(None, description="In g/g-mole (lb/lb-mole).")
    heat_of_combustion: MolarHeat | None = Field(
        None, description="Net, of the gas at 25 °C, such as '757.5 kcal/mol'."
    )
    organic: bool | None = Field(None, description="False for an inorganic gas, which is not TOC.")
    halogenated: bool | None = Field(None, description="Whether the compound holds a halogen.")
    exempt: bool = Field(
        False, description="Negligibly reactive (60.611), so left out of a TRE's TOC."
    )


class Compound(Substance):
    """One component of a gas sample. A stated property wins over the built-in one."""

    ppmv: Ppmv = Field(description="Concentration, parts per million by volume.")


Compounds = Annotated[list[Compound], Field(min_length=1, max_length=500)]


class MixedStream(Input):
    """TOC across a final recovery device that also takes another stream, 60.614(e)(1)(ii)."""

    inlet_toc_ppmv: Ppmv = Field(description="At the inlet, after the other stream has joined.")
    outlet_toc_ppmv: Ppmv = Field(description="At the outlet of the final recovery device.")


class VentStream(Input):
    """A vent stream: its compounds, or its heating_value, toc_rate and halogenated."""

    flow: StandardFlow = Field(description="Wet flow at 20 °C (68 °F), such as '520 scfm'.")
    compounds: Compounds | None = Field(None, description="The composition, on a wet basis.")
    moisture_percent: Moisture | None = Field(
        None,
        description="Water vapor by volume. With it, the compounds are on a dry basis, and a flow "
        "in dscm/min or dscfm is dry.",
    )
    heating_value: HeatingValue | None = Field(
        None, description="Net heating value. Wins over that of the compounds."
    )
    toc_rate: MassRate | None = Field(
        None, description="TOC emission rate. Wins over that of the compounds."
    )
    halogenated: bool | None = Field(
        None, description="Whether compounds that hold a halogen total 20 ppmv or more."
    )
    mixed_stream: MixedStream | None = Field(
        None,
        description="Where another stream shares the final recovery device. The flow and "
        "compounds are then those before the device and before the streams join.",
    )


class GasSample(Input):
    """What one run measured at a combustion device's inlet or outlet, on a dry basis."""

    flow: StandardFlow | None = Field(None, description="Dry flow. Needed for the reduction.")
    oxygen_percent: Percent | None = Field(
        None, description="Dry, by volume. Needed at the outlet for the 20 ppmv limit."
    )
    compounds: Compounds = Field(description="The composition, on a dry basis.")


class CombustionRun(Input):
    """One run of a performance test."""

    inlet: GasSample | None = Field(None, description="Left out where only 20 ppmv is shown.")
    outlet: GasSample = Field(description="The gas that leaves the device.")


class CombustionTest(Input):
    """A performance test of an incinerator, boiler or process heater, 60.614(b)."""

    runs: list[CombustionRun] = Field(
        min_length=1, max_length=50, description="Three, as a rule (60.8(f))."
    )


class VisibleEmissionReading(Input):
    """One line of a Method 22 field sheet."""

    observed: Duration = Field(description="How long the flare was watched, such as '20 min'.")
    emissions: Duration = Field(description="How long emissions were seen, such as '15 s'.")


class FlareTest(Input):
    """A flare's gas, exit velocity and visible emissions, 60.18."""

    assist: Assist = Field(description="Steam-assisted, air-assisted or nonassisted.")
    heating_value: HeatingValue | None = Field(
        None, description="Net heating value of the gas. Wins over that of the compounds."
    )
    compounds: Compounds | None = Field(None, description="The composition, on a wet basis.")
    exit_velocity: Velocity | None = Field(
        None, description="Wins over the velocity from the flow and the tip."
    )
    flow: StandardFlow | None = Field(None, description="Wet flow at 20 °C (68 °F).")
    tip_diameter: Length | None = Field(None, description="Inside diameter of the flare tip.")
    tip_area: Area | None = Field(
        None, description="Unobstructed area of the tip. Wins over that from the diameter."
    )
    hydrogen_percent: Percent | None = Field(
        None, description="Wet, by volume, for 60.18(c)(3)(i). Wins over that of the compounds."
    )
    visible_emission_minutes: _Minutes | None = Field(
        None, description="Minutes of visible emissions in a 2-hour Method 22 observation."
    )
    visible_emission_readings: (
        Annotated[list[VisibleEmissionReading], Field(min_length=1, max_length=500)] | None
    ) = Field(None, description="The Method 22 readings in order, in place of their total.")


class TreResult(Worked):
    """A TRE index value, 60.614(f). Flow and heating value are the stream's own, undiluted."""

    tre: float = Field(description="The lower of the equations that apply.")
    basis: Literal["incinerator", "flare"] = Field(description="The equation that gave it.")
    category: DesignCategory = Field(description="Of table 1, even where the flare wins.")
    incinerator_tre: float = Field(description="By 60.614(f)(1).")
    flare_tre: float | None = Field(None, description="By 60.614(f)(2); none if halogenated.")
    halogenated: bool = Field(description="Whether this is a halogenated vent stream, 60.611.")
    flow_scm_per_min: float
    flow_scfm: float
    heating_value_mj_per_scm: float
    heating_value_btu_per_scf: float
    toc_kg_per_hr: float
    toc_lb_per_hr: float


class CombustionRunResult(Model):
    """One run's results; none where the run did not measure what a value needs."""

    inlet_toc_kg_per_hr: float | None = None
    inlet_toc_lb_per_hr: float | None = None
    outlet_toc_kg_per_hr: float | None = None
    outlet_toc_lb_per_hr: float | None = None
    reduction_percent: float | None = None
    outlet_ppmv: float = Field(description="TOC as measured, dry.")
    outlet_ppmv_at_3_percent_oxygen: float | None = None


class CombustionResult(Worked):
    """The means of the runs' results (60.8(f)), judged against 60.612(a)."""

    reduction_percent: float | None = Field(None, description="By weight; none if not measured.")
    outlet_ppmv_at_3_percent_oxygen: float | None = Field(
        None, description="TOC, dry; none if oxygen was not measured."
    )
    passed: bool = Field(description="At least 98 percent, or at most 20 ppmv.")
    runs: list[CombustionRunResult]


class FlareResult(Worked):
    """A flare judged against 60.18(c)."""

    passed: bool = Field(description="On what was given; see also visible_emissions_passed.")
    basis: Literal["heating-value", "hydrogen"] = Field(
        description="The choice under 60.18(c)(3) that the limits come from."
    )
    velocity_limit_m_per_s: float = Field(description="The exit velocity must be less than this.")
    velocity_limit_ft_per_s: float
    exit_velocity_m_per_s: float
    exit_velocity_ft_per_s: float
    heating_value_mj_per_scm: float | None = Field(
        None, description="None where only the hydrogen content was given."
    )
    heating_value_btu_per_scf: float | None = None
    hydrogen_percent: float | None = None
    visible_emission_minutes: float | None = Field(None, description="In all that was observed.")
    visible_emissions_passed: bool | None = Field(
        None, description="None where no observation settles it."
    )
    failures: list[str] = Field([], description="Each requirement not met, with its paragraph.")
