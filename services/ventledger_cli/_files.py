"""Writes a file whole or not at all: half a report must never pass for the report."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import IO
from uuid import uuid4

from ventledger_contracts.errors import Refusal


def save(path: Path, content: bytes) -> None:
    with written(path) as file:
        file.write(content)


@contextmanager
def written(path: Path, *, is_private: bool = False) -> Iterator[IO[bytes]]:
    """What was at the path stays until the new file is on the disk."""
    try:
        if path.exists() and not path.is_file():
            # A pipe or a device cannot be replaced.
            with path.open("wb") as file:
                yield file
        else:
            with _beside(path.resolve(), is_private) as file:
                yield file
    except OSError as error:
        message = f"was not written ({error.strerror}); check the folder and its free space"
        raise Refusal.at(str(path), message) from None


@contextmanager
def _beside(path: Path, is_private: bool) -> Iterator[IO[bytes]]:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid4().hex}.partial")
    try:
        with open(
            draft, "xb", opener=partial(os.open, mode=0o600 if is_private else 0o666)
        ) as file:
            if not is_private:
                with suppress(OSError):
                    shutil.copymode(path, draft)
            yield file
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
