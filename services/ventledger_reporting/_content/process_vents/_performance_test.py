"""The report of a performance test, 60.8."""

from collections.abc import Iterator

from ventledger_contracts.document import Block, Document, Figures, Paragraph, Section
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device
from ventledger_documents import stacked
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availability_section
from ventledger_reporting._content._parameters import READINGS_BASIS, device_text
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    count_figure,
    listing,
    long_date,
)
from ventledger_reporting._content.process_vents._one_test import ReportedTest, vent_location
from ventledger_reporting._content.process_vents._shared import (
    cite,
    facilities_section,
    monitoring,
    subtitle,
    terms_in,
    tre_basis,
)
from ventledger_rules.programs.process_vents import (
    is_test_waived,
)


def performance_test_report(material: Material) -> tuple[Material, Document]:
    terms = terms_in(material)
    paragraph = terms.cite.test_records
    tests = [
        ReportedTest(material, test, outcome)
        for item in material.sources.values()
        for outcome in item.tests
        if (test := material.setup.get(PerformanceTest, outcome.test))
    ]
    waivers = list(_waivers(material))
    material = material.about([*(t.test.source for t in tests), *(row[0] for row in waivers)])
    failed = sum(not test.outcome.passed for test in tests)
    rows = [
        [
            test.test.id,
            stacked(source=test.test.source, device=device_text(material, test.outcome.device)),
            material.time(test.test.start),
            terms.paragraphs[test.outcome.option],
            test.result(),
            "Passed" + ", but see below" * bool(test.outcome.doubts)
            if test.outcome.passed
            else "Failed",
        ]
        for test in tests
    ]
    none = "None. No performance test ended in this period."
    summary: list[Block] = [
        Figures(
            figures=[
                count_figure(len(tests), "Tests", is_bad=False),
                count_figure(len(tests) - failed, "Passed", is_bad=False),
                count_figure(failed, "Failed"),
                count_figure(len(waivers), "Waived", is_bad=False),
            ]
        ),
        listing(["Test", "Source, device", "Start", "Standard", "Result", "Outcome"], rows, none),
    ]
    summary += [attention(doubt) for test in tests for doubt in test.outcome.doubts]
    if unmeasured := [test.test.id for test in tests if test.calculation is None]:
        summary.append(
            attention(
                f"The measurements that {paragraph} asks for are not recorded for "
                f"{', '.join(unmeasured)}; the outcome is as the plant stated it."
            )
        )
    no_tests = Section(
        title="Performance tests",
        citation=cite(paragraph),
        blocks=[Paragraph(text=none, tone="none")],
    )
    as_fuel = ", or entered one with its primary fuel" * terms.primary_fuel_waiver.value
    waived = Section(
        title="Boilers and heaters whose test is waived",
        citation=cite(terms.cite.test_waiver, f"{paragraph}(2)(i)"),
        blocks=[
            listing(
                ["Source", "Device", "Design heat input", "Where the vent stream enters"],
                waivers,
                f"None. No source relied on a boiler or process heater of 44 MW or more{as_fuel}.",
            )
        ],
    )
    sections = [test.section() for test in tests] or [no_tests]
    basis = [
        "A test's result is the mean of its runs' results (60.8(f)). A parameter's average is as "
        "the plant stated it, or else the mean of the valid readings during the test.",
        READINGS_BASIS,
        *([tre_basis(terms)] if any(test.test.stream for test in tests) else []),
        "The field and laboratory data sheets, calibrations and chain-of-custody records of "
        "60.8(f)(2)(v) are in the testing company's own report, to be attached to this one.",
    ]
    if (cedri := terms.tests_through_cedri.on(material.period.last)).value:
        basis.append(
            f"Since {long_date(cedri.since)}, {cedri.cite} requires results to be filed through "
            "CEDRI, in the format of EPA's Electronic Reporting Tool. This document can be "
            "attached to that file; it does not replace it."
        )
    return material, framed(
        material,
        title="Performance test report",
        subtitle=subtitle(terms),
        citation=cite(paragraph, "60.8"),
        summary=summary,
        sections=[
            *sections,
            waived,
            facilities_section(material),
            availability_section(material, monitoring(terms)),
        ],
        basis=basis,
    )


def _waivers(material: Material) -> Iterator[list[str]]:
    for source, item in material.sources.items():
        relied_on = (
            s.device for s in item.standings if (s.status, s.option) == ("subject", "reduce-toc")
        )
        for device_id in dict.fromkeys(relied_on):
            device = material.setup.get(Device, device_id)
            if device and is_test_waived(device, terms_in(material)):
                location = vent_location(material, device, material.bounds[1])
                heat_input = str(device.heat_input or NOT_RECORDED)
                yield [source, device_text(material, device.id), heat_input, location]
