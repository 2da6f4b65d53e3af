"""Certifying a draft, and recording that it was submitted."""

from collections.abc import Iterator
from dataclasses import dataclass
from hashlib import sha256
from importlib.metadata import version
from typing import Any

from ventledger_contracts.errors import Conflict, Refusal
from ventledger_contracts.events import ReportAmended, ReportCertified, ReportSubmitted
from ventledger_contracts.ledger import OWN_SOURCE, Guard, NewEvent, Payload
from ventledger_contracts.life_cycle import (
    CertificationOffer,
    CertificationRequest,
    Signer,
    SubmissionRequest,
)
from ventledger_contracts.plant import Filing
from ventledger_contracts.results import Duty
from ventledger_contracts.times import ReportingPeriod
from ventledger_reporting._content import Written, as_final, statement_in
from ventledger_reporting._service import Reporting
from ventledger_reporting._signature import Certificates
from ventledger_rules import SUBPARTS
from ventledger_series import micros
from ventledger_service import Now


@dataclass(frozen=True)
class LifeCycle:
    reporting: Reporting
    certificates: Certificates
    now: Now

    def offer(self, plant: str, report: int, signer: Signer) -> tuple[CertificationOffer, bytes]:
        """With the exact bytes that would be certified."""
        from ventledger_documents.pdf import render_pdf

        summary, written = (
            self.reporting.summary(plant, report),
            self.reporting.written(plant, report),
        )
        if summary.status != "draft":
            raise Conflict(f"report {report} is already {summary.status}")
        closed = written.material.statement
        releases = version("ventledger"), SUBPARTS[closed.rule].version
        if (summary.product_version, closed.rule_version) != releases:
            raise Conflict(f"report {report} was written by another release; write it again")
        if (statement := statement_in(written.document)) is None:
            raise Refusal(f"a {summary.kind} is not for the agency, and is not certified")
        official = written.material.setup.plant.responsible_official
        is_official = official is not None and signer.name in (None, official.name)
        name = signer.name or (official.name if official else None)
        title = signer.title or (official.title if official and is_official else None)
        if not name or not title:
            key = "title" if name else "name"
            raise Refusal.at(
                key, "is missing; give it, or record the plant's `responsible_official`"
            )
        is_self_signed = not self.certificates.has(plant)
        pdf = render_pdf(as_final(written.document, name, title, is_self_signed=is_self_signed))
        offer = CertificationOffer(
            statement=statement,
            name=name,
            title=title,
            sha256=sha256(pdf).hexdigest(),
            bytes=len(pdf),
            to_review=written.to_review,
            is_self_signed=is_self_signed,
        )
        return offer, pdf

    def certify(self, plant: str, report: int, asked: CertificationRequest, actor: str) -> None:
        offer, pdf = self.offer(plant, report, asked)
        if asked.statement.split() != offer.statement.split():
            raise Refusal.at("statement", "is not this report's; send the one that was offered")
        if asked.sha256 != offer.sha256:
            raise Conflict("that is not the digest of this report's final PDF; look at it again")
        if offer.to_review and not asked.accept_open_items:
            message = (
                f"the report has {len(offer.to_review)} open items; close them, or accept them"
            )
            raise Refusal.at("accept_open_items", message)
        reason = f"Certified as {offer.title}. SHA-256 of what was certified: {offer.sha256}"
        signed = self.certificates.sign(plant, pdf, offer.name, reason, self.now())
        assert signed.pdf.startswith(pdf)
        certified = ReportCertified(
            request=report,
            signed_sha256=sha256(signed.pdf).hexdigest(),
            certificate_sha256=signed.certificate_sha256,
            **offer.model_dump(exclude={"to_review"}),
        )
        self.reporting.bus.submit(
            plant, [_event(certified, f"certification/{report}", actor, attachment=signed.pdf)]
        )

    def submit(self, plant: str, report: int, asked: SubmissionRequest, actor: str) -> None:
        summary, written = (
            self.reporting.summary(plant, report),
            self.reporting.written(plant, report),
        )
        setup = self.reporting.setups.at(plant)
        if summary.certified_at is None:
            raise Conflict(f"report {report} is a draft; a certifier must certify it first")
        if summary.submitted_on:
            if (summary.submitted_on, summary.reference) == (asked.date, asked.reference):
                return
            raise Conflict(f"report {report} was submitted on {summary.submitted_on}")
        first, today = setup.day_of(micros(summary.certified_at)), setup.day_of(micros(self.now()))
        if not first <= asked.date <= today:
            raise Refusal.at("date", f"must be from its certification, on {first}, to today")
        for other in setup.standing_submissions:
            is_alike = (other.kind, other.period, other.source) == (
                summary.kind,
                summary.period,
                summary.source,
            )
            if is_alike and other.request != summary.amends:
                raise Conflict(
                    f"report {other.request} was submitted for this period; amend that one"
                )
        submitted = ReportSubmitted(
            request=report,
            rule=written.material.statement.rule,
            covers=written.covers,
            **summary.model_dump(include={"kind", "period", "source", "as_of", "amends"}),
            **dict(asked),
        )
        events = [_event(submitted, f"submission/{report}", actor)]
        if summary.amends:
            amended = ReportAmended(request=summary.amends, by=report)
            events.append(_event(amended, f"amendment/{summary.amends}", actor))
        filed = {filing.duty for filing in setup.all(Filing)}
        for duty in _met_by(written, summary.source):
            if duty.id not in filed:
                filing = Filing(id=duty.id[-200:], duty=duty.id, **dict(asked))
                events.append(
                    _event(filing, filing.subject, actor, id=f"filing/{report}/{duty.id}")
                )
        self.reporting.bus.submit(
            plant, events, Guard(setup.position, (ReportSubmitted.event_type,))
        )


def _met_by(written: Written, source: str | None) -> Iterator[Duty]:
    """A notice is due for a day, which the report's period must hold; a report, for that period."""
    material = written.material
    for duty in material.statement.duties:
        if duty.report == material.kind and duty.period and source in (None, duty.source):
            due_for = ReportingPeriod.parse(duty.period)
            is_day = due_for.first == due_for.last
            if due_for == material.period or (is_day and due_for.first in material.period):
                yield duty


def _event(payload: Payload, subject: str, actor: str, **envelope: Any) -> NewEvent:
    """Its id is its subject, so the ledger takes each step of a report only once."""
    envelope = {"source": f"{OWN_SOURCE}reporting", "id": subject} | envelope
    return NewEvent.of(payload, subject=subject, actor=actor, **envelope)
