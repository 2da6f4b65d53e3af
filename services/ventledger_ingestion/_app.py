"""The routes of the ingestion service."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Annotated, BinaryIO

from fastapi import Depends, FastAPI, Header, Query, Request

from ventledger_bus import Bus
from ventledger_contracts.api import Acknowledgement, ImportOptions, ImportProgress, ImportResult
from ventledger_contracts.errors import NotFound, Refusal
from ventledger_contracts.what_if import TriedEntries, WhatIfRequest
from ventledger_ingestion._files import File, files_at_hand
from ventledger_ingestion._imports import import_files
from ventledger_ingestion._intake import Intake
from ventledger_ingestion._posted_events import post_events
from ventledger_ingestion._posted_readings import post_readings
from ventledger_ingestion._uploads import uploaded_files
from ventledger_ingestion._what_if import try_entries
from ventledger_service import Actor, Now, service_app


async def _body(request: Request) -> bytes:
    return await request.body()


_Body = Annotated[bytes, Depends(_body)]
_Uploaded = Annotated[list[tuple[str, BinaryIO]], Depends(uploaded_files)]


def create_app(bus: Bus, now: Now) -> FastAPI:
    app = service_app("ingestion")
    intake = Intake(bus, now)
    under_way: dict[tuple[str, str | None], ImportProgress] = {}

    @app.post("/plants/{plant}/readings")
    def readings(
        plant: str,
        body: _Body,
        actor: Actor,
        is_system: bool = False,
        idempotency_key: Annotated[str | None, Header()] = None,
    ) -> Acknowledgement:
        return post_readings(intake, plant, body, actor, idempotency_key, is_system=is_system)

    @app.post("/plants/{plant}/events")
    def events(
        plant: str, body: _Body, request: Request, actor: Actor, is_system: bool
    ) -> Acknowledgement:
        return post_events(intake, plant, body, request.headers, actor, is_system=is_system)

    @app.post("/plants/{plant}/what-if")
    def what_if(plant: str, request: WhatIfRequest) -> TriedEntries:
        return try_entries(intake, plant, request)

    @app.post("/plants/{plant}/imports")
    def imports(
        plant: str,
        options: Annotated[ImportOptions, Query()],
        actor: Actor,
        uploaded: _Uploaded,
    ) -> ImportResult:
        given = files_at_hand.get() or uploaded
        if not given:
            raise Refusal.at("files", "send one or more files, as multipart parts of this name")
        key = plant, options.progress_id
        try:
            with ThreadPoolExecutor(1) as background:
                named = [File(name, content, background) for name, content in given]
                show = partial(under_way.__setitem__, key)
                return import_files(intake, plant, named, options, actor, show)
        finally:
            under_way.pop(key, None)

    @app.get("/plants/{plant}/imports/{progress_id}")
    async def progress(plant: str, progress_id: str) -> ImportProgress:
        if found := under_way.get((plant, progress_id)):
            return found
        raise NotFound("no import with this progress_id is being read")

    return app
