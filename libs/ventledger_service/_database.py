"""A service's own database, migrated when it is first used."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from importlib import import_module
from operator import itemgetter
from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Integer, LargeBinary, Table, Text, exc, inspect, text

from ventledger_bus import Damaged
from ventledger_contracts.errors import Conflict, Unavailable
from ventledger_service._postgres import Postgres
from ventledger_service._sqlite import Sqlite

NEW_SQLITE = "new_sqlite.sql"
"""Beside a service's migrations: what they make of an empty file."""

_MANY_ROWS = 500
Storage = Path | URL
"""A folder for SQLite files, or one PostgreSQL database."""

# Alembic keeps the running migration in module globals.
_ALEMBIC = threading.Lock()


class Database:
    """`migrations` is a folder of Alembic revisions, each named after its id: `0001_ledger.py`.

    A `durable` commit is on the disk before it returns. Tables that can be rebuilt do without.
    """

    def __init__(
        self, storage: Storage, name: str, migrations: Path, *, durable: bool = False
    ) -> None:
        self.name = name
        self._migrations, self._durable = migrations, durable
        self._migrated = False
        self._server = (
            Sqlite(storage / f"{name}.sqlite", durable=durable)
            if isinstance(storage, Path)
            else Postgres(storage, durable=durable)
        )

    @contextmanager
    def reading(self, *, snapshot: bool = False) -> Iterator[Connection]:
        """With `snapshot`, every query sees the tables as they were at the first."""
        self._migrate()
        with self._transaction(None, snapshot=snapshot) as connection:
            yield connection

    @contextmanager
    def writing(self, plant: str) -> Iterator[Connection]:
        """A transaction that no other writer of this plant, in any process, overlaps."""
        self._migrate()
        with self._transaction(plant) as connection:
            yield connection

    @property
    def is_absent(self) -> bool:
        """Asking does not make it."""
        return self._server.is_absent

    def await_writer(self) -> None:
        """Returns once the transaction that is writing to the file now, if any, has ended."""
        with suppress(Unavailable), self._server.queue():
            pass

    def require(self) -> None:
        """Raises Unavailable unless it could be written to now. It waits for no writer."""
        with self.reading() as connection:
            self._server.require_room(connection)

    def close(self) -> None:
        self._server.close()

    def scrub(self) -> None:
        """Leave no deleted bytes in the files, as far as the database allows."""
        with self._server.queue():
            self._server.scrub()

    def discard(self) -> None:
        """Throw away tables that can be rebuilt and can no longer be opened."""
        self._server.discard()
        self._migrated = False

    @contextmanager
    def _transaction(self, lock: str | None, *, snapshot: bool = False) -> Iterator[Connection]:
        self._server.require()
        queue = nullcontext() if lock is None else self._server.queue()
        try:
            with queue, self._server.engine.begin() as connection:
                self._server.begin(connection, lock, snapshot=snapshot)
                yield connection
        except exc.TimeoutError as error:
            raise Unavailable(f"the {self.name} database is busy; send this again") from error
        except exc.DBAPIError as error:
            why = str(error.orig).partition("\n")[0]
            if isinstance(error, exc.OperationalError) or error.connection_invalidated:
                message = f"the {self.name} database cannot be used now ({why}); send this again"
                raise Unavailable(message) from error
            if type(error) is exc.DatabaseError:
                remedy = "restore it from a backup" if self._durable else "run `ventledger rebuild`"
                raise Damaged(f"the {self.name} database is damaged ({why}); {remedy}") from error
            raise

    def _migrate(self) -> None:
        if self._migrated:
            return
        known = sorted(path.name.split("_")[0] for path in self._migrations.glob("[0-9]*.py"))
        with self._transaction(None) as connection:
            current = _revision(connection)
        if current is not None and current not in known:
            raise Conflict(f"the {self.name} database is of a later release; upgrade Ventledger")
        if current is None and isinstance(self._server, Sqlite):
            current = self._create()
        if current != known[-1]:
            # Alembic takes a while to import, and is seldom needed.
            from ventledger_service._migrate import upgrade

            with _ALEMBIC, self._transaction("") as connection:
                upgrade(connection, self._migrations)
        self._migrated = True

    def _create(self) -> str | None:
        """Its revision then. A first command would otherwise spend a tenth of a second on this."""
        script = (self._migrations / NEW_SQLITE).read_text(encoding="utf-8")
        with self._transaction("") as connection:
            if _revision(connection) is None:
                for statement in script.split(";\n\n"):
                    connection.exec_driver_sql(statement)
            return _revision(connection)


def upsert(connection: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
    """Insert rows, or set the columns given on those whose key is there."""
    if not rows:
        return
    statement = _upserting(connection.dialect.name, table, keys := tuple(rows[0]))
    if len(rows) >= _MANY_ROWS and connection.dialect.name == "sqlite" and _is_plain(table, keys):
        # SQLAlchemy's work on each row would take longer than SQLite's.
        compiled = statement.compile(dialect=connection.dialect, column_keys=keys)
        values = list(map(itemgetter(*compiled.positiontup), rows))
        connection.exec_driver_sql(compiled.string, values)
    else:
        connection.execute(statement, rows)


def _is_plain(table: Table, keys: tuple[str, ...]) -> bool:
    """Whether the driver can take the values as they are."""
    types = (isinstance(column.type, Text | Integer | LargeBinary) for column in table.c)
    return len(keys) == len(table.c) > 1 and all(types)


@cache
def _upserting(dialect: str, table: Table, keys: tuple[str, ...]) -> Any:
    insert = import_module(f"sqlalchemy.dialects.{dialect}").insert(table)
    changes = {key: insert.excluded[key] for key in keys if key not in table.primary_key.c}
    return insert.on_conflict_do_update(index_elements=table.primary_key, set_=changes)


def _revision(connection: Connection) -> str | None:
    if not inspect(connection).has_table("alembic_version"):
        return None
    return connection.execute(text("SELECT version_num FROM alembic_version")).scalar()
