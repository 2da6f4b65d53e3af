"""Makes a model's lists and mappings stop at their first errors.

Pydantic describes every bad item, and a description outweighs a good item many times over.
"""

from collections.abc import Iterator
from itertools import islice
from typing import Any, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError, core_schema

MOST_FAULTS = 20
"""How many a refusal tells. One more is looked for, to say whether there are others."""

_BUILT_IN = frozenset(get_args(core_schema.ErrorType))
_PARTS = ("schema", "items_schema", "values_schema", "choices")


def stop_early(model_schema: Any, *, tells_several: bool) -> None:
    """Changes the collections among a model's own fields. Doing it again changes nothing."""
    while "fields" not in model_schema and "schema" in model_schema:
        model_schema = model_schema["schema"]
    for field in model_schema.get("fields", {}).values():
        for collection in list(_collections(field)):
            collection["fail_fast"] = True
            if tells_several:
                inner = collection.copy()
                collection.clear()
                collection |= core_schema.no_info_wrap_validator_function(_resuming, inner)


def _collections(schema: Any) -> Iterator[dict[str, Any]]:
    if schema.get("type") == "model" or schema.get("fail_fast"):
        return
    for held in filter(None, map(schema.get, _PARTS)):
        for part in held if isinstance(held, list) else [held]:
            yield from _collections(part[0] if isinstance(part, tuple) else part)
    if schema.get("type") in ("list", "dict"):
        yield schema


def _resuming(given: Any, validate: core_schema.ValidatorFunctionWrapHandler) -> Any:
    """`validate` stops at a bad item; this goes on after it, so no item is checked twice."""
    try:
        return validate(given)
    except ValidationError as error:
        if not isinstance(given, list | tuple | dict):
            raise
        title, found = error.title, error.errors()
    errors, done = found, 0
    while len(errors) <= MOST_FAULTS and found and found[0]["loc"]:
        bad = found[0]["loc"][0]
        if isinstance(given, dict):
            done = next((n for n, key in enumerate(given, 1) if key == bad), len(given))
            rest: Any = dict(islice(given.items(), done, None))
        else:
            done = int(bad) + 1
            rest = islice(given, done, None)
        try:
            validate(rest)
            break
        except ValidationError as error:
            # An error without a place is about the length of what was left, not of the whole.
            found = [_moved(each, done, rest) for each in error.errors() if each["loc"]]
        errors = errors + found
    raise ValidationError.from_exception_data(title, [_again(e) for e in errors[: MOST_FAULTS + 1]])


def _moved(error: ErrorDetails, by: int, within: Any) -> ErrorDetails:
    if not isinstance(within, dict):
        error["loc"] = (int(error["loc"][0]) + by, *error["loc"][1:])
    return error


def _again(error: ErrorDetails) -> InitErrorDetails:
    kind, context = error["type"], error.get("ctx", {})
    return InitErrorDetails(
        type=kind if kind in _BUILT_IN else PydanticCustomError(kind, error["msg"], context),
        loc=error["loc"],
        input=error["input"],
        ctx=context,
    )
