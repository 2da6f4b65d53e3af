"""The people that the access ledger describes."""

import unicodedata
from typing import Any

from sqlalchemy import JSON, BigInteger, Boolean, Column, Connection, MetaData, Table, Text, select

from ventledger_contracts.ledger import Event
from ventledger_contracts.people import (
    PERSON_EVENTS,
    PasswordChanged,
    PersonAdded,
    PersonDisabled,
    PersonEnabled,
)
from ventledger_service import checked, derived_table, put

PERSON_TYPES = {payload.event_type: payload for payload in PERSON_EVENTS}


def people_table(metadata: MetaData) -> Table:
    """A session lasts only while its person's `epoch` is the one at which it began."""
    return derived_table(
        "people",
        metadata,
        Column("key", Text, primary_key=True),
        Column("name", Text, nullable=False),
        Column("role", Text, nullable=False),
        Column("plants", JSON),
        Column("disabled", Boolean, nullable=False),
        Column("password_record", BigInteger, nullable=False),
        Column("epoch", Text, nullable=False),
    )


def key_of(name: str) -> str:
    """Names that look alike are one person's."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().replace("\0", "#").split())


def apply_to_people(connection: Connection, people: Table, event: Event) -> None:
    payload = event.read(PERSON_TYPES[event.type])
    row: dict[str, Any] = payload.model_dump()
    where = {"plant": event.plant, "key": key_of(row["name"])}
    if isinstance(payload, PersonAdded | PasswordChanged):
        row |= {"password_record": event.position, "epoch": event.id}
    if isinstance(payload, PersonDisabled | PersonEnabled):
        row |= {"disabled": isinstance(payload, PersonDisabled), "epoch": event.id}
    if isinstance(payload, PersonAdded):
        put(connection, people, [row | where | {"disabled": False}])
    else:
        known = checked(connection, select(people).filter_by(**where))
        put(connection, people, [before._asdict() | row for before in known])
