"""The routes of the calculations service."""

from typing import Annotated

from fastapi import FastAPI, Query, Response
from pydantic import SerializeAsAny

from ventledger_calculations._disposal import Plan
from ventledger_calculations._notifications import Notifier, add_notification_routes
from ventledger_calculations._service import Calculations
from ventledger_calculations._what_if import what_if
from ventledger_calculations._why import chain_of
from ventledger_contracts.api import (
    AccountsQuery,
    AsOfQuery,
    FollowerStatus,
    Page,
    Paging,
    PeriodQuery,
)
from ventledger_contracts.evidence import EvidencePlan
from ventledger_contracts.ledger import Receipt
from ventledger_contracts.life_cycle import Differences
from ventledger_contracts.results import Account, Duty, Finding
from ventledger_contracts.retention import Disposal, DisposalPreview, DisposalQuery, DisposalRequest
from ventledger_contracts.trends import ListedMonitor, MonitorTrend, TrendQuery
from ventledger_contracts.what_if import LatestStream, TriedEntries, WhatIf
from ventledger_contracts.why import Chain, WhyQuery
from ventledger_service import Actor, paged, service_app


class _NamedQuery(WhyQuery):
    id: str


def create_app(calculations: Calculations, notifier: Notifier) -> FastAPI:
    app = service_app("calculations")

    @app.get("/plants/{plant}/findings")
    def findings(plant: str, query: Annotated[AsOfQuery, Query()]) -> Page[Finding]:
        if query.as_of:
            with calculations.looking(plant, query.as_of) as then:
                return paged(then.findings(query.period), query)
        return paged(calculations.findings(plant, query.period), query)

    @app.get("/plants/{plant}/calendar")
    def calendar(plant: str, query: Annotated[PeriodQuery, Query()]) -> Page[Duty]:
        return paged(calculations.calendar(plant, query.period), query)

    @app.post("/plants/{plant}/settlement")
    def settle(plant: str) -> Receipt:
        return Receipt(position=calculations.settle(plant))

    @app.post("/plants/{plant}/statements/{request}")
    def close_period(plant: str, request: int) -> Receipt:
        return Receipt(position=calculations.close_period(plant, request))

    @app.post("/plants/{plant}/rebuild")
    def rebuild(plant: str) -> Receipt:
        return Receipt(position=calculations.rebuild(plant))

    @app.get("/status")
    def statuses() -> list[FollowerStatus]:
        return calculations.follower.statuses()

    @app.get("/plants/{plant}/why")
    def why(plant: str, query: Annotated[_NamedQuery, Query()]) -> Chain:
        with calculations.looking(plant, query.as_of) as asked:
            return chain_of(asked, query.id, query)

    @app.get("/plants/{plant}/calendar.ics")
    def calendar_feed(plant: str, query: Annotated[PeriodQuery, Query()]) -> Response:
        from ventledger_calculations._icalendar import icalendar_of

        duties = calculations.calendar(plant, query.period)
        content = icalendar_of(calculations.plant(plant), duties, calculations.now())
        disposition = f'attachment; filename="{plant}.ics"'
        return Response(content, 200, {"Content-Disposition": disposition}, "text/calendar")

    @app.get("/plants/{plant}/accounts")
    def accounts(
        plant: str, query: Annotated[AccountsQuery, Query()]
    ) -> Page[SerializeAsAny[Account]]:
        return paged(calculations.accounts(plant, query.rule, query.period), query)

    @app.get("/plants/{plant}/vent-streams")
    def vent_streams(plant: str, query: Annotated[Paging, Query()]) -> Page[LatestStream]:
        return paged(calculations.latest_streams(plant), query)

    @app.post("/plants/{plant}/what-if")
    def try_entries(plant: str, tried: TriedEntries) -> WhatIf:
        return what_if(calculations, plant, tried)

    @app.get("/plants/{plant}/monitors")
    def monitors(plant: str, query: Annotated[Paging, Query()]) -> Page[ListedMonitor]:
        return paged(calculations.monitors(plant), query)

    @app.get("/plants/{plant}/trend")
    def trend(plant: str, query: Annotated[TrendQuery, Query()]) -> MonitorTrend:
        return calculations.trend(plant, query)

    @app.get("/plants/{plant}/differences/{report}")
    def differences(plant: str, report: int) -> Differences:
        return calculations.differences(plant, report)

    @app.get("/plants/{plant}/evidence-plans/{report}")
    def evidence_plan(plant: str, report: int) -> EvidencePlan:
        from ventledger_calculations._evidence import plan_evidence

        return plan_evidence(calculations.follower.bus, plant, report)

    @app.post("/plants/{plant}/disposals/preview")
    def preview_disposal(plant: str, asked: DisposalQuery) -> DisposalPreview:
        with calculations.looking(plant) as present:
            return Plan(present, asked.before).preview()

    @app.post("/plants/{plant}/disposals")
    def dispose(plant: str, asked: DisposalRequest, actor: Actor) -> Disposal:
        with calculations.looking(plant) as present:
            return Plan(present, asked.before).carry_out(asked, actor)

    add_notification_routes(app, notifier)
    return app
