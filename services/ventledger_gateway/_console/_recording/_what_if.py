"""Tries a changed vent stream: its TRE index, and the duties that recording it would start."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from fastapi import APIRouter, Response

from ventledger_contracts._labels import title_of
from ventledger_contracts.entries import LIST_TYPES
from ventledger_contracts.errors import Refusal
from ventledger_contracts.operations import ProcessChange
from ventledger_gateway._console._fields import (
    Choice,
    Data,
    Field,
    FormMaker,
    Group,
    Reading,
    placing,
    read_form,
    without_place,
)
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._recording._entry_types import NOUNS, heading_of, named
from ventledger_gateway._console._recording._filling import chosen
from ventledger_gateway._console._recording._recorded import Recorded
from ventledger_gateway._console._recording._streams import (
    CHANGE,
    ChangeFilling,
    Determination,
    determinations,
    determinations_of,
    recalculations,
)
from ventledger_gateway._console._visit import SignedIn, Visit
from ventledger_rules import SUBPARTS, above, below, figure, figure_against

_LISTS = {event_type: key for key, event_type in LIST_TYPES.items()}

router = APIRouter(prefix="/plants/{plant}/what-if")


@router.get("")
@router.post("")
async def what_if(visit: SignedIn) -> Response:
    recorded = await Recorded.read(visit.api, ChangeFilling.reads(CHANGE))
    vents = {v["id"]: named(v) for each in determinations() for v in each.vents(recorded)}
    first = Choice("of", "Source", options=list(vents.items()), required=True)
    source = chosen(first, visit.form["of"])
    latest = [s for s in await visit.api.listed("vent-streams") if s["source"] == source]
    whole = _fields(visit, recorded, source, latest)
    form, outcome = visit.form, None
    if visit.request.method == "GET" or not source:
        form = Form.of(whole.written())
    elif not form["add"]:
        outcome = await _outcome(visit, recorded, source, whole, latest)
    shown = {"first": first, "of": source, "whole": whole}
    return visit.page("what-if.html", form, latest=latest, outcome=outcome, **shown)


def _fields(visit: Visit, recorded: Recorded, source: str, latest: list[Data]) -> Group:
    maker = FormMaker(visit.form, visit.plant.zone)
    now = {"time": visit.now.isoformat(timespec="minutes")}
    others = ProcessChange.model_fields.keys() - {"time", "modification_commenced"}
    change = maker.group(ProcessChange, Field("", "", required=True, earlier=now), others)
    for kind in (kinds := determinations_of(recorded, source)):
        start = {kind.stream: kind.latest(latest).get("stream"), "date": str(visit.today)}
        start |= {"basis": "engineering-estimate"} if "basis" in kind.model.model_fields else {}
        group = kind.group(maker, start)
        change.fields[kind.noun] = replace(group, is_open=True, is_removable=len(kinds) > 1)
    return change


async def _outcome(
    visit: Visit, recorded: Recorded, source: str, whole: Group, latest: list[Data]
) -> Any:
    kinds = determinations_of(recorded, source)
    prefixes = {f"entries.{_LISTS[NOUNS[kind.noun]]}[0]": kind.noun for kind in kinds}
    prefixes["entries.process_changes[0]"] = ""
    with placing(reading := Reading(visit.form), prefixes):
        change = read_form(whole, reading) | {"source": source, "kind": "other"}
        change |= {"id": recorded.free_id(title_of(ProcessChange), CHANGE), "description": "Tried"}
        if not (drafts := recalculations(recorded, change)):
            raise Refusal.at(kinds[0].noun, "give the stream's flow and its compounds")
        if not whole.fields["time"].is_untouched(visit.form):
            _require_past(change["time"], visit.today)
        entries = {_LISTS[NOUNS[draft.noun]]: [draft.data] for draft in drafts}
        tried = await visit.api.post(
            "what-if", {"entries": {"process_changes": [change]} | entries}
        )
        subjects = {
            f"{d.noun}/{d.data['id']}": k for d in drafts for k in kinds if k.noun == d.noun
        }
        rules = {k.noun: v["rule"] for k in kinds for v in k.vents(recorded) if v["id"] == source}
        return tried | {
            "results": list(_results(tried["calculations"], subjects, latest, rules)),
            "warnings": [without_place(each, prefixes, reading) for each in tried["warnings"]],
        }
    return None


def _require_past(time: str, today: date) -> None:
    """The calendar lists a change's duties only once it is made, so none would show."""
    if time[:4].isdigit() and time[4:5] == "-" and time[:10] > today.isoformat():
        raise Refusal.at("time", "is after today; try it as of today, and count the days from then")


def _results(
    calculations: list[Data],
    kinds: dict[str, Determination],
    latest: list[Data],
    rules: dict[str, str],
) -> Iterator[Data]:
    for subject, kind in kinds.items():
        before, limits = kind.latest(latest), SUBPARTS[rules[kind.noun]].tre_limits
        for calculation in (each for each in calculations if each["entry"] == subject):
            result = calculation.get(kind.stream) or calculation["tre"]
            tre = result["tre"]
            yield result | {
                "title": heading_of(kind.noun)["in_full"],
                "printed": _printed(tre, limits),
                "before": _printed(before["tre"], limits) if before else None,
                "distances": [] if tre is None else [_distance(tre, limit) for limit in limits],
            }


def _printed(tre: float | None, limits: Sequence[float]) -> str:
    return "None" if tre is None else figure_against(tre, *limits)


def _distance(tre: float, limit: float) -> Data:
    side = "above" if above(tre, limit) else "below" if below(tre, limit) else "from"
    gap = "0" if side == "from" else figure(abs(tre - limit))
    return {"gap": gap, "side": side, "limit": limit}
