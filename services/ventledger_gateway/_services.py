"""Calls to the services behind the gateway, in this process or another."""

import asyncio
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any
from urllib.parse import quote

import httpx
from fastapi import Depends, Request, Response
from pydantic import BaseModel

from ventledger_bus import CORRELATION_HEADER, Replicas, correlation_id
from ventledger_contracts.errors import Problem, Refusal, Unavailable
from ventledger_gateway._access import Caller
from ventledger_service import ACTOR_HEADER, DerivedDataDamaged

_PASSED_ON = (b"content-type", b"idempotency-key", b"ce-")
_PASSED_BACK = ("content-type", "content-disposition")


class RemoteClient:
    """An import can take minutes, so a call is given up when its replica falls silent instead."""

    def __init__(self, replicas: Replicas, secret: str) -> None:
        self._replicas = replicas
        self._client = httpx.AsyncClient(
            headers={"Authorization": f"Bearer {secret}"},
            timeout=httpx.Timeout(900, connect=2),
            trust_env=False,
        )

    async def request(self, method: str, url: str, **request: Any) -> httpx.Response:
        plant = url.removeprefix("/plants/").partition("/")[0]
        live = self._replicas.live(plant) or await asyncio.to_thread(self._replicas.revived, plant)
        for base, pulse in live:
            call = asyncio.ensure_future(self._client.request(method, base + url, **request))
            try:
                while pulse.is_up and not call.done():
                    await asyncio.wait([call], timeout=0.25)
                if call.done():
                    return call.result()
            except (httpx.ConnectError, httpx.ConnectTimeout):
                continue
            except httpx.TransportError:
                pass
            finally:
                call.cancel()
            # Its body is spent, and it may have taken effect: only the caller can retry it.
            if method != "GET":
                break
        raise self._replicas.unreachable()


@dataclass(frozen=True)
class Services:
    clients: Mapping[str, httpx.AsyncClient | RemoteClient]
    needed_for_posts: tuple[str, ...] = ()

    async def get(
        self, service: str, path: str, caller: Caller, query: BaseModel | None = None
    ) -> Response:
        params = query.model_dump(exclude_none=True) if query else None
        return await self.ask(service, "GET", f"/plants/{path}", caller, params=params)

    async def post(
        self, service: str, path: str, caller: Caller, body: BaseModel | None = None
    ) -> Response:
        json = body.model_dump(mode="json") if body else None
        return await self.ask(service, "POST", f"/plants/{path}", caller, json=json)

    async def ask(self, *call: Any, **request: Any) -> Response:
        """A `call` that can be sent twice: a service drops damaged tables, then remakes them."""
        with suppress(DerivedDataDamaged):
            return await self.call(*call, **request)
        return await self.call(*call, **request)

    async def pass_on(
        self, service: str, path: str, caller: Caller, request: Request, **params: Any
    ) -> Response:
        """Stream a body on unread: it is parsed once, by the service that checks it."""
        headers = [(k, v) for k, v in request.headers.raw if k.startswith(_PASSED_ON)]
        url, content = f"/plants/{path}", request.stream()
        return await self.call(
            service, "POST", url, caller, headers, content=content, params=params
        )

    async def call(
        self,
        service: str,
        method: str,
        url: str,
        caller: Caller | None = None,
        headers: list[tuple[bytes, bytes]] | None = None,
        **request: Any,
    ) -> Response:
        own = {
            ACTOR_HEADER: caller and quote(caller.actor),
            CORRELATION_HEADER: correlation_id.get(),
        }
        headers = [*(headers or []), *((k.encode(), v.encode()) for k, v in own.items() if v)]
        answer = await self.clients[service].request(method, url, headers=headers, **request)
        if answer.status_code == httpx.codes.UNAUTHORIZED:
            raise Unavailable(f"{service} refuses the gateway's secret; give both the same")
        if answer.is_error:
            raise Refusal.from_problem(Problem.model_validate_json(answer.content))
        kept = {name: answer.headers[name] for name in _PASSED_BACK if name in answer.headers}
        return Response(answer.content, answer.status_code, kept)


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


TheServices = Annotated[Services, Depends(_services)]
