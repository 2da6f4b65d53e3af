"""What the services' HTTP apps share: problem documents, the caller's name, and paging."""

import errno
import json
import traceback
from collections.abc import Callable, Mapping, Sequence
from datetime import tzinfo
from typing import Annotated, Any, TypeVar
from urllib.parse import unquote

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from prometheus_client import CollectorRegistry
from pydantic import BaseModel, ValidationError
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from ventledger_contracts.api import Page, Paging
from ventledger_contracts.errors import Location, Refusal, Unavailable, faults_from, field_path
from ventledger_service._telemetry import Telemetry

ACTOR_HEADER = "Ventledger-Actor"

_Item = TypeVar("_Item")
_Model = TypeVar("_Model", bound=BaseModel)
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    429: {"Retry-After": "1"},
    503: {"Retry-After": "2"},
}


async def _actor(request: Request) -> str:
    return unquote(request.headers[ACTOR_HEADER])


Actor = Annotated[str, Depends(_actor)]
"""Who is acting, as the gateway established it."""


def service_app(title: str) -> FastAPI:
    """An app whose every error is a problem document. Its metrics are in `state.metrics`."""
    app = FastAPI(
        title=title, docs_url=None, redoc_url=None, openapi_url=None, redirect_slashes=False
    )
    for kind in (Refusal, RequestValidationError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _problem)
    app.add_exception_handler(OSError, _lack_of_room)
    app.state.metrics = CollectorRegistry()
    app.add_middleware(Telemetry, registry=app.state.metrics)

    @app.get("/healthz")
    async def health() -> dict[str, str]:
        """The process is up."""
        return {"status": "ok"}

    return app


def problem_response(refusal: Refusal, headers: Mapping[str, str] | None = None) -> Response:
    return Response(
        # Text that a caller sent may hold lone surrogates, which UTF-8 cannot carry.
        json.dumps(refusal.problem().model_dump()),
        refusal.status,
        headers or _HEADERS.get(refusal.status),
        media_type="application/problem+json",
    )


async def _lack_of_room(_: Request, error: Exception) -> Response:
    if not isinstance(error, OSError) or error.errno not in _NO_ROOM:
        raise error
    return problem_response(Unavailable(f"a disk takes no more ({error.strerror}); send it again"))


async def _problem(request: Request, error: Exception) -> Response:
    # FastAPI blames the body for any failure to put an upload aside.
    if isinstance(error, HTTPException) and isinstance(error.__cause__, OSError):
        return await _lack_of_room(request, error.__cause__)
    if isinstance(error, Refusal):
        # Its frames hold the body, and are in a cycle with the worker thread's future.
        traceback.clear_frames(error.__traceback__)
        error.__traceback__ = error.__context__ = None
    elif isinstance(error, RequestValidationError):
        error = Refusal.of(faults_from(error.errors(), lambda at: field_path(at[1:]) or "body"))
    elif isinstance(error, ClientDisconnect):
        error = Refusal("the body was cut short")
    elif isinstance(error, HTTPException):
        refusal = Refusal(error.detail)
        refusal.status = error.status_code
        return problem_response(refusal, error.headers)
    return problem_response(Refusal.about(error))


def parsed(
    model: type[_Model],
    given: Any,
    zone: tzinfo | None = None,
    place: Callable[[Location], str] = field_path,
) -> _Model:
    """Validate JSON bytes or plain data, with times without an offset in `zone`."""
    validate = model.model_validate_json if isinstance(given, bytes) else model.model_validate
    try:
        return validate(given, context={"zone": zone})
    except ValidationError as error:
        raise Refusal.of(faults_from(error.errors(), place)) from None


def paged(items: Sequence[_Item], paging: Paging) -> Page[_Item]:
    end = paging.cursor + paging.limit
    return Page(items=list(items[paging.cursor : end]), next=end if end < len(items) else None)
