"""The routes of the reporting service."""

from typing import Annotated

from fastapi import FastAPI, Query, Response

from ventledger_contracts.api import (
    FollowerStatus,
    Page,
    Paging,
    Report,
    ReportRequest,
    ReportSummary,
)
from ventledger_contracts.ledger import Receipt
from ventledger_contracts.life_cycle import (
    CertificationOffer,
    CertificationRequest,
    Signer,
    SubmissionRequest,
)
from ventledger_reporting._kind_routes import kind_routes
from ventledger_reporting._life_cycle import LifeCycle
from ventledger_reporting._service import Reporting
from ventledger_reporting._signature import Certificates
from ventledger_service import Actor, Now, paged, service_app


def create_app(reporting: Reporting, certificates: Certificates, now: Now) -> FastAPI:
    app = service_app("reporting")

    @app.post("/plants/{plant}/requests")
    def request_report(plant: str, asked: ReportRequest, actor: Actor) -> Receipt:
        return reporting.request(plant, asked, actor, now())

    @app.post("/plants/{plant}/reports/{request}")
    def render(plant: str, request: int) -> Report:
        return reporting.render(plant, request)

    @app.get("/plants/{plant}/reports")
    def summaries(plant: str, query: Annotated[Paging, Query()]) -> Page[ReportSummary]:
        return paged(reporting.summaries(plant), query)

    @app.get("/plants/{plant}/reports/{request}")
    def report(plant: str, request: int) -> Report:
        return reporting.report(plant, request)

    @app.get("/plants/{plant}/reports/{request}/pdf")
    def pdf(plant: str, request: int) -> Response:
        summary, content = reporting.pdf(plant, request)
        return _file(content, f"{plant}-{summary.kind}-{summary.period}")

    @app.get("/plants/{plant}/reports/{request}/spreadsheet")
    def spreadsheet(plant: str, request: int) -> Response:
        from ventledger_reporting._spreadsheet import spreadsheet_response

        return spreadsheet_response(reporting.follower.bus, reporting.report(plant, request))

    @app.post("/plants/{plant}/rebuild")
    def rebuild(plant: str) -> Receipt:
        return Receipt(position=reporting.follower.rebuild(plant))

    @app.get("/status")
    def statuses() -> list[FollowerStatus]:
        return reporting.follower.statuses()

    _add_life_cycle(app, LifeCycle(reporting, certificates, now))
    app.router.routes.extend(kind_routes(reporting.follower.bus).routes)
    return app


def _add_life_cycle(app: FastAPI, life_cycle: LifeCycle) -> None:
    reporting = life_cycle.reporting

    @app.get("/plants/{plant}/reports/{request}/offer")
    def offer(plant: str, request: int, signer: Annotated[Signer, Query()]) -> CertificationOffer:
        return life_cycle.offer(plant, request, signer)[0]

    @app.get("/plants/{plant}/reports/{request}/offer/pdf")
    def offered_pdf(plant: str, request: int, signer: Annotated[Signer, Query()]) -> Response:
        return _file(life_cycle.offer(plant, request, signer)[1], f"{plant}-{request}-unsigned")

    @app.post("/plants/{plant}/reports/{request}/certification")
    def certify(
        plant: str, request: int, asked: CertificationRequest, actor: Actor
    ) -> ReportSummary:
        life_cycle.certify(plant, request, asked, actor)
        return reporting.summary(plant, request)

    @app.post("/plants/{plant}/reports/{request}/submission")
    def submit(plant: str, request: int, asked: SubmissionRequest, actor: Actor) -> ReportSummary:
        life_cycle.submit(plant, request, asked, actor)
        return reporting.summary(plant, request)


def _file(pdf: bytes, name: str) -> Response:
    disposition = f'attachment; filename="{name}.pdf"'
    return Response(pdf, 200, {"Content-Disposition": disposition}, "application/pdf")
