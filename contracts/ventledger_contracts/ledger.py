"""What the ledger holds and what can be asked of it."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Any, ClassVar, TypeVar

from ventledger_contracts.base import Model
from ventledger_contracts.errors import Conflict

ACCESS_LEDGER = "_access"
"""The ledger of tokens and people. No plant can have this id."""
OWN_SOURCE = "ventledger:"
"""The start of the `source` of every event whose id the product chose."""

Upcaster = Callable[[dict[str, Any]], dict[str, Any]]


class Payload(Model):
    """The data of one type of event.

    A change that old data does not fit raises `schema_version`, and adds to `upcasters` the
    function that turns the version before into the new one. Stored events are never rewritten.
    """

    event_type: ClassVar[str]
    schema_version: ClassVar[int] = 1
    upcasters: ClassVar[Mapping[int, Upcaster]] = {}


_P = TypeVar("_P", bound=Payload)


@dataclass(frozen=True, kw_only=True)
class NewEvent:
    """An event on its way to the ledger. `source` and `id` identify it, as in CloudEvents.

    An event with a `subject` replaces the previous one with that subject.
    """

    source: str
    id: str
    actor: str
    type: str
    schema_version: int
    data: str
    attachment: bytes = b""
    subject: str | None = None
    occurred_at: datetime | None = None
    occurred_until: datetime | None = None

    @classmethod
    def of(cls, payload: Payload, **envelope: Any) -> "NewEvent":
        return cls(
            type=payload.event_type,
            schema_version=payload.schema_version,
            data=payload.model_dump_json(exclude_none=True),
            **envelope,
        )


@dataclass(frozen=True, kw_only=True)
class Event(NewEvent):
    """An event in the ledger. Positions count from 1, without gaps."""

    plant: str
    position: int
    replaces: int | None
    occurred_at: datetime
    recorded_at: datetime
    disposed_by: int | None = None
    """The position of the disposal that erased its data and attachment."""

    def read(self, payload: type[_P]) -> _P:
        """The data in today's form."""
        if self.schema_version > payload.schema_version:
            raise Conflict(f"record {self.position} is of a later release; upgrade Ventledger")
        try:
            if self.schema_version == payload.schema_version:
                return payload.model_validate_json(self.data, context={"is_recorded": True})
            data = json.loads(self.data)
            for version in range(self.schema_version, payload.schema_version):
                data = payload.upcasters[version](data)
            return payload.model_validate(data, context={"is_recorded": True})
        except ValueError as error:
            raise Conflict(f"record {self.position} is not a valid {self.type}") from error


class Receipt(Model):
    """Where an event is in the ledger, and whether it was there already."""

    position: int
    duplicate: bool = False


@dataclass(frozen=True)
class Guard:
    """Refuses a submission if an event of these types has been recorded after `position`."""

    position: int
    types: tuple[str, ...]


class Overtaken(Conflict):
    """A guard failed: read what is new, and decide again."""


@dataclass(frozen=True, kw_only=True)
class Query:
    """Events after position `after` and up to `upto`; `during` includes both its ends."""

    after: int = 0
    upto: int | None = None
    types: tuple[str, ...] | None = None
    other_than: tuple[str, ...] | None = None
    subject: str | None = None
    during: tuple[datetime, datetime] | None = None
    recorded_after: datetime | None = None
    recorded_by: datetime | None = None
    newest_first: bool = False
    limit: int | None = None
    attachments: bool = False
    with_disposed: bool = False
    """Also the headers of records that were disposed of, which are otherwise passed over."""


class SignedCheckpoint(Model):
    """The ledger's first `size` records, as a C2SP signed note and in parts."""

    origin: str
    size: int
    root: str
    note: str
    public_key: str
    key_fingerprint: str
