"""Times, dates and reporting periods in a plant's own zone."""

import calendar
import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from importlib.resources import files
from typing import Annotated, Any
from zoneinfo import ZoneInfo

from pydantic import (
    AfterValidator,
    BeforeValidator,
    PlainSerializer,
    ValidationInfo,
    WithJsonSchema,
)

from ventledger_contracts.base import suggestion

_YEARS = range(1900, 2200)
_OF_THE_MACHINE = ("localtime", "posixrules")


class _PackagedZone(ZoneInfo):
    def __reduce__(self) -> tuple[Any, ...]:
        """A zone that was read from a file could not otherwise be copied."""
        return zone_named, (self.key,)


@cache
def _zone_keys() -> dict[str, str]:
    """By their lower case: a machine whose files ignore case once took any spelling."""
    return {key.lower(): key for key in (files("tzdata") / "zones").read_text("ascii").split()}


@cache
def _packaged_zone(key: str) -> ZoneInfo:
    # ZoneInfo(key) would prefer the machine's own zone data, which may be older or newer.
    with files("tzdata").joinpath("zoneinfo", *key.split("/")).open("rb") as file:
        return _PackagedZone.from_file(file, key)


@lru_cache(maxsize=64)
def zone_named(name: str) -> tzinfo:
    """An IANA zone, or a fixed offset such as `-06:00` or `UTC-6` for standard time all year.

    Every zone comes from here, and from the tzdata package alone.
    """
    if fixed := re.fullmatch(r"(?:UTC|GMT)?([-+])(0?\d|1[0-4])(?::?(00|15|30|45))?", name.strip()):
        offset = timedelta(hours=int(fixed[2]), minutes=int(fixed[3] or 0))
        return timezone(-offset if fixed[1] == "-" else offset)
    # Some systems keep each zone again in these two folders.
    bare = re.sub("^(posix|right)/", "", name.lower())
    if key := _zone_keys().get(bare):
        return _packaged_zone(key)
    if bare in _OF_THE_MACHINE:
        raise ValueError(
            f"{name!r} differs from machine to machine; "
            "write the place's own zone, such as America/Chicago"
        )
    hint = suggestion(name, _zone_keys().values())
    hint = hint if hint.startswith("did") else "use a name such as America/Chicago"
    raise ValueError(f"{name!r} is not a time zone; {hint}")


def _zone_name(name: str, info: ValidationInfo) -> str:
    # A recorded name must stay readable, or its entry could never be revised.
    if not (info.context or {}).get("is_recorded"):
        zone_named(name)
    return name


ZoneName = Annotated[str, AfterValidator(_zone_name)]


def utc_now() -> datetime:
    return datetime.now(UTC)


def local(moment: datetime, zone: tzinfo) -> datetime:
    """A moment on the zone's clock, with a fixed offset so that it compares as an instant."""
    there = moment.astimezone(zone)
    return there.replace(tzinfo=timezone(there.utcoffset() or timedelta()), fold=0)


@lru_cache(maxsize=1024)
def midnight(day: date, zone: tzinfo) -> datetime:
    return local(datetime.combine(day, time(), zone).astimezone(UTC), zone)


def months_after(day: date, months: int) -> date:
    """
    >>> months_after(date(2025, 8, 31), 6)
    datetime.date(2026, 2, 28)
    """
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def _written_out(given: Any) -> Any:
    # Pydantic would read a bare number, 20260105 or 2026, as seconds since 1970.
    if isinstance(given, int | float) or (isinstance(given, str) and "-" not in given[1:]):
        raise ValueError(f"{given!r} is not understood; write it like 2026-04-14 09:00")
    return given


def _plausible(day: date) -> date:
    if day.year not in _YEARS:
        raise ValueError(f"the year {day.year} is not plausible; check it")
    return day


