"""Sheets as the bytes of an .xlsx file. Text is written as text, whatever it looks like."""

import io
from collections.abc import Callable, Sequence
from datetime import UTC
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from ventledger_contracts.document import Document, NumberValue
from ventledger_documents.spreadsheet._cells import Cell
from ventledger_documents.spreadsheet._sheets import Sheet

_HEADINGS_ROW = 3
_WIDEST = 70
# Half of what a cell holds, since Excel counts some characters twice.
_PIECE = 16_383
_Style = Callable[..., Any]


def workbook(document: Document, sheets: Sequence[Sheet]) -> bytes:
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": document.title, "created": document.dated.astimezone(UTC)})
        style = cache(lambda **properties: book.add_format({"valign": "top", **properties}))
        for sheet in sheets:
            _fill(book.add_worksheet(sheet.name), sheet, style)
    return file.getvalue()


def _fill(page: Any, sheet: Sheet, style: _Style) -> None:
    _write_row(page, 0, [sheet.title], style, bold=True, font_size=13)
    _write_row(page, 1, [sheet.citation], style)
    for index, cells in enumerate(sheet.grid):
        look = {} if index else {"bold": True, "bottom": 1, "bg_color": "#E8EDF2"}
        _write_row(page, _HEADINGS_ROW + index, cells, style, text_wrap=True, **look)
    for index, column in enumerate(zip(*sheet.grid, strict=True)):
        page.set_column(index, index, min(max(map(_width, column)) + 3, _WIDEST))
    row = _HEADINGS_ROW
    if sheet.grid:
        page.freeze_panes(row + 1, 0)
        row += len(sheet.grid) + 1
    else:
        page.set_column(0, 0, 2 * _WIDEST)
    for index, note in enumerate(sheet.notes):
        _write_row(page, row + index, [note], style, text_wrap=not sheet.grid)


def _write_row(page: Any, row: int, cells: Sequence[Cell], style: _Style, **look: object) -> None:
    """What a cell has no room for goes on to the right of the row."""
    rest = [c[at:] for c in cells if isinstance(c, str) for at in range(_PIECE, len(c), _PIECE)]
    for column, cell in enumerate([*cells, *rest]):
        if isinstance(cell, NumberValue):
            page.write_number(row, column, cell.value, style(num_format=_format(cell)))
        elif text := cell[:_PIECE]:
            # The prefix keeps it text even after someone has edited the cell.
            form = style(quote_prefix=not text[0].isalpha(), **look)
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take the whole of it for its own XML.
                page.write_rich_string(row, column, text[0], text[1], text[2:], form)
            else:
                page.write_string(row, column, text, form)


def _format(number: NumberValue) -> str:
    """It shows the digits that the PDF prints."""
    return f"0.{'0' * number.decimals}".rstrip(".") + "E+00" * number.scientific


def _width(cell: Cell) -> int:
    if isinstance(cell, NumberValue):
        return len(f"{cell.value:.0f}") + len(_format(cell))
    return max(map(len, cell.split("\n")))
