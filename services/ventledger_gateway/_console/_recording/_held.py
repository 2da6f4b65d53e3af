"""Files between their preview and their import. They wait in the database, which replicas share."""

import json
import secrets
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from hashlib import sha256
from tempfile import TemporaryFile
from typing import IO

from sqlalchemy import BigInteger, Column, Integer, LargeBinary, MetaData, Table, Text, select
from starlette.datastructures import UploadFile

from ventledger_contracts.errors import NotFound, Refusal
from ventledger_contracts.yaml_text import check_yaml_size, is_yaml_or_json
from ventledger_gateway._access import Access
from ventledger_gateway._limits import CONSOLE_UPLOAD_MIB

HOURS = 2
_PART_BYTES = 4 * 2**20
_LOCK = "_uploads"
_CONTENTS = 0
"""The part that lists the files, each with the parts that hold it. It is written last."""

metadata = MetaData()
_uploads = Table(
    "uploads",
    metadata,
    Column("id", Text, primary_key=True),
    Column("part", Integer, primary_key=True, autoincrement=False),
    Column("plant", Text, nullable=False),
    Column("person", Text, nullable=False),
    Column("expires", BigInteger, nullable=False),
    Column("content", LargeBinary, nullable=False),
)


class HeldFiles:
    """One person's uploads to one plant. An upload never changes."""

    def __init__(self, access: Access, person: str, plant: str) -> None:
        self._database, self._now = access.database, int(access.now().timestamp())
        self._whose = {"person": person, "plant": plant}

    def hold(self, files: Sequence[UploadFile]) -> str:
        if sum(file.size or 0 for file in files) > CONSOLE_UPLOAD_MIB * 2**20:
            remedy = "zip them, or use `ventledger import`"
            raise Refusal.at("files", f"these are over {CONSOLE_UPLOAD_MIB} MiB; {remedy}")
        try:
            for file in files:
                if is_yaml_or_json(name := file.filename or ""):
                    check_yaml_size(file.size or 0, name)
        except Refusal as refusal:
            raise Refusal.at("files", str(refusal)) from None
        with self._database.writing(_LOCK) as connection:
            connection.execute(_uploads.delete().where(_uploads.c.expires <= self._now))
        upload, contents, last = secrets.token_hex(16), [], _CONTENTS
        for file in files:
            file.file.seek(0)
            first = last + 1
            while block := file.file.read(_PART_BYTES):
                self._store(upload, last := last + 1, block)
            contents.append((file.filename, first, last))
        self._store(upload, _CONTENTS, json.dumps(contents).encode())
        return upload

    def names(self, upload: str) -> list[str]:
        return [name for name, *_ in json.loads(self._part(upload, _CONTENTS))]

    def opened(self, upload: str, closing: ExitStack) -> Iterator[tuple[str, IO[bytes]]]:
        for name, first, last in json.loads(self._part(upload, _CONTENTS)):
            file = closing.enter_context(TemporaryFile())  # noqa: SIM115
            file.writelines(self._part(upload, part) for part in range(first, last + 1))
            file.flush()
            yield name, file

    def discard(self, upload: str) -> None:
        with self._database.writing(_LOCK) as connection:
            connection.execute(_uploads.delete().filter_by(**self._key(upload)))

    def _store(self, upload: str, part: int, content: bytes) -> None:
        """Each in a transaction of its own, so that nobody waits long to sign in."""
        row = {"part": part, "expires": self._now + HOURS * 3600, "content": content}
        with self._database.writing(_LOCK) as connection:
            connection.execute(_uploads.insert(), row | self._key(upload))

    def _part(self, upload: str, part: int) -> bytes:
        query = select(_uploads.c.content).filter_by(part=part, **self._key(upload))
        with self._database.reading() as connection:
            content: bytes | None = connection.scalar(query.where(_uploads.c.expires > self._now))
        if content is None:
            raise NotFound(
                f"this upload was recorded, discarded or left for {HOURS} hours; "
                "the audit trail shows whether it was recorded"
            )
        return content

    def _key(self, upload: str) -> dict[str, str]:
        return {"id": sha256(upload.encode(errors="replace")).hexdigest()} | self._whose
