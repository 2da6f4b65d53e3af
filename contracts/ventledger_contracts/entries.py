"""Every kind of entry: its key in a plant file, its event type, and who may post it."""

from typing import NamedTuple

from ventledger_contracts.plant import Entry
from ventledger_contracts.registry import Registry


class _Kind(NamedTuple):
    key: str
    noun: str
    model: str
    rule: str = ""
    """Of a source."""
    is_operating: bool = False

    @property
    def event_type(self) -> str:
        return f"ventledger.{self.noun}.recorded"


_KINDS = (
    _Kind("plant", "plant", "plant:Plant"),
    _Kind("devices", "device", "plant:Device"),
    _Kind("tests", "test", "performance_tests:PerformanceTest"),
    _Kind("periods", "period", "plant:Period", is_operating=True),
    _Kind("process_changes", "process-change", "operations:ProcessChange", is_operating=True),
    _Kind("analyses", "analysis", "analyses:Analysis"),
    _Kind("regenerations", "regeneration", "operations:Regeneration", is_operating=True),
    _Kind(
        "flame_zone_changes", "flame-zone-change", "operations:FlameZoneChange", is_operating=True
    ),
    _Kind("explanations", "explanation", "plant:Explanation"),
    _Kind("filings", "filing", "plant:Filing"),
    _Kind("agreements", "agreement", "agreements:Agreement"),
    # Subparts III, NNN and RRR
    _Kind("sources", "iii-source", "nsps_iii:AirOxidationUnit", rule="nsps-iii"),
    _Kind("sources", "nnn-source", "nsps_nnn:DistillationUnit", rule="nsps-nnn"),
    _Kind("sources", "rrr-source", "nsps_rrr:ReactorProcess", rule="nsps-rrr"),
    _Kind("elections", "election", "process_vents:Election"),
    _Kind("tre_determinations", "tre-determination", "process_vents:TreDetermination"),
    _Kind("replacements", "replacement", "process_vents:Replacement"),
    _Kind(
        "exemption_determinations",
        "exemption-determination",
        "process_vents:ExemptionDetermination",
    ),
    _Kind("seal_inspections", "seal-inspection", "process_vents:SealInspection", is_operating=True),
    # The HON
    _Kind("sources", "hon-source", "hon.points:EmissionPoint", rule="hon"),
    _Kind("table_overrides", "table-override", "hon.points:TableOverride"),
    _Kind("control_changes", "control-change", "hon.points:ControlChange"),
    _Kind("group_determinations", "group-determination", "hon.points:GroupDetermination"),
    _Kind("open_systems", "open-system", "hon.points:OpenSystemItem"),
    _Kind("residuals", "residual", "hon.points:Residual"),
    _Kind("quarterly_requests", "quarterly-request", "hon.points:QuarterlyRequest"),
    _Kind("ranges", "range", "hon.devices:EstablishedRange"),
    _Kind("wastewater_tests", "wastewater-test", "hon.devices:WastewaterTest"),
    _Kind(
        "carbon_replacements",
        "carbon-replacement",
        "hon.devices:CarbonReplacement",
        is_operating=True,
    ),
    _Kind("inspected_equipment", "inspected-equipment", "hon.inspections:InspectedEquipment"),
    _Kind("inspections", "inspection", "hon.inspections:Inspection", is_operating=True),
    _Kind("repairs", "repair", "hon.inspections:Repair", is_operating=True),
    _Kind("averaged_points", "averaged-point", "hon.average:AverageMember"),
    _Kind("averaging_months", "averaging-month", "hon.average:MonthlyRecord", is_operating=True),
    _Kind("excursion_approvals", "excursion-approval", "hon.average:ExcursionApproval"),
    # Subpart FFF
    _Kind("sources", "fff-source", "nsps_fff.entries:PrintingLine", rule="nsps-fff"),
    _Kind("fff_elections", "fff-election", "nsps_fff.entries:PrintingElection"),
    _Kind("fff_ink_records", "fff-ink-record", "nsps_fff.entries:InkRecord"),
    _Kind("fff_calibrations", "fff-calibration", "nsps_fff.entries:TemperatureCalibration"),
    # Subpart HHH
    _Kind("sources", "hhh-source", "nsps_hhh:FiberProcess", rule="nsps-hhh"),
    _Kind("hhh_months", "hhh-month", "nsps_hhh:FiberMonth", is_operating=True),
    _Kind("hhh_calibrations", "hhh-calibration", "nsps_hhh:SolventMeterCalibration"),
    # Subparts VV and GGG
    _Kind("sources", "vv-source", "nsps_vv.units:ProcessUnit", rule="nsps-vv"),
    _Kind("vv_streams", "vv-stream", "nsps_vv.service:VvStream"),
    _Kind("vv_inventories", "vv-inventory", "nsps_vv.sheets:VvInventory", is_operating=True),
    _Kind("vv_calibrations", "vv-calibration", "nsps_vv.sheets:VvCalibrations", is_operating=True),
    _Kind("vv_surveys", "vv-survey", "nsps_vv.sheets:VvSurvey", is_operating=True),
    _Kind("vv_delays", "vv-delay", "nsps_vv.units:VvDelay"),
    _Kind("vv_shutdowns", "vv-shutdown", "nsps_vv.units:VvShutdown"),
    _Kind("vv_elections", "vv-election", "nsps_vv.units:VvElection"),
    _Kind("vv_equivalences", "vv-equivalence", "nsps_vv.units:VvEquivalence"),
    # Subparts DDD and JJJ
    _Kind("sources", "ddd-source", "nsps_ddd:PolymerSection", rule="nsps-ddd"),
    _Kind("ddd_elections", "ddd-election", "nsps_ddd:PolymerElection"),
    _Kind("sources", "jjj-source", "nsps_jjj:DryCleaningEquipment", rule="nsps-jjj"),
    _Kind("jjj_tests", "jjj-test", "nsps_jjj:DryerTest"),
)

ENTRY_TYPES: Registry[type[Entry]] = Registry(
    {kind.event_type: f"ventledger_contracts.{kind.model}" for kind in _KINDS}
)
"""By event type."""

SOURCE_TYPES = {kind.rule: kind.event_type for kind in _KINDS if kind.rule}
"""The event type of a source under each rule."""


def is_of_rule(entry: Entry | type[Entry], rule: str) -> bool:
    """Whether the rule can make anything of it."""
    if entry.subpart or not entry.source_noun:
        return entry.subpart in ("", rule)
    return ENTRY_TYPES[SOURCE_TYPES[rule]].source_noun == entry.source_noun


LIST_TYPES = {kind.key: kind.event_type for kind in _KINDS if not kind.rule}
"""The event type under each key of a plant file but `sources`."""

KEYS = tuple(dict.fromkeys(["plant", "devices", "sources", *LIST_TYPES]))
"""The keys of a plant file, in the order in which their entries are recorded."""

OPERATING_TYPES = tuple(kind.event_type for kind in _KINDS if kind.is_operating)
"""What a plant system may post: what happened, but not the set-up or the tests that set limits."""
