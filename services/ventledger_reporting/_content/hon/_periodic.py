"""The Periodic Report, 63.152(c): semiannual, or quarterly for one point."""

from datetime import timedelta
from typing import NamedTuple

from ventledger_contracts.document import Block, Document, Figures, Section
from ventledger_documents import cell, key_figure
from ventledger_reporting._content._history import periods_section, withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import availability_section, period_listing
from ventledger_reporting._content._parameters import trends_section
from ventledger_reporting._content._wording import attention, count_figure, short_citation, table
from ventledger_reporting._content.hon._inspections import defects_section, inspections_section
from ventledger_reporting._content.hon._monitoring import (
    evaluated_days,
    events_section,
    excursions_section,
    lacks_readings,
    none_seen,
    other_values_section,
)
from ventledger_reporting._content.hon._points import (
    changes_in,
    changes_section,
    determination_sections,
    points_section,
    process_changes_section,
)
from ventledger_reporting._content.hon._shared import (
    DAYS_BASIS,
    INSPECTIONS_BASIS,
    NOT_COVERED,
    NOT_EVALUATED,
    UPSETS_BASIS,
    hon_document,
    is_evaluated,
    section,
    settings_of,
)
from ventledger_reporting._content.hon._tests import tests_in, tests_section

_BYPASSES = ("diversion", "seal-broken", "device-not-operating")
_LAPSES = (
    "missed-inspection",
    "missed-monitoring",
    "late-repair",
    "late-replacement",
    "flame-zone-change",
)
_FILING = (
    "From July 15, 2027, or a year after EPA posts its template if that is later, 63.152(c) "
    "requires Periodic Reports to be filed through CEDRI. This document is not that template."
)


class _Part(NamedTuple):
    """A section. One with a number of things to report has a line in the summary."""

    section: Section
    number: int | None = None
    is_evaluated: bool = True
    subject: str = ""


def periodic_report(material: Material) -> tuple[Material, Document]:
    found, period = material.findings, material.period
    is_quarterly = material.only is not None and (period.last - period.first).days < 100
    changes, excursions = changes_in(material), found("excursion")
    used = [change.entry for change in changes if change.kind in ("group", "tre")]
    made = [c.entry for c in material.statement.calculations if c.day in period]
    defects = found("leak", "equipment-failure")
    is_reached = is_evaluated(material)
    parts = [
        _Part(points_section(material, "63.151(e)")),
        _Part(
            excursions_section(material, "63.152(c)(2)(ii), (iii)"),
            len(excursions),
            evaluated_days(material) > 0,
        ),
        _Part(
            other_values_section(material),
            sum(bool(f.device) for f in found("exceedance")),
            is_reached,
        ),
        _Part(
            _bypasses(material),
            len(found(*_BYPASSES)),
            is_reached and not lacks_readings(material, "bypass-flow"),
        ),
        _Part(
            _pilots(material),
            len(found("pilot-absent")),
            is_reached and not lacks_readings(material, "pilot-flame"),
        ),
        _Part(defects_section(material), len(defects)),
        _Part(_lapses(material), len(found(*_LAPSES)), is_reached),
        _Part(_changes(material, [*used, *made]), len(changes)),
        _Part(
            tests_section(material, "63.152(c)(3)", period.__contains__),
            len(tests_in(material, period.__contains__)),
        ),
        _Part(inspections_section(material)),
        _Part(trends_section(material, "63.152(f)(5)")),
        _Part(
            monitors_section(material),
            len(found("monitor-downtime")),
            is_reached,
            "Monitor downtime",
        ),
        _Part(periods_section(material, "63.152(f)(7)")),
        _Part(withdrawn_section(material)),
    ]
    rows = [_line(part, place) for place, part in enumerate(parts, 1) if part.number is not None]
    unexcused = sum(not finding.excused for finding in excursions)
    figures = [
        count_figure(unexcused, "Unexcused excursions"),
        count_figure(len(excursions) - unexcused, "Excused excursions", is_bad=False),
        count_figure(len(defects), "Leaks and failures"),
        count_figure(len(material.open_items), "Open items"),
    ]
    if not evaluated_days(material):
        figures[:2] = [key_figure("n/a", "Excursions: not evaluated", attention=True)]
    summary = [
        Figures(figures=figures),
        *day_cautions(material),
        *_unnamed(material),
        table(["Paragraph", "Subject", "#Number", "#Section"], rows),
    ]
    return hon_document(
        material,
        "Quarterly Periodic Report" if is_quarterly else "Periodic Report",
        "63.152(c)(6)" if is_quarterly else "63.152(c)",
        summary,
        [part.section for part in parts],
        [DAYS_BASIS, UPSETS_BASIS, INSPECTIONS_BASIS, NOT_COVERED, _FILING],
    )


def day_cautions(material: Material) -> list[Block]:
    hour, minute = map(int, settings_of(material).operating_day_starts.split(":"))
    last_ends = material.bounds[1] + timedelta(hours=hour, minutes=minute)
    if material.bounds[1] <= material.statement.evaluated_at < last_ends:
        return [attention("The period's last operating day has not ended, and is not evaluated.")]
    return []


def _unnamed(material: Material) -> list[Block]:
    plant = material.setup.plant
    lacking = [key for key in ("owner", "address", "county") if not getattr(plant, key)]
    text = "63.152(c)(1) requires the company's name, address and county. The plant has no "
    return [attention(f"{text}{' or '.join(lacking)}.")] if lacking else []


def monitors_section(material: Material) -> Section:
    none = "None was found." if is_evaluated(material) else NOT_EVALUATED
    downtime = period_listing(material, material.findings("monitor-downtime"), none)
    part = section("Monitor downtime", "63.152(f)(7)", downtime)
    return availability_section(material, "63.152(f)", [part])


def _line(part: _Part, place: int) -> list[str]:
    absence = "None" if part.is_evaluated else "Not evaluated"
    return [
        short_citation(part.section.citation),
        part.subject or part.section.title,
        cell.count(part.number) if part.number else absence,
        str(place),
    ]


def _bypasses(material: Material) -> Section:
    title, paragraph = (
        "Diversions, broken seals and stopped devices",
        "63.118(f)(3), (4), 63.148(j)",
    )
    none = none_seen(material, "bypass-flow", "no diversion")
    return events_section(material, title, paragraph, _BYPASSES, none)


def _pilots(material: Material) -> Section:
    none = none_seen(material, "pilot-flame", "no time with all of a flare's pilots out")
    title, paragraph = "Flare pilot flames absent", "63.118(f)(5), table 20"
    return events_section(material, title, paragraph, ["pilot-absent"], none)


def _lapses(material: Material) -> Section:
    title = "Missed inspections and measurements, late work, and flame zone changes"
    return events_section(
        material, title, "63.147(c), 63.148, table 20", _LAPSES, "None was found."
    )


def _changes(material: Material, determinations: list[str | None]) -> Section:
    changes = changes_section(material, changes_in(material), "63.152(c)(4), 63.151(j)")
    parts = [process_changes_section(material), *determination_sections(material, determinations)]
    return changes.model_copy(update={"sections": parts})
