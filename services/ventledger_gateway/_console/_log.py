"""The audit trail: searching it, a record with its revisions, and checking it."""

import json
from datetime import UTC, tzinfo
from itertools import pairwise
from typing import Annotated, Any

from fastapi import APIRouter, Path, Response

from ventledger_contracts._labels import words
from ventledger_contracts.entries import ENTRY_TYPES
from ventledger_contracts.errors import NotFound
from ventledger_contracts.events import PRODUCT_TYPES
from ventledger_gateway._console._fields import facts_of
from ventledger_gateway._console._visit import SignedIn, Visit

_ROWS = 50
_MOST_FACTS = 80
_NOUNS = {name.split(".")[1] for name in (*ENTRY_TYPES, *PRODUCT_TYPES)}
_ACCESS_NOUNS = {"person", "password", "token", "destination"}

router = APIRouter()


@router.get("/plants/{plant}/log")
@router.get("/admin/log")
async def trail(visit: SignedIn) -> Response:
    form = visit.form
    page: dict[str, Any] = {"items": [], "next": None}
    with form.catching():
        asked = form.filled("type", "subject", "search", "cursor")
        page = await visit.api.get(_api(visit, "log"), newest_first=True, limit=_ROWS, **asked)
    nouns = _NOUNS - _ACCESS_NOUNS if visit.plant_id else _ACCESS_NOUNS
    return _page(visit, "log.html", page=page, types=[(n, words(n)) for n in sorted(nouns)])


@router.post("/plants/{plant}/log/verification")
@router.post("/admin/log/verification")
async def verify(visit: SignedIn) -> Response:
    result = None
    with visit.form.catching():
        body = visit.form.filled("checkpoint")
        result = await visit.api.post(_api(visit, "verification"), body)
    return _page(visit, "verification.html", result=result)


@router.get("/plants/{plant}/log/{position}")
@router.get("/admin/log/{position}")
async def record(visit: SignedIn, position: Annotated[int, Path(ge=1)]) -> Response:
    found = (await visit.api.get(_api(visit, "log"), cursor=position - 1, limit=1))["items"]
    if not found or found[0]["position"] != position:
        raise NotFound(f"there is no record {position}")
    [shown], revisions = found, []
    if shown["subject"]:
        revisions = await visit.api.listed(_api(visit, "log"), subject=shown["subject"])
    zone = visit.plant.zone if visit.plant_id else UTC
    facts = list(_facts(shown, zone).values())
    history = [(now, _changes(before, now, zone)) for before, now in pairwise([None, *revisions])]
    return _page(
        visit,
        "record.html",
        record=shown,
        facts=facts if len(facts) <= _MOST_FACTS else [],
        text=json.dumps(shown["data"], indent=2, ensure_ascii=False),
        noun=shown["type"].split(".")[1] if shown["type"] in ENTRY_TYPES else None,
        history=history[::-1],
    )


def _api(visit: Visit, path: str) -> str:
    return path if visit.plant_id else f"/v1/access/{path}"


def _page(visit: Visit, template: str, **context: Any) -> Response:
    if visit.plant_id:
        context |= {"frame": "layout.html", "trail": visit.at("log"), "zone": visit.plant.zone}
    else:
        context |= {"frame": "admin.html", "trail": "/admin/log", "zone": UTC}
    return visit.page(template, **context)


def _facts(record: Any, zone: tzinfo) -> dict[str, tuple[str, str]]:
    return facts_of(record["data"], ENTRY_TYPES.get(record["type"]), zone)


def _changes(before: Any, after: Any, zone: tzinfo) -> list[tuple[str, str | None, str | None]]:
    if before is None or before["type"] != after["type"]:
        return []
    old, new = _facts(before, zone), _facts(after, zone)
    return [
        (label, old[place][1] if place in old else None, new[place][1] if place in new else None)
        for place, (label, _) in (old | new).items()
        if old.get(place) != new.get(place)
    ]
