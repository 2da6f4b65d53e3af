"""People. A password's hash is its event's attachment, which the audit trail does not show."""

import threading
import unicodedata
from contextlib import suppress
from typing import Any
from uuid import uuid4

from sqlalchemy import select

from ventledger_contracts.errors import Conflict, Forbidden, NotFound
from ventledger_contracts.ledger import ACCESS_LEDGER, OWN_SOURCE, Guard, NewEvent, Payload, Query
from ventledger_contracts.people import (
    PasswordChanged,
    PersonAccess,
    PersonAdded,
    PersonChange,
    PersonChanged,
    PersonDisabled,
    PersonEnabled,
    PersonRequest,
)
from ventledger_gateway._access import Access, Caller, people
from ventledger_gateway._people_table import PERSON_TYPES, key_of

# Each hash takes 64 MiB.
_HASHING = threading.Semaphore(2)


class KnownPerson(PersonAccess):
    password_record: int
    epoch: str

    @property
    def caller(self) -> Caller:
        return Caller(f"person:{self.name}", self.role, self.plants)


class People:
    def __init__(self, access: Access) -> None:
        self._access = access

    def named(self, name: str) -> KnownPerson | None:
        return next(iter(self._people(key=key_of(name))), None)

    def visible_to(self, caller: Caller) -> list[PersonAccess]:
        return [_shown(person) for person in self._people() if caller.reaches(person.plants)]

    def add(self, request: PersonRequest, by: Caller) -> PersonAccess:
        _require_reach(by, request.plants)
        hashed, head = _hashed(request.password), self._access.bus.head(ACCESS_LEDGER)
        if self.named(request.name):
            raise Conflict.at("name", f"{request.name!r} is taken; choose another")
        facts = request.model_dump(exclude={"password"})
        self._record(request.name, [(PersonAdded(**facts), hashed)], by, head)
        return PersonAccess(**facts)

    def change(self, name: str, change: PersonChange, by: Caller) -> PersonAccess:
        hashed = _hashed(change.password) if change.password else None
        head, known = self._access.bus.head(ACCESS_LEDGER), self.named(name)
        if known is None or not by.reaches(known.plants):
            raise NotFound(f"there is no person named {name!r}; list them to see their names")
        name, role = known.name, change.role or known.role
        plants = change.plants if "plants" in change.model_fields_set else known.plants
        disabled = known.disabled if change.disabled is None else change.disabled
        _require_reach(by, plants)
        events: list[tuple[Payload, bytes]] = []
        if (role, plants) != (known.role, known.plants):
            events.append((PersonChanged(name=name, role=role, plants=plants), b""))
        if disabled != known.disabled:
            events.append(((PersonDisabled if disabled else PersonEnabled)(name=name), b""))
        if events and by.actor == known.caller.actor:
            raise Conflict("you cannot change your own access; ask another admin")
        if hashed:
            events.append((PasswordChanged(name=name), hashed))
        if events:
            self._record(name, events, by, head)
        return PersonAccess(name=name, role=role, plants=plants, disabled=disabled)

    def with_password(self, name: str, password: str) -> KnownPerson | None:
        """It takes as long for a name that nobody has."""
        from argon2 import PasswordHasher
        from argon2.exceptions import VerificationError

        if (known := self.named(name)) is None or known.disabled:
            _hashed(password)
            return None
        at = known.password_record
        [event] = self._access.bus.read(
            ACCESS_LEDGER, Query(after=at - 1, upto=at, attachments=True)
        )
        with _HASHING, suppress(VerificationError):
            PasswordHasher().verify(event.attachment, _encoded(password))
            return known
        return None

    def _people(self, **matching: Any) -> list[KnownPerson]:
        query = select(people).filter_by(**matching).order_by(people.c.key)
        return [KnownPerson.model_validate(row) for row in self._access.rows(query)]

    def _record(
        self, name: str, payloads: list[tuple[Payload, bytes]], by: Caller, head: int
    ) -> None:
        envelope = {"source": f"{OWN_SOURCE}gateway", "subject": f"person/{name}"}
        events = [
            NewEvent.of(payload, id=uuid4().hex, actor=by.actor, attachment=hashed, **envelope)
            for payload, hashed in payloads
        ]
        self._access.bus.submit(ACCESS_LEDGER, events, Guard(head, tuple(PERSON_TYPES)))


def _shown(person: KnownPerson) -> PersonAccess:
    return PersonAccess.model_validate(person.model_dump())


def _require_reach(by: Caller, plants: list[str] | None) -> None:
    if not by.reaches(plants):
        raise Forbidden.at("plants", "an admin can give access only to the admin's own plants")


def _encoded(password: str) -> bytes:
    # Keyboards differ in how they compose an accented letter.
    return unicodedata.normalize("NFKC", password).encode(errors="surrogatepass")


def _hashed(password: str) -> bytes:
    from argon2 import PasswordHasher

    with _HASHING:
        return PasswordHasher().hash(_encoded(password)).encode()
