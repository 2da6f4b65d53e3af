"""All five services in one process, on SQLite files in one folder."""

import os
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import httpx
from starlette.types import ASGIApp, Receive, Scope, Send

import ventledger_gateway as gateway
import ventledger_records as records
from ventledger_contracts.times import utc_now
from ventledger_service import Database, Keeper, Now, Storage

if TYPE_CHECKING:
    from ventledger_calculations import Calculations, MailServer, Notifier, Rounds
    from ventledger_reporting import Reporting

_SWEEP_SECONDS = 2


class _Lazy:
    """An app that is built when first called: most commands need only one or two."""

    def __init__(self, build: Callable[[], ASGIApp]) -> None:
        self._build = build
        self._app: ASGIApp | None = None

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        self._app = self._app or self._build()
        await self._app(scope, receive, send)


def in_process(app: ASGIApp) -> httpx.AsyncClient:
    transport = httpx.ASGITransport(app)
    return httpx.AsyncClient(transport=transport, base_url="http://ventledger", trust_env=False)


def _mail_server() -> "MailServer | None":
    from ventledger_cli._settings import mail_server

    return mail_server()


class Embedded:
    """`databases` has, by service, any that are kept elsewhere than in the folder."""

    def __init__(
        self,
        folder: Path,
        now: Now = utc_now,
        requests_per_second: float = 500,
        databases: Mapping[str, Storage] | None = None,
    ) -> None:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._folder, self._now = folder, now
        self._storage = defaultdict[str, Storage](lambda: folder, databases or {})
        self._keepers: list[Keeper | Rounds] = []
        self.ledger = records.Ledger(
            self._storage["records"], folder / "signing-key.pem", now, makes_keys=True
        )
        self.access = gateway.Access(self.ledger, self._storage["gateway"], now)
        self.databases: list[Database] = [self.ledger.database, self.access.database]
        builders: dict[str, Callable[[], ASGIApp]] = {
            "records": lambda: records.create_app(self.ledger),
            "ingestion": self._ingestion_app,
            "calculations": self._calculations_app,
            "reporting": self._reporting_app,
        }
        clients = {name: in_process(_Lazy(build)) for name, build in builders.items()}
        self.app = gateway.create_app(self.access, gateway.Services(clients), requests_per_second)

    def follow_in_background(self) -> None:
        """Evaluate posts as they come, so that findings reach the ledger unasked."""
        from ventledger_calculations import Rounds

        self.ledger.heads()  # A ledger that is lost, or of a later release, is better told now.
        calculations, reports = self._calculations, self._reporting.follower
        self._keepers = [
            Keeper(calculations.follower, calculations.settle, _SWEEP_SECONDS),
            Keeper(reports, reports.catch_up, _SWEEP_SECONDS),
            Rounds(self._notifier),
        ]

    def close(self) -> None:
        for keeper in self._keepers:
            keeper.close()
        for database in self.databases:
            database.close()

    @cached_property
    def _calculations(self) -> "Calculations":
        from ventledger_calculations import Calculations

        calculations = Calculations(self.ledger, self._storage["calculations"], self._now)
        self.databases.append(calculations.follower.database)
        return calculations

    @cached_property
    def _notifier(self) -> "Notifier":
        from ventledger_calculations import Notifier

        return Notifier(self._calculations, _mail_server)

    @cached_property
    def _reporting(self) -> "Reporting":
        from ventledger_reporting import Reporting

        reporting = Reporting(self.ledger, self._storage["reporting"])
        self.databases.append(reporting.follower.database)
        return reporting

    def _calculations_app(self) -> ASGIApp:
        from ventledger_calculations import create_app

        return create_app(self._calculations, self._notifier)

    def _ingestion_app(self) -> ASGIApp:
        from ventledger_ingestion import create_app

        return create_app(self.ledger, self._now)

    def _reporting_app(self) -> ASGIApp:
        from ventledger_reporting import Certificates, create_app

        folder = Path(os.environ.get("VENTLEDGER_CERTIFICATES") or self._folder / "certificates")
        password = os.environ.get("VENTLEDGER_CERTIFICATE_PASSWORD")
        return create_app(self._reporting, Certificates(folder, password), self._now)
