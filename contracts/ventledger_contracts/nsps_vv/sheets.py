"""Inventories, surveys and calibrations. One entry holds a sheet of many rows."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    Field,
    StrictBool,
    StrictFloat,
    StringConstraints,
    model_validator,
)

from ventledger_contracts.base import Input, Name, NonNegative, Text
from ventledger_contracts.nsps_vv.ppm import ppm_of
from ventledger_contracts.nsps_vv.service import Service
from ventledger_contracts.nsps_vv.units import VvEntry
from ventledger_contracts.times import Day, ReportingPeriod

MOST_ROWS = 5_000

ComponentKind = Literal[
    "valve",
    "pump",
    "compressor",
    "pressure-relief-device",
    "connector",
    "open-ended-line",
    "sampling-connection",
    "other",
]
Designation = Literal[
    "no-detectable-emissions",
    "unsafe-to-monitor",
    "difficult-to-monitor",
    "dual-seal",
    "closed-vent",
    "rupture-disk",
]
Observed = Literal["no-leak", "leak", "sensor-alarm", "release"]
"""`leak` is liquids dripping, or other visual, audible or olfactory evidence."""


def _is_a_reading(given: float | str) -> float | str:
    ppm_of(given)
    return given


def _is_a_time(text: str) -> str:
    parts = text.split(":")
    fits = (
        p.isascii() and p.isdigit() and int(p) < n
        for p, n in zip(parts, (24, 60, 60), strict=False)
    )
    if len(parts) not in (2, 3) or not all(fits):
        raise ValueError(f"{text!r:.40} is not a time of day; write it like 09:30")
    return text


_Label = Annotated[Name, StringConstraints(max_length=100)]
_Reading = Annotated[StrictFloat | Name, AfterValidator(_is_a_reading)]
_Background = Annotated[float, Field(ge=0, le=1_000_000, strict=True)]
_Time = Annotated[Name, AfterValidator(_is_a_time)]
_Subgroup = Annotated[int, Field(ge=1, le=3)]


class _Columns(Input):
    """A list for each key of a row. One that is left out is empty in every row."""

    component: list[_Label] = Field(min_length=1, max_length=MOST_ROWS)

    @model_validator(mode="after")
    def _are_of_one_length(self) -> Self:
        for key, values in self:
            if len(values) not in (0, len(self.component)):
                counts = f"{len(values)} values, and `component` has {len(self.component)}"
                raise ValueError(f"`{key}` has {counts}; put null in each empty place")
        return self


def _column(rows: list[Any], columns: _Columns | None, key: str) -> list[Any]:
    if columns is None:
        return [getattr(row, key) for row in rows]
    return getattr(columns, key) or [None] * len(columns.component)


def _in_words(rows: Iterable[tuple[str, Iterable[tuple[str, Any]]]]) -> dict[str, str]:
    said = defaultdict(list)
    for name, facts in rows:
        stated = (f"{key} {value}".removesuffix(".0") for key, value in facts if value is not None)
        said[name].append(", ".join(stated))
    return {name: " / ".join(each) for name, each in said.items()}


class VvComponent(Input):
    component: _Label = Field(description="Its identification number, 60.486(e)(1).")
    kind: ComponentKind
    service: Service | None = None
    stream: Name | None = Field(None, description="The id of a determination under `vv_streams`.")
    designation: Designation | None = None
    explanation: Text | None = Field(None, description="Of its designation or its exclusion.")
    subgroup: _Subgroup | None = Field(None, description="A valve's month of the quarter.")
    subpart_h: bool | None = None
    installed: Day | None = Field(None, description="The end of its startup period, if it is new.")
    removed: Day | None = None
    effective: Day | None = Field(None, description="When this row takes over from an earlier one.")


class VvComponentColumns(_Columns):
    kind: list[ComponentKind] = Field(min_length=1)
    service: list[Service | None] = []
    stream: list[Name | None] = []
    designation: list[Designation | None] = []
    explanation: list[Text | None] = []
    subgroup: list[_Subgroup | None] = []
    subpart_h: list[StrictBool | None] = []
    installed: list[Day | None] = []
    removed: list[Day | None] = []
    effective: list[Day | None] = []


class VvInventory(VvEntry):
    """Some or all of a unit's components, as `rows` or as `columns`."""

    event_type: ClassVar[str] = "ventledger.vv-inventory.recorded"

    source: Name
    rows: list[VvComponent] = Field([], title="Components", max_length=MOST_ROWS)
    columns: VvComponentColumns | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if bool(self.rows) == bool(self.columns) and not (self.void and not self.rows):
            raise ValueError("give the components under either `rows` or `columns`")
        return self

    def column(self, key: str) -> list[Any]:
        return _column(self.rows, self.columns, key)

    def consequences(self, old: Self) -> list[str]:
        keys = ("component", "effective", "kind", "service", "stream", "designation", "subgroup")
        was, now = (set(zip(*map(sheet.column, keys), strict=True)) for sheet in (old, self))
        if not (changed := sorted({row[0] for row in was - now} & {row[0] for row in now})):
            return []
        return [
            f"this corrects the history of {', '.join(changed[:5])} ({len(changed):,} in all); "
            "for a change from a day on, keep the old row, and add one with `effective`"
        ]


