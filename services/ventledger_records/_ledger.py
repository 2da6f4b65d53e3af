"""Every plant's ledger. This is the only writer, and embedded it is also the bus."""

from base64 import b64encode
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache
from hashlib import sha256
from itertools import islice
from pathlib import Path
from typing import Any

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from sqlalchemy import Connection, Select, bindparam, select, text

from ventledger_bus import Damaged
from ventledger_contracts.errors import NotFound, Unavailable
from ventledger_contracts.ledger import (
    ACCESS_LEDGER,
    Event,
    Guard,
    NewEvent,
    Query,
    Receipt,
    SignedCheckpoint,
)
from ventledger_contracts.retention import RecordsDisposed
from ventledger_proofs import Checkpoint, sign, signed_note
from ventledger_records._append import append, frontier_at, head_of, signer_of
from ventledger_records._disposals import DISPOSED_BY
from ventledger_records._key import KeyFile
from ventledger_records._leaf import Row, checkpoint_of, fault_in, is_signed
from ventledger_records._tables import checkpoints, events, payloads, with_payloads
from ventledger_series import micros, moment
from ventledger_service import CLOCK_SLACK, Database, Now, Storage, checked_time

# One index seek for each plant; GROUP BY would read every row.
_HEADS = text(
    "WITH RECURSIVE plants(plant) AS (SELECT min(plant) FROM checkpoints UNION ALL"
    " SELECT (SELECT min(plant) FROM checkpoints WHERE checkpoints.plant > plants.plant)"
    " FROM plants WHERE plant IS NOT NULL)"
    " SELECT plant, (SELECT max(size) FROM checkpoints WHERE checkpoints.plant = plants.plant)"
    " AS head FROM plants WHERE plant IS NOT NULL"
)
_OF_PLANT = events.c.plant == bindparam("plant")
_ROWS = (
    select(events, payloads.c.salt, payloads.c.data, DISPOSED_BY)
    .select_from(with_payloads)
    .where(_OF_PLANT, events.c.position.in_(bindparam("page", expanding=True)))
)
_SEAL = select(checkpoints).filter_by(plant=bindparam("plant"), size=bindparam("size"))
_ANY = select(checkpoints.c.size).limit(1)
_LAST_TIME = (
    select(events.c.recorded_at).where(_OF_PLANT).order_by(events.c.position.desc()).limit(1)
)
_FEW = 2000
_PAGE = 500
_PAGE_WITH_ATTACHMENTS = 32


class Ledger:
    """`makes_keys` where every writer shares one key file, and may rewrite it."""

    def __init__(
        self, storage: Storage, key_file: Path, now: Now, *, makes_keys: bool = False
    ) -> None:
        self.makes_keys = makes_keys
        migrations = Path(__file__).with_name("_migrations")
        self.database = Database(storage, "ledger", migrations, durable=True)
        self.key_file, self.now = KeyFile(key_file), now
        self._has_records = False

    def key_of(self, connection: Connection, plant: str) -> Ed25519PrivateKey:
        """The key of its last checkpoint; for a new ledger, the newest that is in use."""
        signer, keys = signer_of(connection, plant), self.key_file.keys()
        if signer in keys:
            return keys[signer]
        if isinstance(signer, bytes):
            rotated = select(events.c.position).filter_by(
                plant=plant, subject=f"key/{sha256(signer).hexdigest()}"
            )
            if connection.execute(rotated).first():
                raise Unavailable(
                    f"{self.key_file.path.name} lacks the key to which {plant} was rotated; "
                    "put the newest key file in its place, for every records replica"
                )
        in_use = set(signers(connection).values() if len(keys) > 1 else ())
        return keys[([key for key in keys if key in in_use] or list(keys))[-1]]

    @contextmanager
    def writing(self, plant: str) -> Iterator[Connection]:
        with self.database.writing(plant) as connection:
            # A lost key is never replaced in silence: only an empty database gets a new one.
            if is_unused := self.key_file.is_absent and not connection.scalar(_ANY):
                self.key_file.write([Ed25519PrivateKey.generate()])
            try:
                yield connection
                is_unused = is_unused and not connection.in_transaction()
            finally:
                # A key without records would tell of a ledger that was lost.
                if is_unused:
                    self.key_file.remove()

    def require_present(self) -> None:
        """A folder has a key only once it has had records. A stack is given its key beforehand."""
        if self.makes_keys and self._seems_lost():
            # Its first records may be on their way.
            self.database.await_writer()
            if self._seems_lost():
                raise Damaged(
                    "the ledger is lost: the data folder has a signing key, but ledger.sqlite is "
                    "missing or holds no record. Put that file back, or load a backup with "
                    f"`ventledger restore`. Only to start a new history, move "
                    f"{self.key_file.path.name} out of the folder"
                )

    def _seems_lost(self) -> bool:
        if self.database.is_absent:
            return self.key_file.path.exists()
        if not self._has_records:
            with self.database.reading() as connection:
                self._has_records = bool(connection.scalar(_ANY))
        return not self._has_records and self.key_file.path.exists()

    def submit(
        self,
        plant: str,
        events: Sequence[NewEvent],
        guard: Guard | None = None,
        *,
        expires: datetime | None = None,
    ) -> list[Receipt]:
        self.require_present()
        with self.writing(plant) as connection:
            # Its sender has been told to retry, and may since have sent a correction.
            if expires and self.now() > expires:
                raise Unavailable("it reached the ledger too late; check the clocks if this lasts")
            key = self.key_of(connection, plant)
            receipts = append(
                connection, plant, events, guard, self.time_for(connection, plant), key
            )
        # A disposal comes alone; an import's events would be read from their spool again.
        if len(events) == 1 and events[0].type == RecordsDisposed.event_type:
            self.database.scrub()
        return receipts

    def time_for(self, connection: Connection, plant: str) -> datetime:
        """Of its next record."""
        now, last = self.now(), connection.scalar(_LAST_TIME, {"plant": plant})
        if last and last > micros(now + CLOCK_SLACK):
            checked_time(self, plant, now)
        return now

    def require(self) -> None:
        self.require_present()
        self.database.require()

    def read(self, plant: str, query: Query) -> Iterator[Event]:
        self.require_present()
        with self.database.reading() as connection:
            positions = iter(_positions(connection, plant, query))
        rows = _ROWS.add_columns(payloads.c.attachment) if query.attachments else _ROWS
        size = _PAGE_WITH_ATTACHMENTS if query.attachments else _PAGE
        while page := list(islice(positions, size)):
            with self.database.reading() as connection:
                found = connection.execute(rows, {"plant": plant, "page": page}).mappings()
                by_position = {row["position"]: row for row in found}
            if not query.with_disposed and any(row["disposed_by"] for row in by_position.values()):
                raise Unavailable("records were disposed of while they were read; ask again")
            yield from (_event(by_position[position]) for position in page)

    def head(self, plant: str) -> int:
        self.require_present()
        with self.database.reading() as connection:
            return head_of(connection, plant)

    def heads(self) -> dict[str, int]:
        self.require_present()
        with self.database.reading() as connection:
            rows = connection.execute(_HEADS)
            return {row.plant: row.head for row in rows if row.plant != ACCESS_LEDGER}

    def checkpoint(self, plant: str, size: int) -> SignedCheckpoint:
        with self.database.reading() as connection:
            if size > head_of(connection, plant):
                raise NotFound(f"the ledger of {plant} has no record {size}")
            checkpoint = checkpoint_of(plant, size, frontier_at(connection, plant, size).root())
            # In this order, a rotation in between has stored what the old key would sign.
            key = self.key_of(connection, plant)
            stored = connection.execute(_SEAL, {"plant": plant, "size": size}).first()
        if stored is None:
            return signed_by(checkpoint, key)
        if not is_signed(checkpoint, stored.public_key, stored.signature):
            raise Damaged(f"checkpoint {size} of {plant} is damaged; run `ventledger verify`")
        return _signed(checkpoint, stored.public_key, stored.signature)


