"""Limits on the size of a request, and on how many one token may send."""

import math
import re
import threading
import time
from typing import NamedTuple

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from ventledger_contracts.errors import TooMany

_MIB = 2**20
_BURST_SECONDS = 5
CONSOLE_UPLOAD_MIB = 256


class _Limit(NamedTuple):
    """`path` is the whole of it: on other routes the last word is a name that the caller picks."""

    path: str
    mebibytes: int
    remedy: str = "send it in parts"
    framing: int = 0


_LIMITS = (
    _Limit("/v1/plants/[^/]+/(readings|events)", 32),
    _Limit("/v1/plants/[^/]+/imports", 4096),
    _Limit("/v1/ledgers/[^/]+/restore", 1024 * 1024),
    _Limit(
        "/(plants/[^/]+/record|new-plant)/imports",
        CONSOLE_UPLOAD_MIB,
        "zip the files, or use `ventledger import`",
        framing=_MIB,
    ),
)
_OTHERWISE = _Limit("", 1)


class BodyLimit:
    """ASGI middleware. A body is counted as it comes, since it need not state its length."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        path = scope["path"].removeprefix(scope.get("root_path", ""))
        limit = next((each for each in _LIMITS if re.fullmatch(each.path, path)), _OTHERWISE)
        most = limit.mebibytes * _MIB + limit.framing
        stated, size = int(Headers(scope=scope).get("content-length", 0)), 0

        async def counted() -> Message:
            nonlocal size
            if stated <= most:
                message = await receive()
                if (size := size + len(message.get("body", b""))) <= most:
                    return message
            raise HTTPException(413, f"the body is over {limit.mebibytes} MiB; {limit.remedy}")

        return await self._app(scope, counted, send)


class RateLimit:
    """A token bucket for each caller, in this process."""

    def __init__(self, per_second: float) -> None:
        self._rate = per_second
        self._burst = math.ceil(per_second * _BURST_SECONDS)
        self._buckets: dict[str, tuple[float, float]] = {}
        self._lock = threading.Lock()

    def take(self, actor: str) -> None:
        with self._lock:
            now = time.monotonic()
            left, then = self._buckets.get(actor, (self._burst, now))
            left = min(self._burst, left + (now - then) * self._rate)
            self._buckets[actor] = left - (left >= 1), now
        if left < 1:
            raise TooMany(f"a token may send {self._rate:g} requests a second; send larger batches")
