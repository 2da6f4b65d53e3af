"""The public HTTP app."""

from typing import Any

from fastapi import FastAPI

from ventledger_gateway import (
    _access_routes,
    _evidence_routes,
    _export_routes,
    _life_cycle_routes,
    _notification_routes,
    _operations_routes,
    _people_routes,
    _plant_routes,
    _report_kind_routes,
    _retention_routes,
    _trend_routes,
    _what_if_routes,
    _why_routes,
)
from ventledger_gateway._access import Access
from ventledger_gateway._lazy_console import LazyConsole
from ventledger_gateway._limits import BodyLimit, RateLimit
from ventledger_gateway._openapi import openapi_document
from ventledger_gateway._permissions import Anyone
from ventledger_gateway._services import Services
from ventledger_service import service_app

_ROUTES = (
    _plant_routes,
    _access_routes,
    _report_kind_routes,
    _people_routes,
    _operations_routes,
    _life_cycle_routes,
    _export_routes,
    _notification_routes,
    _evidence_routes,
    _why_routes,
    _what_if_routes,
    _retention_routes,
    _trend_routes,
)


def create_app(access: Access, services: Services, requests_per_second: float) -> FastAPI:
    app = service_app("gateway")
    app.state.access, app.state.services = access, services
    app.state.rate_limit = RateLimit(requests_per_second)
    app.add_middleware(BodyLimit)
    app.router.default = LazyConsole(app)
    for module in _ROUTES:
        # include_router would analyse every route a second time.
        app.router.routes.extend(module.router.routes)

    @app.get("/openapi.json", include_in_schema=False)
    def openapi(caller: Anyone) -> dict[str, Any]:
        return openapi_document(app)

    return app
