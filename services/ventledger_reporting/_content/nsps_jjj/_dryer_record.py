"""The record of each dryer's initial test, 60.625, with the plant's applicability."""

from ventledger_contracts.document import Block, Document, Paragraph, Section, Working
from ventledger_contracts.nsps_jjj import DryerTest, DryerTestResult
from ventledger_documents import cell
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import attention, table


def dryer_record(material: Material) -> tuple[Material, Document]:
    results = [r for r in material.calculations(DryerTestResult) if r.day <= material.period.last]
    summary: list[Block] = [
        Paragraph(text=f"{r.source}: {r.conclusion}", tone="plain" if r.passed else "attention")
        for r in results
    ] or [attention("No dryer test is recorded up to the end of this period.")]
    standings = [
        [duty.source or "", duty.title]
        for duty in material.statement.duties
        if duty.id.startswith("jjj-applicability/") and duty.source in material.sources
    ]
    workings: list[Block] = [
        Working(title=name, steps=item.applicability) for name, item in material.sources.items()
    ]
    return material, framed(
        material,
        title="Record of solvent recovery dryer tests",
        subtitle="NSPS subpart JJJ: petroleum dry cleaners",
        citation="40 CFR 60.625",
        summary=[*summary, table(["Source", "Standing"], standings)],
        sections=[
            Section(title="Applicability", citation="40 CFR 60.620", blocks=workings),
            *(_test(material, result) for result in results),
        ],
        basis=[
            "The dryers that count for a machine are those in service or under construction on "
            "the day of its startup. A test passes only if every monitored load ends at or below "
            "0.05 L/min. Its first and last days both count toward the two weeks."
        ],
    )


def _test(material: Material, result: DryerTestResult) -> Section:
    test = material.setup.get(DryerTest, result.test)
    assert test is not None
    rows = [
        [
            cell.serial(number),
            load.articles,
            *map(cell.quantity, (load.cycle_time, load.final_flow)),
        ]
        for number, load in enumerate(test.monitored_loads, 1)
    ]
    return Section(
        title=f"Test {test.id} of {test.source}",
        citation="40 CFR 60.624",
        blocks=[
            Paragraph(text=f"From {test.first_day} to {test.last_day}. {test.description or ''}"),
            Working(title="Conditions", steps=result.working),
            table(["#Load", "Articles", "#Cycle", "#Final flow"], rows, "Monitored loads"),
        ],
    )
