"""Emission points: what each is, its group, and how it complies."""

from typing import ClassVar, Literal, Self

from pydantic import Field, model_validator

from ventledger_contracts.base import Name, Percent, Text
from ventledger_contracts.hon.groups import Group, HonVent, StorageVessel, TransferRack
from ventledger_contracts.hon.tables import Override
from ventledger_contracts.hon.wastewater import OpenSystem, WastewaterStream
from ventledger_contracts.plant import Entry, Source
from ventledger_contracts.times import Day

PointKind = Literal["process-vent", "storage-vessel", "transfer-rack", "wastewater-stream"]
INPUT_KEYS = {
    "process-vent": "vent",
    "storage-vessel": "storage_vessel",
    "transfer-rack": "transfer_rack",
    "wastewater-stream": "wastewater",
}
"""The key under which an entry has the values of each kind of point."""


class HonEntry(Entry):
    subpart: ClassVar[str] = "hon"


class Control(HonEntry):
    """A way in which a point complies."""

    device: Name | None = Field(None, description="Its control device, or last recovery device.")
    treatment: list[Name] = Field([], description="A wastewater stream's treatment processes.")
    compliance_option: Name | None = Field(None, description="Its paragraph, such as 63.138(e)(2).")
    control: Text | None = Field(
        None,
        title="Control without a device",
        description="A method without a device, such as a floating roof or vapor balancing.",
    )
    transferee: Text | None = Field(
        None, description="The name and location of whoever takes the stream for treatment."
    )

    def references(self) -> dict[str, str]:
        return super().references() | self._set({"treatment": "device"})


class EmissionPoint(Control, Source):
    event_type: ClassVar[str] = "ventledger.hon-source.recorded"

    rule: Literal["hon"]
    kind: PointKind
    group: Group | None = Field(None, description="Until a determination says otherwise.")
    designated: bool = Field(False, description="It is held to Group 1, whatever is determined.")
    new_source: bool = Field(False, title="It is part of a new source")
    commenced: Day | None = Field(
        None, title="Construction began on", description="When its source's construction began."
    )
    startup: Day | None = Field(
        None, title="Started up on", description="Needed for a point added after the records start."
    )
    process_unit: Name | None = None
    unit_operation: Name | None = Field(None, description="Such as a reactor, 63.151(e)(1)(ii).")
    halogenated: bool | None = Field(None, description="Where no determination says.")
    loading_recorded: bool = Field(
        False, description="A transfer rack operates only during its `loading` periods."
    )
    continuous_records: bool = Field(
        True, description="False where a vessel's monitoring plan asks for none, 63.152(c)(2)(iv)."
    )
    operating_plan: Text | None = Field(None, description="A vessel's, 63.151(e)(4).")
    amendments_2024_from: Day | None = Field(None, description="Default 2027-07-15.")
    ethylene_oxide_from: Day | None = Field(None, description="Default 2026-07-15.")

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if self.designated and self.group == 2:
            raise ValueError("a `designated` point is Group 1; remove one of the two keys")
        if self.loading_recorded and self.kind != "transfer-rack":
            raise ValueError("`loading_recorded` is for a transfer-rack")
        if not self.continuous_records and self.kind != "storage-vessel":
            raise ValueError("only a storage-vessel can be without `continuous_records`")
        return self


class ControlChange(Control):
    """How a point complies from a day on, 63.151(j)(2). What it leaves out no longer applies."""

    event_type: ClassVar[str] = "ventledger.control-change.recorded"

    source: Name
    effective: Day
    description: Text


class GroupDetermination(HonEntry):
    """The values from which a point's group follows, at first or after a change."""

    event_type: ClassVar[str] = "ventledger.group-determination.recorded"
    past_key: ClassVar[str] = "date"

    source: Name
    date: Day
    change: Name | None = Field(
        None, title="After process change", description="The process change that called for it."
    )
    methodology: Text | None = Field(None, description="How the values were found.")
    vent: HonVent | None = Field(None, title="Process vent")
    storage_vessel: StorageVessel | None = None
    transfer_rack: TransferRack | None = None
    wastewater: WastewaterStream | None = None
    analyses: list[Name] = Field([], description="Recorded samples, for `wastewater`.")
    compliance_schedule: Text | None = Field(None, description="If the point becomes Group 1.")
    comply_by: Day | None = Field(
        None, description="The day that the schedule allows. Default: the day of the change."
    )

    @model_validator(mode="after")
    def _has_one_input(self) -> Self:
        given = [self.vent, self.storage_vessel, self.transfer_rack, self.wastewater]
        if sum(map(bool, given)) != 1:
            raise ValueError("give one of `vent`, `storage_vessel`, `transfer_rack`, `wastewater`")
        water = self.wastewater
        if self.analyses and (water is None or water.compounds or water.samples):
            raise ValueError("`analyses` stand in place of the compounds of a `wastewater`")
        if len(set(self.analyses)) < len(self.analyses):
            raise ValueError("`analyses` names a sample twice; name each once")
        if self.comply_by and not self.compliance_schedule:
            raise ValueError("`comply_by` needs the `compliance_schedule` that allows it")
        return self

    def references(self) -> dict[str, str]:
        named = {"change": "process-change", "analyses": "analysis"}
        return super().references() | self._set(named)


class OpenSystemItem(HonEntry):
    """A drain, trench, tank or the like inside a process unit, 63.149."""

    event_type: ClassVar[str] = "ventledger.open-system.recorded"
    past_key: ClassVar[str] = "date"

    date: Day
    process_unit: Name | None = None
    description: Text | None = None
    item: OpenSystem


class Residual(HonEntry):
    """What treatment removes from a Group 1 wastewater stream, table 19."""

    event_type: ClassVar[str] = "ventledger.residual.recorded"

    description: Text
    source: Name
    treatment: Name = Field(description="The process from which it comes.")
    fate: Literal["sold", "returned-to-process", "returned-to-treatment", "destroyed"]
    device: Name | None = Field(None, description="The device that destroys it.")
    efficiency_percent: Percent | None = None

    @model_validator(mode="after")
    def _says_how_it_is_destroyed(self) -> Self:
        if self.fate == "destroyed" and (not self.device or self.efficiency_percent is None):
            raise ValueError("a destroyed residual needs its `device` and `efficiency_percent`")
        return self

    def references(self) -> dict[str, str]:
        return super().references() | {"treatment": "device"}


class QuarterlyRequest(HonEntry):
    """The agency asked for quarterly reports on a point, 63.152(c)(6)."""

    event_type: ClassVar[str] = "ventledger.quarterly-request.recorded"

    source: Name
    start: Day = Field(description="A day in the first quarter to report.")
    quarters: int = Field(4, ge=4, le=100)
    reference: Text | None = Field(None, description="The agency's letter.")


class TableOverride(HonEntry, Override):
    """The plant's own value for one in the rule's tables, in all of its calculations."""

    event_type: ClassVar[str] = "ventledger.table-override.recorded"
