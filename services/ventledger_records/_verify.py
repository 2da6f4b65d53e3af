"""Checks every stored byte of a plant's ledger against its signed checkpoints."""

from collections.abc import Container, Iterator

from sqlalchemy import Connection, select

from ventledger_bus import Damaged
from ventledger_contracts.api import Damage, Verification
from ventledger_contracts.errors import NotFound, Refusal
from ventledger_proofs import Checkpoint, Frontier, ProofError, Subtree
from ventledger_records._disposals import DISPOSED_BY, Absences
from ventledger_records._leaf import Row, checkpoint_of, fault_in, is_signed
from ventledger_records._ledger import Ledger
from ventledger_records._tables import checkpoints, events, payloads, subtrees, with_payloads

_MOST_DAMAGE = 100


def verify(ledger: Ledger, plant: str, earlier: str | None = None) -> Verification:
    """`earlier` is a checkpoint kept elsewhere. Only that exposes a rewrite with the key."""
    ledger.require_present()
    walk = _Walk(plant, ledger.key_file.keys(), _earlier_checkpoint(plant, earlier))
    damage: list[Damage] = []
    try:
        with ledger.database.reading(snapshot=True) as connection:
            damage.extend(walk.damage(connection))
            if connection.dialect.name == "sqlite":
                problems = connection.exec_driver_sql("PRAGMA integrity_check(5)").scalars()
                damage += [_in_file(problem) for problem in problems if problem != "ok"]
    except Damaged as error:
        damage.append(_in_file(f"{error}; reached record {walk.size}"))
    if not walk.size and not damage:
        raise NotFound(f"there is no ledger for {plant!r}")
    return Verification(
        plant=plant,
        ok=not damage,
        records=walk.size,
        disposed=walk.disposed,
        checkpoint=None if damage else ledger.checkpoint(plant, walk.size),
        damage=damage[:_MOST_DAMAGE],
    )


def _earlier_checkpoint(plant: str, text: str | None) -> Checkpoint | None:
    try:
        earlier = Checkpoint.parse(text) if text else None
    except ProofError as error:
        raise Refusal.at("checkpoint", f"{error}; copy it from the report") from None
    if earlier and (
        earlier != checkpoint_of(plant, earlier.size, earlier.root) or not earlier.size
    ):
        raise Refusal.at("checkpoint", f"is not one of {plant}; check --plant")
    return earlier


def _in_file(problem: object) -> Damage:
    return Damage(position=None, message=f"the database file is damaged: {problem!s:.300}")


class _Walk:
    """Regrows the tree from the events. After a break, later roots differ and tell nothing new."""

    def __init__(self, plant: str, keys: Container[bytes], earlier: Checkpoint | None) -> None:
        self._plant, self._keys, self._earlier = plant, keys, earlier
        self._frontier = Frontier()
        self._signed_upto = 0
        self._broken = False
        self._last_key = b""
        self.size = self.disposed = 0

    def damage(self, connection: Connection) -> Iterator[Damage]:
        stored = connection.execute(select(subtrees).where(subtrees.c.plant == self._plant))
        nodes = {Subtree(row.level, row.number): row.hash for row in stored}
        stored = connection.execute(select(checkpoints).where(checkpoints.c.plant == self._plant))
        signed = {row["size"]: row for row in stored.mappings()}
        rows = (
            select(events, payloads.c.salt, payloads.c.data, payloads.c.attachment, DISPOSED_BY)
            .select_from(with_payloads)
            .where(events.c.plant == self._plant)
            .order_by(events.c.position)
        )
        absences = Absences()
        for row in connection.execute(rows, execution_options={"yield_per": 32}).mappings():
            position = row["position"]
            if not isinstance(position, int) or position <= self.size:
                yield self._break(None, f"a record has the impossible position {position!r}")
                continue
            if position > self.size + 1:
                yield self._missing(position - 1)
            self.size = position
            if fault := fault_in(row):
                yield self._break(position, f"record {position} was altered: {fault}")
                continue
            if row["disposed_by"]:
                self.disposed += 1
            # The table of disposals is not signed: what it says must be in a signed event.
            absences.meet(position, row["type"], None if row["disposed_by"] else row["data"])
            if not self._broken:
                yield from self._grow(row["leaf_hash"], nodes, signed.get(position))
        for position in absences.unaccounted:
            yield self._break(position, f"record {position} was removed, but no disposal names it")
        yield from self._at_the_end(
            max((size for size in signed if isinstance(size, int)), default=0)
        )

    def _grow(
        self, leaf: bytes, nodes: dict[Subtree, bytes], signed: Row | None
    ) -> Iterator[Damage]:
        completed = self._frontier.append(leaf)
        if signed and not self._is_signed(signed):
            first = self._signed_upto + 1
            which = (
                f"record {first}"
                if first == self.size
                else f"one of records {first} to {self.size}"
            )
            yield self._break(first, f"{which}, or its checkpoint, is not what the key signed")
        elif any(nodes.get(subtree) != node for subtree, node in completed.items()):
            first = (
                self.size + 1 - 2 ** min(s.level for s, n in completed.items() if nodes.get(s) != n)
            )
            yield self._break(first, f"records {first} to {self.size} do not match the hash tree")
        elif signed:
            self._signed_upto = self.size
        earlier = self._earlier
        if earlier and earlier.size == self.size and earlier.root != self._frontier.root():
            message = f"the first {self.size} records are not those of the checkpoint given"
            yield self._break(None, message)

    def _is_signed(self, signed: Row) -> bool:
        checkpoint = checkpoint_of(self._plant, self.size, self._frontier.root())
        self._last_key = signed["public_key"]
        is_its_root: bool = signed["root"] == checkpoint.root
        return is_its_root and is_signed(checkpoint, signed["public_key"], signed["signature"])

    def _at_the_end(self, last_signed: int) -> Iterator[Damage]:
        promised = max(last_signed, self._earlier.size if self._earlier else 0)
        if promised > self.size:
            yield self._missing(promised)
        elif not self._broken and self._signed_upto < self.size:
            first = self._signed_upto + 1
            yield self._break(first, f"no checkpoint covers record {first} and those after it")
        elif not self._broken and self.size and self._last_key not in self._keys:
            # Earlier ones may be another installation's; this one vouches for them all.
            yield self._break(None, "the last checkpoint is not signed by this installation's key")

    def _missing(self, last: int) -> Damage:
        first = self.size + 1
        which = f"record {first} is" if first == last else f"records {first} to {last} are"
        return self._break(first, f"{which} missing")

    def _break(self, position: int | None, message: str) -> Damage:
        self._broken = True
        return Damage(position=position, message=message)
