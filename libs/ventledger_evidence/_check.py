"""Checks an evidence file with nothing else at hand."""

from base64 import b64encode
from collections import defaultdict
from collections.abc import Callable
from contextlib import closing
from hashlib import sha256
from typing import IO, Any, NamedTuple

from ventledger_bus import Bus
from ventledger_contracts.evidence import (
    EvidenceCheck,
    EvidenceFacts,
    EvidenceManifest,
    EvidenceReport,
)
from ventledger_contracts.results import Statement
from ventledger_evidence._archive import FIXED, PDF, Archive, Unsound
from ventledger_evidence._comparison import compared
from ventledger_evidence._readings_csv import HEADING, csv_rows
from ventledger_evidence._records import key_chain, require_complete, shelve
from ventledger_evidence._report import OwnRecords
from ventledger_evidence._selection import Selection
from ventledger_evidence._shelf import Shelf
from ventledger_evidence._wording import does_not_prove, proves
from ventledger_proofs import Checkpoint, Tree

Recompute = Callable[[Bus, str, EvidenceReport], Statement | None]


class Expected(NamedTuple):
    """What the reader knows from elsewhere: a key's fingerprint, a checkpoint, the plant's id."""

    key: str | None = None
    earlier: Checkpoint | None = None
    plant: str | None = None


def checkpoint_in(file: IO[bytes]) -> Checkpoint:
    """Of an earlier evidence file."""
    try:
        return Archive(file).checkpoint
    except Exception as error:
        raise Unsound(_why(error)) from error


def check(file: IO[bytes], recompute: Recompute, expected: Expected) -> EvidenceCheck:
    try:
        archive = Archive(file)
        with closing(Shelf(archive.manifest.plant)) as shelf:
            facts = _facts(archive, shelf, recompute, expected)
    # Anyone can sign a file, so what is in it can make any reader of it fail in any way.
    except Exception as error:
        return EvidenceCheck(ok=False, result="failed", errors=[_why(error)])
    findings = facts.findings
    is_excused = facts.withheld or findings.rule_version != facts.report.rule_version
    if not findings.agrees and not is_excused:
        why = "its records do not give what the report states"
        return EvidenceCheck(ok=False, result="failed", errors=[why], evidence=facts)
    # Under one version of a rule, only a rounding or altered software gives other words.
    is_as_worded = not findings.reworded or findings.corrections
    return EvidenceCheck(
        ok=True,
        result="verified" if findings.agrees and is_as_worded and not facts.withheld else "in-part",
        proves=list(proves(facts, expected.key, expected.earlier)),
        does_not_prove=list(does_not_prove(facts, expected.key, expected.earlier)),
        evidence=facts,
    )


def _why(error: Exception) -> str:
    if isinstance(error, Unsound):
        return str(error)
    detail = str(error).partition("\n")[0] or type(error).__name__
    return f"it is damaged, or is not an evidence file ({detail:.200})"


def _facts(
    archive: Archive, shelf: Shelf, recompute: Recompute, expected: Expected
) -> EvidenceFacts:
    manifest, report = archive.manifest, archive.manifest.report
    if expected.plant not in (None, manifest.plant):
        raise Unsound(f"it is of {manifest.plant}, not of {expected.plant}")
    tree = shelve(archive, shelf)
    keys = [sha256(key).hexdigest() for key in key_chain(shelf, tree, archive.public_key)]
    if expected.key is not None and expected.key not in keys:
        raise Unsound(
            f"it is signed by key {keys[-1]}, which is not the key expected and does not follow "
            "from it by rotation"
        )
    if expected.earlier:
        _require_grown(tree, archive.checkpoint, expected.earlier)
    selection = require_complete(shelf, manifest)
    own = OwnRecords(shelf, report)
    statement = own.statement()
    if sha256(own.pdf()).hexdigest() != manifest.members[PDF].sha256:
        raise Unsound(f"{PDF} is not the PDF that the ledger recorded")
    readings = _checked_readings(shelf, manifest, selection)
    again = recompute(shelf, manifest.plant, report)
    recorded, unstated = statement or manifest.findings or [], manifest.not_recomputed
    findings = compared(
        report.rule, recorded, again, () if statement else unstated, version=report.rule_version
    )
    later = (header for header in shelf.headers() if header.position > report.as_of)
    return EvidenceFacts(
        plant=manifest.plant,
        report=report,
        status=own.status,
        pdf_sha256=manifest.members[PDF].sha256,
        report_root=b64encode(tree.root(report.as_of)).decode(),
        records=shelf.size,
        root=b64encode(archive.checkpoint.root).decode(),
        payloads=sum(1 for _ in shelf.positions()),
        readings=readings,
        later_records=sum(map(selection.bears_on_findings, later)),
        key_fingerprint=keys[-1],
        earlier_keys=keys[:-1],
        withheld=manifest.withheld,
        findings=findings,
    )


def _require_grown(tree: Tree, checkpoint: Checkpoint, earlier: Checkpoint) -> None:
    if earlier.origin != checkpoint.origin:
        raise Unsound(f"the earlier checkpoint is of {earlier.origin}, not {checkpoint.origin}")
    if earlier.size > checkpoint.size:
        raise Unsound(
            f"it has {checkpoint.size:,} records, and the checkpoint given has {earlier.size:,}: "
            "either that is the later of the two, or records were removed"
        )
    if tree.root(earlier.size) != earlier.root:
        raise Unsound(
            f"the ledger was rewritten: its first {earlier.size:,} records are not those of the "
            "earlier checkpoint"
        )


def _checked_readings(shelf: Shelf, manifest: EvidenceManifest, selection: Selection) -> int:
    digests: dict[str, Any] = defaultdict(lambda: sha256(HEADING))
    count = 0
    for rows in csv_rows(shelf, manifest.report.as_of, selection.spans):
        digests[rows.member].update(rows.text)
        count += rows.number
    stated = {name: member.sha256 for name, member in manifest.members.items() if name not in FIXED}
    for name in sorted({*stated, *digests}):
        if name not in digests or stated.get(name) != digests[name].hexdigest():
            raise Unsound(f"{name:.100} is not what the records hold")
    return count
