"""A post's JSON as columns. A model for each reading would take ten times as long."""

from collections.abc import Iterable
from functools import partial
from typing import Annotated, Any, NamedTuple, NotRequired

import numpy as np
from pydantic import FailFast, TypeAdapter, ValidationError
from pydantic_core import from_json
from typing_extensions import TypedDict

from ventledger_contracts.api import PostedReading, PostedReadings
from ventledger_contracts.base import Name, suggestion
from ventledger_contracts.errors import Fault, Faults, Location, Refusal, field_path
from ventledger_contracts.times import Moment
from ventledger_ingestion._posted_json import not_json
from ventledger_rules import Setup
from ventledger_series import Times, micros
from ventledger_service import is_crowded, parsed

Value = float | bool | str | None

_AT_ONCE = 500
_OPENING_BYTES = 1 << 16
_CROWDED = Fault(
    place="body",
    message="has more objects, lists and values than readings of its size could have; "
    "send `readings`, each with its tag, time and value",
)


class _Reading(TypedDict):
    """Accepts no more than `PostedReading` does, but for unknown keys, which it drops."""

    tag: str
    time: str
    value: Value
    unit: NotRequired[str | None]
    quality: NotRequired[str]


_READINGS: TypeAdapter[list[_Reading]] = TypeAdapter(Annotated[list[_Reading], FailFast()])
_MOMENTS: TypeAdapter[list[Any]] = TypeAdapter(Annotated[list[Moment], FailFast()])
_NAMES: TypeAdapter[list[str]] = TypeAdapter(Annotated[list[Name], FailFast()])


class Posted(NamedTuple):
    tags: list[str]
    times: Times
    values: list[Value]
    units: list[str | None]
    qualities: list[str]
    reason: str | None


def posted_columns(body: bytes, setup: Setup, latest: int) -> Posted:
    """Every tag is declared, and no time is after `latest`."""
    crowded = is_crowded(body)
    try:
        given = from_json(body[:_OPENING_BYTES] if crowded else body, allow_partial=crowded)
    except ValueError as error:
        raise not_json(error) from None
    rows = given.get("readings") if isinstance(given, dict) else None
    columns, reason = _Columns(setup, latest), None
    if crowded:
        # Its opening may say more plainly what is wrong. The last row there is cut short.
        columns.add(rows[:-1] if isinstance(rows, list) else [])
        raise Refusal.of([*columns.faults, _CROWDED])
    if isinstance(rows, list):
        given["readings"] = rows[:1]
    with columns.faults.gathering():
        reason = parsed(PostedReadings, given, setup.plant.zone).reason
    columns.add(rows if isinstance(rows, list) else [])
    columns.faults.refuse()
    return columns.posted(reason)


class _Columns:
    """Each distinct time and name is understood once."""

    def __init__(self, setup: Setup, latest: int) -> None:
        self._setup, self._zone, self._latest = setup, setup.plant.zone, latest
        self.faults = Faults()
        self._tags: list[str] = []
        self._instants: list[int] = []
        self._values: list[Value] = []
        self._units: list[str | None] = []
        self._qualities: list[str] = []
        self._times: dict[str, int] = {}
        self._tidy: dict[str, str] = {}

    def add(self, rows: list[Any]) -> None:
        for start in range(0, len(rows), _AT_ONCE):
            block = rows[start : start + _AT_ONCE]
            if not self._took_plain(block, start):
                readings = self._by_model(block, start)
                self._take(list(readings.values()), readings)

    def posted(self, reason: str | None) -> Posted:
        tidy = self._tidy
        return Posted(
            tags=list(map(tidy.__getitem__, self._tags)),
            times=np.array(self._instants, np.int64),
            values=self._values,
            units=[unit and tidy[unit] for unit in self._units],
            qualities=list(map(tidy.__getitem__, self._qualities)),
            reason=reason,
        )

    def _took_plain(self, block: list[Any], start: int) -> bool:
        try:
            readings = _READINGS.validate_python(block)
            if sum(map(len, readings)) < sum(map(len, block)):
                return False
            self._take(readings, range(start, start + len(block)))
        except ValidationError:
            return False
        return True

    def _by_model(self, block: list[Any], start: int) -> dict[int, _Reading]:
        """The published model says what is wrong, or accepts an odd form, such as a numeric tag."""
        readings = {}
        for index, row in enumerate(block, start):
            with self.faults.gathering():
                r = parsed(PostedReading, row, self._zone, partial(_place, index))
                time = r.time.isoformat()
                readings[index] = _Reading(
                    tag=r.tag,
                    time=time,
                    value=r.value,
                    unit=r.unit,
                    quality=r.quality,
                )
        return readings

    def _take(self, readings: list[_Reading], indexes: Iterable[int]) -> None:
        """All or none of them."""
        tags, stamps = [r["tag"] for r in readings], [r["time"] for r in readings]
        units = [r.get("unit") for r in readings]
        qualities = [r.get("quality", "good") for r in readings]
        new = [stamp for stamp in set(stamps) if stamp not in self._times]
        moments = _MOMENTS.validate_python(new, context={"zone": self._zone})
        self._times.update(zip(new, map(micros, moments), strict=True))
        new = [n for n in {*tags, *units, *qualities} if n is not None and n not in self._tidy]
        self._tidy.update(zip(new, _NAMES.validate_python(new), strict=True))
        instants = list(map(self._times.__getitem__, stamps))
        is_declared = all(self._setup.monitor_named(self._tidy[tag]) for tag in set(tags))
        if not is_declared or max(instants, default=0) > self._latest:
            for index, tag, stamp in zip(indexes, tags, stamps, strict=True):
                self._check(index, self._tidy[tag], stamp)
        self._tags += tags
        self._instants += instants
        self._values += [r["value"] for r in readings]
        self._units += units
        self._qualities += qualities

    def _check(self, index: int, tag: str, stamp: str) -> None:
        if self._setup.monitor_named(tag) is None:
            hint = suggestion(tag, self._setup.monitors)
            message = f"no monitor has the tag {tag!r}; declare it, or {hint}"
            self.faults.add(Fault(place=_place(index, ["tag"]), message=message))
        elif self._times[stamp] > self._latest:
            message = f"{stamp} is in the future; check the clock and offset"
            self.faults.add(Fault(place=_place(index, ["time"]), message=message))


def _place(index: int, key: Location) -> str:
    return field_path(["readings", index, *key])
