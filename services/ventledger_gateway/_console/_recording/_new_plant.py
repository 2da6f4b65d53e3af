"""Sets a plant up from nothing: by a form, or from its plant file."""

import re

from fastapi import APIRouter, Response
from starlette.concurrency import run_in_threadpool

from ventledger_contracts.base import PLANT_ID_PATTERN
from ventledger_contracts.errors import Conflict, Forbidden, Refusal
from ventledger_contracts.yaml_text import is_yaml_or_json, read_yaml_file
from ventledger_gateway._console._api import segment
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._recording._filling import Filling
from ventledger_gateway._console._recording._recorded import Recorded
from ventledger_gateway._console._recording._upload import Upload, held_files
from ventledger_gateway._console._visit import SignedIn, Visit
from ventledger_gateway._permissions import PlantPath

router = APIRouter(prefix="/new-plant")


@router.get("")
async def ask(visit: SignedIn) -> Response:
    filling = _filling(visit)
    return _page(visit, filling.blank(), filling)


@router.post("")
async def create(visit: SignedIn) -> Response:
    filling, form = _filling(visit), visit.form
    if form["add"]:
        return _page(visit, form, filling)
    with form.catching():
        plant = _new(visit, form["id"], "id")
        if said := await filling.record(visit.api.of(plant)):
            return await visit.redirect(visit.at("record", plant), said)
    return _page(visit, form, filling)


@router.post("/imports")
async def hold(visit: SignedIn) -> Response:
    filling, files = _filling(visit), visit.form.files("files")
    with (form := filling.blank()).catching(lambda _: "files"):
        plant = _new(visit, await _plant_named(visit), "files")
        upload = await run_in_threadpool(held_files(visit, plant).hold, files)
        return await visit.redirect(f"/new-plant/{segment(plant)}/imports/{upload}")
    return _page(visit, form, filling)


@router.get("/{name}/imports/{upload}")
async def preview(visit: SignedIn, name: PlantPath, upload: str) -> Response:
    return await Upload(visit, name, upload).preview()


@router.post("/{name}/imports/{upload}")
async def confirm(visit: SignedIn, name: PlantPath, upload: str) -> Response:
    return await Upload(visit, name, upload).answer()


def _page(visit: Visit, form: Form, filling: Filling) -> Response:
    return visit.page("new-plant.html", form, filling=filling)


def _filling(visit: Visit) -> Filling:
    visit.require("record")
    return Filling(visit, "plant", Recorded(plant={}))


def _new(visit: Visit, plant: str, field: str) -> str:
    if not re.fullmatch(PLANT_ID_PATTERN, plant):
        raise Refusal.at(field, "give the plant an id of letters, digits and dashes, such as bayou")
    if not visit.person.caller.reaches([plant]):
        raise Forbidden.at(field, f"you have no access to a plant {plant!r}; ask an admin for it")
    if taken := [each for each in visit.plant_ids if each.casefold() == plant.casefold()]:
        raise Conflict.at(
            field, f"there is already a plant {taken[0]!r}; open it, or use another id"
        )
    return plant


async def _plant_named(visit: Visit) -> str:
    for file in visit.form.files("files"):
        if is_yaml_or_json(name := file.filename or ""):
            try:
                text = await run_in_threadpool(read_yaml_file, file.file, name)
            except Refusal as refusal:
                raise Refusal.at("files", str(refusal)) from None
            match text.data:
                case {"plant": {"id": plant}}:
                    return str(plant)
    raise Refusal.at("files", "choose a YAML or JSON file that has `plant`, with its `id`")
