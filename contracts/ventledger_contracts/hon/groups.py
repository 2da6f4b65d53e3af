"""Inputs and results of the calculators that give a vent, vessel or rack its group."""

from typing import Annotated, Literal

from pydantic import Field

from ventledger_contracts.base import Input, Name, Percent
from ventledger_contracts.calculators import Compound, Ppmv
from ventledger_contracts.hon.tables import Overridable
from ventledger_contracts.units import HeatingValue, MassRate, Pressure, StandardFlow, Volume
from ventledger_contracts.working import Worked

SourceAge = Annotated[
    Literal["existing", "new"], Field(description="Which standards the source is under.")
]
Group = Literal[1, 2]
TreBasis = Literal["flare", "incinerator-0", "incinerator-70", "incinerator-scrubber"]


class HonVentCompound(Compound):
    """One component of a vent stream, on a dry basis."""

    hap: bool | None = Field(None, description="Whether it is an organic HAP. Wins over the list.")
    formula: Name | None = Field(None, description="Such as C2H3Cl, to count its halogen atoms.")


class HonVent(Overridable):
    """A process vent: its compounds, or its heating_value, toc_rate, hap_rate and halogenated."""

    source: SourceAge = Field(title="Existing or new source")
    flow: StandardFlow = Field(
        title="Dry flow", description="Dry flow at 20 °C, after the last recovery device."
    )
    compounds: Annotated[list[HonVentCompound], Field(min_length=1, max_length=500)] | None = Field(
        None, description="The composition, on a dry basis. A stated value wins over theirs."
    )
    moisture_percent: Percent | None = Field(None, description="Water vapor by volume, for Bws.")
    steam_jet: bool = Field(
        False, description="It leaves a final steam jet uncondensed: 2.3 percent moisture."
    )
    heating_value: HeatingValue | None = None
    toc_rate: MassRate | None = Field(None, description="Less methane and ethane.")
    hap_rate: MassRate | None = Field(None, description="Total organic HAP.")
    hap_ppmv: Ppmv | None = Field(None, description="Total organic HAP, for the 50 ppmv cut-off.")
    halogenated: bool | None = Field(
        None, description="Whether halogen atoms in organic compounds come to 0.45 kg/hr or more."
    )
    engineering_assessment: bool = Field(
        False, description="The values are estimated (63.115(d)(1)), not measured."
    )


class VentGroup(Worked):
    """A vent's TRE index value (63.115(d)) and its group under each definition of 63.101."""

    tre: float | None = Field(
        None, description="The lowest that applies; none without organic HAP."
    )
    basis: TreBasis | None = Field(None, description="The row of table 1 or 2 that gave it.")
    group: Group = Field(description="By the definition before 2027-07-15.")
    group_from_2027: Group = Field(description="Group 1 from 1.0 lb/hr of organic HAP.")
    monitored: bool = Field(description="Group 2, but under 63.113(d): a TRE of at most 4.0.")
    halogenated: bool
    hap_kg_per_hr: float
    hap_lb_per_hr: float
    hap_ppmv: float | None = None
    flow_scm_per_min: float
    toc_kg_per_hr: float
    heating_value_mj_per_scm: float
    ethylene_oxide_ppmv: float | None = Field(None, description="Where the compounds show any.")


class StorageVessel(Input):
    """A storage vessel, for table 5 or 6."""

    source: SourceAge = Field(title="Existing or new source")
    capacity: Volume = Field(description="Design storage capacity.")
    vapor_pressure: Pressure = Field(
        description="Maximum true vapor pressure of total organic HAP at storage temperature."
    )


class LoadedLiquid(Input):
    """A year's loading of one liquid that contains organic HAP."""

    name: Name | None = None
    volume: Volume
    vapor_pressure: Pressure = Field(
        description="Maximum true vapor pressure of its organic HAP at loading temperature."
    )


class TransferRack(Input):
    """A transfer rack. Existing and new sources have the same definition."""

    source: SourceAge = Field(title="Existing or new source")
    loads: list[LoadedLiquid] = Field(min_length=1, max_length=500)


class PointGroup(Worked):
    """A storage vessel's or transfer rack's group, and the two values that decide it."""

    group: Group
    volume_m3: float = Field(description="A vessel's capacity, or what a rack loads in a year.")
    vapor_pressure_kpa: float = Field(description="For a rack, the rack-weighted average.")
