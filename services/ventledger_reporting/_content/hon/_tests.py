"""Performance tests and design evaluations: 63.146(b)(7) to (9), 63.152(b)(1) and (c)(3)."""

from collections.abc import Callable
from datetime import date, datetime

from ventledger_contracts.document import Block, Facts, Section
from ventledger_contracts.hon.devices import WastewaterTest
from ventledger_contracts.hon.results import DeviceTestRecord
from ventledger_contracts.performance_tests import Measured, PerformanceTest
from ventledger_contracts.results import TestAverage
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    counted,
    listing,
    note,
    operand,
    shown_working,
    table,
    with_unit,
    words,
)
from ventledger_reporting._content.hon._shared import (
    calculations_of,
    device_text,
    devices_of,
    lines,
    section,
)
from ventledger_rules import SUBPARTS
from ventledger_rules.hon.corrections import CITED_PART_60


def tests_in(
    material: Material, is_wanted: Callable[[date], bool]
) -> dict[str, list[tuple[str, DeviceTestRecord]]]:
    """By the test's subject, each device that it tested."""
    tests: dict[str, list[tuple[str, DeviceTestRecord]]] = {}
    for device, account in devices_of(material):
        for record in account.device_tests:
            if is_wanted(record.day):
                tests.setdefault(record.entry, []).append((device.id, record))
    return tests


def tests_section(material: Material, paragraph: str, is_wanted: Callable[[date], bool]) -> Section:
    parts = [_test(material, *item) for item in tests_in(material, is_wanted).items()]
    block: Block = note(
        "A complete test report also has the raw data sheets, calibrations and records of "
        "standards of 63.152(b)(1)(ii). Attach them for the first test by each method."
    )
    block = block if parts else listing([], [], "None was recorded.")
    return section("Tests and design evaluations", paragraph, block, parts=parts)


def _shown(material: Material, average: TestAverage, flameless: list[datetime] | None) -> str:
    if average.value is None:
        return NOT_RECORDED
    if flameless:
        times = " to ".join(dict.fromkeys(map(material.time, (flameless[0], flameless[-1]))))
        return f"No flame in {counted(len(flameless), 'reading')}\n{times}"
    if flameless is not None and not average.stated:
        return "A flame in every reading"
    return with_unit(operand(average.value), average.unit)


def _flare_limits(material: Material) -> str:
    """A statement from before that correction holds part 60's working, and must say so."""
    statement = material.statement
    if CITED_PART_60 in (SUBPARTS[statement.rule].corrections_since(statement.rule_version) or []):
        return "Those of 63.11(b). The working cites the same limits in 60.18."
    return "Those of 63.11(b)"


def _test(material: Material, subject: str, tested: list[tuple[str, DeviceTestRecord]]) -> Section:
    test = material.setup.revisions[subject].entry
    calculation = calculations_of(material).get(subject)
    assert isinstance(test, Measured)
    evaluation = test.design_evaluation if isinstance(test, WastewaterTest) else None
    flare = test.flare if isinstance(test, PerformanceTest) else None
    result = "Passed" if tested[0][1].passed else "Failed"
    if evaluation:
        result = "A design evaluation by the plant, which is not recalculated here"
    elif calculation is None:
        result += ", as the plant states; its measurements are not recorded here"
    facts = {
        "Devices": lines(device_text(material, name) for name, _ in tested),
        "Time": f"{material.time(test.start)} to {material.time(test.end)}",
        "Result": result,
        "Evaluation": evaluation,
        "Flare design": flare
        and {"none": "Nonassisted"}.get(flare.assist, f"{words(flare.assist)}-assisted"),
        "Limits": flare and _flare_limits(material),
        "Operating conditions": test.operating_conditions or (None if evaluation else NOT_RECORDED),
        "Sampling location": test.sampling_location,
        "Methods": test.methods or (None if evaluation else NOT_RECORDED),
        "Tester": test.tester and test.tester.company,
        "Record": material.record(test),
    }
    blocks: list[Block] = [Facts(rows=[(key, value) for key, value in facts.items() if value])]
    rows = [
        [
            each.tag,
            words(each.parameter),
            _shown(material, each, record.flameless.get(each.tag)),
            "Stated"
            if each.stated
            else f"Readings in {each.quarter_hours_covered} of {each.quarter_hours} quarter-hours",
        ]
        for _, record in tested
        for each in record.averages
    ]
    if rows and not evaluation:
        blocks.append(table(["Monitor", "Parameter", "#Average", "From"], rows, "During the test"))
    if calculation:
        blocks += shown_working("Working", calculation.result)
    return section(f"{test.id}: {', '.join(name for name, _ in tested)}", "", *blocks)
