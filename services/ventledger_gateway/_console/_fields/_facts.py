"""A record's values in the words of its form."""

import json
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, tzinfo
from typing import Any, Literal, get_args, get_origin

from ventledger_contracts._labels import label_of, members, words
from ventledger_contracts.errors import Location, field_path
from ventledger_gateway._console._wording import moment


def facts_of(data: Any, model: Any, zone: tzinfo) -> dict[str, tuple[str, str]]:
    """By its place, each value that is not empty, with its label. There need be no model."""
    stated = {key: value for key, value in data.items() if (key, value) != ("void", False)}
    return {
        field_path(at): (" · ".join(labels), ", ".join(_text(item, kind, zone) for item in items))
        for at, labels, items, kind in _leaves(stated, model, [], [])
    }


def _leaves(
    data: Any, annotation: Any, at: Location, labels: list[str]
) -> Iterator[tuple[Location, list[str], list[Any], Any]]:
    kind = _first(annotation)
    inner = _first(get_args(kind)[-1]) if get_origin(kind) in (list, dict) else None
    if isinstance(data, dict):
        fields = getattr(kind, "model_fields", {})
        for key, value in data.items():
            field = fields.get(key)
            # The keys of a mapping, or of a record without a model, may be a person's own text.
            label = label_of(key, field) if field or not at else key
            yield from _leaves(
                value, field.annotation if field else inner, [*at, key], [*labels, label]
            )
    elif isinstance(data, list) and any(isinstance(item, dict | list) for item in data):
        for index, item in enumerate(data):
            yield from _leaves(
                item, inner, [*at, index], [*labels[:-1], f"{labels[-1]} {index + 1}"]
            )
    elif data not in (None, []):
        yield at, labels, data if isinstance(data, list) else [data], inner or kind


def _first(annotation: Any) -> Any:
    return next(members(annotation), [None])[0]


def _text(value: Any, kind: Any, zone: tzinfo) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if not isinstance(value, str):
        return json.dumps(value)
    # The record that parks its plant must be shown too, whatever it holds.
    with suppress(ValueError, OverflowError):
        if kind is datetime and not datetime.fromisoformat(value).microsecond:
            return moment(value, zone)
    return words(value) if get_origin(kind) is Literal else value