def signers(connection: Connection) -> dict[str, bytes]:
    """The public key that signs each ledger now."""
    return {
        plant: connection.execute(_SEAL, {"plant": plant, "size": head}).one().public_key
        for plant, head in connection.execute(_HEADS).all()
    }


def signed_by(checkpoint: Checkpoint, key: Ed25519PrivateKey) -> SignedCheckpoint:
    return _signed(checkpoint, key.public_key().public_bytes_raw(), sign(checkpoint, key))


def _signed(checkpoint: Checkpoint, public_key: bytes, signature: bytes) -> SignedCheckpoint:
    return SignedCheckpoint(
        origin=checkpoint.origin,
        size=checkpoint.size,
        root=b64encode(checkpoint.root).decode(),
        note=signed_note(checkpoint, signature),
        public_key=b64encode(public_key).decode(),
        key_fingerprint=sha256(public_key).hexdigest(),
    )


def _positions(connection: Connection, plant: str, query: Query) -> Sequence[int]:
    given: dict[str, Any] = {key: value for key, value in vars(query).items() if value is not None}
    if not query.with_disposed:
        given["kept"] = True
    if query.during:
        given["first"], given["last"] = map(micros, query.during)
    given |= {key: micros(time) for key, time in given.items() if isinstance(time, datetime)}
    is_few = query.upto is not None and query.upto - query.after < _FEW
    chosen = _choosing(frozenset(given), bool(query.during) and not is_few, query.newest_first)
    return connection.execute(chosen, given | {"plant": plant}).scalars().all()


@cache
def _choosing(keys: frozenset[str], by_time: bool, newest_first: bool) -> Select[Any]:
    """Cached, because building a statement takes longer than running it."""
    # Adding 0 keeps the planner off the position indexes when the time index is the narrow one.
    position = events.c.position + 0 if by_time else events.c.position
    conditions = {
        "after": position > bindparam("after"),
        "upto": position <= bindparam("upto"),
        "types": events.c.type.in_(bindparam("types", expanding=True)),
        "other_than": events.c.type.not_in(bindparam("other_than", expanding=True)),
        "subject": events.c.subject == bindparam("subject"),
        "first": events.c.occurred_until >= bindparam("first"),
        "last": events.c.occurred_at <= bindparam("last"),
        "kept": DISPOSED_BY.is_(None),
        "recorded_after": events.c.recorded_at > bindparam("recorded_after"),
        "recorded_by": events.c.recorded_at <= bindparam("recorded_by"),
    }
    return (
        select(events.c.position)
        .where(_OF_PLANT, *(condition for key, condition in conditions.items() if key in keys))
        .order_by(position.desc() if newest_first else position)
        .limit(bindparam("limit") if "limit" in keys else None)
    )


def _event(row: Row) -> Event:
    if fault := fault_in(row):
        raise Damaged(
            f"record {row['position']} of {row['plant']} is damaged: {fault}; "
            "run `ventledger verify`"
        )
    until = row["occurred_until"]
    return Event(
        plant=row["plant"],
        position=row["position"],
        source=row["source"],
        id=row["id"],
        type=row["type"],
        schema_version=row["schema_version"],
        subject=row["subject"],
        replaces=row["replaces"],
        actor=row["actor"],
        occurred_at=moment(row["occurred_at"]),
        occurred_until=None if until is None else moment(until),
        recorded_at=moment(row["recorded_at"]),
        data=row["data"] or "",
        attachment=row.get("attachment") or b"",
        disposed_by=row["disposed_by"],
    )
