"""What an evidence file shows and does not show, in plain words."""

import textwrap
from collections.abc import Iterator, Sequence
from hashlib import sha256

from ventledger_contracts.evidence import (
    EvidenceFacts,
    EvidencePlan,
    NamedFinding,
    Withheld,
)
from ventledger_proofs import Checkpoint

_MOST_NAMES = 10
_NEVER = (
    "That a reading or entry was true when it was recorded, that everything which happened was "
    "recorded, or that the plant's clock was right.",
    "That the words and tables of the PDF match the findings listed here; read them side by side. "
    "The PDF's own digital signature is for a PDF reader to check.",
    "That Ventledger reads the rule as the agency does, or that the plant complied.",
)

_PAGE = """\
EVIDENCE FOR A COMPLIANCE REPORT

Plant:   {plant}
Report:  {report.kind} for {report.period} (report {report.id}, {status})
Records: built from the first {report.as_of:,} of the {size:,} in the plant's ledger
Rules:   {report.rule_version}
Key:     {key}

HOW TO CHECK IT

Install Ventledger {version} from a source that you trust. Leave this ZIP file
as it is, and run this; it needs no ledger and no network:

    ventledger verify FILE.zip --key FINGERPRINT

Take the fingerprint from the plant's letter or an earlier filing, not from
this page: whoever forged a file would forge this page too. To see that the
ledger has only grown since an earlier report, add --checkpoint EARLIER.zip.

The command checks every byte of every file here, works out the findings again
from the records, and says what that proves. It does not prove:

{never}

WHAT IS HERE

report.pdf      The report, byte for byte as the ledger recorded it
readings/       The readings that count, a CSV file for each monitor
headers.jsonl   The header of every record: line N is leaf N - 1 of an RFC 6962
                Merkle tree with SHA-256
records.jsonl   The records behind the report. In each, SHA-256 of salt + data
                and of salt + attachment are the digests in its leaf, and proof
                is the leaf's RFC 6962 inclusion proof. Bytes are URL-safe base64.
checkpoint.txt  The tree's size and root, as a C2SP signed note
manifest.json   The SHA-256 of each of these files, and the public key
manifest.sig    The Ed25519 signature on the line "ventledger-evidence/1",
                a line feed, and manifest.json

WHAT IS WITHHELD

{withheld}
"""


def page(
    plan: EvidencePlan,
    checkpoint: Checkpoint,
    public_key: bytes,
    withheld: Sequence[Withheld],
    **facts: str,
) -> str:
    absent = _listed([withheld_text(group) for group in withheld]) or "Nothing."
    if withheld:
        lost = _listed([finding_text(finding) for finding in plan.not_recomputed]) or "None."
        absent += f"\n\nFindings that therefore cannot be recomputed:\n\n{lost}"
    return _PAGE.format(
        report=plan.report,
        size=checkpoint.size,
        key=sha256(public_key).hexdigest(),
        never=_listed(_NEVER),
        withheld=absent,
        **facts,
    )


def _listed(texts: Sequence[str]) -> str:
    wrapper = textwrap.TextWrapper(79, "- ", "  ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, texts))


def withheld_text(group: Withheld) -> str:
    count, names = len(group.positions), group.subjects or list(map(str, group.positions))
    return (
        f"{count:,} {group.type.removeprefix('ventledger.')} record{'s' * (count != 1)}, "
        f"{group.reason}: {_some(names)}"
    )


def _some(names: Sequence[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return ", ".join(names[:_MOST_NAMES]) + more


def finding_text(finding: NamedFinding) -> str:
    end = f"to {finding.end.isoformat(' ', 'minutes')}" if finding.end else "on"
    start = finding.start.isoformat(" ", "minutes")
    return f"{finding.id} {finding.kind} of {finding.of} from {start} {end}"


def proves(facts: EvidenceFacts, key: str | None, earlier: Checkpoint | None) -> Iterator[str]:
    yield "No byte of any member has changed since the key signed it."
    if key == facts.key_fingerprint:
        yield "The key is the one that you expected."
    elif key:
        yield "The key that you expected handed over to this one, by endorsed rotation."
    if earlier:
        yield f"The ledger has only grown since the checkpoint of {earlier.size:,} records."
    yield "The PDF is the one that the ledger recorded, and the CSV is what these records hold."
    yield (
        "Every entry, and every batch of readings of the period and its tests, that was recorded "
        f"up to record {facts.report.as_of:,} is here"
        + (", or is listed as withheld." if facts.withheld else ".")
    )
    findings = facts.findings
    if findings.agrees and findings.compared_with == "statement":
        yield (
            "These records give the findings, averages and calculations of the period that the "
            "ledger recorded for the report, and no other finding."
        )
    elif count := len(findings.recomputed):
        total = count + len(findings.not_recomputed)
        yield f"These records give {count} of the {total} findings in the {findings.compared_with}."


def does_not_prove(
    facts: EvidenceFacts, key: str | None, earlier: Checkpoint | None
) -> Iterator[str]:
    if facts.withheld:
        yield (
            "What the withheld records hold, or that the reason given for each is true. They could "
            "change any finding, or replace readings in the CSV; ask the plant for them."
        )
    if facts.findings.compared_with == "manifest":
        yield (
            "That the report's averages and calculations follow from the records. Its statement is "
            "withheld, so the findings were compared with the signed list in the manifest."
        )
    if reworded := facts.findings.reworded:
        yield (
            f"The recorded wording and citations of {_some(reworded)}. This release gives the "
            "same figures in other words."
        )
    ours = facts.findings.rule_version
    if ours != facts.report.rule_version and not (
        facts.findings.corrections and facts.findings.agrees
    ):
        yield (
            f"What the report's own rules give. It was made under “{facts.report.rule_version}”; "
            f"this release has {f'“{ours}”' if ours else 'no such rule'}. Check it with the "
            "release that wrote it."
        )
    if facts.later_records:
        yield (
            f"That the report is still true. Entries, or readings of its times, that were recorded "
            f"after it: {facts.later_records:,}."
        )
    if facts.status == "draft":
        yield "That anybody has certified the report: it is a draft."
    if not key:
        yield "Whose key this is. Get the fingerprint from the plant, and give it with --key."
    yield (
        f"That the key's holder did not rewrite records after the first {earlier.size:,}."
        if earlier
        else "That the key's holder did not rewrite the whole ledger. Give an earlier report's "
        "checkpoint or evidence file with --checkpoint."
    )
    yield from _NEVER
