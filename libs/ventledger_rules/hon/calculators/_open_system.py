"""Liquid streams in open systems within a process unit, 40 CFR 63.149 and table 35."""

from ventledger_contracts.errors import Fault, Refusal
from ventledger_contracts.hon.wastewater import OpenControl, OpenSystem, OpenSystemResult
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure_against
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._annual_average import Average, annual_average
from ventledger_rules.hon.calculators._vessels import (
    positive,
    stirring_uses,
    warn_of_unstated_uses,
)
from ventledger_rules.hon.calculators._wastewater_group import meets_table_8, meets_table_9
from ventledger_rules.hon.calculators._water_samples import mean_of
from ventledger_rules.hon.tables import Tables

RULE_VERSION = "40 CFR 63.149 and table 35, 2017 edition"

_TABLE_35 = "63 subpart G, table 35"
_LEAST_TANK_M3, _LEAST_PIPE_CM, _WIDEST_PIPE_CM = 38, 90, 10.2
_VENTED = "vented to a process, a fuel gas system or a control device"
_WORDS: dict[OpenControl, str] = {
    "cover": "a tightly fitting solid cover",
    "cover-and-closed-vent": f"such a cover {_VENTED}",
    "cover-and-water-seal": "such a cover with a water seal, and a vent pipe at least 90 cm long "
    "and at most 10.2 cm wide",
    "water-seal": "a water seal with a submerged discharge or a wind barrier",
    "no-visible-gaps": "no visible gaps in joints, seals or other emission interfaces",
    "fixed-roof": "a fixed roof",
    "fixed-roof-and-closed-vent": f"a fixed roof {_VENTED}",
    "floating-roof": "a floating roof that meets 60.693",
}


def open_system(item: OpenSystem) -> OpenSystemResult:
    sheet = Worksheet()
    requirement, passed = "none", None
    if free := _why_not_subject(item, sheet):
        conclusion = f"Table 35 does not apply: {free}."
    else:
        allowed = _allowed(item)
        requirement = "; or ".join(_WORDS[control] for control in allowed)
        if item.kind == "lift-station":
            requirement += ", with level control"
        sheet.step("Control required", _TABLE_35, requirement.capitalize())
        verdict = "No control is stated, so compliance is not shown"
        if item.control:
            shortfalls = _shortfalls(item, allowed, sheet)
            passed = not shortfalls
            verdict = "It is met" if passed else f"It is not met: {'; '.join(shortfalls)}"
            sheet.step("Control fitted", _TABLE_35, verdict, inputs=f"Stated: {item.control}")
        conclusion = f"Table 35 requires {requirement}. {verdict}."
    return OpenSystemResult(
        subject=not free,
        requirement=requirement,
        passed=passed,
        conclusion=conclusion,
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


def _why_not_subject(item: OpenSystem, sheet: Worksheet) -> str | None:
    met = _any_stream_meets(item, sheet)
    if item.exemption:
        sheet.step("Exemption", "63.149(d)", "Exempt, as stated", inputs=item.exemption)
        return "the item is stated to be exempt (63.149(d))"
    if item.kind == "tank":
        if item.capacity is None:
            raise Refusal.missing("capacity", f"is missing; table 35 starts at {_LEAST_TANK_M3} m³")
        m3 = positive(item.capacity, "m3", "capacity")
        result = f"{figure_against(m3, _LEAST_TANK_M3)} m³"
        sheet.step("Capacity", _TABLE_35, result, inputs=f"Stated: {item.capacity}")
        if below(m3, _LEAST_TANK_M3):
            return f"the tank holds less than {_LEAST_TANK_M3} m³"
    return None if met else "the water meets no criterion of 63.149(e)"


def _any_stream_meets(item: OpenSystem, sheet: Worksheet) -> bool:
    """Each stream is judged, and then their mixture."""
    tank, several = item.kind == "tank", len(item.streams) > 1
    paragraph = "63.149(e)(2)" if tank else "63.149(e)(1)"

    def meets(average: Average, title: str, own: Worksheet) -> bool:
        table_9 = meets_table_9(average, paragraph, own, at_any_flow=not tank)
        table_8 = item.source == "new" and meets_table_8(average, paragraph, own)
        for step in own.steps:
            name = f"{title}. {step.name}" if several else step.name
            sheet.steps.append(step.model_copy(update={"name": name}))
        for warning in own.warnings:
            sheet.warn(warning)
        return table_9 or table_8

    averages, results = [], []
    for index, stream in enumerate(item.streams):
        own = Worksheet()
        tables = Tables(item.overrides, own)
        try:
            averages.append(annual_average(stream, tables, own))
        except Refusal as refusal:
            raise Refusal.of(
                [
                    Fault(place=f"streams[{index}].{fault.place}", message=fault.message)
                    for fault in refusal.faults
                ]
            ) from None
        results.append(meets(averages[-1], f"Stream {index + 1}", own))
    flows = [each.flow for each in averages]
    if several and any(flows):
        mixture = Average(mean_of([each.ppmw for each in averages], flows), sum(flows))
        results.append(meets(mixture, "The streams together", Worksheet()))
    return any(results)


def _allowed(item: OpenSystem) -> list[OpenControl]:
    match item.kind:
        case "drain" | "drain-hub":
            return ["cover", "cover-and-closed-vent", "water-seal"]
        case "manhole" | "lift-station" | "trench":
            return ["cover", "cover-and-closed-vent", "cover-and-water-seal"]
        case "pipe":
            return ["no-visible-gaps"]
        case "oil-water-separator":
            return ["fixed-roof-and-closed-vent", "floating-roof"]
        case "tank" if stirring_uses(item):
            return ["fixed-roof-and-closed-vent"]
        case "tank":
            return ["fixed-roof", "fixed-roof-and-closed-vent"]


def _shortfalls(item: OpenSystem, allowed: list[OpenControl], sheet: Worksheet) -> list[str]:
    if item.control not in allowed:
        return [f"the control is {item.control}, not {' or '.join(allowed)}"]
    if item.control == "fixed-roof":
        warn_of_unstated_uses(item, sheet)
    if item.control != "cover-and-water-seal":
        return []
    length, width, lifts = item.vent_pipe_length, item.vent_pipe_diameter, item.level_controlled
    message = f"is missing; table 35 needs it for a {item.kind} with a vent pipe"
    if length is None or width is None:
        raise Refusal.at("vent_pipe_diameter" if length else "vent_pipe_length", message)
    if item.kind == "lift-station" and lifts is None:
        raise Refusal.at("level_controlled", message)
    found = {
        f"the vent pipe is only {length} long": below(length.to("cm"), _LEAST_PIPE_CM),
        f"the vent pipe is {width} wide": above(width.to("cm"), _WIDEST_PIPE_CM),
        "the level is not controlled": item.kind == "lift-station" and not lifts,
    }
    return [shortfall for shortfall, is_so in found.items() if is_so]
