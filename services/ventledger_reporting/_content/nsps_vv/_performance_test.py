"""The results of performance tests, 60.487(e)."""

from ventledger_contracts.document import Document, Paragraph, Section
from ventledger_contracts.nsps_vv.results import VvFlareTest
from ventledger_contracts.nsps_vv.sheets import VvSurvey
from ventledger_documents import cell
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import listing, operand, shown_working, table
from ventledger_reporting._content.nsps_vv._shared import (
    READINGS_BASIS,
    percent_listing,
    percents,
    subtitle,
    units,
    units_section,
)
from ventledger_rules.nsps_vv import LEAK_PPM

_NONE = "None was recorded in this period."


def performance_test_report(material: Material) -> tuple[Material, Document]:
    found, period = units(material), material.period
    tests = [(unit, test) for unit, account in found for test in account.emissions_tests]
    valves = [result for result in percents(material) if result.is_test and result.day in period]
    flares = [
        test
        for test in material.calculations(VvFlareTest, "test")
        if test.day in period and test.device in material.devices
    ]
    failed_valves = {(f.source, f.start.date()) for f in material.findings("exceedance")}
    failed_valves |= {(v.source, v.first) for v in valves if v.unmonitored}
    failed_emissions = [t for _, t in tests if t.outcome != "No detectable emissions"]
    failed_flares = [
        t for t in flares if not (t.result.passed and t.result.visible_emissions_passed)
    ]
    results = [
        [name, cell.count(len(made)), cell.count(len(failed))]
        for name, made, failed in (
            ("No detectable emissions", tests, failed_emissions),
            ("Percent of valves leaking", valves, failed_valves),
            ("Flares", flares, failed_flares),
        )
    ]
    measured = _readings_of(material, {test.component for _, test in tests})
    readings = [
        [
            unit.id,
            test.component,
            cell.day(test.day),
            measured.get(test.reading, test.reading),
            "Not recorded"
            if test.background is None
            else cell.in_unit(operand(test.background), "ppm"),
            test.outcome,
        ]
        for unit, test in tests
    ]
    surveys = [
        [
            unit.id,
            month.period,
            cell.count(month.monitored),
            cell.count(month.missed),
            cell.count(sum(t.detected for t in month.tallies.values())),
        ]
        for unit, account in found
        for month in account.months
        if month.tallies and (month.monitored or month.missed)
    ]
    workings = [
        block
        for test in flares
        for block in shown_working(
            f"Flare {test.device}, {test.entry.replace('/', ' ')}, {test.day}", test.result
        )
    ]
    return material, framed(
        material,
        title="Report of performance tests",
        subtitle=subtitle(material),
        citation="40 CFR 60.487(e), 60.8",
        summary=[table(["Test", "#Made", "#Failed or incomplete"], results)],
        sections=[
            units_section(material, "40 CFR 60.480(a)(2)"),
            Section(
                title="Method 21 monitoring",
                citation="40 CFR 60.485(b)",
                blocks=[
                    listing(
                        [
                            "Unit",
                            "Month",
                            "#Components monitored",
                            "#Due and not monitored",
                            "#Valves, pumps and compressors leaking",
                        ],
                        surveys,
                        _NONE,
                    )
                ],
            ),
            Section(
                title="No detectable emissions: less than 500 ppm above background",
                citation="40 CFR 60.485(c), 60.486(e)(4)",
                blocks=[
                    listing(
                        ["Unit", "Component", "Date", "#Reading", "#Background", "Result"],
                        readings,
                        _NONE,
                    )
                ],
            ),
            Section(
                title="Allowable percentage of valves leaking: 2.0 or less",
                citation="40 CFR 60.483-1(c)",
                blocks=[percent_listing(valves, _NONE)],
            ),
            Section(
                title="Flares",
                citation="40 CFR 60.485(g), 60.18",
                blocks=workings
                or [Paragraph(text="No test with measurements ended in this period.", tone="none")],
            ),
        ],
        basis=[READINGS_BASIS, "The field sheets and calibration records must be attached."],
    )


def _readings_of(material: Material, components: set[str]) -> dict[str, str]:
    """Each that a survey gave as a number, by its printed form: a statement has only that."""
    readings = (
        cell.in_unit(operand(ppm, LEAK_PPM), "ppm")
        for survey in material.setup.all(VvSurvey)
        if survey.date in material.period
        for name, ppm in zip(survey.column("component"), survey.column("ppm"), strict=True)
        if name in components and isinstance(ppm, int | float)
    )
    return {reading: reading for reading in readings}
