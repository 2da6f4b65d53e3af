"""Comparisons with a limit: strict, and a value within 1e-9 of the limit is on it."""

TOLERANCE = 1e-9
"""Also how far two results may lie apart, in all or in proportion, and be the same."""


def above(value: float, limit: float) -> bool:
    return value > limit + TOLERANCE


def below(value: float, limit: float) -> bool:
    return value < limit - TOLERANCE
