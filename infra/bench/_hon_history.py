"""A HON plant of 50 monitors, read each quarter-hour, with excursions on known days."""

import json
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from functools import cached_property
from pathlib import Path
from random import Random

import numpy as np
import polars as pl

from infra.bench._history import HOUR, PLANT, ZONE

TAGS = [f"TI-{number}" for number in range(50)]
USUAL, LEAST = 1600, 1550
QUARTER = timedelta(minutes=15)
# What can happen to a monitor in a day: the hours that it lasts, and the excursion's cause.
_EVENTS = {
    "low": (12, "out-of-range"),
    "long-gap": (8, "insufficient-data"),
    "short-gap": (1, None),
    "malfunction": (12, None),
    "not-operating": (12, None),
}
_PERIODS = ("malfunction", "not-operating")
_DAYS_APART = 90


@dataclass(frozen=True)
class HonHistory:
    """Whole days of the plant's clock, ending with `last`."""

    days: int
    last: date

    @property
    def first(self) -> date:
        return self.last - timedelta(days=self.days - 1)

    @cached_property
    def events(self) -> list[tuple[int, date, str]]:
        """Each monitor has one every 90 days, from 06:00, but none on the last day."""
        kinds = list(_EVENTS)
        return [
            (number, self.first + timedelta(days=day), kinds[(number + turn) % len(kinds)])
            for number in range(len(TAGS))
            for turn, day in enumerate(
                range(Random(number).randrange(_DAYS_APART), self.days - 1, _DAYS_APART)
            )
        ]

    @property
    def excursions(self) -> set[tuple[str, str, str]]:
        """The device, the operating day and the cause of each."""
        causes = ((number, day, _EVENTS[kind][1]) for number, day, kind in self.events)
        return {(f"D{number}", str(day), cause) for number, day, cause in causes if cause}

    def write_plant(self, path: Path) -> Path:
        monitor = {"parameter": "firebox-temperature", "unit": "degF", "range": {"min": LEAST}}
        source = {"rule": "hon", "kind": "process-vent", "group": 1}
        content = {
            "plant": {"id": PLANT, "name": "Bench", "timezone": str(ZONE)}
            | {"records_from": str(self.first), "hon": {"compliance_status_due": str(self.first)}},
            "devices": [
                {"id": f"D{n}", "kind": "thermal-incinerator", "monitors": [monitor | {"tag": tag}]}
                for n, tag in enumerate(TAGS)
            ],
            # So that upsets are left out, whenever this is run.
            "sources": [
                source | {"id": f"S{n}", "device": f"D{n}", "amendments_2024_from": "2099-01-01"}
                for n in range(len(TAGS))
            ],
            "periods": [
                {"id": f"P{n}-{day}", "kind": kind, "source": f"S{n}"}
                | {"start": str(start := at(day, 6)), "end": str(start + _EVENTS[kind][0] * HOUR)}
                for n, day, kind in self.events
                if kind in _PERIODS
            ],
        }
        path.write_text(json.dumps(content))
        return path

    def write_readings(self, path: Path) -> int:
        """A column a tag, in UTC. Gives the number of readings."""
        start, end = at(self.first, 0), at(self.last + timedelta(days=1), 0)
        values = np.random.default_rng(1).normal(USUAL, 8, ((end - start) // QUARTER, len(TAGS)))
        for number, day, kind in self.events:
            row = (at(day, 6) - start) // QUARTER
            # Readings are low in a period too, so that one that counted would be an excursion.
            change = np.nan if kind.endswith("gap") else -200
            values[row : row + 4 * _EVENTS[kind][0], number] += change
        stamps = pl.datetime_range(start, end, "15m", closed="left", eager=True).alias("Timestamp")
        table = pl.DataFrame(values.round(1), TAGS, orient="row").fill_nan(None)
        table.insert_column(0, stamps).write_csv(path, datetime_format="%Y-%m-%dT%H:%M:%SZ")
        return int(np.isfinite(values).sum())


def at(day: date, hour: int) -> datetime:
    return datetime.combine(day, time(hour), ZONE).astimezone(UTC)
