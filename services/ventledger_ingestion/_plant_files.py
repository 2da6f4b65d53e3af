"""Plant files, in YAML or JSON."""

import re
from datetime import UTC, tzinfo
from functools import partial
from pathlib import Path
from typing import BinaryIO

from ventledger_contracts.errors import Location, Refusal
from ventledger_contracts.plant import Plant
from ventledger_contracts.plant_file import entries_in
from ventledger_contracts.times import zone_named
from ventledger_contracts.yaml_text import MOST_BYTES, YamlText, is_yaml_or_json, read_yaml_file
from ventledger_ingestion._entries import Offered
from ventledger_rules import Setup
from ventledger_service import parsed


def declares_equipment(file: BinaryIO) -> bool:
    """By a glance at its keys, in any encoding."""
    text = file.read(MOST_BYTES).replace(b"\0", b"")
    return re.search(rb"\b(plant|devices|sources)[\"']?\s*:", text) is not None


def plant_named_in(path: Path) -> str | None:
    """The id of the plant that a file describes, if it describes one."""
    if not is_yaml_or_json(path.name):
        return None
    with path.open("rb") as file:
        plant = _plant_in(read_yaml_file(file, path.name))
    return plant.id if plant else None


def read_plant_file(name: str, file: BinaryIO, setup: Setup, timezone: str | None) -> list[Offered]:
    text = read_yaml_file(file, name)
    if not isinstance(text.data, dict) or not text.data:
        raise Refusal.at(name, "holds no entries; expected keys such as plant, devices and sources")
    plant = _plant_in(text) or setup.get(Plant, setup.plant_id)
    zone: tzinfo = zone_named(timezone) if timezone else plant.zone if plant else UTC
    offered: dict[str, Offered] = {}
    for location, entry in entries_in(text.data, zone, text.place):
        if entry.subject in offered:
            message = f"another {entry.noun()} in this file has the id {entry.id!r}; change one"
            raise Refusal.at(text.place([*location, "id"]), message)
        offered[entry.subject] = Offered(entry, partial(_place, text, location))
    return list(offered.values())


def _place(text: YamlText, entry: Location, key: Location) -> str:
    return text.place([*entry, *key])


def _plant_in(text: YamlText) -> Plant | None:
    if not isinstance(text.data, dict) or text.data.get("plant") is None:
        return None
    return parsed(Plant, text.data["plant"], place=partial(_place, text, ["plant"]))
