"""Closed-vent systems, covers and waste management units, and their inspections and repairs."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from ventledger_contracts.base import Input, Name, Positive, Text
from ventledger_contracts.calculators import Ppmv
from ventledger_contracts.hon.points import HonEntry
from ventledger_contracts.hon.wastewater import WastewaterTank
from ventledger_contracts.times import Day

EquipmentKind = Literal[
    "hard-piping",
    "ductwork",
    "fixed-roof",
    "cover",
    "enclosure",
    "sealed-bypass",
    "wastewater-tank",
    "surface-impoundment",
    "container",
    "drain-system",
    "oil-water-separator",
]
WASTE_MANAGEMENT_UNITS = (
    "wastewater-tank",
    "surface-impoundment",
    "container",
    "drain-system",
    "oil-water-separator",
)
InspectionMethod = Literal["visual", "method-21", "primary-seal-gaps", "secondary-seal-gaps"]
DelayGround = Literal[
    "needs-shutdown", "more-emissions", "emptied", "parts-unavailable", "extension"
]


class InspectionPlan(Input):
    """63.148(i)(1) and (2)."""

    explanation: Text
    plan: Text


class InspectedEquipment(HonEntry):
    event_type: ClassVar[str] = "ventledger.inspected-equipment.recorded"

    kind: EquipmentKind
    description: Text | None = None
    sources: list[Name] = Field(
        [], title="Carries or holds", description="The points whose streams it carries or holds."
    )
    device: Name | None = Field(
        None, title="Vents to", description="The control device that it vents to."
    )
    installed: Day | None = None
    removed: Day | None = None
    roof: Literal["fixed", "internal-floating", "external-floating"] = Field(
        "fixed", description="Of a wastewater tank or an oil-water separator."
    )
    tank: WastewaterTank | None = Field(None, description="For table 10.")
    unsafe_to_inspect: InspectionPlan | None = None
    difficult_to_inspect: InspectionPlan | None = None
    under_subpart_h: bool = Field(False, description="63.172 applies in its place, 63.148(k).")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.tank and self.kind != "wastewater-tank":
            raise ValueError("`tank` is for a wastewater-tank")
        if self.roof != "fixed" and self.kind not in ("wastewater-tank", "oil-water-separator"):
            raise ValueError("a floating `roof` is for a wastewater-tank or an oil-water-separator")
        if self.under_subpart_h and self.kind not in ("hard-piping", "ductwork"):
            raise ValueError("`under_subpart_h` is for hard-piping or ductwork")
        if self.kind == "sealed-bypass" and (self.unsafe_to_inspect or self.difficult_to_inspect):
            raise ValueError("63.148(g) and (h) do not lift a seal's monthly inspection")
        if self.installed and self.removed and self.removed < self.installed:
            raise ValueError("`removed` is before `installed`; check both")
        return self


class Inspection(HonEntry):
    event_type: ClassVar[str] = "ventledger.inspection.recorded"
    past_key: ClassVar[str] = "date"

    equipment: Name
    date: Day
    method: InspectionMethod
    found: Literal["nothing", "leak", "failure"] | None = Field(
        None, description="A failure is one of control equipment, a work practice, or a seal."
    )
    description: Text | None = Field(
        None, title="What was found", description="What was found; a seal gap's raw data."
    )
    inspector: Name | None = None
    instrument: Name | None = None
    max_ppm: Ppmv | None = Field(
        None, title="Highest reading, ppm", description="The instrument's highest reading."
    )
    background_ppm: Ppmv | None = None
    response_factor: Positive | None = Field(None, description="63.148(c)(2)(ii).")
    zero_air_ppm: Ppmv | None = Field(None, description="Of that day's calibration.")
    span_gas_ppm: Ppmv | None = None

    @model_validator(mode="after")
    def _has_a_result(self) -> Self:
        if self.method == "method-21" and self.max_ppm is None:
            raise ValueError("a method-21 inspection needs its `max_ppm`")
        if self.method != "method-21" and self.max_ppm is not None:
            raise ValueError("`max_ppm` is for `method: method-21`")
        if self.method != "method-21" and self.found is None:
            raise ValueError("say what was `found`: nothing, leak or failure")
        if self.found in ("leak", "failure") and not self.description:
            raise ValueError(f"give a `description` of the {self.found}")
        return self

    def references(self) -> dict[str, str]:
        return {"equipment": "inspected-equipment"}


class Repair(HonEntry):
    """What was done about an inspection's leak or failure. Revise it as the work goes on."""

    event_type: ClassVar[str] = "ventledger.repair.recorded"
    past_key: ClassVar[str] = "first_attempt repaired"

    inspection: Name
    first_attempt: Day | None = Field(None, title="First attempt on")
    repaired: Day | None = Field(None, title="Repaired on")
    description: Text | None = Field(None, title="What was done")
    max_ppm: Ppmv | None = Field(
        None, title="Highest reading, ppm", description="After repair, or once found nonreparable."
    )
    background_ppm: Ppmv | None = None
    delay: DelayGround | None = Field(None, title="Ground for a delay")
    delay_reason: Text | None = Field(None, title="Reason for the delay")
    decided_by: Name | None = None
    expected: Day | None = Field(
        None, title="Expected on", description="When a delayed repair should be complete."
    )

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if self.first_attempt and self.repaired and self.repaired < self.first_attempt:
            raise ValueError("`repaired` is before `first_attempt`; check both")
        if self.delay and not (self.delay_reason and self.decided_by and self.expected):
            raise ValueError("a `delay` needs `delay_reason`, `decided_by` and `expected`")
        return self

    def references(self) -> dict[str, str]:
        return {"inspection": "inspection"}
