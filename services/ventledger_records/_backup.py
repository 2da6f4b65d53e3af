"""A ledger as lines of JSON, and back, with the same root hash. docs/ledger.md has the format."""

from collections.abc import Iterable, Iterator

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from pydantic import ValidationError
from sqlalchemy import Connection, select

from ventledger_bus import Damaged
from ventledger_contracts.api import RestoreQuery
from ventledger_contracts.backup import BackupLine, Seal
from ventledger_contracts.errors import Conflict, Refusal
from ventledger_contracts.ledger import SignedCheckpoint
from ventledger_proofs import Frontier
from ventledger_records._append import frontier_at, insert_records, seal, trusted_frontier
from ventledger_records._disposals import DISPOSED_BY, Absences
from ventledger_records._leaf import checkpoint_of, digests, fault_in, hash_of, is_signed
from ventledger_records._ledger import Ledger, signed_by
from ventledger_records._tables import checkpoints, events, payloads, with_payloads
from ventledger_service import is_crowded

_MOST_BYTES = 16 * 2**20
_AT_ONCE = 32
_PAYLOAD = {"salt", "data", "attachment"}
_DIGESTS = {"data_digest", "attachment_digest"}


def backup_page(ledger: Ledger, plant: str, after: int, upto: int) -> bytes:
    """The records from `after` on, as many as make a page."""
    sealed = (checkpoints.c.plant == events.c.plant) & (checkpoints.c.size == events.c.position)
    query = (
        select(
            events,
            DISPOSED_BY,
            *payloads.c["salt", "data", "attachment"],
            *checkpoints.c["public_key", "signature"],
        )
        .select_from(with_payloads.outerjoin(checkpoints, sealed))
        .where(events.c.plant == plant, events.c.position > after, events.c.position <= upto)
        .order_by(events.c.position)
    )
    page = bytearray()
    with ledger.database.reading() as connection:
        streamed = connection.execute(query, execution_options={"yield_per": _AT_ONCE})
        for row in streamed.mappings():
            if fault := fault_in(row):
                raise Damaged(f"record {row['position']} of {plant} is damaged: {fault}")
            checkpoint = Seal.model_validate(row) if row["signature"] else None
            if (row["disposed_by"] or 0) > upto:
                raise Conflict(
                    f"record {row['disposed_by']} has disposed of records; back up again"
                )
            absent = _PAYLOAD if row["disposed_by"] else _DIGESTS
            given = {key: value for key, value in row.items() if key not in absent}
            line = BackupLine.model_validate(given | {"checkpoint": checkpoint})
            page += line.model_dump_json(exclude=absent).encode() + b"\n"
            if len(page) > _MOST_BYTES:
                break
    return bytes(page)


def restore(
    ledger: Ledger, plant: str, lines: Iterable[bytes], asked: RestoreQuery
) -> SignedCheckpoint:
    """All or nothing. Records that the ledger already holds must be the backup's first."""
    size = asked.size
    with ledger.writing(plant) as connection:
        key = ledger.key_of(connection, plant)
        held, grown = trusted_frontier(connection, plant, key), Frontier()
        sealed = set(connection.scalars(select(checkpoints.c.size).filter_by(plant=plant)))
        last, absences, has_erased = None, Absences(), False
        for last in _parsed(plant, lines):
            if grown.size + 1 != last.position or last.position > size:
                raise Refusal(f"record {grown.size + 1} is out of place; use another backup")
            has_erased |= last.data is None and last.position <= held.size
            absences.meet(last.position, last.type, last.data)
            if last.position == size and last.checkpoint:
                key = ledger.key_file.keys().get(last.checkpoint.public_key, key)
            own_key = key if last.position == size > held.size else None
            _restore_one(connection, last, grown, held.size, last.position in sealed, own_key)
            if grown.size == min(held.size, size):
                _require_same(connection, plant, grown)
        if last is None or last.position != size or last.checkpoint is None:
            raise Refusal(f"the backup of {plant} ends before record {size}; use another backup")
        for position in absences.unaccounted:
            raise Refusal(
                f"record {position} lacks its data, and no disposal names it; use another backup"
            )
        restored = signed_by(checkpoint_of(plant, size, grown.root()), key)
        if restored.root != asked.root:
            raise Refusal(f"the backup of {plant} lacks its manifest's root; use another")
        if asked.dry_run:
            connection.rollback()
    if has_erased and not asked.dry_run:
        ledger.database.scrub()
    return restored


def _parsed(plant: str, lines: Iterable[bytes]) -> Iterator[BackupLine]:
    for number, text in enumerate(lines, 1):
        try:
            line = None if is_crowded(text) else BackupLine.model_validate_json(text)
        except ValidationError:
            line = None
        if line is None or line.plant != plant:
            raise Refusal(f"line {number} is not a record of {plant}; use another backup")
        yield line


def _restore_one(
    connection: Connection,
    line: BackupLine,
    grown: Frontier,
    held: int,
    is_sealed: bool,
    own_key: Ed25519PrivateKey | None,
) -> None:
    """The last record is signed again with `own_key`, which thereby vouches for them all."""
    row = line.model_dump(exclude={"checkpoint"})
    if line.data is not None:
        row |= digests(line.salt or b"", line.data, line.attachment or b"")
    if line.position > held:
        insert_records(connection, [row], grown)
    else:
        grown.append(hash_of(row))
    if line.checkpoint is None:
        return
    checkpoint = checkpoint_of(line.plant, grown.size, grown.root())
    if not is_signed(checkpoint, line.checkpoint.public_key, line.checkpoint.signature):
        raise Refusal(f"the backup was altered at or before record {line.position}; use another")
    if own_key:
        seal(connection, line.plant, grown, own_key)
    elif not is_sealed:
        stored = {"plant": line.plant, "size": checkpoint.size, "root": checkpoint.root}
        connection.execute(checkpoints.insert(), stored | line.checkpoint.model_dump())


def _require_same(connection: Connection, plant: str, grown: Frontier) -> None:
    if frontier_at(connection, plant, grown.size).root() != grown.root():
        raise Conflict(
            f"{plant} already has other records here; restore into an empty installation"
        )
