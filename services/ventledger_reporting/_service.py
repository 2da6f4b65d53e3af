"""A report's way through the ledger: requested, closed by calculations, then rendered."""

from datetime import datetime
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from uuid import uuid4

from sqlalchemy import select

from ventledger_bus import Bus, latest
from ventledger_contracts.api import Report, ReportRequest, ReportSummary
from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import NotFound, Refusal
from ventledger_contracts.events import (
    FileImported,
    PeriodClosed,
    ReportRendered,
    ReportRequested,
    ReportSubmitted,
)
from ventledger_contracts.ledger import OWN_SOURCE, NewEvent, Query, Receipt
from ventledger_contracts.plant import Source
from ventledger_contracts.times import ReportingPeriod
from ventledger_reporting._content import Material, Written, as_amendment, kind_named
from ventledger_reporting._tables import FOLLOWED_TYPES, apply, metadata, reports, summary_after
from ventledger_service import (
    Database,
    Follower,
    Setups,
    Storage,
    event_at,
    ledger_as_of,
    own_event,
    require_records,
    require_reportable,
)


class Reporting:
    def __init__(self, bus: Bus, storage: Storage) -> None:
        self.bus = bus
        self.setups = Setups(bus)
        database = Database(storage, "reporting", Path(__file__).with_name("_migrations"))
        self.follower = Follower(bus, database, metadata, FOLLOWED_TYPES, apply)

    def request(self, plant: str, asked: ReportRequest, actor: str, now: datetime) -> Receipt:
        rule = kind_named(asked.kind).rule
        as_of = self._as_of(plant, asked.as_of, now) if asked.as_of else None
        setup, asked = self.setups.at(plant, as_of), asked.model_copy(update={"as_of": as_of})
        require_reportable(setup, asked.period)
        sources = [source.id for source in setup.all(Source) if source.rule == rule]
        if not sources:
            raise Refusal(f"{setup.plant.id} has no source under {rule}; add one to its plant file")
        if asked.source and asked.source not in sources:
            message = f"there is no source {asked.source!r}; {suggestion(asked.source, sources)}"
            raise Refusal.at("source", message)
        _check_amendment(asked, setup.standing_submissions)
        envelope = {"source": f"{OWN_SOURCE}reporting", "id": uuid4().hex, "actor": actor}
        requested = ReportRequested(rule=rule, **dict(asked))
        return self.bus.submit(plant, [NewEvent.of(requested, **envelope)])[0]

    def render(self, plant: str, request: int) -> Report:
        # ReportLab takes a while to import, and most commands write no PDF.
        from ventledger_documents.pdf import render_pdf

        asked, written = self._asked(plant, request), self.written(plant, request)
        pdf = render_pdf(written.draft)
        rendered = ReportRendered(
            request=request,
            as_of=written.material.statement.as_of,
            sha256=sha256(pdf).hexdigest(),
            product_version=written.material.product_version,
            covers=written.covers,
            **asked.model_dump(include={"kind", "period", "source", "amends"}),
        )
        event = own_event("reporting", rendered, subject=f"report/{request}", attachment=pdf)
        self.bus.submit(plant, [event])
        return _report(self.summary(plant, request), written)

    def summaries(self, plant: str) -> list[ReportSummary]:
        query = select(reports).filter_by(plant=plant).order_by(reports.c.id)
        rows = self.follower.rows(self.setups.at(plant).plant.id, query)
        return [ReportSummary.model_validate_json(row.summary) for row in rows]

    def summary(self, plant: str, request: int) -> ReportSummary:
        summary = None
        for step in ("report", "certification", "submission", "amendment"):
            if not (event := latest(self.bus, plant, Query(subject=f"{step}/{request}"))):
                break
            summary = summary_after(summary, event)
        if summary is None:
            raise NotFound(f"{plant} has no report {request}; list its reports to see their ids")
        return summary

    def report(self, plant: str, request: int) -> Report:
        return _report(self.summary(plant, request), self.written(plant, request))

    def pdf(self, plant: str, request: int) -> tuple[ReportSummary, bytes]:
        """The signed one once it is certified, and until then the draft."""
        summary = self.summary(plant, request)
        step = "report" if summary.status == "draft" else "certification"
        event = latest(self.bus, plant, Query(subject=f"{step}/{request}", attachments=True))
        assert event
        return summary, event.attachment

    def written(self, plant: str, request: int) -> Written:
        asked = self._asked(plant, request)
        answer = latest(self.bus, plant, Query(subject=f"statement/{request}"))
        if answer is None:
            raise NotFound(f"calculations has not yet closed the period of request {request}")
        closed = answer.read(PeriodClosed)
        statement, setup = closed.statement, self.setups.at(plant, closed.statement.as_of)
        require_records(self.bus, setup, asked.period)
        during = ReportingPeriod.parse(asked.period).bounds(setup.plant.zone)
        files = Query(upto=statement.as_of, types=(FileImported.event_type,), during=during)
        material = Material(
            setup=setup,
            statement=statement,
            checkpoint=self.bus.checkpoint(plant, statement.as_of),
            files=list(self.bus.read(plant, files)),
            product_version=version("ventledger"),
            only=(asked.source,) if asked.source else None,
            kind=asked.kind,
        )
        material, document = kind_named(asked.kind).build(material)
        if closed.changes:
            document = as_amendment(material, document, closed.changes, asked.reason or "")
        return Written(material, document, frozenset(material.shown), closed.changes)

    def _as_of(self, plant: str, asked: int | str, now: datetime) -> int | None:
        """A report takes its time from its last record, so that must be a true time."""
        present = self.setups.at(plant)
        position, _, misdated = ledger_as_of(self.bus, present, asked, now)
        if not misdated:
            return position
        if position == present.position:
            return None
        raise Refusal.at("as_of", f"record {position} was dated by a wrong clock; give another")

    def _asked(self, plant: str, request: int) -> ReportRequested:
        return event_at(self.bus, plant, request, ReportRequested).read(ReportRequested)


def _check_amendment(asked: ReportRequest, standing: list[ReportSubmitted]) -> None:
    if bool(asked.amends) != bool(asked.reason):
        raise Refusal.at("reason", "goes with `amends`: an amendment says why it is made")
    if not asked.amends:
        return
    if not (old := next((report for report in standing if report.request == asked.amends), None)):
        raise Refusal.at("amends", "is not a submitted report, or has been amended; see `reports`")
    if (old.kind, old.period, old.source) != (asked.kind, asked.period, asked.source):
        of_source = f" on {old.source}" if old.source else ""
        raise Refusal.at(
            "amends", f"is the {old.kind} for {old.period}{of_source}; ask for the same"
        )


def _report(summary: ReportSummary, written: Written) -> Report:
    material = written.material
    return Report(
        plant=material.setup.plant_id,
        checkpoint=material.checkpoint,
        findings=material.findings(),
        open_items=[": ".join(row[:2]) for row in material.open_items],
        to_review=written.to_review,
        changes=written.changes,
        document=written.draft if summary.status == "draft" else written.document,
        **dict(summary),
    )