class VvVisit(Input):
    """What was read, seen or done at one component. A reading follows its row's repair."""

    component: _Label
    time: _Time | None = Field(None, description="On the plant's clock, such as 09:30.")
    ppm: _Reading | None = Field(
        None, title="Reading, ppm", description="A number, '>50000', or why there is none."
    )
    background: _Background | None = None
    observed: Observed | None = None
    repair: Text | None = Field(None, description="The method of an attempt at repair.")
    instrument: _Label | None = None
    operator: _Label | None = None


class VvVisitColumns(_Columns):
    time: list[_Time | None] = []
    ppm: list[_Reading | None] = []
    background: list[_Background | None] = []
    observed: list[Observed | None] = []
    repair: list[Text | None] = []
    instrument: list[_Label | None] = []
    operator: list[_Label | None] = []


class VvSurvey(VvEntry):
    """A day's readings, inspections and repairs in one unit, as `rows` or as `columns`."""

    event_type: ClassVar[str] = "ventledger.vv-survey.recorded"
    past_key: ClassVar[str] = "date"

    source: Name
    date: Day
    instrument: _Label | None = Field(None, description="Of each row that names none.")
    operator: _Label | None = Field(None, description="Of each row that names none.")
    all_pumps_inspected: bool = Field(False, description="Rows name any that were dripping.")
    rows: list[VvVisit] = Field([], title="Components visited", max_length=MOST_ROWS)
    columns: VvVisitColumns | None = None

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        is_empty = not (self.rows or self.columns or self.all_pumps_inspected or self.void)
        if is_empty or (self.rows and self.columns):
            raise ValueError("give what was found under either `rows` or `columns`")
        return self

    def column(self, key: str) -> list[Any]:
        values = _column(self.rows, self.columns, key)
        if key in ("instrument", "operator") and (usual := getattr(self, key)):
            return [value or usual for value in values]
        return values

    def bears_on(self, period: ReportingPeriod) -> bool:
        return self.date in period

    def rows_during(self, period: ReportingPeriod) -> dict[str, str]:
        if self.date not in period:
            return {}
        keys = [key for key in VvVisit.model_fields if key != "component"]
        rows = zip(*map(self.column, ("component", *keys)), strict=True)
        said = _in_words((name, zip(keys, facts, strict=True)) for name, *facts in rows)
        walk = ", all pumps inspected" * self.all_pumps_inspected
        return {"Survey of": f"{self.source} on {self.date}{walk}"} | said


class VvCalibration(Input):
    """An instrument's calibration before a day's use, 60.485(b)(1)."""

    instrument: _Label
    date: Day
    time: _Time | None = None
    zero_ppm: NonNegative = Field(description="Hydrocarbon in the zero air.")
    gas: Name = Field(description="The calibration gas: methane or n-hexane.")
    gas_ppm: NonNegative
    passed: bool = Field(True, description="False if the instrument did not meet Method 21.")


class VvCalibrations(VvEntry):
    event_type: ClassVar[str] = "ventledger.vv-calibration.recorded"
    past_key: ClassVar[str] = "last_date"

    rows: list[VvCalibration] = Field(title="Calibrations", min_length=1, max_length=MOST_ROWS)

    @property
    def last_date(self) -> date:
        return max(row.date for row in self.rows)

    def column(self, key: str) -> list[Any]:
        return _column(self.rows, None, key)

    def bears_on(self, period: ReportingPeriod) -> bool:
        return any(row.date in period for row in self.rows)

    def first_and_last_day(self) -> tuple[date, date]:
        return min(row.date for row in self.rows), self.last_date

    def rows_during(self, period: ReportingPeriod) -> dict[str, str]:
        return _in_words(
            (
                f"{row.instrument} on {row.date}",
                [f for f in row if f[0] not in ("instrument", "date")],
            )
            for row in self.rows
            if row.date in period
        )
