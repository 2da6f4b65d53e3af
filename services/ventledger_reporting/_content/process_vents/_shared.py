"""The sections and wording that the reports share."""

from ventledger_contracts.document import Section, Working
from ventledger_contracts.results import Standing
from ventledger_documents import stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._parameters import device_text, distinct_standings
from ventledger_reporting._content._wording import hours, short_citation, table, words
from ventledger_rules.engine import cited
from ventledger_rules.programs.process_vents import (
    VentTerms,
    terms_of,
)

_STANDARDS = {
    "reduce-toc": "Reduce TOC by 98 weight-percent, or to 20 ppmv dry at 3 percent oxygen",
    "flare": "Combust the emissions in a flare that meets 60.18",
    "part-65": "Comply with 40 CFR 65 subpart D",
}
AVERAGES_BASIS = (
    "An hour's average is the mean of its valid readings, and a 3-hour average is the mean of "
    "three hourly averages. The 3-hour periods roll by the hour; those past a boundary that "
    "overlap or touch are one exceedance, whose value is the worst average. The boundary comes "
    "from the latest passed test that had ended when the period began, with the margin printed "
    "for the monitor's unit. A value on the boundary is not past it."
)


def terms_in(material: Material) -> VentTerms:
    return terms_of(material.statement.rule)


def cite(*paragraphs: str) -> str:
    return f"40 CFR {cited(*paragraphs)}"


def subtitle(terms: VentTerms) -> str:
    return f"NSPS subpart {terms.name}: {terms.title}"


def monitoring(terms: VentTerms) -> str:
    return f"{terms.cite.monitoring}, 60.7(b)"


def trends(terms: VentTerms) -> str:
    at = terms.cite
    return cited(at.combustion_records, at.flow_records, at.pilot_records, at.recovery_records)


def tre_basis(terms: VentTerms) -> str:
    return f"{terms.tre_basis} A recalculated index applies from the time of the process change."


def option_text(option: str, terms: VentTerms) -> str:
    texts: dict[str, str] = {
        **_STANDARDS,
        "tre": f"Keep the TRE index greater than {terms.control_at_or_below_tre.value} without a "
        "control device",
        **{str(name): exemption.text for name, exemption in terms.exemptions.items()},
        **{str(name): excluded.value for name, excluded in terms.not_affected.items()},
    }
    return f"{terms.paragraphs[option]}: {texts[option]}"


def facilities_section(material: Material) -> Section:
    terms, rows = terms_in(material), []
    steps = []
    for source_id, item in material.sources.items():
        source = material.setup.get(terms.source_type, source_id)
        standings = distinct_standings(item.standings)
        rows.append(
            [
                stacked(source=source_id, description=source.description if source else None),
                "\n".join(_standing(material, s) for s in standings) or "Not yet started up",
                "\n".join(terms.paragraphs[standing.option] for standing in standings),
                "\n".join(device_text(material, standing.device) for standing in standings),
                hours(item.operating_hours or 0),
            ]
        )
        reasons = dict.fromkeys(
            f"{standing.reason} ({short_citation(standing.citation)})"
            for standing in item.standings
            if standing.status in ("exempt", "part-65") or standing.option in terms.not_affected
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
        citation=cite(terms.cite.applicability, terms.cite.standards),
        blocks=[table(headings, rows), table(["Source", "Why"], steps, "Applicability"), *workings],
    )


def _standing(material: Material, standing: Standing) -> str:
    terms, option = terms_in(material), standing.option
    why = f"TRE over {terms.no_monitoring_above_tre.value}" if option == "tre" else words(option)
    statuses = {
        "subject": "Exemption not shown" if option in terms.exemptions else "Subject",
        "exempt": f"Exempt: {why}",
        "part-65": "Under part 65; not evaluated",
        "other-subpart": f"Under subpart {terms.successor}; not evaluated",
        "not-affected": "Not an affected facility",
    }
    since = f" from {standing.start.date()}" if standing.start > material.bounds[0] else ""
    return f"{statuses[standing.status]}{since}"
