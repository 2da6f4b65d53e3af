"""The list of findings, and its filters."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Response

from ventledger_contracts._labels import words
from ventledger_gateway._console._paging import Paged
from ventledger_gateway._console._standing import lacks_cause, latest_first, names_in
from ventledger_gateway._console._visit import SignedIn
from ventledger_gateway._console._wording import rule

_STATES: dict[str, tuple[str, Callable[[Any], bool]]] = {
    "unexplained": ("Without a cause", lacks_cause),
    "explained": ("With a cause", lambda finding: bool(finding["cause"])),
    "ongoing": ("Ongoing", lambda finding: finding["open"]),
    "unexcused": ("Unexcused", lambda finding: finding["excused"] is False),
}

router = APIRouter()


@router.get("/plants/{plant}/findings")
async def findings(visit: SignedIn) -> Response:
    form, found, disposed_before = visit.form, [], None
    with form.catching():
        found = await visit.api.listed("findings", period=form["period"])
        disposed_before = (await visit.api.get("retention"))["disposed_before"]
    matching = [
        finding
        for finding in latest_first(found)
        if form["of"] in ("", *names_in(finding))
        and form["rule"] in ("", finding["rule"])
        and form["kind"] in ("", finding["kind"])
        and (form["state"] not in _STATES or _STATES[form["state"]][1](finding))
    ]

    def choices(field: str, values: set[str], label: Callable[[str], str]) -> list[tuple[str, str]]:
        return [(value, label(value)) for value in sorted((values | {form[field]}) - {""})]

    return visit.page(
        "findings.html",
        disposed_before=disposed_before,
        paged=Paged.of(matching, form["page"]),
        names=choices("of", {name for finding in found for name in names_in(finding)}, str),
        rules=choices("rule", {finding["rule"] for finding in found}, rule),
        kinds=choices("kind", {finding["kind"] for finding in found}, words),
        states=[(state, label) for state, (label, _) in _STATES.items()],
        is_filtered=bool(form.filled("period", "of", "rule", "kind", "state")),
    )
