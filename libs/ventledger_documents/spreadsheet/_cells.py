"""A table as a grid with one fact in each cell. Only a typed number becomes a number."""

from collections.abc import Iterator, Sequence

from ventledger_contracts.document import CellValue, NumberValue, Table

Cell = str | NumberValue


def grid_of(table: Table) -> list[list[Cell]]:
    """The headings, then the rows."""
    columns: list[list[Cell]] = []
    for index, column in enumerate(table.columns):
        for heading, texts in column.parts.items():
            columns += _columns(heading, texts, column.part_values.get(heading, []))
        if not column.parts:
            columns += _columns(column.heading, [row[index] for row in table.rows], column.values)
    return [list(row) for row in zip(*columns, strict=True)]


def _columns(
    heading: str, texts: Sequence[str], values: Sequence[CellValue | None]
) -> Iterator[list[Cell]]:
    """Days and times stay as they are printed, since a spreadsheet's own have no zone."""
    numbers = [v if isinstance(v, NumberValue) else None for v in values or [None] * len(texts)]
    if any(signs := [(number and number.comparison) or "" for number in numbers]):
        yield [f"{heading}, sign", *signs]
    yield [heading, *(number or text for number, text in zip(numbers, texts, strict=True))]
    if any(units := [number.unit if number else "" for number in numbers]):
        yield [f"{heading}, unit", *units]
