"""A process wastewater stream's group, 40 CFR 63.132(c) and (d)."""

from ventledger_contracts.hon.wastewater import (
    AverageConcentration,
    WastewaterGroup,
    WastewaterStream,
)
from ventledger_rules._limits import below
from ventledger_rules._printing import figure_against
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._annual_average import (
    TABLE_8_FLOW,
    TABLE_9_FLOW,
    Average,
    annual_average,
)
from ventledger_rules.hon.calculators._water_samples import (
    ETHYLENE_OXIDE_FROM,
    ETHYLENE_OXIDE_PPMW,
    UNSPECIATED,
    terms_of,
)
from ventledger_rules.hon.tables import Tables, rows

RULE_VERSION = "40 CFR 63.132, May 2024; 63.144 and tables 8, 9 and 34, 2017 edition"

_ANY_FLOW_PPMW, _TABLE_9_PPMW, _TABLE_8_PPMW = 10_000, 1_000, 10


def wastewater_group(stream: WastewaterStream) -> WastewaterGroup:
    sheet, new = Worksheet(), stream.source == "new"
    average = annual_average(stream, Tables(stream.overrides, sheet), sheet)
    table_9 = meets_table_9(average, "63.132(c)(1)", sheet)
    table_8 = new and meets_table_8(average, "63.132(d)(1)", sheet)
    in_service = not below(average.ethylene_oxide_ppmw, ETHYLENE_OXIDE_PPMW)
    start = stream.ethylene_oxide_from or ETHYLENE_OXIDE_FROM
    remark = ""
    if UNSPECIATED in average.ppmw:
        sheet.warn("Method 25D cannot show whether the stream is in ethylene oxide service.")
    if in_service:
        ppmw = figure_against(average.ethylene_oxide_ppmw, ETHYLENE_OXIDE_PPMW)
        rule = f"{ppmw} ppmw of ethylene oxide makes it Group 1 at any flow from {start}"
        sheet.step("Ethylene oxide service", "63.132(c)(1)(iii)", rule)
        remark = f" Its {rule}."
        if stream.date is None:
            sheet.warn(f"The group leaves out that {rule}. Give a date to apply that rule.")
        elif stream.date >= start:
            table_9, table_8 = True, new
    tables = " and ".join(f"table {n}" for n, met in ((8, table_8), (9, table_9)) if met)
    total = figure_against(average.total, _TABLE_9_PPMW, _ANY_FLOW_PPMW)
    flow = figure_against(average.flow, TABLE_8_FLOW, TABLE_9_FLOW)
    verdict = f"Group 1 for {tables} compounds" if tables else "Group 2"
    return WastewaterGroup(
        table_9_ppmw=average.total,
        flow_l_per_min=average.flow,
        compounds=[
            AverageConcentration(name=r, cas=rows(9)[r]["cas"], ppmw=c, in_table_8=r in rows(8))
            for r, c in average.ppmw.items()
            if r != UNSPECIATED
        ],
        group_1_for_table_9=table_9,
        group_1_for_table_8=table_8,
        group=1 if tables else 2,
        in_ethylene_oxide_service=in_service,
        conclusion=f"{verdict}, with {total} ppmw of table 9 compounds at {flow} L/min.{remark}",
        working=sheet.steps,
        warnings=sheet.warnings,
        rule_version=RULE_VERSION,
    )


def meets_table_9(
    average: Average, paragraph: str, sheet: Worksheet, *, at_any_flow: bool = True
) -> bool:
    met = not (below(average.total, _TABLE_9_PPMW) or below(average.flow, TABLE_9_FLOW))
    criterion = f"Σ C ≥ {_TABLE_9_PPMW:,} ppmw at {TABLE_9_FLOW} L/min or more"
    if at_any_flow:
        met = met or not below(average.total, _ANY_FLOW_PPMW)
        criterion += f", or Σ C ≥ {_ANY_FLOW_PPMW:,} ppmw at any flow"
    total = figure_against(average.total, _TABLE_9_PPMW, _ANY_FLOW_PPMW)
    flow = figure_against(average.flow, TABLE_9_FLOW)
    result = f"{total} ppmw at {flow} L/min: {'met' if met else 'not met'}"
    inputs = terms_of(average.ppmw)
    sheet.step("Table 9 compounds", paragraph, result, equation=criterion, inputs=inputs)
    return met


def meets_table_8(average: Average, paragraph: str, sheet: Worksheet) -> bool:
    listed = {row: c for row, c in average.ppmw.items() if row in rows(8) or row == UNSPECIATED}
    highest = max(listed.values(), default=0)
    met = not (below(highest, _TABLE_8_PPMW) or below(average.flow, TABLE_8_FLOW))
    if met and UNSPECIATED in listed:
        sheet.warn(
            "Method 25D does not tell compounds apart, so its total is taken as one table 8 "
            "compound. List the compounds to show otherwise."
        )
    flow = figure_against(average.flow, TABLE_8_FLOW)
    sheet.step(
        "Table 8 compounds",
        paragraph,
        f"The highest is {figure_against(highest, _TABLE_8_PPMW)} ppmw at {flow} L/min: "
        + ("met" if met else "not met"),
        equation=f"Any one ≥ {_TABLE_8_PPMW} ppmw at {TABLE_8_FLOW} L/min or more",
        inputs=terms_of(listed, "; "),
    )
    return met
