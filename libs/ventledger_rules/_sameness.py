"""Whether two results are the same, on whichever machine and release each was worked out."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from ventledger_rules._limits import TOLERANCE

_WORDING = {"applicability", "citation", "conclusion", "rule_version", "working"}
"""The keys of a result that put its other keys into words."""
_REMARKS = {"doubts", "failures", "warnings"}
"""Lists of sentences, of which the number counts."""


class Mismatch(NamedTuple):
    path: tuple[str | int, ...]
    before: Any
    after: Any


def mismatches(
    before: Any, after: Any, *, with_wording: bool = False, path: tuple[str | int, ...] = ()
) -> Iterator[Mismatch]:
    """Of two results as JSON data. Processors, and Pythons, round the end of a sum differently.

    >>> old = {"runs": [{"ppmv": 0.1 + 0.2}, {"ppmv": 7.0}], "conclusion": "It passes."}
    >>> new = {"runs": [{"ppmv": 0.3}, {"ppmv": 7.5}], "conclusion": "It passed.", "notes": []}
    >>> list(mismatches(old, new))
    [Mismatch(path=('runs', 1, 'ppmv'), before=7.0, after=7.5)]
    """
    if isinstance(before, dict) and isinstance(after, dict):
        for key in (key for key in before | after if with_wording or key not in _WORDING):
            pair = before.get(key), after.get(key)
            if key in _REMARKS and not with_wording:
                pair = len(pair[0] or ()), len(pair[1] or ())
            yield from mismatches(*pair, with_wording=with_wording, path=(*path, key))
    elif isinstance(before, list) and isinstance(after, list) and len(before) == len(after):
        for index, pair in enumerate(zip(before, after, strict=True)):
            if pair[0] != pair[1]:
                yield from mismatches(*pair, with_wording=with_wording, path=(*path, index))
    elif not _is_same_value(before, after):
        yield Mismatch(path, before, after)


def same(before: Any, after: Any, *, with_wording: bool = False) -> bool:
    return next(mismatches(before, after, with_wording=with_wording), None) is None


def _is_same_value(before: Any, after: Any) -> bool:
    if {type(before), type(after)} <= {int, float}:
        return math.isclose(before, after, rel_tol=TOLERANCE, abs_tol=TOLERANCE)
    # A key that a later release adds is empty where it has nothing to say.
    return bool(before == after) or (before in (None, [], {}) and after in (None, [], {}))
