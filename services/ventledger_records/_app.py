"""The routes of the records service."""

from tempfile import TemporaryFile
from typing import Annotated

from fastapi import FastAPI, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from ventledger_contracts.api import (
    BackupQuery,
    LogEntry,
    LogQuery,
    Page,
    Reading,
    ReadingsQuery,
    RestoreQuery,
    Verification,
    VerifyRequest,
)
from ventledger_contracts.errors import NotFound
from ventledger_contracts.ledger import SignedCheckpoint
from ventledger_records._backup import backup_page, restore
from ventledger_records._bus_routes import bus_routes
from ventledger_records._evidence_routes import evidence_routes
from ventledger_records._ledger import Ledger
from ventledger_records._log import log_page
from ventledger_records._readings import readings_page
from ventledger_records._retention_routes import retention_routes
from ventledger_records._verify import verify
from ventledger_service import Setups, ledger_as_of, service_app


def create_app(ledger: Ledger) -> FastAPI:
    app = service_app("records")
    setups = Setups(ledger)

    def head(plant: str) -> int:
        if position := ledger.head(plant):
            return position
        raise NotFound(f"there is no ledger for {plant!r}")

    @app.get("/plants/{plant}/log")
    def log(plant: str, query: Annotated[LogQuery, Query()]) -> Page[LogEntry]:
        head(plant)
        return log_page(ledger, plant, query)

    @app.get("/plants/{plant}/readings")
    def readings(plant: str, query: Annotated[ReadingsQuery, Query()]) -> Page[Reading]:
        setup = setups.at(plant)
        if query.as_of:
            setup = setups.at(
                plant, ledger_as_of(ledger, setup, query.as_of, ledger.now()).position
            )
        return readings_page(ledger, setup, query)

    @app.get("/plants/{plant}/checkpoint")
    def checkpoint(plant: str) -> SignedCheckpoint:
        return ledger.checkpoint(plant, head(plant))

    @app.post("/plants/{plant}/verification")
    def verification(plant: str, request: VerifyRequest) -> Verification:
        return verify(ledger, plant, request.checkpoint)

    @app.get("/plants/{plant}/backup")
    def backup(plant: str, query: Annotated[BackupQuery, Query()]) -> Response:
        page = backup_page(ledger, plant, query.after, query.upto)
        return Response(page, media_type="application/x-ndjson")

    @app.post("/plants/{plant}/restore")
    async def restored(
        plant: str, query: Annotated[RestoreQuery, Query()], request: Request
    ) -> SignedCheckpoint:
        # The whole of it is here before the plant's lock is taken.
        with TemporaryFile() as lines:
            async for chunk in request.stream():
                lines.write(chunk)
            lines.seek(0)
            return await run_in_threadpool(restore, ledger, plant, lines, query)

    app.include_router(bus_routes(ledger))
    app.include_router(evidence_routes(ledger, makes_keys=ledger.makes_keys))
    app.router.routes.extend(retention_routes(ledger, setups).routes)
    return app
