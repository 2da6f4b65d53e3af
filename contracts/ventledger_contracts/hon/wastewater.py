"""Inputs and results of the calculators that class wastewater and what holds it."""

from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from ventledger_contracts.base import _PLAIN, Input, Model, Name, Percent, Text, plausible
from ventledger_contracts.hon.groups import Group, SourceAge
from ventledger_contracts.hon.tables import Overridable
from ventledger_contracts.times import Day
from ventledger_contracts.units import Length, LiquidFlow, Pressure, Volume
from ventledger_contracts.working import Worked

Ppmw = Annotated[float, Field(ge=0, le=1_000_000), _PLAIN, AfterValidator(plausible)]
WaterMethod = Annotated[
    Literal["25D", "305", "316", "624", "625", "1624", "1625", "8260B", "other"],
    BeforeValidator(str),
]
OpenItem = Literal[
    "drain", "drain-hub", "manhole", "lift-station", "trench", "pipe", "oil-water-separator", "tank"
]
OpenControl = Literal[
    "none",
    "cover",
    "cover-and-closed-vent",
    "cover-and-water-seal",
    "water-seal",
    "no-visible-gaps",
    "fixed-roof",
    "fixed-roof-and-closed-vent",
    "floating-roof",
]


class WastewaterCompound(Input):
    """One compound in water."""

    name: Name | None = Field(None, description="Name or common synonym. Give this, cas or both.")
    cas: Name | None = Field(None, description="CAS number, with or without its dashes.")
    ppmw: Ppmw = Field(description="Concentration, parts per million by weight.")


WastewaterCompounds = Annotated[list[WastewaterCompound], Field(min_length=1, max_length=500)]


class WastewaterSample(Input):
    """What was measured in water at one place and time."""

    compounds: WastewaterCompounds | None = None
    total_ppmw: Ppmw | None = Field(None, description="In place of compounds, by Method 25D.")
    flow: LiquidFlow | None = Field(None, description="At the time of the sample.")


class JoiningStream(Input):
    """Water that joins a stream between its point of determination and the sampling point."""

    flow: LiquidFlow
    compounds: WastewaterCompounds | None = Field(None, description="None for clean water.")


class DownstreamChanges(Input):
    """What happens to a stream before it is measured, 63.144(b)(6) and (c)(4)."""

    joined_by: list[JoiningStream] = Field([], max_length=100)
    removed_percent: Percent = Field(
        0, description="Of the compounds' mass: treated, lost to the air or drawn off."
    )
    withdrawn_flow: LiquidFlow | None = Field(None, description="Water that is drawn off.")


class WaterStream(Input):
    """A stream's annual average concentrations and flow, 63.144(b) and (c)."""

    flow: LiquidFlow | None = Field(None, description="The annual average.")
    annual_volume: Volume | None = Field(None, description="In place of flow.")
    yearly_flows: Annotated[list[LiquidFlow], Field(min_length=1, max_length=5)] | None = Field(
        None, description="In place of flow: the last five years' averages. The highest counts."
    )
    compounds: WastewaterCompounds | None = Field(
        None, description="Annual averages, from knowledge or bench-scale data."
    )
    samples: Annotated[list[WastewaterSample], Field(max_length=1000)] | None = Field(
        None, description="In place of compounds: three or more."
    )
    method: WaterMethod | None = Field(None, description="The test method, 63.144(b)(5)(i).")
    adjust_by_fm: bool = Field(False, description="Use table 34's Fm, as the method allows.")
    downstream: DownstreamChanges | None = Field(
        None, description="Where the values were found downstream of the point of determination."
    )


class WastewaterStream(WaterStream, Overridable):
    """A process wastewater stream, for 63.132(c) and (d)."""

    source: SourceAge = Field(title="Existing or new source")
    date: Day | None = Field(None, description="The day for which the group is wanted.")
    ethylene_oxide_from: Day | None = Field(
        None, description="The source's own date for the ethylene oxide rule; else 2026-07-15."
    )


class AverageConcentration(Model):
    """A table 9 compound's annual average at the point of determination."""

    name: str
    cas: str
    ppmw: float
    in_table_8: bool


class WastewaterGroup(Worked):
    """A stream's group. The ethylene oxide rule counts only where the input has a date."""

    table_9_ppmw: float
    flow_l_per_min: float
    compounds: list[AverageConcentration] = Field(description="Empty for Method 25D's totals.")
    group_1_for_table_9: bool
    group_1_for_table_8: bool
    group: Group
    in_ethylene_oxide_service: bool = Field(description="1 ppmw or more, at any flow.")


class TankUse(Input):
    """The uses that call for more than a fixed roof."""

    heated: bool | None = Field(None, description="Used for heating the water.")
    sparged: bool | None = Field(None, description="Agitated by injecting air or gas.")
    exothermic: bool | None = Field(None, description="Treats by an exothermic reaction.")


class WastewaterTank(TankUse):
    """A tank that holds Group 1 wastewater or its residuals, for table 10."""

    capacity: Volume
    vapor_pressure: Pressure | None = Field(
        None, description="Maximum true vapor pressure. Needed from 75 m³."
    )


class TankControl(Worked):
    requirement: Literal["63.133(a)(1)", "63.133(a)(2)"]


class OpenSystem(TankUse, Overridable):
    """An item that conveys or receives water inside a process unit, 63.149."""

    source: SourceAge = Field(title="Existing or new source")
    kind: OpenItem
    streams: list[WaterStream] = Field(min_length=1, max_length=100)
    capacity: Volume | None = Field(None, description="Needed for a tank.")
    control: OpenControl | None = Field(None, description="What is fitted, in table 35's terms.")
    vent_pipe_length: Length | None = Field(None, description="With cover-and-water-seal.")
    vent_pipe_diameter: Length | None = Field(None, description="Nominal, inside.")
    level_controlled: bool | None = Field(None, description="For a lift station with a vent pipe.")
    exemption: Text | None = Field(None, description="What exempts the item under 63.149(d).")


class OpenSystemResult(Worked):
    subject: bool = Field(description="Whether table 35 applies.")
    requirement: str = Field(description="What table 35 asks of the item, or 'none'.")
    passed: bool | None = Field(
        None, description="None where it is not subject, or no control is given."
    )
