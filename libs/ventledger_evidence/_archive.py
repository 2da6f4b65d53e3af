"""Opens an evidence file that anyone may have made. Nothing in it is unpacked to a folder."""

import json
import zipfile
from base64 import b64decode
from collections import Counter
from collections.abc import Iterator
from hashlib import sha256
from typing import IO

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

from ventledger_contracts.evidence import EvidenceManifest
from ventledger_proofs import is_signature, manifest_message, open_note
from ventledger_service import is_crowded

MANIFEST, SIGNATURE, CHECKPOINT = "manifest.json", "manifest.sig", "checkpoint.txt"
PDF, PAGE, HEADERS, RECORDS = "report.pdf", "README.txt", "headers.jsonl", "records.jsonl"
FIXED = (PDF, PAGE, CHECKPOINT, HEADERS, RECORDS)

_MIB = 2**20
_MOST_MEMBERS = 20_000
_MOST_BYTES = 2**37
# Readings shrink about twentyfold; only a file that is made to fill a disk comes near this.
_MOST_SHRINKING = 400


class Unsound(Exception):
    """An evidence file is not what it should be."""


def _require_sparse(name: str, text: bytes) -> None:
    # A list of positions has a comma every few bytes.
    if is_crowded(text, bytes_a_comma=1):
        raise Unsound(f"{name} has more parts than any of its size")


class Archive:
    """Once this is made, every member is as the manifest's key signed it."""

    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file)
        names = self._names(file.seek(0, 2))
        if not {MANIFEST, SIGNATURE} <= names:
            raise Unsound(f"it lacks {MANIFEST} or {SIGNATURE}, so it is not an evidence file")
        text = self._read(MANIFEST, 64 * _MIB)
        _require_sparse(MANIFEST, text)
        stated = json.loads(text)
        if (form := stated.get("format")) != EvidenceManifest.model_fields["format"].default:
            raise Unsound(f"its format is {form!r:.40}; it was altered, or needs a later release")
        self.public_key = b64decode(stated["public_key"], validate=True)
        if not is_signature(self._read(SIGNATURE, 64), manifest_message(text), self.public_key):
            raise Unsound(f"{MANIFEST} or its signature was altered")
        self.manifest = EvidenceManifest.model_validate_json(text)
        self._require_members(names - {MANIFEST, SIGNATURE})
        key = Ed25519PublicKey.from_public_bytes(self.public_key)
        self.checkpoint = open_note(self._read(CHECKPOINT, _MIB).decode(), key)
        if self.checkpoint.origin != f"ventledger/{self.manifest.plant}":
            raise Unsound("its checkpoint is of another plant's ledger")

    def lines(self, name: str, most_mib: int) -> Iterator[bytes]:
        with self._zip.open(name) as member:
            while line := member.readline(most_mib * _MIB):
                if not line.endswith(b"\n"):
                    raise Unsound(f"{name} has a line that is cut short, or over {most_mib} MiB")
                _require_sparse(name, line)
                yield line[:-1]

    def _names(self, size: int) -> set[str]:
        members = self._zip.infolist()
        unpacked = sum(member.file_size for member in members)
        most = min(_MOST_BYTES, 16 * _MIB + size * _MOST_SHRINKING)
        if len(members) > _MOST_MEMBERS or unpacked > most:
            raise Unsound("it has more members, or unpacks to more, than any evidence file")
        for member in members:
            is_plain = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            if not is_plain or member.flag_bits & 1 or member.orig_filename != member.filename:
                raise Unsound(f"{member.filename:.100} is encrypted, or packed in an unusual way")
        names = Counter(member.filename for member in members)
        for name, count in names.items():
            if count > 1:
                raise Unsound(f"{name:.100} is in it more than once")
        return set(names)

    def _require_members(self, names: set[str]) -> None:
        listed = self.manifest.members
        if added := names - listed.keys():
            raise Unsound(f"{min(added):.100} was added; the manifest does not list it")
        if missing := {*listed, *FIXED} - names:
            raise Unsound(f"{min(missing):.100} is missing")
        for name, stated in listed.items():
            digest = sha256()
            with self._zip.open(name) as member:
                while block := member.read(_MIB):
                    digest.update(block)
                if (member.tell(), digest.hexdigest()) != (stated.bytes, stated.sha256):
                    raise Unsound(f"{name:.100} was altered")

    def _read(self, name: str, most: int) -> bytes:
        with self._zip.open(name) as member:
            content = member.read(most + 1)
        if len(content) > most:
            raise Unsound(f"{name} is too long")
        return content
