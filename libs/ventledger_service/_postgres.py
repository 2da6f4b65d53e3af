"""A PostgreSQL database, which replicas of one service share."""

import os
import socket
import threading
from contextlib import AbstractContextManager, nullcontext, suppress
from typing import Any

from sqlalchemy import URL, Connection, create_engine, event, text
from sqlalchemy.engine import ExceptionContext

from ventledger_bus import Pulse

# The server ends the transaction of a replica that froze while it held a plant's lock. That
# replica's commit then fails, which is what keeps a ledger from forking.
_BEGIN_WRITING = text(
    "SELECT set_config('idle_in_transaction_session_timeout', :idle, true),"
    " set_config('lock_timeout', :wait, true), set_config('synchronous_commit', :sync, true)"
)
_LOCK = text("SELECT pg_advisory_xact_lock(hashtextextended(:lock, 0))")
_READ_ONLY, _DISK_FULL = "25006", "53100"


class Postgres:
    is_absent = False

    def __init__(self, url: URL, *, durable: bool) -> None:
        # An append is short. A follower evaluates, and waits for records, inside its transaction.
        self._limits = (
            {"idle": "8s", "wait": "10s", "sync": "on"}
            if durable
            else {"idle": "60s", "wait": "30s", "sync": "off"}
        )
        url = url.set(drivername="postgresql+psycopg")
        # A pooler may give each transaction another session, so nothing is prepared in one.
        connect = {"connect_timeout": 3, "prepare_threshold": None}
        options = {"connect_args": connect, "pool_pre_ping": True}
        self.engine = create_engine(url, pool_size=4, max_overflow=6, pool_timeout=10, **options)
        self._prober = create_engine(url, pool_size=1, **options)
        self._open: set[Any] = set()
        event.listen(self.engine, "connect", lambda connection, _: self._open.add(connection))
        event.listen(self.engine, "close", lambda connection, _: self._open.discard(connection))
        event.listen(self.engine, "handle_error", self._failed)
        self._was_full = False
        self._pulse = Pulse("the database", self._probe)
        threading.Thread(target=self._free_waiters, name="database watch", daemon=True).start()

    def require(self) -> None:
        self._pulse.require()

    def require_room(self, connection: Connection) -> None:
        """A client cannot see the free space. Once a write has lacked some, another is tried."""
        connection.exec_driver_sql("DELETE FROM alembic_version WHERE false")
        if self._was_full:
            connection.exec_driver_sql(
                "CREATE TEMPORARY TABLE room ON COMMIT DROP AS SELECT generate_series(1, 30000)"
            )
            self._was_full = False

    def queue(self) -> AbstractContextManager[object]:
        return nullcontext()

    def begin(self, connection: Connection, lock: str | None, *, snapshot: bool) -> None:
        if snapshot:
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        if lock is not None:
            connection.execute(_BEGIN_WRITING, self._limits)
            connection.execute(_LOCK, {"lock": lock})

    def close(self) -> None:
        self._pulse.stop()
        self.engine.dispose()
        self._prober.dispose()

    def scrub(self) -> None:
        """Only the server's operator can rewrite its files and its log."""

    def discard(self) -> None:
        """The server looks after its own files."""

    def _failed(self, context: ExceptionContext) -> None:
        state = getattr(context.original_exception, "sqlstate", None)
        self._was_full |= state == _DISK_FULL
        # After a failover, only a new connection reaches the server that takes writes.
        context.is_disconnect |= state == _READ_ONLY

    def _probe(self) -> None:
        with self._prober.connect():
            pass

    def _free_waiters(self) -> None:
        """A query to a frozen server has no timeout, so its socket is shut for it."""
        while not self._pulse.stopped.wait(0.5):
            for connection in () if self._pulse.is_up else list(self._open):
                with suppress(Exception), socket.socket(fileno=os.dup(connection.fileno())) as own:
                    own.shutdown(socket.SHUT_RDWR)
