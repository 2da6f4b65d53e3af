"""The quarterly report of an emissions average, 63.152(c)(5)."""

from ventledger_contracts.document import Block, Document, Figures, Paragraph, Section
from ventledger_contracts.hon.average import AverageAccount, AverageTotal
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import key_figure
from ventledger_reporting._content._history import periods_section, withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    attention,
    count_figure,
    figure,
    figure_against,
    listing,
    note,
    table,
)
from ventledger_reporting._content.hon._average_tables import (
    AVERAGE_BASIS,
    approval_text,
    balances_table,
    chart_of,
    inputs_section,
    megagrams,
    period_text,
    working_sections,
)
from ventledger_reporting._content.hon._implementation_plan import projections_section
from ventledger_reporting._content.hon._monitoring import (
    events_section,
    excursions_section,
    other_values_section,
)
from ventledger_reporting._content.hon._periodic import day_cautions, monitors_section
from ventledger_reporting._content.hon._points import changes_section, points_section
from ventledger_reporting._content.hon._shared import (
    DAYS_BASIS,
    UPSETS_BASIS,
    average_of,
    hon_document,
    lines,
    section,
    settings_of,
)
from ventledger_reporting._content.hon._tests import tests_section

_TITLE, _PARAGRAPH = "Quarterly report of the emissions average", "63.152(c)(5)"
_UNCONTROLLED = ("diversion", "pilot-absent", "device-not-operating", "seal-broken")


def averaging_quarterly(material: Material) -> tuple[Material, Document]:
    if (average := average_of(material)) is None:
        return hon_document(material, _TITLE, _PARAGRAPH, [attention("No point is averaged.")], [])
    material, period = material.about(average.sources), material.period
    quarters = [
        each
        for each in average.quarters
        if _days(each).first <= period.last and _days(each).last >= period.first
    ]
    months = [month for month in average.months if _days(month).first <= period.last]
    years = [year for year in average.years if _days(year).last in period]
    changes = [change for change in average.changes if change.day in period]
    sections = [
        section(
            "Debits and credits each month",
            "63.152(c)(5)(ii)(A)",
            balances_table(average.balances) if average.balances else listing([], [], "None."),
            _totals("Month", [m for m in months if _days(m).first in period]),
        ),
        section(
            "Quarterly demonstration",
            "63.152(c)(5)(ii)(B), 63.150(e)(4)",
            *_shown("quarter", quarters),
        ),
        _annual(average, years) if years else _year_so_far(months),
        inputs_section(material, average.balances, "63.152(c)(5)(ii)(C)"),
        tests_section(material, "63.152(c)(5)(ii)(D)", period.__contains__),
        excursions_section(material, "63.152(c)(5)(ii)(E)"),
        other_values_section(material),
        events_section(
            material, "Times without control", "63.150(m)", _UNCONTROLLED, "None was found."
        ),
        changes_section(material, changes, "63.151(i)", "Updates of the Implementation Plan"),
        *[projections_section(material, average)] * bool(changes),
        points_section(material, "63.151(d)(1)"),
        section(
            "Working of each point's last month",
            "63.150(g), (h)",
            parts=working_sections(material, average.balances),
        ),
        monitors_section(material),
        periods_section(material, "63.150(f)(2)"),
        withdrawn_section(material),
    ]
    summary: list[Block] = [*map(_headline, quarters[-1:]), *day_cautions(material)]
    if [quarter.period for quarter in quarters] != [str(period)]:
        named = ", ".join(map(period_text, quarters)) or "none"
        summary.append(
            attention(f"This period is not one of the average's quarters; it touches {named}.")
        )
    summary += [*(_verdict("quarter", q) for q in quarters), *(_verdict("year", y) for y in years)]
    summary += [chart_of(months[-12:]), *_stated(material, months)] if months else []
    summary.append(note(f"Approval of the Implementation Plan: {approval_text(material)}"))
    basis = [AVERAGE_BASIS, DAYS_BASIS, UPSETS_BASIS]
    return hon_document(material, _TITLE, _PARAGRAPH, summary, sections, basis)


def first_quarter_sections(material: Material) -> list[Section]:
    """The averaging part of the Notification of Compliance Status, 63.152(b)(3)."""
    if (average := average_of(material)) is None:
        return []
    balances = average.first_balances
    blocks = (
        [balances_table(balances)] * bool(balances) + _shown("quarter", [average.first_quarter])
        if average.first_quarter
        else []
    )
    parts = [
        inputs_section(material, balances, "63.152(b)(3)"),
        *working_sections(material, balances),
    ]
    none = [listing([], [], "Its first quarter has not begun.")]
    return [
        section(
            "Emissions average: the first quarter", "63.152(b)(3)", *(blocks or none), parts=parts
        )
    ]


