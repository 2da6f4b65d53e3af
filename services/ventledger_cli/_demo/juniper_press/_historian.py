"""Half a year of simulated readings, every 15 minutes, with a few upsets."""

from datetime import UTC, datetime, timedelta

import numpy as np

from ventledger_contracts.times import zone_named

_ZONE = zone_named("America/New_York")
_START = datetime(2026, 1, 1, tzinfo=_ZONE).astimezone(UTC)
_STEP = timedelta(minutes=15)

# Tag: usual value, noise, drift over the half-year.
_MONITORS = {
    "TI-110": (1450, 7, 0),
    "AI-210": (33, 2, 6),
    "TI-310": (330, 2, 0),
    "TI-311": (452, 3, -8),
}
# Tag, from, to, and the number or historian text that stands in between.
_UPSETS: list[tuple[str, str, str, float | str]] = [
    ("TI-110", "02-11 03:30", "02-11 08:45", 1352),
    ("TI-110", "04-14 09:00", "04-14 10:00", "Calibrating"),
    ("TI-110", "05-06 07:00", "05-06 15:00", ""),
    ("AI-210", "06-09 12:00", "06-09 15:00", 71),
    ("TI-311", "05-19 18:00", "05-19 21:00", 418),
]


def _row(stamp: str) -> int:
    return (datetime.fromisoformat(f"2026-{stamp}").replace(tzinfo=_ZONE) - _START) // _STEP


def historian_export() -> str:
    count = _row("07-01 00:00")
    # RandomState's stream is frozen, so every release simulates the same readings.
    random = np.random.RandomState(60_580)
    columns = {}
    for tag, (usual, noise, drift) in _MONITORS.items():
        wander = np.convolve(random.normal(size=count + 63), np.ones(64) / 8, "valid")
        values = usual + noise * (random.normal(size=count) + 0.7 * wander)
        columns[tag] = [f"{value:.1f}" for value in values + np.linspace(0, drift, count)]
    for tag, first, last, instead in _UPSETS:
        for row in range(_row(first), _row(last)):
            is_text = isinstance(instead, str)
            columns[tag][row] = str(instead) if is_text else f"{random.normal(float(instead)):.1f}"
    stamps = (f"{(_START + row * _STEP).astimezone(_ZONE):%Y-%m-%d %H:%M}" for row in range(count))
    lines = map(",".join, zip(stamps, *columns.values(), strict=True))
    return "\n".join([",".join(["Timestamp", *columns]), *lines, ""])
