"""Devices and their boundaries, as part 60's reports show them."""

from typing import NamedTuple

from ventledger_contracts.document import Block, Figure, Paragraph, Section, Working
from ventledger_contracts.plant import Device
from ventledger_contracts.results import Standing
from ventledger_documents import key_figure
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availabilities, available, trend_charts
from ventledger_reporting._content._wording import listing, words

READINGS_BASIS = (
    "A reading is valid when it is a number of good quality and lies in no calibration or "
    "breakdown of its monitor. Of two readings for one instant, the later recorded counts. A "
    "source is taken to operate unless a recorded period says otherwise; a shared device operates "
    "when any of its sources does. Readings during startup, shutdown and malfunction count."
)


class Absence(NamedTuple):
    """For the summary, and for the section."""

    word: str
    text: str
    is_evaluated: bool = True


NOT_EVALUATED = Absence(
    "Not evaluated",
    "Not evaluated. No valid readings could be judged under this paragraph, so this is not a "
    "showing that there were none.",
    is_evaluated=False,
)


def none_found(material: Material, found: str) -> Absence:
    is_partial = material.open_items or material.findings("monitor-downtime")
    caveat = " That does not cover monitor downtime or open items." if is_partial else ""
    return Absence("None", f"None. The records show that {found}.{caveat}")


def device_text(material: Material, device_id: str | None) -> str:
    device = material.setup.get(Device, device_id)
    return f"{device.id}, {words(device.kind).lower()}" if device else "None"


def distinct_standings(standings: list[Standing]) -> list[Standing]:
    facts = [(standing.status, standing.option, standing.device) for standing in standings]
    return [s for i, s in enumerate(standings) if i == 0 or facts[i] != facts[i - 1]]


def trends_section(material: Material, paragraph: str) -> Section:
    charts: list[Block] = list(trend_charts(material))
    none = Paragraph(text="None. No parameter was monitored in this period.", tone="none")
    return Section(
        title="Trends of monitored parameters",
        citation=f"40 CFR {paragraph}",
        blocks=charts or [none],
    )


def boundaries_section(material: Material, paragraph: str) -> Section:
    blocks: list[Block] = []
    for source, item in material.sources.items():
        steps = [
            limit.working.model_copy(
                update={"name": f"{limit.working.name}, since {material.time(limit.start)}"}
            )
            if limit.start > material.bounds[0]
            else limit.working
            for trend in item.trends
            for limit in trend.limits
        ]
        blocks += [Working(title=f"Boundaries of {source}", steps=steps)] if steps else []
    return Section(
        title="Boundaries in force",
        citation=f"40 CFR {paragraph}",
        blocks=blocks or [listing([], [], "None. No boundary was in force in this period.")],
    )


def lowest_availability(material: Material) -> Figure:
    rows = [row for _, row in availabilities(material)]
    lowest = max(rows, key=lambda row: row.downtime_hours / row.operating_hours, default=None)
    return key_figure(
        available(lowest) if lowest else "n/a",
        "Lowest data availability",
        # 60.7(d) draws its line at 5 percent downtime.
        attention=bool(lowest and lowest.downtime_hours >= 0.05 * lowest.operating_hours),
    )
