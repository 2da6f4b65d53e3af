"""The page from which everything is recorded, and the page of each form."""

from fastapi import APIRouter, Response

from ventledger_contracts.errors import NotFound, Refusal
from ventledger_gateway._console._fields import Data
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._recording._entry_types import (
    EQUIPMENT,
    NOUNS,
    RULES,
    heading_of,
    rules_of,
)
from ventledger_gateway._console._recording._filling import Filling, MonitorFilling
from ventledger_gateway._console._recording._recorded import Recorded
from ventledger_gateway._console._recording._streams import CHANGE, ChangeFilling
from ventledger_gateway._console._visit import SignedIn, Visit

FORMS = dict.fromkeys(NOUNS, Filling) | {"monitor": MonitorFilling, CHANGE: ChangeFilling}
"""By the last part of the address."""

router = APIRouter(prefix="/plants/{plant}/record")


@router.get("")
async def start(visit: SignedIn) -> Response:
    visit.require("record")
    recorded = await Recorded.read(visit.api, [*EQUIPMENT, "test"])
    used = {rule for noun, rule in RULES.items() if recorded.all(noun)}
    forms: dict[tuple[str, ...], list[Data]] = {}
    for noun in (noun for noun in NOUNS if noun not in ("plant", *EQUIPMENT)):
        rules = rules_of(noun)
        if not rules or used.intersection(rules):
            forms.setdefault(tuple(r for r in rules if r in used), []).append(heading_of(noun))
    return visit.page(
        "record-start.html",
        forms=forms,
        sources=[heading_of(noun) for noun in RULES],
        equipment=[(noun, entry) for noun in EQUIPMENT for entry in recorded.all(noun)],
        withdrawn=[(n, e["id"]) for n in EQUIPMENT for e in recorded.revisable(n) if e.get("void")],
        has_tests=bool(recorded.all("test")),
    )


@router.get("/{path}")
async def ask(visit: SignedIn, path: str) -> Response:
    filling = await _filling(visit, path)
    return _page(visit, filling, filling.blank())


@router.post("/{path}")
async def record(visit: SignedIn, path: str) -> Response:
    filling = await _filling(visit, path)
    if visit.form["carried"] or (filling.first and not filling.of):
        return _page(visit, filling, filling.blank())
    if not visit.form["add"] and (said := await filling.record(visit.api)):
        return await visit.redirect(visit.at("record"), said)
    return _page(visit, filling, visit.form)


def _page(visit: Visit, filling: Filling, form: Form) -> Response:
    return visit.page("record-form.html", form, filling=filling, heading=filling.heading)


async def _filling(visit: Visit, path: str) -> Filling:
    visit.require("record")
    if (kind := FORMS.get(path)) is None:
        raise NotFound("there is no page at this address")
    if path == "plant" and not visit.form["revise"]:
        raise Refusal("this plant is set up already; revise it from the Record page")
    return kind(visit, path, await Recorded.read(visit.api, kind.reads(path)))
