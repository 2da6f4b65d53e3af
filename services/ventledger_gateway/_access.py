"""Tokens. Each is an event in the access ledger, which holds its hash and never the token."""

import secrets
from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

from sqlalchemy import JSON, Boolean, Column, Connection, MetaData, Select, Text, select

from ventledger_bus import Bus
from ventledger_contracts.api import NewToken, Token, TokenRequest
from ventledger_contracts.errors import Forbidden, NotFound, Refusal, Unauthenticated
from ventledger_contracts.events import Role, TokenCreated, TokenRevoked
from ventledger_contracts.ledger import ACCESS_LEDGER, OWN_SOURCE, Event, NewEvent
from ventledger_contracts.times import utc_now
from ventledger_gateway._people_table import PERSON_TYPES, apply_to_people, people_table
from ventledger_service import (
    Database,
    Follower,
    Now,
    Storage,
    checked,
    derived_table,
    positions_table,
    put,
)

metadata = MetaData()
positions_table(metadata)
people = people_table(metadata)
tokens = derived_table(
    "tokens",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("id", Text, nullable=False),
    Column("name", Text, nullable=False),
    Column("role", Text, nullable=False),
    Column("plants", JSON),
    Column("revoked", Boolean, nullable=False),
)


@dataclass(frozen=True)
class Caller:
    """`plants` is None for every plant."""

    actor: str
    role: Role
    plants: list[str] | None = None
    is_rate_limited: bool = False

    def reaches(self, plants: list[str] | None) -> bool:
        return self.plants is None or (plants is not None and set(plants) <= set(self.plants))


class Access:
    def __init__(self, bus: Bus, storage: Storage, now: Now = utc_now) -> None:
        self.bus, self.now = bus, now
        self.database = Database(storage, "gateway", Path(__file__).with_name("_migrations"))
        types = (TokenCreated.event_type, TokenRevoked.event_type, *PERSON_TYPES)
        self._follower = Follower(bus, self.database, metadata, types, _apply)
        self._in_process: dict[str, Caller] = {}
        self._seen: dict[str, tuple[int, Caller]] = {}

    def admit(self, caller: Caller) -> str:
        """A token for code in this process, which can already open the data. It is not stored."""
        token = _new_token()
        self._in_process[_digest(token)] = caller
        return token

    def caller(self, token: str) -> Caller:
        if caller := self._in_process.get(_digest(token)):
            return caller
        # Only a new record can revoke a token, so what was true at this head still is.
        head = self.bus.head(ACCESS_LEDGER)
        if (seen := self._seen.get(_digest(token))) and seen[0] == head:
            return seen[1]
        for known in self._tokens(sha256=_digest(token), revoked=False):
            if known.role == "calendar-feed":
                raise Unauthenticated("this is a calendar feed's key; it works only in its address")
            actor = f"{known.name}#{known.id}"
            caller = Caller(actor, known.role, known.plants, is_rate_limited=True)
            self._seen[_digest(token)] = head, caller
            return caller
        raise Unauthenticated("the token is not known, or was revoked; ask an admin for one")

    def subscriber(self, key: str, plant: str) -> Caller:
        """Only a feed's key is taken from an address, where it is easily seen."""
        for known in self._tokens(sha256=_digest(key), revoked=False, role="calendar-feed"):
            if known.plants == [plant]:
                return Caller(f"{known.name}#{known.id}", known.role, known.plants)
        raise Unauthenticated("this feed is not known, or was revoked; ask an admin for another")

    def create(self, request: TokenRequest, by: Caller) -> NewToken:
        if not by.reaches(request.plants):
            raise Forbidden("an admin can give access only to the admin's own plants")
        token, feed = _new_token(), None
        if request.role == "calendar-feed":
            if not request.plants or len(request.plants) > 1:
                raise Refusal.at("plants", "a calendar feed is of one plant; name it")
            feed = f"/v1/plants/{request.plants[0]}/calendar.ics?key={token}"
        facts = {"id": secrets.token_hex(4), **request.model_dump()}
        self._record(TokenCreated(sha256=_digest(token), **facts), by)
        return NewToken(token=token, feed=feed, **facts)

    def visible_to(self, caller: Caller) -> list[Token]:
        return [token for token in self._tokens() if caller.reaches(token.plants)]

    def revoke(self, token_id: str, by: Caller) -> Token:
        for token in self.visible_to(by):
            if token.id == token_id:
                if not token.revoked:
                    self._record(TokenRevoked(id=token_id), by)
                return token.model_copy(update={"revoked": True})
        raise NotFound(f"there is no token with the id {token_id!r}; list them to see their ids")

    def rebuild(self) -> int:
        return self._follower.rebuild(ACCESS_LEDGER)

    def rows(self, query: Select[Any]) -> list[dict[str, Any]]:
        rows = self._follower.rows(ACCESS_LEDGER, query.filter_by(plant=ACCESS_LEDGER))
        return [row._asdict() for row in rows]

    def _tokens(self, **matching: object) -> list[Token]:
        query = select(tokens).filter_by(**matching).order_by(tokens.c.name, tokens.c.id)
        return [Token.model_validate(row) for row in self.rows(query)]

    def _record(self, payload: TokenCreated | TokenRevoked, by: Caller) -> None:
        envelope = {"source": f"{OWN_SOURCE}gateway", "id": uuid4().hex, "actor": by.actor}
        event = NewEvent.of(payload, subject=f"token/{payload.id}", **envelope)
        self.bus.submit(ACCESS_LEDGER, [event])


def _new_token() -> str:
    return f"vl_{secrets.token_urlsafe(32)}"


def _digest(token: str) -> str:
    # A token is 256 random bits, so a slow hash would add nothing.
    return sha256(token.encode()).hexdigest()


def _apply(connection: Connection, ledger: str, events: Iterator[Event]) -> None:
    for event in events:
        if event.type in PERSON_TYPES:
            apply_to_people(connection, people, event)
        elif event.type == TokenCreated.event_type:
            row = event.read(TokenCreated).model_dump() | {"plant": ledger, "revoked": False}
            put(connection, tokens, [row])
        else:
            query = select(tokens).filter_by(plant=ledger, id=event.read(TokenRevoked).id)
            revoked = [row._asdict() | {"revoked": True} for row in checked(connection, query)]
            put(connection, tokens, revoked)
