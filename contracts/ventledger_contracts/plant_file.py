"""The plant file: lists of entries, each of which becomes one event."""

from collections.abc import Callable, Iterator, Mapping
from datetime import tzinfo
from typing import Any

from pydantic import BaseModel, ValidationError
from pydantic.json_schema import models_json_schema

from ventledger_contracts.base import suggestion
from ventledger_contracts.entries import ENTRY_TYPES, KEYS, LIST_TYPES, SOURCE_TYPES
from ventledger_contracts.errors import Fault, Faults, Location, Refusal, faults_from, field_path
from ventledger_contracts.plant import Entry

_NOT_COVERED = (
    "subpart {0}a is not covered, and subpart {0} must not be applied in its place; "
    "leave this source out"
)


def entries_in(
    data: Mapping[Any, Any],
    zone: tzinfo | None = None,
    place: Callable[[Location], str] = field_path,
) -> list[tuple[Location, Entry]]:
    """Times without an offset are in `zone`. Raises Refusal, saying where by `place`."""
    unknown = [str(key) for key in data if key not in KEYS]
    if unknown:
        raise Refusal.of(
            Fault(place=place([k]), message=f"unknown key; {suggestion(k, KEYS)}") for k in unknown
        )
    entries, faults = [], Faults()
    for at, given in _items(data, place):
        try:
            entry = _kind_of(at, given, place).model_validate(given, context={"zone": zone})
            entries.append((at, entry))
        except ValidationError as error:
            errors = [each | {"loc": (*at, *each["loc"])} for each in error.errors()]
            faults.add(*faults_from(errors, place))
        except Refusal as refusal:
            faults.add(*refusal.faults)
    faults.refuse()
    return entries


def _items(
    data: Mapping[Any, Any], place: Callable[[Location], str]
) -> Iterator[tuple[Location, Any]]:
    for key in KEYS:
        # `periods:` with nothing under it is an empty list.
        if (value := data.get(key)) is None:
            continue
        if key == "plant":
            yield (key,), value
        elif isinstance(value, list):
            yield from (((key, index), item) for index, item in enumerate(value))
        else:
            raise Refusal.at(place([key]), "should be a list; start each entry with a dash")


def _kind_of(at: Location, given: Any, place: Callable[[Location], str]) -> type[Entry]:
    if at[0] != "sources":
        return ENTRY_TYPES[LIST_TYPES[str(at[0])]]
    if not isinstance(given, dict):
        raise Refusal.at(place(at), "expected keys with values")
    rule = given.get("rule")
    if isinstance(rule, str) and rule in SOURCE_TYPES:
        return ENTRY_TYPES[SOURCE_TYPES[rule]]
    if rule is None:
        message = f"is missing; {suggestion('', SOURCE_TYPES)}"
    elif isinstance(rule, list):
        message = "is one rule; list the source once under each, with the same id"
    elif (name := str(rule).casefold()).endswith("a") and name[:-1] in SOURCE_TYPES:
        message = _NOT_COVERED.format(name[:-1].removeprefix("nsps-").upper())
    else:
        message = f"{rule!r} is not known here; {suggestion(str(rule), SOURCE_TYPES)}"
    raise Refusal.at(place([*at, "rule"]), message)


def plant_file_schema() -> dict[str, Any]:
    models: list[type[BaseModel]] = list(ENTRY_TYPES.values())
    refs, schema = models_json_schema([(model, "validation") for model in models])

    def ref(event_type: str) -> dict[str, Any]:
        return refs[ENTRY_TYPES[event_type], "validation"]

    items = {key: ref(event_type) for key, event_type in LIST_TYPES.items()}
    items["sources"] = {"anyOf": [ref(event_type) for event_type in SOURCE_TYPES.values()]}
    lists = {key: {"type": ["array", "null"], "items": items[key]} for key in KEYS}
    return {
        "title": "PlantFile",
        "description": "Any part of a plant's description. A plant's first file has `plant`.",
        "type": "object",
        "additionalProperties": False,
        "properties": lists | {"plant": items["plant"]},
        **schema,
    }
