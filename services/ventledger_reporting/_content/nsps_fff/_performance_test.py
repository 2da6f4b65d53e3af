"""The report of performance tests, 60.585(a) and 60.8."""

from collections.abc import Iterator
from dataclasses import dataclass

from ventledger_contracts.document import Block, Document, Facts, Figures, Section
from ventledger_contracts.nsps_fff.calculators import PrintingControlResult, PrintingControlTest
from ventledger_contracts.nsps_fff.entries import PrintingCalculation, PrintingLine
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_documents import cell, stacked
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._parameters import READINGS_BASIS, device_text
from ventledger_reporting._content._tests import DescribedTest
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    count_figure,
    figure_against,
    listing,
    operand,
    shown_working,
    table,
)
from ventledger_reporting._content.nsps_fff._inks import (
    INKS_BASIS,
    determination_section,
    determinations,
    determinations_listing,
)
from ventledger_reporting._content.nsps_fff._lines import STANDARDS, SUBTITLE, lines_section
from ventledger_rules.nsps_fff import LEAST_CONTROL

_ENCLOSURES = {
    "permanent": "A permanent enclosure, 60.583(d)(4)(i)",
    "temporary": "A temporary enclosure, 60.583(d)(4)(ii)",
    "other-sources-shut-down": "Other sources of VOC were shut down, 60.583(d)(4)(iii)",
}


def performance_test_report(material: Material) -> tuple[Material, Document]:
    tests = [
        _ReportedTest(material, test, outcome)
        for item in material.accounts
        for outcome in item.tests
        if (test := material.setup.get(PerformanceTest, outcome.test))
    ]
    inks = [item for item in determinations(material) if item.record.last_day in material.period]
    material = material.about([*(t.test.source for t in tests), *(i.record.source for i in inks)])
    outcomes = [*(t.outcome.passed for t in tests), *(i.result.passed for i in inks)]
    not_passed = len(outcomes) - outcomes.count(True)
    headings = ["Test", "Line, device", "Start", "#Overall control, %", "#Limit", "Outcome"]
    summary: list[Block] = [
        Figures(
            figures=[
                count_figure(len(tests), "Control tests", is_bad=False),
                count_figure(len(inks), "Ink determinations", is_bad=False),
                count_figure(outcomes.count(True), "Passed", is_bad=False),
                count_figure(not_passed, "Not passed"),
            ]
        ),
        listing(headings, [t.row() for t in tests], "None. No control test ended in this period."),
        determinations_listing(material, inks, "None. No ink record ended in this period."),
        *(attention(doubt) for test in tests for doubt in test.outcome.doubts),
    ]
    if unmeasured := [test.test.id for test in tests if test.result is None]:
        summary.append(
            attention(
                f"The test data that 60.585(a) asks for are not recorded for "
                f"{', '.join(unmeasured)}; the outcome is as the plant stated it."
            )
        )
    of_tests = [
        "A control test's result is the mean of its runs' overall efficiencies. A parameter's "
        "average is as the plant stated it, or else the mean of its valid readings in the test.",
        READINGS_BASIS,
    ]
    return material, framed(
        material,
        title="Performance test report",
        subtitle=SUBTITLE,
        citation="40 CFR 60.585(a), 60.8",
        summary=summary,
        sections=[
            *(test.section() for test in tests),
            *(determination_section(material, item) for item in inks),
            lines_section(material),
        ],
        basis=[
            *(of_tests if tests else []),
            *([INKS_BASIS] if inks else []),
            "The field and laboratory data sheets, calibrations and chain-of-custody records of "
            "60.8(f)(2)(v), and the ink manufacturers' data, are to be attached to this report.",
        ],
    )


@dataclass(frozen=True)
class _ReportedTest(DescribedTest):
    @property
    def result(self) -> PrintingControlResult | None:
        calculations = self.material.calculations(PrintingCalculation, "test")
        return next((c.control for c in calculations if c.entry == self.test.subject), None)

    def row(self) -> list[str]:
        result, outcome = self.result, self.outcome
        return [
            self.test.id,
            stacked(line=self.test.source, device=device_text(self.material, outcome.device)),
            self.material.time(self.test.start),
            _percent(result.overall_control_percent) if result else NOT_RECORDED,
            cell.limit("≥", operand(LEAST_CONTROL)),
            "Passed" + ", but see below" * bool(outcome.doubts) if outcome.passed else "Failed",
        ]

    def section(self) -> Section:
        device = self.device
        is_burner = device is None or device.kind.endswith("incinerator")
        description = self.description(
            self.material.setup.get(PrintingLine, self.test.source),
            f"To show compliance with {STANDARDS['reduce-voc']}",
            (device.fuel if device else None) or (None if is_burner else "None"),
            "60.583(d)(1)",
        )
        return Section(
            title=f"Test {self.test.id} of {self.test.source}",
            citation="40 CFR 60.8(f)(2)",
            blocks=[Facts(rows=description)],
            sections=[
                Section(title="Results", citation="40 CFR 60.583(d)", blocks=list(self._results())),
                Section(
                    title="Operating parameters during the test",
                    citation="40 CFR 60.584(a)(2), (b)(2), (c)(2)",
                    blocks=[self.averages(), *self.boundaries()],
                ),
            ],
        )

    def _results(self) -> Iterator[Block]:
        measured, result = self.test.control_efficiency, self.result
        if not (measured and result):
            stated = "passed" if self.outcome.passed else "failed"
            yield attention(
                f"No measurements are recorded. The plant stated that the test {stated}."
            )
            return
        enclosure = _ENCLOSURES.get(measured.enclosure or "", NOT_RECORDED)
        yield Facts(rows=[("Capture of fugitive emissions", enclosure)])
        yield _streams(measured)
        yield _runs(measured, result)
        yield from shown_working(f"Working of {self.test.id}", result)
        if self.test.passed is False:
            yield attention("The plant recorded this test as not passed.")


def _percent(value: float) -> str:
    return figure_against(value, LEAST_CONTROL, 100)


def _streams(test: PrintingControlTest) -> Block:
    rows = [
        [str(number), site, duct.name or "", operand(duct.flow.to("scm/hr")), operand(duct.ppmv)]
        for number, run in enumerate(test.runs, 1)
        for site, ducts in (
            ("Entering the device", run.inlets),
            ("Leaving the device", run.outlets),
            ("Not directed to it", run.fugitives),
        )
        for duct in ducts
    ]
    return table(["Run", "Stream", "Name", "#Flow, scm/hr", "#VOC, ppmv"], rows, "Measurements")


def _runs(test: PrintingControlTest, result: PrintingControlResult) -> Block:
    rows = [
        [
            str(number),
            cell.quantity(given.duration) if given.duration else NOT_RECORDED,
            *map(_percent, (run.device_percent, run.capture_percent, run.overall_control_percent)),
        ]
        for number, (given, run) in enumerate(zip(test.runs, result.runs, strict=True), 1)
    ]
    rows.append(["Mean", "", "", "", _percent(result.overall_control_percent)])
    headings = ["Run", "#Duration", "#Device (E), %", "#Capture (F), %", "#Overall, %"]
    return table(headings, rows, "Efficiencies")
