"""Passes every ledger to a new key, each in a transaction of its own.

The key file holds both keys until the last has passed, so a crash leaves every ledger writable.
"""

from base64 import b64decode, b64encode
from collections import Counter
from datetime import datetime
from hashlib import sha256

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from sqlalchemy import Connection, select

from ventledger_contracts.errors import Conflict
from ventledger_contracts.keys import KeyRotated, KeyRotation, SigningKey
from ventledger_contracts.ledger import ACCESS_LEDGER, OWN_SOURCE, NewEvent, Query
from ventledger_proofs import Frontier, rotation_message
from ventledger_records._append import frontier_at, hand_over, seal, trusted_frontier
from ventledger_records._leaf import checkpoint_of
from ventledger_records._ledger import Ledger, signers
from ventledger_records._tables import checkpoints, events

# No plant can have this id.
_LOCK = "_keys"


def rotate(ledger: Ledger, actor: str, *, makes_keys: bool) -> KeyRotation:
    """Replicas must all hold a key before it signs, so with them the operator makes it."""
    retired = set()
    if makes_keys and not (ledger.heads() or ledger.head(ACCESS_LEDGER)):
        raise Conflict("there is no ledger yet, and so no key; the first record makes one")
    with ledger.database.reading(snapshot=True) as connection:
        for plant in signers(connection):
            ledger.time_for(connection, plant)
            trusted_frontier(connection, plant, ledger.key_of(connection, plant))
            retired |= {b64decode(rotated.previous_key) for rotated, _ in _rotations(ledger, plant)}
    with ledger.writing(_LOCK):
        if len(keys := ledger.key_file.keys()) == 1 and makes_keys:
            ledger.key_file.write([*keys.values(), Ed25519PrivateKey.generate()])
        public, new = list(ledger.key_file.keys().items())[-1]
    if public in retired:
        raise Conflict("the last key in the key file was retired; put a new one at its end")
    passed = []
    while behind := _behind(ledger, public, forgets=makes_keys):
        passed += [plant for plant in behind if _pass(ledger, plant, new, actor)]
    if not passed and not makes_keys:
        raise Conflict(
            "the last key in the key file already signs every ledger; add a new one to the end of "
            "the file of every records replica: openssl genpkey -algorithm ed25519 >> FILE"
        )
    return KeyRotation(fingerprint=_fingerprint(public), ledgers=passed)


def _behind(ledger: Ledger, public: bytes, *, forgets: bool) -> list[str]:
    """The ledgers that another key still signs. With none left, the old keys can go."""
    with ledger.writing(_LOCK) as connection:
        keys = ledger.key_file.keys()
        if list(keys)[-1] != public:
            raise Conflict("the key file changed meanwhile; see `ventledger key list`")
        behind = [plant for plant, key in signers(connection).items() if key != public]
        if forgets and not behind:
            ledger.key_file.write([keys[public]])
    return behind


def _pass(ledger: Ledger, plant: str, new: Ed25519PrivateKey, actor: str) -> bool:
    public = new.public_key().public_bytes_raw()
    with ledger.writing(plant) as connection:
        old = ledger.key_of(connection, plant)
        if (previous := old.public_key().public_bytes_raw()) == public:
            return False
        frontier = trusted_frontier(connection, plant, old)
        _seal_every_size(connection, plant, old)
        before = checkpoint_of(plant, frontier.size, frontier.root())
        rotated = KeyRotated(
            id=_fingerprint(public),
            public_key=b64encode(public).decode(),
            previous_key=b64encode(previous).decode(),
            endorsement=b64encode(old.sign(rotation_message(before, public))).decode(),
        )
        envelope = {"source": f"{OWN_SOURCE}records", "id": rotated.id, "actor": actor}
        event = NewEvent.of(rotated, subject=f"key/{rotated.id}", **envelope)
        hand_over(connection, plant, frontier, event, ledger.time_for(connection, plant), new)
    return True


def _seal_every_size(connection: Connection, plant: str, key: Ed25519PrivateKey) -> None:
    """A report as of any record prints a checkpoint, and must print the same without this key."""
    sealed = select(checkpoints.c.size).filter_by(plant=plant, size=events.c.position)
    unsealed = (
        select(events.c.position, events.c.leaf_hash)
        .where(events.c.plant == plant, ~sealed.exists())
        .order_by(events.c.position)
    )
    frontier = Frontier()
    for position, leaf in connection.execute(unsealed).all():
        if frontier.size != position - 1:
            frontier = frontier_at(connection, plant, position - 1)
        frontier.append(leaf)
        seal(connection, plant, frontier, key)


def signing_keys(ledger: Ledger) -> list[SigningKey]:
    """Oldest first."""
    ledger.require_present()
    with ledger.database.reading() as connection:
        in_use = signers(connection)
    held, counts = ledger.key_file.keys() if in_use else {}, Counter(in_use.values())
    since: dict[bytes, datetime | None] = {}
    rotations = (rotation for plant in in_use for rotation in _rotations(ledger, plant))
    for rotated, time in sorted(rotations, key=lambda rotation: rotation[1]):
        since.setdefault(b64decode(rotated.previous_key), None)
        since.setdefault(b64decode(rotated.public_key), time)
    return [
        SigningKey(
            fingerprint=_fingerprint(key),
            public_key=b64encode(key).decode(),
            state="signing" if counts[key] else "retired" if key in since else "next",
            since=since.get(key),
            ledgers=counts[key],
            in_key_file=key in held,
        )
        for key in dict.fromkeys([*since, *counts, *held])
    ]


def _rotations(ledger: Ledger, plant: str) -> list[tuple[KeyRotated, datetime]]:
    found = ledger.read(plant, Query(types=(KeyRotated.event_type,)))
    return [(event.read(KeyRotated), event.recorded_at) for event in found]


def _fingerprint(public_key: bytes) -> str:
    return sha256(public_key).hexdigest()
