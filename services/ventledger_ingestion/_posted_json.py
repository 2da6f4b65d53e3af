"""A post's JSON, parsed no further than it is good."""

import json
import re
from collections.abc import Iterator
from typing import Any

from ventledger_contracts.errors import Location, Refusal

_SPACE = re.compile(r"[ \t\n\r]*")
_DECODER = json.JSONDecoder()


def whole(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError) as error:
        raise not_json(error) from None


def one_by_one(body: bytes) -> Iterator[tuple[Location, Any]]:
    """The items of a list, each parsed only when it is asked for; or else the one value.

    >>> list(one_by_one(b' [1, {"a": []} ] ')), list(one_by_one(b"{}"))
    ([([0], 1), ([1], {'a': []})], [([], {})])
    """
    try:
        text = body.decode(json.detect_encoding(body), "surrogatepass")
        mark, at = _mark(text, 0)
        if mark != "[":
            yield [], _DECODER.decode(text)
            return
        index = 0
        if text.startswith("]", at):
            mark, at = _mark(text, at)
        while mark != "]":
            item, end = _DECODER.raw_decode(text, at)
            mark, at = _mark(text, end)
            if mark not in (",", "]"):
                raise json.JSONDecodeError("Expecting ',' delimiter", text, end)
            yield [index], item
            index += 1
        if at < len(text):
            raise json.JSONDecodeError("Extra data", text, at)
    except (ValueError, RecursionError) as error:
        raise not_json(error) from None


def not_json(error: Exception) -> Refusal:
    return Refusal.at("body", f"is not JSON ({error})")


def _mark(text: str, at: int) -> tuple[str, int]:
    """The next character that is no space, and where the one after it stands."""
    at = _past_space(text, at)
    return text[at : at + 1], _past_space(text, at + 1)


def _past_space(text: str, at: int) -> int:
    return found.end() if (found := _SPACE.match(text, at)) else at
