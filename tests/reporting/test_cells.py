from datetime import date, datetime

import pytest

from ventledger_contracts.document import NumberValue, Table
from ventledger_contracts.times import zone_named
from ventledger_contracts.units import Quantity
from ventledger_documents import cell, key_figure, stacked, table
from ventledger_documents.spreadsheet._cells import grid_of
from ventledger_reporting._content._wording import (
    figure,
    figure_against,
    hours,
    operand,
    percent_of,
    with_unit,
)


def grid(heading, *cells):
    """Through JSON, which must hold all that a renderer needs."""
    block = Table.model_validate_json(table([heading], [[c] for c in cells]).model_dump_json())
    return [[c.value if isinstance(c, NumberValue) else c for c in row] for row in grid_of(block)]


@pytest.mark.parametrize(
    ("made", "printed", "row"),
    [
        (cell.count(17336), "17,336", [17336]),
        (cell.serial(17336), "17336", [17336]),
        (cell.serial(None), "n/a", ["n/a"]),
        (figure(0.16902), "0.1690", [0.169]),
        (figure(0), "0", [0]),
        (figure(1.74e-7), "1.740 × 10⁻⁷", [1.74e-7]),
        (figure_against(97.9996, 98), "97.9996", [97.9996]),
        (operand(-600.0), "-600", [-600]),
        (hours(0.001), "< 0.01", ["< 0.01"]),
        (percent_of(99.791, 100), "99.79%", [99.79, "%"]),
        (with_unit(operand(7.5), None), "7.5", [7.5]),
        (with_unit(operand(3), "in H2O"), "3 in H2O", [3, "in H2O"]),
        (cell.quantity(Quantity(0.041, "L/min")), "0.041 L/min", [0.041, "L/min"]),
        (cell.limit("≥", with_unit(operand(1554), "degF")), "≥ 1,554 °F", ["≥", 1554, "°F"]),
        (
            figure_against(97.999999999999986, digits=17),
            "97.999999999999986",
            ["97.999999999999986"],
        ),
        (cell.day(date(2026, 3, 5)), "2026-03-05", ["2026-03-05"]),
    ],
)
def test_a_cell_has_its_printed_form_and_the_value_that_it_prints(made, printed, row):
    assert (made, grid("Any heading", made)[1]) == (printed, row)


@pytest.mark.parametrize("text", ["007", "12", "2026-01", "8.10", "≥ 5 kg", f"{cell.count(3)}"])
@pytest.mark.parametrize("heading", ["#Limit", "Hours"])
def test_text_stays_text_under_any_heading(heading, text):
    assert grid(heading, text)[1] == [text]
    assert key_figure(text, heading).number is None


def test_stacked_facts_keep_their_values_and_a_single_cell_is_the_first():
    both = stacked(spent=hours(2.5), monitor="007")
    assert grid("#Time", both, hours(1)) == [["Spent", "Monitor"], [2.5, "007"], [1, ""]]


def test_json_has_printed_rows_and_values_beside_them():
    repeated = datetime(2026, 11, 1, 1, 30, fold=1, tzinfo=zone_named("America/Chicago"))
    rows = [["007", cell.time(repeated)], ["12", cell.day(date(2026, 3, 5))], ["", "ongoing"]]
    block = table(["Id", "When"], rows).model_dump(mode="json")
    assert block["rows"] == [["007", "2026-11-01 01:30 CST"], ["12", "2026-03-05"], ["", "ongoing"]]
    time = {"type": "time", "value": "2026-11-01T01:30:00-06:00"}
    day = {"type": "day", "value": "2026-03-05"}
    assert [column["values"] for column in block["columns"]] == [[], [time, day, None]]
