"""The files of a multipart body, each refused as soon as it outgrows its format's limit.

Starlette's `request.form()` takes in the whole body first, and holds its other parts in memory.
"""

from collections.abc import AsyncIterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import BinaryIO

from fastapi import HTTPException, Request
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from starlette.concurrency import run_in_threadpool

from ventledger_contracts.yaml_text import check_yaml_size, is_yaml_or_json

_MOST_PARTS = 2_000
_MOST_FILES = 1_000


async def uploaded_files(request: Request) -> AsyncIterator[list[tuple[str, BinaryIO]]]:
    """The parts named `files`, each with its name. They are removed once the route is done."""
    kind, options = parse_options_header(request.headers.get("content-type"))
    with ExitStack() as closing:
        parts = _Parts(closing)
        if kind.lower() == b"multipart/form-data" and (boundary := options.get(b"boundary")):
            try:
                parser = parts.parser(boundary)
                async for chunk in request.stream():
                    await run_in_threadpool(parser.write, chunk)
            except FormParserError:
                raise HTTPException(400, "the body is not valid multipart data") from None
            if parts.open:
                raise HTTPException(400, "the body ends inside a file; send it again")
        yield parts.files


class _Parts:
    def __init__(self, closing: ExitStack) -> None:
        self.files: list[tuple[str, BinaryIO]] = []
        self.open: tuple[str, BinaryIO] | None = None
        self._closing, self._count = closing, 0
        self._header, self._value, self._disposition = bytearray(), bytearray(), b""

    def parser(self, boundary: bytes) -> MultipartParser:
        return MultipartParser(
            boundary,
            {
                "on_header_field": lambda data, start, end: self._header.extend(data[start:end]),
                "on_header_value": lambda data, start, end: self._value.extend(data[start:end]),
                "on_header_end": self._end_header,
                "on_headers_finished": self._begin,
                "on_part_data": self._write,
                "on_part_end": self._end,
            },
        )

    def _end_header(self) -> None:
        if self._header.lower() == b"content-disposition":
            self._disposition = bytes(self._value)
        self._header, self._value = bytearray(), bytearray()

    def _begin(self) -> None:
        _, options = parse_options_header(self._disposition)
        self._disposition, self._count = b"", self._count + 1
        if b"name" not in options:
            raise HTTPException(400, "a part has no name; call each file's part `files`")
        if options[b"name"] == b"files":
            if b"filename" not in options:
                raise HTTPException(422, "files: a part has no filename; send it as a file")
            file = self._closing.enter_context(TemporaryFile())  # noqa: SIM115
            self.open = _decoded(options[b"filename"]), file
            self.files.append(self.open)
        if self._count > _MOST_PARTS or len(self.files) > _MOST_FILES:
            raise HTTPException(400, f"the body has over {_MOST_FILES:,} parts; send fewer files")

    def _write(self, data: bytes, start: int, end: int) -> None:
        if self.open:
            name, file = self.open
            file.write(memoryview(data)[start:end])
            if is_yaml_or_json(name):
                check_yaml_size(file.tell(), name)

    def _end(self) -> None:
        self.open = None


def _decoded(name: bytes) -> str:
    try:
        return name.decode()
    except UnicodeDecodeError:
        return name.decode("latin-1")
