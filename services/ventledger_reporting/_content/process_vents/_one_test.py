"""One test's part of the performance test report: 60.8(f)(2) and the subpart's own records."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from ventledger_contracts.calculators import CombustionResult
from ventledger_contracts.document import (
    Block,
    Facts,
    Section,
)
from ventledger_contracts.operations import FlameZoneChange
from ventledger_contracts.plant import Device
from ventledger_contracts.process_vents import VentCalculation
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import period_listing
from ventledger_reporting._content._tests import DescribedTest
from ventledger_reporting._content._wording import (
    NOT_RECORDED,
    attention,
    figure,
    figure_against,
    operand,
    shown_working,
    table,
    with_unit,
)
from ventledger_reporting._content.process_vents._shared import (
    cite,
    option_text,
    terms_in,
)
from ventledger_rules.programs.process_vents import (
    VentTerms,
    printed_tre,
)

_PARAGRAPHS = {
    "thermal-incinerator": "(1)",
    "catalytic-incinerator": "(1)",
    "boiler": "(2)",
    "process-heater": "(2)",
    "flare": "(3)",
    "absorber": "(4)",
    "condenser": "(4)",
    "carbon-adsorber": "(4)",
}
_DESIGNS = {"steam": "Steam-assisted", "air": "Air-assisted", "none": "Nonassisted"}


def vent_location(material: Material, device: Device, when: datetime) -> str:
    changes = material.setup.all(FlameZoneChange)
    earlier = [change for change in changes if change.device == device.id and change.time < when]
    latest = max(earlier, key=lambda change: change.time, default=None)
    return (latest or device).vent_introduced_at or NOT_RECORDED


@dataclass(frozen=True)
class ReportedTest(DescribedTest):
    @property
    def terms(self) -> VentTerms:
        return terms_in(self.material)

    @property
    def calculation(self) -> VentCalculation | None:
        return next(
            (
                c
                for c in self.material.calculations(VentCalculation)
                if c.entry == self.test.subject
            ),
            None,
        )

    def result(self) -> str:
        match self.calculation:
            case VentCalculation(tre=tre) if tre:
                return f"TRE index {printed_tre(tre.tre, self.terms)}"
            case VentCalculation(flare=flare) if flare:
                speed, limit = flare.exit_velocity_m_per_s, flare.velocity_limit_m_per_s
                return f"Exit velocity {figure_against(speed, limit)} m/s; limit {figure(limit)}"
            case VentCalculation(combustion=result) if result:
                parts = (
                    (result.reduction_percent, 98, "% reduction"),
                    (result.outlet_ppmv_at_3_percent_oxygen, 20, " ppmv at 3% O₂"),
                )
                return "\n".join(
                    f"{figure_against(v, at)}{unit}" for v, at, unit in parts if v is not None
                )
        return NOT_RECORDED

    def section(self) -> Section:
        device = self.device
        number = _PARAGRAPHS.get(device.kind, "") if device else "(4)"
        citation = cite(self.terms.cite.test_records + number)
        return Section(
            title=f"Test {self.test.id} of {self.test.source}",
            citation="40 CFR 60.8(f)(2)",
            blocks=[Facts(rows=self._description())],
            sections=[
                Section(title="Results", citation=citation, blocks=list(self._results())),
                Section(
                    title="Operating parameters during the test",
                    citation=citation,
                    blocks=list(self._parameters()),
                ),
            ],
        )

    def _description(self) -> list[tuple[str, str]]:
        option, device = self.outcome.option, self.device
        standard = option_text(option, self.terms)
        return self.description(
            self.material.setup.get(self.terms.source_type, self.test.source),
            f"To show compliance, for TOC less methane and ethane, with {standard}",
            "None" if option == "tre" else device.fuel if device else None,
            self.terms.cite.test_conditions,
        )

    def _results(self) -> Iterator[Block]:
        test, device, calculation = self.test, self.device, self.calculation
        if device and _PARAGRAPHS.get(device.kind) == "(2)":
            location = vent_location(self.material, device, test.end)
            label = f"Where the vent stream enters, {self.terms.cite.test_records}(2)(i)"
            yield Facts(rows=[(label, location)])
        if test.flare:
            yield Facts(rows=[("Flare design", _DESIGNS[test.flare.assist])])
            if seen := test.flare.visible_emission_readings:
                rows = (
                    [cell.serial(i), cell.quantity(r.observed), cell.quantity(r.emissions)]
                    for i, r in enumerate(seen, 1)
                )
                yield table(
                    ["#Reading", "#Observed", "#Emissions seen"],
                    rows,
                    "Visible emissions, Method 22",
                )
        if calculation and calculation.combustion:
            yield _runs(calculation.combustion)
        if calculation and (
            result := calculation.tre or calculation.combustion or calculation.flare
        ):
            yield from shown_working(f"Working of {test.id}", result)
            if test.passed is False:
                yield attention("The plant recorded this test as not passed.")
        else:
            outcome = "passed" if self.outcome.passed else "failed"
            yield attention(
                f"No measurements are recorded. The plant stated that the test {outcome}."
            )

    def _parameters(self) -> Iterator[Block]:
        test, outcome = self.test, self.outcome
        yield self.averages()
        if cycle := test.regeneration:
            facts = [
                ("Total steam", str(cycle.steam)),
                (
                    "Bed temperature after regeneration",
                    with_unit(operand(cycle.bed_temperature.value), cycle.bed_temperature.unit),
                ),
                ("Duration of steaming", str(cycle.steaming_time or NOT_RECORDED)),
            ]
            yield Facts(
                title=f"Carbon bed cycle, {self.terms.cite.test_records}(4)(iii)", rows=facts
            )
        if outcome.option == "flare":
            yield from self._pilot()
        yield from self.boundaries()

    def _pilot(self) -> Iterator[Block]:
        test = self.test
        absences = [
            finding
            for finding in self.material.findings("pilot-absent")
            if finding.source == test.source and finding.overlaps(test.start, test.end)
        ]
        pilots = [a for a in self.outcome.averages if a.parameter == "pilot-flame"]
        is_evaluated = test.start.date() >= self.material.setup.plant.records_from
        if absences or (is_evaluated and any(pilot.quarter_hours_covered for pilot in pilots)):
            none = "None of the valid readings during the test shows the pilot flame absent."
            yield period_listing(self.material, absences, none)
        else:
            yield attention("The pilot flame's record during this test has not been evaluated.")


def _runs(result: CombustionResult) -> Block:
    def shown(value: float | None, *limits: float) -> str:
        return "n/a" if value is None else figure_against(value, *limits)

    rows = [
        [
            str(number),
            shown(run.inlet_toc_kg_per_hr),
            shown(run.outlet_toc_kg_per_hr),
            shown(run.reduction_percent, 98),
            shown(run.outlet_ppmv),
            shown(run.outlet_ppmv_at_3_percent_oxygen, 20),
        ]
        for number, run in enumerate(result.runs, 1)
    ]
    reduction, outlet = result.reduction_percent, result.outlet_ppmv_at_3_percent_oxygen
    rows.append(["Mean", "", "", shown(reduction, 98), "", shown(outlet, 20)])
    headings = ["Run", "#Inlet TOC, kg/hr", "#Outlet TOC, kg/hr", "#Reduction, %", "#Outlet, ppmv"]
    return table([*headings, "#At 3% O₂, ppmv"], rows)
