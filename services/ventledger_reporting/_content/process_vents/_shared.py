"""The sections and wording that subpart III's reports share."""

from ventledger_contracts.document import Section, Working
from ventledger_contracts.nsps_iii import AirOxidationUnit
from ventledger_contracts.results import Standing
from ventledger_documents import stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._parameters import device_text, distinct_standings
from ventledger_reporting._content._wording import hours, short_citation, table
from ventledger_rules.part60.iii import OPTIONS

MONITORING = "60.613, 60.7(b)"
TRENDS = "60.615(c), (d), (f), (g)"
SUBTITLE = "NSPS subpart III: VOC emissions from SOCMI air oxidation unit processes"

STANDARDS = {
    "reduce-toc": "Reduce TOC by 98 weight-percent, or to 20 ppmv dry at 3 percent oxygen",
    "flare": "Combust the emissions in a flare that meets 60.18",
    "tre": "Keep the TRE index greater than 1.0 without a control device",
    "part-65": "Comply with 40 CFR 65 subpart D",
}
_STATUSES = {
    "subject": "Subject",
    "exempt": "Exempt: TRE over 4.0",
    "part-65": "Under part 65; not evaluated",
    "other-subpart": "Under subpart IIIa; not evaluated",
    "not-affected": "Not an affected facility",
}

AVERAGES_BASIS = (
    "An hour's average is the mean of its valid readings, and a 3-hour average is the mean of "
    "three hourly averages. The 3-hour periods roll by the hour; those past a boundary that "
    "overlap or touch are one exceedance, whose value is the worst average. The boundary comes "
    "from the latest passed test that had ended when the period began, with the margin printed "
    "for the monitor's unit. A value on the boundary is not past it."
)
TRE_BASIS = (
    "The TRE index is computed from the metric columns of tables 1 and 2, since the printed US "
    "columns of table 1 do not agree with them; the working names each misprint that matters. A "
    "recalculated index applies from the time of the process change."
)


def option_text(option: str) -> str:
    return f"{OPTIONS[option]}: {STANDARDS[option]}"


def facilities_section(material: Material) -> Section:
    rows = []
    steps = []
    for source_id, item in material.sources.items():
        source = material.setup.get(AirOxidationUnit, source_id)
        standings = distinct_standings(item.standings)
        rows.append(
            [
                stacked(source=source_id, description=source.description if source else None),
                "\n".join(_standing(material, s) for s in standings) or "Not yet started up",
                "\n".join(OPTIONS[standing.option] for standing in standings),
                "\n".join(device_text(material, standing.device) for standing in standings),
                hours(item.operating_hours or 0),
            ]
        )
        reasons = dict.fromkeys(
            f"{standing.reason} ({short_citation(standing.citation)})"
            for standing in item.standings
            if standing.status in ("exempt", "part-65")
        )
        texts = [step.result for step in item.applicability if not step.equation]
        steps.append([source_id, " ".join([*texts, *reasons])])
    workings = [
        Working(title=f"Reconstruction of {source_id}", steps=worked)
        for source_id, item in material.sources.items()
        if (worked := [step for step in item.applicability if step.equation])
    ]
    headings = ["Source", "Standing", "Option", "Device", "#Hours evaluated"]
    return Section(
        title="Affected facilities",
        citation="40 CFR 60.610, 60.612",
        blocks=[table(headings, rows), table(["Source", "Why"], steps, "Applicability"), *workings],
    )


def _standing(material: Material, standing: Standing) -> str:
    since = f" from {standing.start.date()}" if standing.start > material.bounds[0] else ""
    return f"{_STATUSES[standing.status]}{since}"
