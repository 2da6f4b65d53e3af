"""Inspections, and the leaks and failures that they found: 63.146(c), (g) and 63.148(i), (j)."""

from collections import Counter

from ventledger_contracts.document import Block, Facts, Section
from ventledger_contracts.hon.inspections import InspectedEquipment, Inspection, Repair
from ventledger_contracts.hon.results import DefectRecord
from ventledger_documents import cell, stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import NOT_RECORDED, listing, operand, words
from ventledger_reporting._content.hon._shared import (
    entry_of,
    equipment_of,
    lines,
    listed,
    section,
)

_DELAYS = {
    "needs-shutdown": "Infeasible without a shutdown",
    "more-emissions": "Immediate repair would emit more than the delay",
    "emptied": "Emptied, or out of Group 1 service, 63.140(b)",
    "parts-unavailable": "Parts are unavailable, 63.140(c)",
    "extension": "An extension under 63.133(h)",
}


def inspections_section(material: Material, *, initial: bool = False) -> Section:
    """Those of the period, or all up to its end."""
    last = material.period.last
    made = [
        inspection
        for inspection in material.setup.all(Inspection)
        if inspection.date in material.period or (initial and inspection.date <= last)
    ]
    rows = []
    for account in equipment_of(material):
        item = entry_of(material, InspectedEquipment, account.name)
        own = sorted((each for each in made if each.equipment == item.id), key=lambda i: i.date)
        counts = Counter(words(inspection.method) for inspection in own)
        lasts = {words(inspection.method): inspection.date for inspection in own}
        plans = {"Unsafe": item.unsafe_to_inspect, "Difficult": item.difficult_to_inspect}
        schedule = [
            *account.schedule,
            "Under 63.172, not evaluated here" * item.under_subpart_h,
            *(f"{k} to inspect: {v.explanation} Plan: {v.plan}" for k, v in plans.items() if v),
        ]
        done = lines(f"{method}: {count}, last {lasts[method]}" for method, count in counts.items())
        if faulty := [str(each.date) for each in own if each.id in account.faulty]:
            done += f"\nFound something: {', '.join(faulty)}"
        elif own:
            done += "\nNothing found"
        what = stacked(equipment=item.id, kind=words(item.kind), description=item.description)
        rows.append([what, lines(item.sources), lines(schedule), done or "None"])
    headings = ["Equipment", "Points", "Required", "Inspections made"]
    none = "No closed-vent system, cover, seal or waste management unit is recorded."
    return listed("Inspections", "63.143(a), 63.148(b), (f)", headings, rows, none)


def defects_section(material: Material) -> Section:
    blocks: list[Block] = [
        _defect(material, account.name, defect)
        for account in equipment_of(material)
        for defect in account.defects
    ]
    none = listing([], [], "None. No recorded inspection found one that was open in this period.")
    title = "Leaks and control equipment failures"
    return section(title, "63.146(c), (g), 63.148(j)(1)", *(blocks or [none]))


def _defect(material: Material, equipment: str, defect: DefectRecord) -> Facts:
    inspection = entry_of(material, Inspection, defect.inspection)
    repair = material.setup.get(Repair, defect.repair) or Repair(id="none", inspection="none")
    delay = repair.delay and f"{_DELAYS[repair.delay]}. {repair.delay_reason}"
    facts = {
        "Found": f"{inspection.date}, in inspection {inspection.id} ({words(inspection.method)})",
        "Description": inspection.description,
        "Reading": defect.ppm is not None and f"{operand(defect.ppm, 500)} ppm above background",
        "Inspector": inspection.inspector or NOT_RECORDED,
        "Instrument": inspection.instrument,
        "First attempt": cell.day(repair.first_attempt or repair.repaired, NOT_RECORDED),
        "Repair due": cell.day(defect.repair_due, "At the next shutdown, or the next loading"),
        "Repaired": cell.day(repair.repaired, "Not yet")
        + " (a deadline was missed)" * defect.is_late,
        "Nature of the repair": repair.description,
        "Reading after it": repair.max_ppm is not None and f"{operand(repair.max_ppm, 500)} ppm",
        "Repair delayed": delay,
        "Decided by": repair.decided_by,
        "Expected": cell.day(repair.expected),
        "Shutdowns meanwhile": lines(map(material.time, defect.shutdowns)),
    }
    title = f"{words(defect.kind)} in {equipment}"
    return Facts(title=title, rows=[(key, value) for key, value in facts.items() if value])