def _in_plant_zone(moment: datetime, info: ValidationInfo) -> datetime:
    _plausible(moment)
    if moment.tzinfo is not None:
        return moment
    zone = (info.context or {}).get("zone")
    if zone is None:
        raise ValueError(f"{moment} needs its offset, such as Z or -05:00")
    early, late = moment.replace(tzinfo=zone), moment.replace(tzinfo=zone, fold=1)
    if early.utcoffset() != late.utcoffset():
        exists = local(early.astimezone(UTC), zone).replace(tzinfo=None) == moment
        trouble = "occurs twice" if exists else "does not exist"
        raise ValueError(
            f"{moment} {trouble} in {zone}, where the clocks change; "
            f"write it with its offset, {early.isoformat()} or {late.isoformat()}"
        )
    return local(early, zone)


Moment = Annotated[datetime, BeforeValidator(_written_out), AfterValidator(_in_plant_zone)]
"""An instant. Without an offset it is in the zone that the validation context names."""
Day = Annotated[date, BeforeValidator(_written_out), AfterValidator(_plausible)]


def _first_of_month(given: Any) -> date:
    found = re.fullmatch(r"([12]\d{3})-(0?[1-9]|1[0-2])(?:-01)?", str(given).strip())
    if not found:
        raise ValueError(f"{str(given)!r:.40} is not a month; write it like 2026-03")
    return _plausible(date(int(found[1]), int(found[2]), 1))


Month = Annotated[
    date,
    BeforeValidator(_first_of_month),
    PlainSerializer(lambda first: f"{first:%Y-%m}", return_type=str),
    WithJsonSchema({"type": "string", "description": "A calendar month, such as 2026-03."}),
]
"""A calendar month, written `2026-03` and held as its first day."""


@dataclass(frozen=True)
class ReportingPeriod:
    """Whole local days, both ends included."""

    first: date
    last: date

    @classmethod
    def parse(cls, text: str) -> "ReportingPeriod":
        """
        >>> ReportingPeriod.parse("2026-Q2").last
        datetime.date(2026, 6, 30)
        """
        try:
            period = cls._parse(text.strip().upper())
            _plausible(period.first), _plausible(period.last)
        except ValueError:
            raise ValueError(
                f"{text!r} is not a period; write 2026-H1, 2026-Q2, 2026-03 "
                "or 2026-03-05..2026-03-12"
            ) from None
        if period.last < period.first:
            raise ValueError(f"{text!r} ends before it starts; put the earlier day first")
        return period

    @classmethod
    def _parse(cls, text: str) -> "ReportingPeriod":
        if part := re.fullmatch(r"(\d{4})(?:-(H|Q|)(\d{1,2}))?", text):
            months = {None: 12, "H": 6, "Q": 3, "": 1}[part[2]]
            first = date(int(part[1]), (int(part[3] or 1) - 1) * months + 1, 1)
            return cls.months_from(first, months)
        first_day, dots, last_day = text.partition("..")
        return cls(
            date.fromisoformat(first_day), date.fromisoformat(last_day if dots else first_day)
        )

    @classmethod
    def months_from(cls, first: date, months: int) -> "ReportingPeriod":
        return cls(first, months_after(first, months) - timedelta(days=1))

    def bounds(self, zone: tzinfo) -> tuple[datetime, datetime]:
        """The first instant in the period and the first one after it."""
        return midnight(self.first, zone), midnight(self.last + timedelta(days=1), zone)

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        if self.first.day == 1:
            year, index = self.first.year, self.first.month - 1
            for months, label in ((6, f"H{index // 6 + 1}"), (3, f"Q{index // 3 + 1}")):
                if index % months == 0 and self == self.months_from(self.first, months):
                    return f"{year}-{label}"
            if self == self.months_from(self.first, 1):
                return f"{self.first:%Y-%m}"
        return f"{self.first}" if self.first == self.last else f"{self.first}..{self.last}"


PeriodText = Annotated[str, AfterValidator(lambda text: str(ReportingPeriod.parse(text)))]
"""A period as users write it, in its shortest spelling."""
