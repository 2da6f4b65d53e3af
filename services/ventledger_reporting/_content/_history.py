"""What was declared about a period, and which findings later records removed."""

from ventledger_contracts.document import Section
from ventledger_contracts.plant import UPSETS
from ventledger_documents import cell, stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import hours, listing, words
from ventledger_rules import spans_of
from ventledger_series import micros


def periods_section(material: Material, paragraph: str = "60.7(b)") -> Section:
    ours = material.setup.periods(sources=material.sources, devices=material.devices)
    rows = []
    for period in sorted(ours, key=lambda period: period.start):
        share = spans_of([period]).within(*map(micros, material.bounds))
        if share and period.kind in ("not-operating", *UPSETS):
            rows.append(
                [
                    period.source or period.device or "",
                    stacked(kind=words(period.kind), period=period.id),
                    material.times(period.start, period.end),
                    hours(share.hours),
                    period.description or "",
                    material.record(period),
                ]
            )
    headings = ["Source or device", "Period", "Start, end", "#Hours", "Description", "#Record"]
    return Section(
        title="Startups, shutdowns, malfunctions and time not operating",
        citation=f"40 CFR {paragraph}",
        blocks=[listing(headings, rows, "None was recorded in this period.")],
    )


def withdrawn_section(material: Material) -> Section:
    rows = [
        [
            ", ".join(finding.all_sources) or finding.device or finding.equipment or "Plant",
            stacked(
                finding=words(finding.kind),
                monitor=finding.tag,
                **({"components": finding.text} if finding.components else {}),
            ),
            material.times(finding.start, finding.end),
            f"{item.reason}\nWithdrawn {material.time(item.time)}.",
            cell.serial(item.record),
        ]
        for item in material.statement.withdrawn
        if material.covers((finding := item.finding).all_sources) and finding.kind != "alert"
    ]
    none = "None. No later record has removed a finding of this period."
    return Section(
        title="Withdrawn findings",
        blocks=[listing(["Source", "Finding", "Start, end", "Why", "#Record"], rows, none)],
    )
