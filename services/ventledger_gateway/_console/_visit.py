"""One request by a person who is signed in: all that a page's route needs."""

import asyncio
from dataclasses import dataclass
from datetime import date, datetime, tzinfo
from typing import Annotated, Any
from urllib.parse import urlencode

from fastapi import Depends, Request, Response
from fastapi.responses import RedirectResponse
from starlette.concurrency import run_in_threadpool

from ventledger_contracts.errors import Forbidden, Refusal, Unauthenticated
from ventledger_contracts.times import zone_named
from ventledger_gateway._console._api import Api, segment
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._guards import COOKIE, checked_form, csrf_token, on_this_site
from ventledger_gateway._console._navigation import ROLES_THAT_MAY, TABS, Tab
from ventledger_gateway._console._sessions import Session, Sessions, WrongPassword
from ventledger_gateway._console._templates import rendered

MOST_IN_SWITCHER = 12


@dataclass(frozen=True)
class PlantHeading:
    id: str
    name: str
    timezone: str = "UTC"
    simulated: bool = False

    @property
    def zone(self) -> tzinfo:
        return zone_named(self.timezone)


class Visit:
    """`form` holds what was posted, or else the query."""

    def __init__(self, request: Request, session: Session, form: Form) -> None:
        self.request, self.session, self.form = request, session, form
        self.person, self.csrf = session.person, csrf_token(session.cookie)
        self.sessions: Sessions = request.app.state.sessions
        self.plant_id: str | None = request.path_params.get("plant")
        self.api = Api(request.app.state.gateway, self.person.caller, self.plant_id)
        self.plant_ids: list[str] = []
        self.plants: dict[str, PlantHeading] = {}

    @property
    def plant(self) -> PlantHeading:
        return self.plants[self.plant_id or ""]

    @property
    def now(self) -> datetime:
        return self.sessions.now()

    @property
    def today(self) -> date:
        return self.now.astimezone(self.plant.zone).date()

    @property
    def tabs(self) -> list[Tab]:
        return [tab for tab in TABS if self.may(tab.needs)]

    @property
    def section(self) -> str:
        """The path of the tab that this page is under."""
        return [*self.request.url.path.split("/"), "", ""][3 if self.plant_id else 1]

    @property
    def half_year(self) -> str:
        return f"{self.today.year}-H{(self.today.month + 5) // 6}"

    def may(self, action: str) -> bool:
        return self.person.role in ROLES_THAT_MAY[action]

    def require(self, action: str) -> None:
        """For a page that is nothing but a form."""
        if not self.may(action):
            needed = " or ".join(ROLES_THAT_MAY[action])
            raise Forbidden(f"the role {self.person.role} cannot do this; it takes {needed}")

    def at(self, path: str = "", plant: str | None = None, **query: Any) -> str:
        """The address of a page. A path without a leading slash is under the plant's."""
        if not path.startswith("/"):
            path = f"/plants/{segment(plant or self.plant_id)}/{path}".removesuffix("/")
        given = {key: value for key, value in query.items() if value not in (None, "")}
        return f"{path}?{urlencode(given, doseq=True)}" if given else path

    def here(self, **changes: Any) -> str:
        """This page's address, with some of its query changed."""
        query = self.request.query_params
        kept = {key: query.getlist(key) for key in query} | changes
        pairs = urlencode({k: v for k, v in kept.items() if v not in (None, "")}, doseq=True)
        path = on_this_site(self.request.scope["raw_path"].decode("latin-1"))
        return f"{path}?{pairs}" if pairs else path

    def page(self, template: str, form: Form | None = None, **context: Any) -> Response:
        form = form or self.form
        return rendered(template, form.status, visit=self, form=form, **context)

    async def redirect(self, address: str, flash: str | None = None) -> Response:
        if flash:
            await run_in_threadpool(self.sessions.flash, self.session.cookie, flash)
        return RedirectResponse(on_this_site(address), 303)

    async def confirm_password(self, field: str = "password") -> None:
        typed, address = self.form.exactly(field), address_of(self.request)
        try:
            await run_in_threadpool(self.sessions.check, self.person.name, typed, address)
        except WrongPassword:
            raise WrongPassword.at(field, "this is not your password") from None

    async def heading_of(self, plant: str) -> PlantHeading:
        """From the audit trail, which still answers when a plant is parked."""
        records = await self.api.of(plant).get(
            "log", subject=f"plant/{plant}", newest_first=True, limit=1
        )
        data = records["items"][0]["data"] if records["items"] else {}
        facts = {key: data[key] for key in ("timezone", "simulated") if key in data}
        try:
            zone_named(facts.get("timezone", "UTC"))
        except ValueError:
            # Nothing is judged until it is mended; the log is shown in UTC, and says so.
            del facts["timezone"]
        return PlantHeading(plant, data.get("name", plant), **facts)

    async def heading_or_id(self, plant: str) -> PlantHeading:
        """One damaged ledger must not take down the other plants' pages."""
        try:
            return await self.heading_of(plant)
        except Refusal:
            return PlantHeading(plant, plant)

    async def find_plants(self) -> None:
        self.plant_ids = sorted(await self.api.listed("/v1/plants"))
        shown = self.plant_ids[:MOST_IN_SWITCHER]
        self.plants = {p.id: p for p in await asyncio.gather(*map(self.heading_or_id, shown))}
        if self.plant_id and self.plant_id not in self.plants:
            self.plants[self.plant_id] = await self.heading_of(self.plant_id)


def address_of(request: Request) -> str:
    return request.client.host if request.client else ""


async def _visit(request: Request) -> Visit:
    sessions: Sessions = request.app.state.sessions
    cookie, is_active = request.cookies.get(COOKIE, ""), "ventledger-refresh" not in request.headers
    session = await run_in_threadpool(sessions.resume, cookie, is_active=is_active)
    if not session:
        raise Unauthenticated("sign in first")
    if request.method == "GET":
        query = request.query_params
        form = Form.of({key: query.getlist(key) for key in query})
    else:
        form = Form(await checked_form(request))
    request.state.visit = visit = Visit(request, session, form)
    await visit.find_plants()
    return visit


SignedIn = Annotated[Visit, Depends(_visit)]
"""A route that takes this has a session and, for a post, a form that came from this site."""
