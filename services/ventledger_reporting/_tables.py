"""The list of reports. Their PDFs are in the ledger."""

from collections.abc import Iterator

from sqlalchemy import BigInteger, Column, Connection, MetaData, Text, select

from ventledger_contracts.api import ReportSummary
from ventledger_contracts.events import (
    ReportAmended,
    ReportCertified,
    ReportRendered,
    ReportSubmitted,
)
from ventledger_contracts.ledger import Event
from ventledger_service import checked, derived_table, positions_table, put

metadata = MetaData()
positions_table(metadata)
reports = derived_table(
    "reports",
    metadata,
    Column("id", BigInteger, primary_key=True),
    Column("position", BigInteger, nullable=False),
    Column("summary", Text, nullable=False),
)


FOLLOWED_TYPES = tuple(
    step.event_type for step in (ReportRendered, ReportCertified, ReportSubmitted, ReportAmended)
)


def summary_after(before: ReportSummary | None, event: Event) -> ReportSummary | None:
    """A report's summary after one more step of its life cycle."""
    if event.type == ReportRendered.event_type:
        rendered = event.read(ReportRendered)
        first = ReportSummary(id=rendered.request, rendered_at=event.recorded_at, **dict(rendered))
        return before or first
    facts: dict[str, object]
    if event.type == ReportCertified.event_type:
        certified = event.read(ReportCertified)
        facts = {"status": "certified", "certified_at": event.recorded_at}
        facts |= {"certified_by": certified.name, "signed_sha256": certified.signed_sha256}
    elif event.type == ReportSubmitted.event_type:
        submitted = event.read(ReportSubmitted)
        facts = {
            "status": "submitted",
            "submitted_on": submitted.date,
            "reference": submitted.reference,
        }
    else:
        facts = {"status": "amended", "amended_by": event.read(ReportAmended).by}
    return before and before.model_copy(update=facts)


def apply(connection: Connection, plant: str, events: Iterator[Event]) -> None:
    for event in events:
        key = {"plant": plant, "id": int((event.subject or "").partition("/")[2])}
        stored = checked(connection, select(reports).filter_by(**key))
        before = ReportSummary.model_validate_json(stored[0].summary) if stored else None
        if summary := summary_after(before, event):
            row = {"position": event.position, "summary": summary.model_dump_json()}
            put(connection, reports, [key | row])
