"""A plant of 50 monitors, read once a minute, with exceedances and gaps at known times."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from pathlib import Path
from random import Random
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ventledger_contracts.times import zone_named

PLANT = "bench"
ZONE = zone_named("America/Chicago")
FILE_ZONE = "-06:00"
# Each vent has the two monitors that 60.613(a) asks for.
FIREBOXES = [f"TI-{number}" for number in range(25)]
FLOWS = [f"FI-{number}" for number in range(25)]
TAGS = [*FIREBOXES, *FLOWS]
TESTED = 1600
LIMIT = TESTED - 50  # 60.615(c)(1)
DIPPED = TESTED - 100

MINUTE, HOUR = timedelta(minutes=1), timedelta(hours=1)
_FILE_OFFSET = -6 * HOUR
_FLOW = 60
_NOISE = 8
_DAYS_APART = 60
_PIECE = 10 * 1440

Reading = tuple[str, str, float]


class Planted(NamedTuple):
    """A finding that the readings must give."""

    kind: str
    tag: str
    start: datetime
    end: datetime


def last_whole_day() -> date:
    return datetime.now(ZONE).date() - timedelta(days=1)


@dataclass(frozen=True)
class History:
    """Whole days of the plant's clock, ending with `last`."""

    days: int
    last: date

    @property
    def first(self) -> date:
        return self.last - timedelta(days=self.days - 1)

    @property
    def period(self) -> str:
        return f"{self.first}..{self.last}"

    @property
    def start(self) -> datetime:
        return _midnight(self.first)

    @property
    def end(self) -> datetime:
        return _midnight(self.last + timedelta(days=1))

    @cached_property
    def planted(self) -> list[Planted]:
        """Counted back from the last day, so a longer history ends with a shorter one's."""
        planted = []
        for number, tag in enumerate(FIREBOXES):
            offset = number * _DAYS_APART // len(FIREBOXES)
            for back in range(offset, self.days, _DAYS_APART):
                start = self._some_hour(tag, back)
                planted.append(Planted("exceedance", tag, start, start + 5 * HOUR))
            for back in range((offset + _DAYS_APART // 2) % _DAYS_APART, self.days, _DAYS_APART):
                start = self._some_hour(tag, back) + 15 * MINUTE
                planted.append(Planted("monitor-downtime", tag, start, start + 30 * MINUTE))
        return planted

    def count(self, tag: str, until: datetime | None = None) -> int:
        """How many readings the tag has."""
        until = until or self.end
        gaps = [p for p in self.planted if p.kind == "monitor-downtime" and p.tag == tag]
        missing = sum((min(p.end, until) - p.start) // MINUTE for p in gaps if p.start < until)
        return (until - self.start) // MINUTE - missing

    @property
    def readings(self) -> int:
        return sum(self.count(tag) for tag in TAGS)

    def write_plant(self, path: Path) -> Path:
        tested = self.first - timedelta(days=30)
        plant = {"id": PLANT, "name": "Bench", "timezone": str(ZONE)}
        monitor = {"parameter": "firebox-temperature", "unit": "degF"}
        flow = {"parameter": "vent-flow", "unit": "scfm"}
        source = {"rule": "nsps-iii", "option": "reduce-toc"}
        source["startup"] = str(tested - timedelta(days=30))
        test = {"start": f"{tested} 09:00", "end": f"{tested} 12:00", "passed": True}
        content = {
            "plant": plant | {"records_from": str(self.first)},
            "devices": [
                {"id": f"D{n}", "kind": "thermal-incinerator", "monitors": [monitor | {"tag": tag}]}
                for n, tag in enumerate(FIREBOXES)
            ],
            "sources": [
                source | {"id": f"S{n}", "device": f"D{n}", "monitors": [flow | {"tag": tag}]}
                for n, tag in enumerate(FLOWS)
            ],
            "tests": [
                test | {"id": f"T{n}", "source": f"S{n}", "averages": {tag: TESTED}}
                for n, tag in enumerate(FIREBOXES)
            ],
        }
        path.write_text(json.dumps(content))
        return path

    def write_readings(self, path: Path) -> Path:
        """A historian's export: a column a tag, in standard time all year."""
        with path.open("wb") as file:
            for start, values in self._pieces():
                first = (start + _FILE_OFFSET).replace(tzinfo=None)
                last = first + (len(values) - 1) * MINUTE
                stamps = pl.datetime_range(first, last, "1m", eager=True).alias("Timestamp")
                table = pl.DataFrame(values, TAGS, orient="row").fill_nan(None)
                table.insert_column(0, stamps).write_csv(
                    file,
                    include_header=start == self.start,
                    datetime_format="%Y-%m-%d %H:%M:%S",
                )
        return path

    def batches(self, minutes: int) -> Iterator[list[Reading]]:
        """The file's readings again, so many minutes at a time (a divisor of 60)."""
        for start, values in self._pieces():
            for first in range(0, len(values), minutes):
                batch: list[Reading] = []
                for minute, row in enumerate(values[first : first + minutes].tolist(), first):
                    at = f"{start + minute * MINUTE:%Y-%m-%dT%H:%M:%SZ}"
                    batch += [(tag, at, v) for tag, v in zip(TAGS, row, strict=True) if v == v]
                yield batch

    def _some_hour(self, tag: str, back: int) -> datetime:
        midnight = _midnight(self.last - timedelta(days=back))
        return midnight + Random(f"{tag} {back}").randint(3, 15) * HOUR

    def _pieces(self) -> Iterator[tuple[datetime, NDArray[np.float64]]]:
        """A row a minute and a column a tag, with NaN for no reading."""
        noise = np.random.default_rng(1)
        usual = [TESTED] * len(FIREBOXES) + [_FLOW] * len(FLOWS)
        minutes = (self.end - self.start) // MINUTE
        for first in range(0, minutes, _PIECE):
            start = self.start + first * MINUTE
            values = noise.normal(usual, _NOISE, (min(_PIECE, minutes - first), len(TAGS)))
            for kind, tag, begins, ends in self.planted:
                # Two dipped hours fail a window, so an exceedance overhangs its dip by an hour.
                inset, change = (
                    (HOUR, DIPPED - TESTED) if kind == "exceedance" else (0 * HOUR, np.nan)
                )
                low, high = (
                    max(0, (at - start) // MINUTE) for at in (begins + inset, ends - inset)
                )
                values[low:high, TAGS.index(tag)] += change
            yield start, values.round(1)


def body(batch: list[Reading]) -> bytes:
    """The JSON of a post."""
    readings = ",".join(f'{{"tag":"{t}","time":"{at}","value":{v}}}' for t, at, v in batch)
    return f'{{"readings":[{readings}]}}'.encode()


def _midnight(day: date) -> datetime:
    return datetime.combine(day, time(), ZONE).astimezone(UTC)
