"""An evidence file, format 1, and what checking one finds. docs/regulator.md describes both."""

from datetime import datetime
from typing import Literal

from pydantic import AwareDatetime, Field

from ventledger_contracts.base import Model
from ventledger_contracts.life_cycle import Correction
from ventledger_contracts.messages import Message
from ventledger_contracts.results import Finding
from ventledger_contracts.times import PeriodText

AbsenceReason = Literal["confidential", "derived from confidential records", "disposed of"]
TimeSpans = list[tuple[AwareDatetime, AwareDatetime]]

WARNING_HEADER = "Ventledger-Warning"
CONFIDENTIAL_WARNING = (
    "confidential records are withheld, but the PDF in the file may show figures from them, and "
    "every record's id and times show; read it before you send it"
)


class EvidenceReport(Model):
    id: int
    kind: str
    rule: str
    rule_version: str
    period: PeriodText
    as_of: int


class NamedFinding(Model):
    """A finding without its figures."""

    id: str
    kind: str
    of: str = Field(description="Its source, device or equipment.")
    start: datetime
    end: datetime | None


class Withheld(Model):
    """Records of one type that the report rests on, and whose payloads are not in the file."""

    reason: AbsenceReason
    type: str
    subjects: list[str]
    positions: list[int]


class EvidenceMember(Model):
    sha256: str
    bytes: int


class EvidenceManifest(Model):
    format: Literal["ventledger-evidence/1"] = "ventledger-evidence/1"
    product_version: str
    plant: str
    public_key: str = Field(description="Signs this and the checkpoint. Ed25519, in base64.")
    report: EvidenceReport
    spans: TimeSpans = Field(description="Every batch of readings that touches one is included.")
    withheld: list[Withheld]
    findings: list[Finding] | None = Field(
        description="Where the statement is withheld, those of its findings that can be recomputed."
    )
    not_recomputed: list[NamedFinding]
    members: dict[str, EvidenceMember]


class EvidenceLine(Message):
    """One record, with its RFC 6962 inclusion proof. Bytes are in URL-safe base64."""

    position: int
    leaf: str
    salt: bytes
    data: str
    attachment: bytes
    proof: list[bytes]


class EvidencePlan(Model):
    """What calculations tells records, having tried which readings a report needs."""

    report: EvidenceReport
    spans: TimeSpans
    confidential_subjects: list[str]
    confidential_tags: list[str]
    recomputed: list[Finding]
    not_recomputed: list[NamedFinding]
    is_contradicted: bool = Field(
        description="The same rules give other results, and nothing is confidential."
    )


class ChangedFigure(Model):
    """None is that there is no such figure."""

    of: str = Field(description="Its finding, account or calculation.")
    key: str
    reported: str | None
    now: str | None


class Recomputation(Model):
    rule_version: str | None = Field(description="Of this release; None if it lacks the rule.")
    compared_with: Literal["statement", "manifest"]
    recomputed: list[NamedFinding]
    not_recomputed: list[NamedFinding] = Field(description="Reported, but they do not come out.")
    not_reported: list[NamedFinding] = Field(description="They come out, but are not reported.")
    other_differences: list[str] = Field(description="Whose averages or calculations differ.")
    figures: list[ChangedFigure] = Field([], description="The first of those that differ.")
    reworded: list[str] = Field([], description="What has the same figures in other words.")
    corrections: list[Correction] = Field(
        [], description="Those of the rule between the report's release and this one."
    )

    @property
    def agrees(self) -> bool:
        return not (self.not_recomputed or self.not_reported or self.other_differences)


class EvidenceFacts(Model):
    """What a file whose every byte is as it was signed says."""

    plant: str
    report: EvidenceReport
    status: Literal["draft", "certified", "submitted", "amended"]
    pdf_sha256: str
    report_root: str = Field(description="Of the first `as_of` records, as the PDF prints it.")
    records: int
    root: str
    payloads: int
    readings: int
    later_records: int = Field(description="Entries, and readings of its spans, after `as_of`.")
    key_fingerprint: str
    earlier_keys: list[str] = Field(description="Oldest first; each endorsed the next.")
    withheld: list[Withheld]
    findings: Recomputation


class EvidenceCheck(Model):
    """`in-part`: nothing was altered, but records are withheld or other rules disagree."""

    ok: bool
    result: Literal["verified", "in-part", "failed"]
    errors: list[str] = []
    proves: list[str] = []
    does_not_prove: list[str] = []
    evidence: EvidenceFacts | None = None
