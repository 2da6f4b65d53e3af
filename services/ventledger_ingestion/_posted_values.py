"""From posted values to numbers in each monitor's unit, or to invalid readings."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ventledger_contracts.errors import Fault, Refusal
from ventledger_contracts.monitors import STATE_PARAMETERS, Monitor
from ventledger_contracts.units import convert
from ventledger_ingestion._plausibility import STATES, placeholders, possible_range
from ventledger_ingestion._posted_columns import Posted, Value
from ventledger_series import GOOD, IMPOSSIBLE, NOT_A_NUMBER, PLACEHOLDER, Label, Series, Values

_LONGEST_TEXT = 200


def measured(posted: Posted, monitors: list[Monitor], owners: NDArray[np.intp]) -> Series:
    """In the post's order. `owners` gives each reading's place in `monitors`."""
    if set(map(type, posted.values)) == {float}:
        numbers = np.array(posted.values)
    else:
        pairs = zip(posted.values, owners.tolist(), strict=True)
        numbers = np.array([_number(value, monitors[owner]) for value, owner in pairs])
    is_text, is_placeholder = ~np.isfinite(numbers), placeholders(numbers)
    numbers[is_text | is_placeholder] = math.nan
    if any(posted.units):
        _convert(numbers, posted, monitors, owners)
    low, high = np.array([possible_range(monitor) for monitor in monitors])[owners].T
    numbers[(numbers < low) | (numbers > high)] = math.nan
    is_odd = np.isnan(numbers)
    if bad := {q for q in set(posted.qualities) if q.casefold() != GOOD.quality}:
        is_odd |= [quality in bad for quality in posted.qualities]
    codes, code_of = np.zeros(len(numbers), np.uint32), {GOOD: 0}
    for row in np.flatnonzero(is_odd).tolist():
        quality, given, text = posted.qualities[row], posted.values[row], None
        if quality not in bad:
            quality = (
                NOT_A_NUMBER if is_text[row] else PLACEHOLDER if is_placeholder[row] else IMPOSSIBLE
            )
        if math.isnan(numbers[row]) and given is not None:
            text = str(given)[:_LONGEST_TEXT]
        codes[row] = code_of.setdefault(Label(quality, text), len(code_of))
    return Series(posted.times, numbers, codes, tuple(code_of))


def _number(given: Value, monitor: Monitor) -> float:
    if isinstance(given, float):
        return given
    text = str(given).strip().casefold()
    if text in STATES and monitor.parameter in STATE_PARAMETERS:
        return STATES[text]
    try:
        return float(text)
    except ValueError:
        return math.nan


def _convert(
    numbers: Values, posted: Posted, monitors: list[Monitor], owners: NDArray[np.intp]
) -> None:
    groups: dict[tuple[str, int], list[int]] = defaultdict(list)
    for row, (unit, owner) in enumerate(zip(posted.units, owners.tolist(), strict=True)):
        if unit:
            groups[unit, owner].append(row)
    for (unit, owner), rows in groups.items():
        try:
            numbers[rows] = _converted(numbers[rows], unit, monitors[owner])
        except ValueError:
            raise Refusal.of(_unit_faults(posted, monitors, owners)) from None


def _converted(numbers: Values, unit: str, monitor: Monitor) -> Values:
    if monitor.unit is None:
        raise ValueError(f"{monitor.tag} is declared without a unit; declare it, or send none")
    return numbers if unit == monitor.unit else convert(numbers, unit, monitor.unit)


def _unit_faults(
    posted: Posted, monitors: list[Monitor], owners: NDArray[np.intp]
) -> Iterator[Fault]:
    fitting = set()
    for row, (unit, owner) in enumerate(zip(posted.units, owners.tolist(), strict=True)):
        if unit and (unit, owner) not in fitting:
            try:
                _converted(np.zeros(0), unit, monitors[owner])
                fitting.add((unit, owner))
            except ValueError as error:
                yield Fault(place=f"readings[{row}].unit", message=str(error))
