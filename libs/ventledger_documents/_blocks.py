"""Cells put together as blocks, which hold their printed forms and their values side by side."""

from collections.abc import Iterable, Sequence

from ventledger_contracts.document import CellValue, Column, Figure, Table
from ventledger_documents.cell import number_of, parts_of, value_of


def table(headings: Sequence[str], rows: Iterable[Sequence[str]], title: str = "") -> Table:
    """`#` before a heading sets its column flush right. It makes no cell a number."""
    cells = [list(row) for row in rows]
    columns = [_column(each, [row[at] for row in cells]) for at, each in enumerate(headings)]
    return Table(title=title, columns=columns, rows=cells)


def key_figure(value: str, label: str, *, attention: bool = False) -> Figure:
    return Figure(value=value, label=label, attention=attention, number=number_of(value))


def _column(heading: str, cells: Sequence[str]) -> Column:
    parts = _unstacked(cells)
    return Column(
        heading=heading.removeprefix("#"),
        numeric=heading.startswith("#"),
        parts=parts,
        values=[] if parts else _values(cells),
        part_values={name: values for name, facts in parts.items() if (values := _values(facts))},
    )


def _unstacked(cells: Sequence[str]) -> dict[str, list[str]]:
    """Each fact of a column, row by row. A single cell among stacked ones is the first fact."""
    names = list(dict.fromkeys(name for cell in cells for name in parts_of(cell)))
    rows = [parts_of(cell) or {names[0]: cell} for cell in cells if names]
    return {name: [row.get(name, "") for row in rows] for name in names}


def _values(cells: Sequence[str]) -> list[CellValue | None]:
    values = list(map(value_of, cells))
    return values if any(values) else []
