"""Tables that are made from a ledger. Each row has a checksum, which is tried when it is read."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from zlib import crc32

from sqlalchemy import BigInteger, Column, Connection, MetaData, Row, Select, Table, Text
from sqlalchemy.schema import SchemaItem

from ventledger_contracts.errors import Unavailable
from ventledger_service._database import upsert


class DerivedDataDamaged(Unavailable):
    """The follower has dropped the plant's rows by the time a caller hears of it."""


def derived_table(
    name: str, metadata: MetaData, *columns: SchemaItem, is_cache: bool = False, **options: Any
) -> Table:
    """A cache's row is made again when it is found missing; any other's would be missed unseen."""
    return Table(
        name,
        metadata,
        Column("plant", Text, primary_key=True),
        *columns,
        Column("checksum", BigInteger, nullable=False, server_default="0"),
        info={"is_cache": is_cache},
        **options,
    )


def put(connection: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Insert or replace whole rows."""
    *names, _ = table.c.keys()
    whole = [{name: row[name] for name in names} for row in rows]
    for row in whole:
        row["checksum"] = checksum(row.values())
    upsert(connection, table, whole)


def checked(
    connection: Connection, query: Select[Any], parameters: Mapping[str, Any] | None = None
) -> Sequence[Row[Any]]:
    """The rows of a query for all the columns of one derived table."""
    result = connection.execute(query, parameters)
    try:
        rows = result.all()
        is_sound = all(checksum(row[:-1]) == row[-1] for row in rows)
    except (TypeError, ValueError):
        is_sound = False
    if not is_sound:
        name = query.selected_columns[0].table.name
        raise DerivedDataDamaged(f"a row of the table {name} was damaged")
    return rows


def checksum(values: Iterable[object]) -> int:
    words, total = [], 0
    for value in values:
        if isinstance(value, bytes):
            total = crc32(value, total)
        else:
            words.append(str(value))
    return crc32("\0".join(words).encode(errors="surrogatepass"), total)
