"""The quarterly report of exceedances and the semiannual statement, 60.604(a)(2)."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ventledger_contracts.document import Block, Document, Figures, Paragraph, Section
from ventledger_contracts.nsps_hhh import FiberMonthResult
from ventledger_contracts.times import ReportingPeriod, months_after
from ventledger_documents import cell, stacked
from ventledger_reporting._content._frame import framed
from ventledger_reporting._content._history import periods_section, withdrawn_section
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._monitoring import cause_of
from ventledger_reporting._content._wording import (
    attention,
    count_figure,
    figure_against,
    listing,
    note,
    operand,
    words,
)
from ventledger_reporting._content.nsps_hhh import _shared
from ventledger_rules.general import periods_from
from ventledger_rules.nsps_hhh import named

_CITATION = "40 CFR 60.604(a)(2)"


def quarterly_report(material: Material) -> tuple[Material, Document]:
    return material, _report(material, "Quarterly report of exceedances")


def semiannual_statement(material: Material) -> tuple[Material, Document]:
    return material, _report(material, "Semiannual statement on exceedances")


def _report(material: Material, title: str) -> Document:
    period, everything = material.period, material.calculations(FiberMonthResult)
    results = [r for r in everything if r.day in period and (r.test or r.balance or not r.total)]
    outcomes = [result.test.outcome for result in results if result.test]
    counts = {
        "6-month averages determined": outcomes.count("meets") + outcomes.count("exceeds"),
        "Exceedances": outcomes.count("exceeds"),
        "Averages not determined": outcomes.count("not-determined"),
    }
    figures = [
        count_figure(count, label, is_bad=index > 0)
        for index, (label, count) in enumerate(counts.items())
    ]
    months = _shared.behind(material, results)
    none = "No 6-month average fell due in this period."
    sections = [
        _exceedances(material, outcomes),
        Section(
            title="6-month rolling averages",
            citation="40 CFR 60.602, 60.603(b)",
            blocks=[_shared.averages_listing(results, none), *_charts(material, everything)],
        ),
        _shared.balances_section(material, months),
        _shared.facilities_section(material),
        _shared.meters_section(material, min((r.month for r in months), default=period.first)),
        periods_section(material),
        withdrawn_section(material),
        _shared.working_section(results),
    ]
    return framed(
        material,
        title=title,
        subtitle=_shared.SUBTITLE,
        citation=_CITATION,
        summary=[Figures(figures=figures), *_statements(material, results)],
        sections=sections,
        basis=_shared.BASIS,
    )


def _statements(material: Material, results: Sequence[FiberMonthResult]) -> Iterator[Block]:
    """For each source and quarter. It speaks of no month that has not been evaluated."""

    def quarter_of(result: FiberMonthResult) -> ReportingPeriod:
        return next(periods_from(material.setup.plant, result.month, 3))

    for name, item in material.sources.items():
        ours = [result for result in results if result.source == name and result.test]
        if not ours:
            # An exemption with an open item has not been shown.
            may_be_subject = item.open_items or any(s.status == "subject" for s in item.standings)
            why = "no 6-month average is evaluated" if may_be_subject else "it was not subject"
            yield note(f"{name}: {why} in this period.")
        for quarter, group in groupby(ours, quarter_of):
            outcomes = {result.month: result.test.outcome for result in group if result.test}
            over = [month for month in outcomes if outcomes[month] == "exceeds"]
            unknown = [month for month in outcomes if outcomes[month] == "not-determined"]
            texts = [f"The 6-month average exceeded the standard in {named(*over)}."] * bool(over)
            if unknown:
                texts.append(
                    f"Not evaluated for {named(*unknown)}: monthly records are missing, so it "
                    "cannot be stated that no exceedance occurred."
                )
            if texts:
                yield attention(f"{name}, {quarter}: {' '.join(texts)}")
            elif len(outcomes) == 3:
                yield Paragraph(text=f"{name}, {quarter}: No exceedance occurred.", tone="none")
            else:
                text = f"No exceedance occurred in {named(*outcomes)}; no other month is evaluated."
                yield Paragraph(text=f"{name}, {quarter}: {text}")


def _exceedances(material: Material, outcomes: Sequence[str]) -> Section:
    rows = [
        [
            finding.source or "",
            stacked(what=words(finding.kind), detail=finding.text),
            figure_against(finding.value, finding.limit),
            operand(finding.limit),
            cause_of(finding),
            cell.serial(finding.record),
        ]
        for finding in material.findings()
        if finding.value is not None and finding.limit is not None
    ]
    headings = ["Source", "What", "#kg/Mg", "#Limit", "Cause and corrective action", "#Record"]
    block = listing(headings, rows, "None. No 6-month average of this period is above its limit.")
    if not rows and ("not-determined" in outcomes or not outcomes):
        block = attention(
            "Not evaluated in full. No average that was determined is above its limit."
        )
    return Section(title="Exceedances", citation=_CITATION, blocks=[block])


def _charts(material: Material, results: Sequence[FiberMonthResult]) -> Iterator[Block]:
    year = ReportingPeriod(
        min(material.period.first, months_after(material.period.last.replace(day=1), -11)),
        material.period.last,
    )
    for name in material.sources:
        values = [
            (result.month, test.average, test.limit)
            for result in results
            if result.source == name and result.day in year and (test := result.test)
            if test.average is not None and not test.missing
        ]
        yield from _shared.monthly_chart(material, f"{name}: 6-month average", "kg/Mg", values)
