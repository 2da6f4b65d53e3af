"""The printing lines, as each of subpart FFF's reports describes them."""

from ventledger_contracts.document import Section
from ventledger_contracts.nsps_fff.entries import PrintingLine
from ventledger_contracts.results import Standing
from ventledger_documents import stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._parameters import device_text, distinct_standings
from ventledger_reporting._content._wording import hours, listing

SUBTITLE = "NSPS subpart FFF: VOC from flexible vinyl and urethane coating and printing"
MONITORING = "60.584, 60.7(b)"
STANDARDS = {
    "low-voc-inks": "60.582(a)(1): inks of less than 1.0 kg of VOC per kg of solids",
    "reduce-voc": "60.582(a)(2): reduce VOC by 85 percent",
}


def lines_section(material: Material) -> Section:
    rows = []
    for line_id, item in material.sources.items():
        line = material.setup.get(PrintingLine, line_id)
        standings = distinct_standings(item.standings)
        reasons = dict.fromkeys(standing.reason for standing in item.standings)
        rows.append(
            [
                stacked(line=line_id, description=line.description if line else None),
                " ".join(reasons) or "Not yet started up",
                "\n".join(_standard(material, standing) for standing in standings),
                hours(item.operating_hours or 0),
            ]
        )
    headings = ["Line", "Applicability", "Standard and device", "#Hours evaluated"]
    return Section(
        title="Affected facilities",
        citation="40 CFR 60.580, 60.582",
        blocks=[listing(headings, rows, "None. No printing line is recorded.")],
    )


def _standard(material: Material, standing: Standing) -> str:
    since = f"From {standing.start.date()}: " if standing.start > material.bounds[0] else ""
    if standing.status != "subject":
        return f"{since}Not an affected facility"
    device = f", with {device_text(material, standing.device)}" if standing.device else ""
    return f"{since}{STANDARDS[standing.option]}{device}"
