"""The routes for operators: readiness, followers, metrics, backup and restore."""

from contextlib import suppress
from typing import Annotated

from fastapi import APIRouter, Path, Query, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, CollectorRegistry, Gauge, generate_latest
from pydantic import TypeAdapter
from starlette.concurrency import run_in_threadpool

from ventledger_contracts.api import BackupQuery, FollowerStatus, Page, Paging, RestoreQuery
from ventledger_contracts.base import PLANT_ID_PATTERN
from ventledger_contracts.errors import Refusal
from ventledger_contracts.evidence import WARNING_HEADER
from ventledger_contracts.ledger import ACCESS_LEDGER, SignedCheckpoint
from ventledger_gateway._notification_routes import add_delivery_metrics
from ventledger_gateway._openapi import LINES_ANSWER, LINES_BODY, TEXT_ANSWER
from ventledger_gateway._permissions import AdminOfAll, Reader, ReaderOfAll, TheAccess
from ventledger_gateway._services import Services, TheServices
from ventledger_service import paged, require_all

_FOLLOWERS = ("calculations", "reporting")
_REVIVED = (
    "tokens and people are as they were at the backup: any token that was revoked, person who was "
    "disabled or password that was changed since then works again. Go through `ventledger token "
    "list` and `ventledger person list`"
)
_STATUSES = TypeAdapter(list[FollowerStatus])
_Ledger = Annotated[str, Path(pattern=f"{PLANT_ID_PATTERN}|^{ACCESS_LEDGER}$")]

router = APIRouter()


@router.get("/readyz")
async def readiness(access: TheAccess, services: TheServices) -> dict[str, str]:
    """A post would be recorded. Followers are left out: posts must not wait for them."""
    await run_in_threadpool(require_all, [access.database.require, access.bus.require])
    for service in services.needed_for_posts:
        await services.call(service, "GET", "/readyz")
    return {"status": "ready"}


@router.get("/v1/status")
async def list_followers(
    caller: Reader, services: TheServices, query: Annotated[Paging, Query()]
) -> Page[FollowerStatus]:
    """How far each service has followed each plant's ledger, and what it has parked."""
    statuses = [status for service in _FOLLOWERS for status in await _statuses(services, service)]
    return paged([status for status in statuses if caller.reaches([status.plant])], query)


@router.get("/metrics", response_class=Response, responses=TEXT_ANSWER)
async def metrics(caller: ReaderOfAll, services: TheServices, request: Request) -> Response:
    """Prometheus metrics: this gateway's requests, and every follower's lag."""
    registry, labels = CollectorRegistry(), ["service", "plant"]
    up = Gauge("ventledger_follower_up", "1 if it answers", ["service"], registry=registry)
    lag = Gauge("ventledger_follower_lag", "Records not yet processed", labels, registry=registry)
    parked = Gauge("ventledger_follower_parked", "1 while parked", labels, registry=registry)
    for service in _FOLLOWERS:
        up.labels(service).set(0)
        with suppress(Refusal):
            for status in await _statuses(services, service):
                lag.labels(service, status.plant).set(status.lag)
                parked.labels(service, status.plant).set(status.parked is not None)
            up.labels(service).set(1)
    await add_delivery_metrics(services, registry)
    text = generate_latest(request.app.state.metrics) + generate_latest(registry)
    return Response(text, media_type=CONTENT_TYPE_LATEST)


@router.get("/v1/ledgers/{ledger}/backup", response_class=Response, responses=LINES_ANSWER)
async def back_up(
    ledger: _Ledger,
    caller: AdminOfAll,
    services: TheServices,
    query: Annotated[BackupQuery, Query()],
) -> Response:
    """A page of a ledger's records, a line of JSON each. Ask again after the last one given."""
    return await services.get("records", f"{ledger}/backup", caller, query)


@router.post(
    "/v1/ledgers/{ledger}/restore", response_model=SignedCheckpoint, openapi_extra=LINES_BODY
)
async def restore(
    ledger: _Ledger,
    caller: AdminOfAll,
    access: TheAccess,
    services: TheServices,
    request: Request,
    query: Annotated[RestoreQuery, Query()],
) -> Response:
    """Take in a whole ledger, checking every hash and signature."""
    answer = await services.pass_on(
        "records", f"{ledger}/restore", caller, request, **query.model_dump()
    )
    is_of_access = ledger == ACCESS_LEDGER and not query.dry_run
    if is_of_access and await run_in_threadpool(access.bus.head, ledger) == query.size:
        answer.headers[WARNING_HEADER] = _REVIVED
    return answer


async def _statuses(services: Services, service: str) -> list[FollowerStatus]:
    return _STATUSES.validate_json(bytes((await services.call(service, "GET", "/status")).body))
