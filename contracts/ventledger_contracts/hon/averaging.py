"""The points of an emissions average, and their debits and credits: 63.150.

A point is made of what a test or its construction fixes, its control, and its month.
"""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field

from ventledger_contracts.base import Input, Name, Percent, Positive, _not_a_truth_value
from ventledger_contracts.hon.emissions import (
    MonthHours,
    ProductionMonth,
    RackDesign,
    RackMonth,
    VentCharacteristics,
    WastewaterCharacteristics,
    WastewaterHandling,
)
from ventledger_contracts.hon.tables import Overridable
from ventledger_contracts.hon.tanks import (
    ExternalRoof,
    FixedRoofMonth,
    FloatingRoofMonth,
    InternalRoof,
    TankShell,
)
from ventledger_contracts.working import Worked

AveragedKind = Literal["vent", "storage-vessel", "transfer-rack", "wastewater-stream"]
Generates = Literal["debit", "credit", "neither"]


class PointControl(Input):
    """The control of any kind of point."""

    reduction_percent: Percent | None = Field(
        None,
        description="0 if uncontrolled. Under pollution_prevention it is the measure's and any "
        "control device's together, or with before_measure the device's alone.",
    )
    pollution_prevention: bool = False
    before_measure: ProductionMonth | None = Field(
        None, description="With each month's after_measure, it gives the reduction by (j)(2)."
    )
    baseline_reduction_percent: Percent | None = Field(
        None, description="On November 15, 1990; 0 if the point was uncontrolled."
    )
    other_rule_reduction_percent: Percent | None = Field(
        None, description="What another State or Federal rule requires, (d)(5)."
    )
    other_rule_came_later: bool = Field(
        False, description="After the point earned credit in an approved average, which it keeps."
    )
    shut_down: bool = Field(False, description="Its process unit is shut down, (d)(3).")


class DeviceControl(PointControl):
    """The control of a vent or a transfer rack."""

    approved_nominal_efficiency_percent: Percent | None = Field(
        None, description="Approved under (i), and above the reference level."
    )


class InternalRoofControl(InternalRoof):
    meets_63_119: bool = Field(
        title="Meets 63.119", description="If so it counts as 95 percent, whatever its build."
    )


class ExternalRoofControl(ExternalRoof):
    meets_63_119: bool = Field(
        title="Meets 63.119", description="If so it counts as 95 percent, whatever its build."
    )


class VesselControl(DeviceControl):
    internal_floating_roof: InternalRoofControl | None = None
    external_floating_roof: ExternalRoofControl | None = None
    baseline_internal_floating_roof: InternalRoofControl | None = None
    baseline_external_floating_roof: ExternalRoofControl | None = None
    ninety_percent_device: bool = Field(
        False, description="Under 63.119(e)(2), its device need reach only 90 percent."
    )


class WastewaterControl(PointControl):
    treatment: WastewaterHandling | None = None
    baseline_treatment: WastewaterHandling | None = None
    process_wastewater: bool = Field(True, description="No other can be averaged, (d)(4).")
    biological_treatment: bool = Field(False, description="Bars the stream, (d)(4).")


class ApprovedExcursion(Input):
    """Excursion time for which the Administrator has assigned a reduction, 63.150(l)."""

    hours: MonthHours
    reduction_percent: Percent


class PointMonth(Input):
    """What changes month by month at any kind of point."""

    hours: MonthHours | None = Field(None, description="In operation, with the next two in it.")
    excluded_hours: MonthHours = Field(0, description="Startup, shutdown and malfunction, (f)(2).")
    excursion_hours: MonthHours = Field(0, description="Apart from the excluded hours, (f)(3).")
    approved_excursions: list[ApprovedExcursion] = Field(
        [], max_length=100, description="Parts of the excursion_hours."
    )
    after_measure: ProductionMonth | None = None


class FlowMonth(PointMonth):
    """The month of a vent or a wastewater stream."""

    hours: MonthHours = Field(description="With flow, the excluded and excursion hours included.")


class VesselMonth(PointMonth, FixedRoofMonth, FloatingRoofMonth):
    share_of_month: Annotated[Positive, Field(le=1)] = Field(
        1, description="Less than 1 where these inputs held for only a part of the month."
    )


class RackPointMonth(PointMonth, RackMonth):
    """The month of a transfer rack."""


class _Identified(Input):
    id: Name | None = None
    group: Annotated[Literal[1, 2], BeforeValidator(_not_a_truth_value)]


class AveragedVent(_Identified, VentCharacteristics, DeviceControl, FlowMonth):
    """A process vent in one month."""


class AveragedVessel(_Identified, TankShell, VesselControl, VesselMonth):
    """A storage vessel in one month."""


class AveragedRack(_Identified, RackDesign, DeviceControl, RackPointMonth):
    """A transfer rack in one month."""


class AveragedWastewater(_Identified, WastewaterCharacteristics, WastewaterControl, FlowMonth):
    """A wastewater stream in one month."""


AveragedPoint = AveragedVent | AveragedVessel | AveragedRack | AveragedWastewater


class AveragingMonth(Overridable):
    """The input of `hon-averaging`."""

    vents: list[AveragedVent] = Field([], max_length=100)
    storage_vessels: list[AveragedVessel] = Field([], max_length=100)
    transfer_racks: list[AveragedRack] = Field([], max_length=100)
    wastewater_streams: list[AveragedWastewater] = Field([], max_length=100)


class PointBalance(Worked):
    """One point's month, less its excluded hours."""

    id: str | None = None
    kind: AveragedKind
    group: int
    generates: Generates = Field(description="Still `credit` where excursions took all of it.")
    uncontrolled_megagrams: float
    allowed_megagrams: float = Field(description="What the debit or credit is measured from.")
    actual_megagrams: float = Field(description="With what (f)(3) assigns to excursions.")
    debit_megagrams: float
    credit_megagrams: float = Field(description="After the discount.")


class AveragingResult(Worked):
    debits_megagrams: float
    credits_megagrams: float
    points: list[PointBalance]
