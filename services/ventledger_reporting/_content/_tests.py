"""What the report of any performance test says of it, 60.8(f)(2)."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

from ventledger_contracts.document import Block, Chart, ChartLimit, Paragraph, Working
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Device
from ventledger_contracts.results import TestAverage, TestOutcome
from ventledger_contracts.units import unit_symbol
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._parameters import device_text
from ventledger_reporting._content._wording import NOT_RECORDED, listing, operand, with_unit, words


class _Process(Protocol):
    @property
    def description(self) -> str | None: ...

    @property
    def scc(self) -> str | None: ...

    @property
    def permitted_rate(self) -> str | None: ...


@dataclass(frozen=True)
class DescribedTest:
    material: Material
    test: PerformanceTest
    outcome: TestOutcome

    @property
    def device(self) -> Device | None:
        return self.material.setup.get(Device, self.outcome.device)

    def description(
        self, source: _Process | None, purpose: str, fuel: str | None, conditions_paragraph: str
    ) -> list[tuple[str, str]]:
        material, test, device = self.material, self.test, self.device
        official = material.setup.plant.responsible_official
        tester = test.tester
        contact = tester.contact if tester else None
        about_tester = [tester.company, tester.address] if tester else []
        about_tester += [contact.name, contact.phone, contact.email] if contact else []
        about_device = [device_text(material, self.outcome.device), device and device.description]
        facts = {
            "Purpose": purpose,
            "Start and end": f"{material.time(test.start)} to {material.time(test.end)}",
            "Process": source and source.description,
            "Device": ". ".join(str(part) for part in about_device if part),
            "Fuel": fuel,
            "Source classification code": source and source.scc,
            "Permitted process rate": source and source.permitted_rate,
            f"Operating conditions, {conditions_paragraph}": test.operating_conditions,
            "Sampling location": test.sampling_location,
            "Methods and quality assurance": test.methods,
            "Testing company": ", ".join(filter(None, about_tester)),
            "Responsible official": official
            and ", ".join(filter(None, (official.name, official.email))),
            "Record": material.record(test),
        }
        if test.approval:
            facts["Approval"] = test.approval
        return [(label, str(value or NOT_RECORDED)) for label, value in facts.items()]

    def averages(self) -> Block:
        rows = [
            [
                average.tag,
                words(average.parameter),
                NOT_RECORDED
                if average.value is None
                else with_unit(operand(average.value), average.unit),
                "Stated" if average.stated else "Readings" if average.quarter_hours_covered else "",
                "held values" if average.readings is None else cell.count(average.readings),
                f"{average.quarter_hours_covered} of {average.quarter_hours}",
            ]
            for average in self.outcome.averages
        ]
        headings = [
            "Monitor",
            "Parameter",
            "#Average",
            "From",
            "#Valid readings",
            "#Quarter-hours with one",
        ]
        return listing(
            headings, rows, "None. No monitor is recorded for this source or its device."
        )

    def boundaries(self) -> Iterator[Block]:
        """With a chart of each monitor during the test."""
        outcome = self.outcome
        if outcome.boundaries:
            steps = [boundary.working for boundary in outcome.boundaries]
            yield Working(title="Boundaries that this test sets", steps=steps)
        else:
            yield Paragraph(text="This test sets no parameter boundary.", tone="none")
        yield from (self._chart(average) for average in outcome.averages if average.points)

    def _chart(self, average: TestAverage) -> Chart:
        start, end = self.test.start, self.test.end
        return Chart(
            title=f"{self.test.id}: {words(average.parameter).lower()} ({average.tag})",
            series="Valid readings",
            unit=unit_symbol(average.unit),
            timezone=self.material.setup.plant.timezone,
            start=start,
            end=end,
            points=average.points,
            separate=True,
            limits=[
                ChartLimit(start=start, end=end, value=float(f"{value:.6g}"))
                for boundary in self.outcome.boundaries
                for value in (boundary.low, boundary.high)
                if boundary.tag == average.tag and value is not None
            ],
        )
