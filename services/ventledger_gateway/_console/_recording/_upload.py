"""Uploads: what was understood of some files is shown, and only that is then recorded."""

import json
import re
from collections.abc import Sequence
from contextlib import ExitStack
from hashlib import sha256
from typing import Any

from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from ventledger_contracts.errors import Fault, Refusal
from ventledger_gateway._console._fields import (
    Choice,
    Data,
    Field,
    Group,
    Lines,
    Reading,
    Tick,
    placing,
    read_form,
)
from ventledger_gateway._console._recording._held import HeldFiles
from ventledger_gateway._console._visit import SignedIn, Visit
from ventledger_gateway._console._wording import counted

_ORDERS = (("mdy", "Month first (mdy)"), ("dmy", "Day first (dmy)"), ("ymd", "Year first (ymd)"))
_NON_DETECTS = (("zero", "Zero"), ("half-limit", "Half the limit"), ("limit", "The limit"))
_HOURS = (("daylight", "Daylight"), ("standard", "Standard"))
_REASON = Field(
    "reason", "Reason", "Why this replaces what was recorded, or follows a submitted report."
)
_OPTIONS = (
    Choice("date_order", "Date order", "How 04/05/26 is read.", options=_ORDERS),
    Field("timezone", "Time zone", "Such as UTC, or -06:00 for standard time all year."),
    Choice("repeated_hour", "Repeated autumn hour", options=_HOURS),
    Field("interval_end", "Times end an interval of", "Such as 15 min"),
    Field("tag", "Tag", "Of a file with one column of values."),
    Choice("non_detects", "Non-detects count as", options=_NON_DETECTS),
    Lines("column", "Columns", "HEADER=TAG, one a line. HEADER= leaves that column out."),
    Lines("where", "Only rows where", "HEADER=TEXT, one a line."),
    Lines("sheet", "Only these sheets", "One a line."),
    _REASON,
    Tick("again", "Let an old file's readings count again"),
)
_BY_FLAG = {f"--{field.name.replace('_', '-')}": field for field in _OPTIONS}
_FLAG = re.compile(rf"(?<![\w-])({'|'.join(_BY_FLAG)})(?![\w-])")

router = APIRouter(prefix="/plants/{plant}/record/imports")


def held_files(visit: Visit, plant: str) -> HeldFiles:
    return HeldFiles(visit.request.app.state.gateway.state.access, visit.person.name, plant)


@router.post("")
async def hold(visit: SignedIn) -> Response:
    visit.require("record")
    with visit.form.catching():
        if not (files := visit.form.files("files")):
            raise Refusal.at("files", "choose one or more files")
        upload = await run_in_threadpool(held_files(visit, visit.plant.id).hold, files)
        return await visit.redirect(visit.at(f"record/imports/{upload}"))
    return visit.page("upload-again.html")


@router.get("/{upload}")
async def preview(visit: SignedIn, upload: str) -> Response:
    return await Upload(visit, visit.plant.id, upload).preview()


@router.post("/{upload}")
async def confirm(visit: SignedIn, upload: str) -> Response:
    return await Upload(visit, visit.plant.id, upload).answer()


class Upload:
    def __init__(self, visit: Visit, plant: str, upload: str) -> None:
        visit.require("record")
        self._visit, self._form, self._plant, self._id = visit, visit.form, plant, upload
        self._held = held_files(visit, plant)

    async def preview(self) -> Response:
        return await self._page(await self._import(dry_run=True))

    async def answer(self) -> Response:
        visit, action = self._visit, self._form["action"]
        if action == "discard":
            await run_in_threadpool(self._held.discard, self._id)
            back = visit.at("record") if visit.plant_id else "/new-plant"
            return await visit.redirect(back, "Discarded. Nothing was recorded.")
        understood = await self._import(dry_run=True)
        if action != "record" or understood is None:
            return await self._page(understood)
        if self._form["previewed"] != self._digest(understood):
            return await self._page(understood, has_changed=True)
        if (result := await self._import(dry_run=False)) is None:
            return await self._page(None)
        await run_in_threadpool(self._held.discard, self._id)
        notes = [f"Note: {w}" for w in result["warnings"] if w not in understood["warnings"]]
        return await visit.redirect(visit.at(plant=self._plant), "\n".join([_said(result), *notes]))

    async def _import(self, *, dry_run: bool) -> Any:
        with ExitStack() as closing:
            files = await run_in_threadpool(list, self._held.opened(self._id, closing))
            with placing(reading := Reading(self._form), {}):
                answer = await self._visit.api.of(self._plant).send(
                    "POST",
                    "imports",
                    params=read_form(_group(_OPTIONS), reading) | {"dry_run": dry_run},
                    files=[("files", file) for file in files],
                )
                return answer.json()
        return None

    def _digest(self, understood: Data) -> str:
        """Of all that the preview rests on. Each file's own SHA-256 is in it."""
        options = read_form(_group(_OPTIONS), Reading(self._form)) | {"reason": ""}
        shown = [understood["files"], understood["warnings"], options]
        return sha256(json.dumps(shown, sort_keys=True).encode()).hexdigest()

    async def _page(self, understood: Data | None, *, has_changed: bool = False) -> Response:
        form = self._form
        warnings = understood["warnings"] if understood else []
        files = understood["files"] if understood else []
        replaces = any(f["revised"] or any(tag["replaced"] for tag in f["tags"]) for f in files)
        # Any option may be what a refusal calls for.
        asked = [f for f in _OPTIONS if form.faults or form[f.name] or (replaces and f is _REASON)]
        form.faults = [Fault(place=f.place, message=_in_words(f.message)) for f in form.faults]
        others = [field for field in _OPTIONS if field not in asked]
        return self._visit.page(
            "upload.html",
            names=await run_in_threadpool(self._held.names, self._id),
            understood=understood,
            warnings=list(map(_in_words, warnings)),
            previewed=self._digest(understood) if understood else "",
            has_changed=has_changed,
            fields=_OPTIONS,
            asked=asked,
            others=others,
        )


def _group(fields: Sequence[Field]) -> Group:
    return Group("", "", fields={field.name: field for field in fields})


def _in_words(message: str) -> str:
    """The API names options as the command line does."""
    return _FLAG.sub(lambda flag: f"“{_BY_FLAG[flag[1]].label}”", message)


def _said(result: Data) -> str:
    files = result["files"]
    readings = sum(tag["new"] + tag["replaced"] for file in files for tag in file["tags"])
    entries = sum(len(file["recorded"] + file["revised"]) for file in files)
    parts = [counted(readings, "reading")] * bool(readings)
    parts += [counted(entries, "entry", "entries")] * bool(entries)
    return f"Recorded {' and '.join(parts) or 'nothing new'} from {counted(len(files), 'file')}."
