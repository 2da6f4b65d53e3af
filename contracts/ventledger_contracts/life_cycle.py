"""A report's way from draft to certified, submitted and amended."""

from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import Field, StringConstraints

from ventledger_contracts.base import Input, Model, Name, Text
from ventledger_contracts.times import Day

ReportStatus = Literal["draft", "certified", "submitted", "amended"]


class Coverage(Model):
    """What a report speaks of, so that a later record can be held against it."""

    start: datetime
    end: datetime = Field(description="Of its period, or of its records if they stop short.")
    sources: list[str] | None = Field(None, description="None is all of its rule's.")
    names: list[str] = Field(description="Its sources, devices, equipment and tags.")
    findings: list[str] | None = Field(None, description="The kinds that it lists. None is all.")
    monitors: bool = Field(description="Whether it shows their availability or trends.")

    @property
    def is_periodic(self) -> bool:
        """It accounts for the whole of its period, as a notice does not."""
        return self.monitors or self.findings != []


class Difference(Model):
    """None is that the report did not, or would no longer, say anything of it."""

    what: str
    before: str | None = None
    after: str | None = None
    by_correction: bool = Field(
        False, description="This release's rule gives it from the report's own records."
    )


class Correction(Model):
    """A change in how Ventledger applies a rule. The regulation itself is as it was."""

    of: str = Field(description="The version of the rule that it replaced.")
    day: date
    citation: str
    text: str
    changes_results: bool = Field(True, description="False where only the wording changed.")

    def __str__(self) -> str:
        return f"{self.text} ({self.citation}; corrected {self.day})"


class LaterRecord(Model):
    position: int
    what: str
    actor: str
    recorded_at: datetime
    reason: str | None = None
    flagged: bool = Field(description="A plant system changed a submitted period without a reason.")


class Differences(Model):
    """What a report would say otherwise after `as_of` records, and the records that bear on it."""

    report: int
    as_of: int
    differences: list[Difference]
    records: list[LaterRecord]
    corrections: list[Correction] = Field(
        [], description="Those since the report was written, if a difference is by correction."
    )


class Signer(Input):
    name: Name | None = Field(None, description="Default: the plant's responsible official's.")
    title: Name | None = None


class CertificationOffer(Model):
    """What a certifier is asked to certify: the final PDF, before it is signed."""

    statement: str
    name: str
    title: str
    sha256: str
    bytes: int
    to_review: list[str]
    is_self_signed: bool


class CertificationRequest(Signer):
    """The statement and the digest must be those of the offer."""

    statement: Text
    sha256: Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]
    accept_open_items: bool = Field(False, description="Needed if there is anything `to_review`.")


class SubmissionRequest(Input):
    date: Day = Field(description="The day on which it was sent.")
    reference: Text | None = Field(None, description="A receipt or tracking number.")
