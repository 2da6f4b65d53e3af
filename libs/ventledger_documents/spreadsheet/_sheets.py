"""Which sheets a report has, and what each holds."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count

from ventledger_contracts.api import Report
from ventledger_contracts.document import (
    Block,
    Facts,
    Figure,
    Figures,
    NumberValue,
    Paragraph,
    Section,
    Table,
    Verbatim,
    Working,
)
from ventledger_documents.spreadsheet._cells import Cell, grid_of

_NOTICE = (
    "This is not EPA's CEDRI template, and cannot be uploaded in its place. Copy from it into the "
    "template. The PDF is the report that is certified; its charts are not here."
)
_LONGEST_NAME = 31


@dataclass(frozen=True)
class Sheet:
    """`grid` starts with its headings, and `notes` follow it."""

    name: str
    title: str
    citation: str
    grid: list[list[Cell]]
    notes: list[str] = field(default_factory=list)


def sheets_of(report: Report, status: str) -> list[Sheet]:
    document = report.document
    summary = Section(title="Summary", citation=document.citation, blocks=document.summary)
    taken: set[str] = set()
    sheets = []
    for number, section in [("", summary), *_numbered(document.sections)]:
        heading = f"{number} {section.title}".strip()
        notes = [block.text for block in section.blocks if isinstance(block, Paragraph | Verbatim)]
        grids = list(_grids(section.blocks)) or [("", [])] * bool(notes)
        for title, grid in grids:
            name = _name(f"{number} {title or section.title}", taken)
            whole = f"{heading}: {title}" if title else heading
            sheets.append(Sheet(name, whole, section.citation, grid, notes))
    return [_first_sheet(report, status, sheets), *sheets]


def _first_sheet(report: Report, status: str, sheets: Sequence[Sheet]) -> Sheet:
    """It leaves out the report's id, so that asking again as of one record gives one file."""
    document = report.document
    facts: list[tuple[str, Cell]] = [
        ("Notice", _NOTICE),
        ("Caution", document.banner),
        ("Status", status),
        ("Report", document.subtitle),
        ("Kind", report.kind),
        ("Plant", document.plant_name),
        ("Plant id", report.plant),
        ("Period", document.period),
        *document.facility,
        ("Open items", NumberValue(value=len(report.open_items))),
        ("Built from records 1 to", NumberValue(value=report.as_of)),
        ("SHA-256 of the draft PDF", report.sha256),
        ("Checkpoint", report.checkpoint.note),
        ("Ed25519 key", report.checkpoint.public_key),
        *((f"Sheet {sheet.name}", sheet.title) for sheet in sheets),
    ]
    rows: list[list[Cell]] = [[label, value] for label, value in facts if value]
    return Sheet("Report", document.title, document.citation, [["Item", "Value"], *rows])


def _numbered(sections: Sequence[Section], prefix: str = "") -> Iterator[tuple[str, Section]]:
    for index, section in enumerate(sections, 1):
        yield f"{prefix}{index}", section
        yield from _numbered(section.sections, f"{prefix}{index}.")


def _grids(blocks: Sequence[Block]) -> Iterator[tuple[str, list[list[Cell]]]]:
    """Each table, then all of a section's facts as one, and all of its working as one."""
    facts: list[list[Cell]] = []
    steps: list[list[Cell]] = []
    for block in blocks:
        match block:
            case Table():
                yield block.title, grid_of(block)
            case Figures():
                facts += [["", each.label, _figure(each)] for each in block.figures]
            case Facts():
                facts += [[block.title, label, value] for label, value in block.rows]
            case Working():
                steps += [
                    [block.title, step.name, step.citation, step.equation, step.inputs, step.result]
                    for step in block.steps
                ]
    if facts:
        yield "Facts", [["About", "Item", "Value"], *facts]
    if steps:
        yield "Working", [["About", "Step", "Rule", "Equation", "Inputs", "Result"], *steps]


def _figure(figure: Figure) -> Cell:
    """Facts have no column for a unit or a sign, so a figure with one stays as it is printed."""
    number = figure.number
    return number if number and not (number.unit or number.comparison) else figure.value


def _name(title: str, taken: set[str]) -> str:
    """Excel counts a name in UTF-16, ignores its case, and bars a few characters."""
    legal = " ".join(re.sub(r"[\[\]:*?/\\'\x00-\x1f\ufffe-\U0010ffff]", " ", title).split())
    suffixes = (f" ({nth})" if nth > 1 else "" for nth in count(1))
    names = (legal[: _LONGEST_NAME - len(suffix)].rstrip(" ,") + suffix for suffix in suffixes)
    name = next(name for name in names if name.casefold() not in taken | {"report", "history"})
    taken.add(name.casefold())
    return name
