"""The files of an import, uploaded or at hand."""

import hashlib
import os
from collections.abc import Sequence
from concurrent.futures import Executor
from contextvars import ContextVar
from typing import BinaryIO

from ventledger_contracts.errors import Refusal
from ventledger_contracts.yaml_text import check_yaml_size, is_yaml_or_json
from ventledger_ingestion._sheets import check_table_size

files_at_hand: ContextVar[Sequence[tuple[str, BinaryIO]]] = ContextVar("files_at_hand", default=())
"""Set by a command in this process, whose files need not be copied as an upload."""


def check_file_size(file: BinaryIO, name: str) -> None:
    """Refuses a file that is too large for its format, without reading it through."""
    if is_yaml_or_json(name):
        check_yaml_size(file.seek(0, os.SEEK_END), name)
    else:
        check_table_size(file, name)


class File:
    """Its digest is taken in the background, and nothing else reads it until that is done."""

    def __init__(self, name: str, content: BinaryIO, background: Executor) -> None:
        base = name.replace("\\", "/").rpartition("/")[2]
        self.name = "".join(filter(str.isprintable, base))[-200:] or "upload"
        self._content = content
        self.size, self._modified = self._state()
        check_file_size(content, self.name)
        self._digest = background.submit(self._hashed)

    @property
    def sha256(self) -> str:
        return self._digest.result()

    def opened(self) -> BinaryIO:
        self._digest.result()
        self._content.seek(0)
        return self._content

    def require_unchanged(self) -> None:
        """A historian may still be writing a file that is read in place."""
        if self._state() != (self.size, self._modified):
            raise Refusal.at(self.name, "changed while it was being read; import it again")

    def _state(self) -> tuple[int, int]:
        descriptor = self._content.fileno()
        self._content.flush()
        state = os.fstat(descriptor)
        return state.st_size, state.st_mtime_ns

    def _hashed(self) -> str:
        self._content.seek(0)
        digest = hashlib.sha256()
        while block := self._content.read(2**24):
            digest.update(block)
        return digest.hexdigest()
