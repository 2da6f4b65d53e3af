"""The keys that sign checkpoints, kept in a file beside the ledger."""

import os
import re
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ventledger_bus import Damaged

Keys = dict[bytes, Ed25519PrivateKey]
"""By public key, oldest first. There are several only while they are being rotated."""

_PEM = re.compile(rb"-----BEGIN .*?-----END [A-Z ]+-----", re.DOTALL)


def load_keys(path: Path) -> Keys:
    try:
        blocks = _PEM.findall(path.read_bytes())
        found = [serialization.load_pem_private_key(block, password=None) for block in blocks]
    except (OSError, TypeError, ValueError):
        found = []
    keys = [key for key in found if isinstance(key, Ed25519PrivateKey)]
    if not keys or len(keys) < len(found):
        raise Damaged(f"the signing key {path.name} is missing or unreadable; restore it")
    return {key.public_key().public_bytes_raw(): key for key in keys}


class KeyFile:
    """Read again whenever it changes, since another process may have rotated the keys."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._loaded: tuple[object, Keys] = None, {}

    @property
    def is_absent(self) -> bool:
        return not self._loaded[1] and not self.path.exists()

    def keys(self) -> Keys:
        stamp, keys = self._loaded
        # A running service outlasts a secret that is being replaced.
        with suppress(OSError, Damaged):
            stat = self.path.stat()
            if (now := (stat.st_ino, stat.st_mtime_ns, stat.st_size)) != stamp:
                self._loaded = now, (keys := load_keys(self.path))
        return keys or load_keys(self.path)

    def remove(self) -> None:
        self._loaded = None, {}
        self.path.unlink()

    def write(self, keys: Iterable[Ed25519PrivateKey]) -> None:
        """Readable by its owner only, and on the disk before anything is signed with it."""
        form = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
        with tempfile.NamedTemporaryFile(dir=self.path.parent, delete=False) as file:
            file.writelines(key.private_bytes(*form, serialization.NoEncryption()) for key in keys)
            file.flush()
            os.fsync(file.fileno())
        Path(file.name).replace(self.path)
        with suppress(PermissionError):  # Windows cannot open a folder, and has no need to.
            folder = os.open(self.path.parent, os.O_RDONLY)
            os.fsync(folder)
            os.close(folder)
