"""A database in a file, which several processes may share."""

import logging
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile

from sqlalchemy import Connection, QueuePool, create_engine, exc

from ventledger_contracts.errors import Unavailable

_PATIENCE_SECONDS = 120
_ROOM_BYTES = 2**20
_log = logging.getLogger("ventledger")


class Sqlite:
    def __init__(self, path: Path, *, durable: bool) -> None:
        self._path, self._durable = path, durable
        self._writer = threading.RLock()
        self._lock_file: sqlite3.Connection | None = None
        self.engine = create_engine(
            "sqlite://", creator=self._connect, poolclass=QueuePool, max_overflow=-1
        )

    @property
    def is_absent(self) -> bool:
        return not self._path.exists() or not self._path.stat().st_size

    @property
    def is_read_only(self) -> bool:
        paths = (self._path.parent, self._path)
        return any(path.exists() and not os.access(path, os.W_OK) for path in paths)

    def require(self) -> None:
        """A file is never away."""

    def require_room(self, connection: Connection) -> None:
        """Writing tells of a quota too, as the free space would not."""
        self._require_writable()
        try:
            with TemporaryFile(dir=self._path.parent) as file:
                file.write(os.urandom(_ROOM_BYTES))
        except OSError as error:
            raise Unavailable(f"the data folder takes no more ({error.strerror})") from error

    @contextmanager
    def queue(self) -> Iterator[None]:
        """One writer in all processes, until its commit and the checkpoint after it have ended.

        SQLite lets go of its own lock before that checkpoint. Before 3.51.3, a commit that starts
        the log anew at that instant can be lost (sqlite.org/wal.html, "The WAL-Reset Bug").
        """
        # Threads wait at the first lock; at the second they would poll.
        with self._writer:
            lock_file = self._locked()
            try:
                yield
            finally:
                lock_file.execute("ROLLBACK")

    def begin(self, connection: Connection, lock: str | None, *, snapshot: bool) -> None:
        connection.exec_driver_sql("BEGIN" if lock is None else "BEGIN IMMEDIATE")

    def close(self) -> None:
        self.engine.dispose()
        # A writer that is still at work keeps its lock until it ends.
        self._lock_file = None

    def scrub(self) -> None:
        """Pages that were moved or freed earlier can hold copies, so the file is written anew."""
        try:
            with self.engine.connect() as connection:
                connection.exec_driver_sql("VACUUM")
                is_busy = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").scalar()
            trouble = "another process is reading it" if is_busy else None
        except exc.DBAPIError as error:
            trouble = str(error.orig)
        if trouble:
            _log.warning("%s may still hold erased bytes (%s); VACUUM it", self._path, trouble)

    def discard(self) -> None:
        self.close()
        for suffix in ("", "-wal", "-shm"):
            self._beside(suffix).unlink(missing_ok=True)

    def _beside(self, suffix: str) -> Path:
        return Path(f"{self._path}{suffix}")

    def _require_writable(self) -> None:
        if self.is_read_only:
            raise Unavailable(
                "the data folder is read-only; `verify`, `log` and `backup` work on it, "
                "and the rest on a copy that can be written"
            )

    def _locked(self) -> sqlite3.Connection:
        """An empty database is a lock that works wherever SQLite does, and ends with its holder."""
        try:
            if (lock_file := self._lock_file) is None:
                self._require_writable()
                lock_file = _opened(self._beside("-lock"))
                lock_file.execute("PRAGMA journal_mode = MEMORY")
            lock_file.execute("BEGIN IMMEDIATE")
        except sqlite3.Error as error:
            message = f"{self._path.name} cannot be locked ({error}); send this again"
            raise Unavailable(message) from error
        self._lock_file = lock_file
        return lock_file

    def _connect(self) -> sqlite3.Connection:
        connection = self._for_reading() if self.is_read_only else self._for_writing()
        # Damaged text must reach `verify`, not stop the driver.
        connection.text_factory = lambda raw: raw.decode(errors="surrogateescape")
        connection.execute("PRAGMA cache_size = -16384")
        return connection

    def _for_reading(self) -> sqlite3.Connection:
        """The log has the last commits. SQLite would index it in a file that it cannot make."""
        if self.is_absent:
            self._require_writable()
        if not self._beside("-wal").exists():
            return _opened(self._path, "immutable=1")
        if self._beside("-shm").exists():
            return _opened(self._path, "mode=ro")
        connection = _opened(
            self._path, f"mode=ro&vfs={'win32' if os.name == 'nt' else 'unix'}-none"
        )
        connection.execute("PRAGMA locking_mode = EXCLUSIVE")
        return connection

    def _for_writing(self) -> sqlite3.Connection:
        connection = _opened(self._path)
        # Of a new file. Readings are large rows, and each page costs several system calls.
        connection.execute(f"PRAGMA page_size = {8192 if self._durable else 32768}")
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                connection.execute("PRAGMA journal_mode = WAL")
                break
            except sqlite3.OperationalError as error:
                # SQLite does not wait here when two processes create one database.
                if "locked" not in str(error) or time.monotonic() > deadline:
                    raise
                time.sleep(0.02)
        connection.execute(f"PRAGMA synchronous = {'FULL' if self._durable else 'NORMAL'}")
        if self._durable:
            connection.execute("PRAGMA secure_delete = ON")
        connection.execute(f"PRAGMA fullfsync = {int(self._durable)}")
        return connection


def _opened(path: Path, options: str = "") -> sqlite3.Connection:
    return sqlite3.connect(
        f"{path.absolute().as_uri()}?{options}" if options else path,
        timeout=_PATIENCE_SECONDS,
        isolation_level=None,
        check_same_thread=False,
        uri=bool(options),
    )
