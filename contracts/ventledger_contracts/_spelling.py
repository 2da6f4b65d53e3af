"""The known word that is nearest to an unknown one, at a cost that no input can drive up."""

from bisect import bisect
from collections.abc import Collection
from difflib import get_close_matches

# Comparing two words costs the product of their lengths. This covers the time zones' names.
_MOST_PAIRS_OF_LETTERS = 500_000
_NEIGHBOURS = 5


def nearest(word: str, known: Collection[str]) -> str | None:
    """
    >>> nearest("xi-54321", [f"ti-{number}" for number in range(100_000)])
    'ti-54321'
    """
    # Nothing is near a word of thrice its length, and difflib would first index every letter.
    if len(word) > 3 * max(map(len, known), default=0):
        return None
    if len(word) * sum(map(len, known)) > _MOST_PAIRS_OF_LETTERS:
        # One slip leaves a word's start or its end as it should be.
        by_end = _beside(word[::-1], [choice[::-1] for choice in known])
        known = [*_beside(word, known), *(choice[::-1] for choice in by_end)]
    return next(iter(get_close_matches(word, known, n=1)), None)


def _beside(word: str, known: Collection[str]) -> list[str]:
    ordered = sorted(known)
    at = bisect(ordered, word)
    return ordered[max(0, at - _NEIGHBOURS) : at + _NEIGHBOURS]