def _stated(material: Material, months: list[AverageTotal]) -> list[Block]:
    settings = settings_of(material).averaging
    firsts = [_days(month).first.replace(day=1) for month in months]
    named = ", ".join(
        f"{day:%Y-%m}" for day in firsts if settings and day in settings.earlier_months
    )
    text = f"The totals of {named} are from before the records, and are as the plant states them."
    return [note(text)] if named else []


def _days(total: AverageTotal) -> ReportingPeriod:
    return ReportingPeriod.parse(total.period)


def _ratio(total: AverageTotal) -> str:
    debits, credits = total.debits_megagrams, total.credits_megagrams
    return (
        figure_against(debits / credits, 1, 1.3, digits=3)
        if debits is not None and credits
        else "n/a"
    )


def _headline(quarter: AverageTotal) -> Figures:
    whole = "" if quarter.passed is not None else ", so far"
    return Figures(
        figures=[
            key_figure(megagrams(quarter.debits_megagrams), f"Debits, Mg{whole}"),
            key_figure(megagrams(quarter.credits_megagrams), f"Credits, Mg{whole}"),
            key_figure(_ratio(quarter), "Ratio, at most 1.30", attention=not quarter.passed),
            count_figure(len(quarter.lacking), "Months not known"),
        ]
    )


def _totals(name: str, totals: list[AverageTotal]) -> Block:
    rows = [
        [
            period_text(total),
            megagrams(total.debits_megagrams),
            megagrams(total.credits_megagrams),
            _ratio(total),
        ]
        for total in totals
    ]
    return table([name, "#Debits, Mg", "#Credits, Mg", "#Debits ÷ credits"], rows)


def _verdict(name: str, total: AverageTotal) -> Paragraph:
    limit = "1.30 times its credits" if name == "quarter" else "its credits"
    room = total.room_megagrams
    margin = (
        ""
        if room is None
        else f"{figure(abs(room))} Mg {'under' if room >= 0 else 'over'} the limit"
    )
    if total.passed:
        text = f"The debits of the {name} {period_text(total)} are not more than {limit}"
        return Paragraph(text=f"{text}: {margin}.")
    if total.passed is False:
        return attention(
            f"The {name} {period_text(total)} fails. Its debits are more than {limit}: {margin}."
        )
    why = [] if total.has_ended else ["has not ended"]
    why += [f"lacks {', '.join(total.lacking)}"] if total.lacking else []
    so_far = f" So far its debits are {margin}." if margin else ""
    text = f"The {name} {period_text(total)} {' and '.join(why)}"
    text += f", so nothing is demonstrated yet.{so_far}"
    return attention(text) if total.has_ended or (room or 0) < 0 else note(text)


def _shown(name: str, totals: list[AverageTotal]) -> list[Block]:
    if not totals:
        return [listing([], [], f"No {name} of the average has begun in this period.")]
    return [_totals(name.capitalize(), totals), *(_verdict(name, total) for total in totals)]


def _year_so_far(months: list[AverageTotal]) -> Section:
    """Up to the end of the report's period, however much later the report is written."""
    if not (own := months[(len(months) - 1) // 12 * 12 :]):
        return section("The year so far", "63.150(e)(3)", *_shown("year", []))
    known = [month for month in own if not month.lacking]
    total = AverageTotal(
        period=f"{_days(own[0]).first}..{_days(own[-1]).last}",
        number=1,
        debits_megagrams=sum(m.debits_megagrams or 0 for m in known) if known else None,
        credits_megagrams=sum(m.credits_megagrams or 0 for m in known) if known else None,
        has_ended=False,
    )
    text = "Credits must cover debits over the whole year, which each fourth report shows."
    if lacking := [name for month in own for name in month.lacking]:
        text += f" These totals lack {', '.join(lacking)}."
    return section("The year so far", "63.150(e)(3)", _totals("Months", [total]), note(text))


def _annual(average: AverageAccount, years: list[AverageTotal]) -> Section:
    numbers = {year.number for year in years}
    quarters = [each for each in average.quarters if (each.number + 3) // 4 in numbers]
    reasons = [
        f"{period_text(total)} {'fails' if total.passed is False else 'is not demonstrated'}."
        for total in (*quarters, *years)
        if not total.passed
    ]
    certification = Paragraph(
        text="By signing this report, the responsible official certifies compliance with all "
        "the emissions averaging provisions of 40 CFR 63.150 for that year."
    )
    if reasons or average.reservations:
        text = "Compliance with all the provisions of 40 CFR 63.150 is not certified for that year:"
        certification = attention(lines([text, *reasons, *average.reservations]))
    blocks = [_totals("Quarter", quarters), *_shown("year", years), certification]
    return section(
        "Annual demonstration and certification", "63.152(c)(5)(iv), 63.150(e)(3)", *blocks
    )
