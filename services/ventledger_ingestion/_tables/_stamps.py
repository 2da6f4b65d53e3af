"""The ways in which one time stamp can be written."""

import re
from functools import lru_cache
from typing import Literal

from ventledger_ingestion._tables._days import MONTH_NAMED
from ventledger_series import DAY, HOUR, MINUTE

SECOND = 1_000_000
ZONE_HOURS = {
    **{"Z": 0, "UTC": 0, "GMT": 0, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7},
    **{"MDT": -6, "PST": -8, "PDT": -7, "AKST": -9, "AKDT": -8, "HST": -10},
}
SERIAL = r"^[3-7][0-9]{4}(?:[.,][0-9]+)?$"
"""A spreadsheet's day number, such as 46126.25."""
EPOCH_COUNT = r"^(1[0-9]{9})((?:[0-9]{3}){0,3})(?:[.,]([0-9]+))?$"
"""Seconds since 1970, or thousandths of them and so on, from 2001 to 2033."""
SPREADSHEET_DAY_ZERO = r"^(?:1899-12-3[01]|1900-01-0[01]|12/3[01]/1899|0?1/0?[01]/1900)[ T]"

_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +)?"
_YEAR = r"(?P<year>\d{4}|\d\d)"
_COMPACT_DAY = r"(?P<year>(?:19|20)\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d)"
_DAYS = (
    r"(?P<year>\d{4})[-/.](?P<month>\d\d?|[a-z]{3,9})[-/.](?P<day>\d\d?)",
    r"(?P<open>(?P<first>\d\d?)[-/.](?P<middle>\d\d?)[-/.](?P<last>\d{4}|\d\d))",
    rf"(?P<day>\d\d?)[-/. ]*(?P<month>[a-z]{{3,9}})[-/., ]*{_YEAR}",
    rf"(?P<month>[a-z]{{3,9}})[-/. ]+(?P<day>\d\d?)[-/., ]+{_YEAR}",
    _COMPACT_DAY,
)
_HALF = r"\s*(?P<half>[AP]\.?M\.?)"
_ZONE_NAME = r"(?:\[[\w/]+\]| \([A-Z ]+ Time\))?"
_ZONE = rf"(?P<tail>\s*\(?(?P<zone>[-+A-Z][-+:0-9A-Z]*(?: UTC)?)\)?{_ZONE_NAME})?"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,:](?P<fraction>\d+))?)?"
    rf"(?:{_HALF})?"
)
_FRACTION = r"(?:[.,](?P<fraction>\d+))?"
_COMPACT_CLOCK = rf"(?P<hour>\d\d)(?P<minute>\d\d)(?:(?P<second>\d\d){_FRACTION})?"
_CLOCKS = (
    _CLOCK,
    _COMPACT_CLOCK,
    rf"(?P<hour>\d\d?)[.-](?P<minute>\d\d)[.-](?P<second>\d\d){_FRACTION}(?:{_HALF})?",
    rf"(?P<hour>\d\d?){_HALF}",
)
_STAMPS = [
    re.compile(pattern, re.I | re.A)
    for pattern in (
        *(rf"{_WEEKDAY}{day}[-\sT_,:]+{clock}{_ZONE}" for clock in _CLOCKS for day in _DAYS),
        *(_WEEKDAY + day for day in _DAYS),
        _COMPACT_DAY + _COMPACT_CLOCK + _ZONE,
        _COMPACT_DAY + r"(?P<hour>\d\d)",
        *(rf"{_CLOCK}[\s,]+{day}" for day in _DAYS),
        # As Java and C print a date: Tue Apr 14 09:00:00 CDT 2026.
        rf"{_WEEKDAY}(?P<month>[a-z]{{3}}) +(?P<day>\d\d?) {_CLOCK}{_ZONE} (?P<year>\d{{4}})",
    )
]
_BARE_CLOCK = re.compile(rf"{_CLOCK}{_ZONE}|\d\d?\s*[AP]\.?M\.?", re.I | re.A)
_SPAN = re.compile(r"(.*?\d:\d\d(?::\d\d)?)\s*(?:[-–]|to)\s*\d\d?:\d\d(?::\d\d)?")
_OFFSET = re.compile(r"(?:UTC|GMT)?([-+])(0?\d|1[0-4])(?::?(00|15|30|45))?(?: UTC)?")
_DECIMAL = re.compile(r"[-+]?\d*(?:[.,]\d*)?")

StampKind = Literal["stamp", "day", "clock"]


def matched(text: str) -> re.Match[str] | None:
    """Its fields, if it is shaped like a stamp, possible or not."""
    if 6 <= len(text) <= 70:
        for pattern in _STAMPS:
            if found := pattern.fullmatch(text):
                month = found.groupdict().get("month", "1")
                if month.isdigit() or month.lower() in MONTH_NAMED:
                    return found
    return None


def stamp_kind(cell: str) -> StampKind | None:
    """Of a cell that cannot be a number."""
    return None if len(cell) > 70 or _DECIMAL.fullmatch(cell) else _stamp_kind(cell)


@lru_cache(maxsize=4096)
def _stamp_kind(cell: str) -> StampKind | None:
    if span := _SPAN.fullmatch(cell):
        cell = span[1]
    if _BARE_CLOCK.fullmatch(re.sub(SPREADSHEET_DAY_ZERO, "", cell)):
        return "clock"
    if not (found := matched(cell)):
        return None
    return "stamp" if "hour" in found.re.groupindex else "day"


def numeric_stamp_kind(cell: str) -> StampKind | None:
    """Of a cell that is as likely to be a reading."""
    if len(cell) < 5 or not cell[:5].isdigit():
        return None
    if re.fullmatch(SERIAL, cell):
        return "stamp" if cell[6:].strip("0") else "day"
    if re.fullmatch(EPOCH_COUNT, cell):
        return "stamp"
    if _DECIMAL.fullmatch(cell) and matched(cell):
        return "day" if len(cell) == 8 else "stamp"
    return None


def time_of_day(fields: dict[str, str | None]) -> int | None:
    """None if it is impossible. Exports leave out the time at midnight."""
    hour, minute, second = (int(fields.get(name) or 0) for name in ("hour", "minute", "second"))
    half = (fields.get("half") or " ")[0].upper()
    if minute > 59 or second > 59 or (half == "A" and hour > 12):
        return None
    if half == "P" and not 1 <= hour <= 23:
        return None
    hour = hour if half == " " else hour % 12 + 12 * (half == "P")
    fraction = int((fields.get("fraction") or "")[:6].ljust(6, "0"))
    time = hour * HOUR + minute * MINUTE + second * SECOND + fraction
    return time if time <= DAY else None


def offset_of(zone: str) -> int | None:
    zone = zone.upper()
    if zone in ZONE_HOURS:
        return ZONE_HOURS[zone] * HOUR
    if found := _OFFSET.fullmatch(zone):
        return int(f"{found[1]}1") * (int(found[2]) * HOUR + int(found[3] or 0) * MINUTE)
    return None
