"""From a file of any format to the tables in it, each as plain delimited text."""

import gzip
import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import BinaryIO

from ventledger_contracts.errors import Refusal
from ventledger_ingestion._sheets import _archives, _limits
from ventledger_ingestion._sheets._formats import is_other_archive, refuse_other_formats
from ventledger_ingestion._sheets._markup import is_markup, sheets_of_markup
from ventledger_ingestion._sheets._sheet import NoTable
from ventledger_ingestion._sheets._sheet import Sheet as Sheet
from ventledger_ingestion._sheets._text import utf8_text
from ventledger_ingestion._sheets._workbooks import (
    COMPOUND_FILE,
    sheets_of_workbook,
    workbook_format,
)


def sheets_in(
    file: BinaryIO, name: str, only: Sequence[str], warnings: list[str]
) -> Iterator[Sheet]:
    """Each sheet is good until the next is asked for. `only` names the sheets that are wanted.

    It means nothing to a text file. The file is left open.
    """
    check_table_size(file, name)
    allowance = _limits.Allowance(name, file.seek(0, io.SEEK_END))
    for sheet in _Opener(warnings, allowance).sheets(file, name, only, is_packed=False):
        allowance.spend_sheet()
        yield sheet


def check_table_size(file: BinaryIO, name: str) -> None:
    """Reads no more than it takes to tell a workbook, whose limit is lower."""
    size, start = _size_and_start(file)
    _limits.check_size(size, _limits.MOST_BYTES, name)
    if size > _limits.MOST_WORKBOOK_BYTES and (
        start.startswith(COMPOUND_FILE)
        # Its limit is on its text, which mending the line ends can halve.
        or (is_markup(start) and size > 2 * _limits.MOST_WORKBOOK_BYTES)
        or (
            start.startswith(_archives.ZIP)
            and workbook_format(_archives.opened_zip(file, name), name)
        )
    ):
        _limits.check_size(size, _limits.MOST_WORKBOOK_BYTES, name)


class _Opener:
    def __init__(self, warnings: list[str], allowance: _limits.Allowance) -> None:
        self._warnings, self._allowance = warnings, allowance

    def sheets(
        self, file: BinaryIO, name: str, only: Sequence[str], *, is_packed: bool
    ) -> Iterator[Sheet]:
        size, start = _size_and_start(file)
        kind = "xls" if start.startswith(COMPOUND_FILE) else None
        archive = _archives.opened_zip(file, name) if start.startswith(_archives.ZIP) else None
        if archive and (kind := workbook_format(archive, name)):
            _archives.check_members(archive.infolist(), name, self._allowance)
            self._allowance.spend(sum(part.file_size for part in archive.infolist()))
        if kind:
            _limits.check_size(size, _limits.MOST_WORKBOOK_BYTES, name)
            yield from sheets_of_workbook(file, kind, name, only, self._warnings)
        elif is_packed and (archive or start.startswith(_archives.GZIP) or is_other_archive(start)):
            raise Refusal.at(name, "is an archive in an archive; unpack it, and import its tables")
        elif archive:
            yield from self._members(archive, name, only)
        elif start.startswith(_archives.GZIP):
            opened = partial(gzip.GzipFile, fileobj=file, mode="rb")
            with _archives.unpacked(opened, name, self._allowance) as inner:
                yield from self.sheets(inner, name, only, is_packed=True)
        else:
            refuse_other_formats(start, name)
            yield from self._text(file, name, only)

    def _text(self, file: BinaryIO, name: str, only: Sequence[str]) -> Iterator[Sheet]:
        with utf8_text(file, name) as text:
            size, start = _size_and_start(text)
            if size == len(start) and not start.strip():
                raise NoTable.at(name, "is empty; export it again")
            if is_markup(start):
                _limits.check_size(size, _limits.MOST_WORKBOOK_BYTES, name)
                yield from sheets_of_markup(text, name, only, self._warnings, self._allowance)
            else:
                yield Sheet(name, text, size)

    def _members(self, archive: zipfile.ZipFile, name: str, only: Sequence[str]) -> Iterator[Sheet]:
        members = _archives.wanted_members(archive, name, only, self._allowance)
        has_several, has_table = len(members) > 1 and not only, False
        for member in members:
            place = f"{name}, file {member.filename}"
            try:
                with _archives.unpacked(
                    partial(archive.open, member), place, self._allowance
                ) as file:
                    for sheet in self.sheets(file, place, (), is_packed=True):
                        has_table = True
                        yield replace(sheet, is_one_of_several=True) if has_several else sheet
            except NoTable as refusal:
                if not has_several:
                    raise
                self._warnings.append(f"passed over {refusal}")
        if not has_table:
            raise Refusal.at(name, "holds no table; pack CSV, text or Excel files")


def _size_and_start(file: BinaryIO) -> tuple[int, bytes]:
    size = file.seek(0, io.SEEK_END)
    file.seek(0)
    start = file.read(512)
    file.seek(0)
    return size, start
