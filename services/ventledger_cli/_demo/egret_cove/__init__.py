"""A plant whose one oxidizer serves vents under subparts III, NNN and RRR and the HON."""

from ventledger_cli._demo._example import Example
from ventledger_cli._demo._historian import Historian, Signal, Upset

_MONITORS = {
    "TI-11": Signal(872, 4, 2, 0, 1),
    "FI-10": Signal(9200, 120, 50),
    "FI-20": Signal(310, 9, 4),
    "ZS-12": Signal(0),
    "BS-21": Signal(1),
    "FI-50": Signal(140, 5, 2),
    "TI-31": Signal(6, 0.4, 0.6, 0, 1),
}
_UPSETS: list[Upset] = [
    # More than 28 °C under the tests, for three rules. The day's average is in the HON's range.
    ("TI-11", "02-11 03:00", "02-11 08:00", 826),
    ("TI-11", "04-02 10:00", "04-02 10:45", "Calibrating"),
    ("FI-20", "03-09 14:00", "03-09 16:00", 0),
    ("ZS-12", "05-06 09:15", "05-06 09:45", 1),
    ("BS-21", "05-18 21:30", "05-18 22:15", 0),
    ("TI-31", "01-27 11:00", "01-27 17:00", 15),
]


def _historian_export() -> str:
    return Historian("01-01 00:00", "07-01 00:00", 15, _MONITORS, 60_660).export(_UPSETS)


EXAMPLE = Example(
    plant="egret-cove",
    package=__name__,
    imports=[["plant.yaml", "events.yaml", "seal-inspections.csv", "historian.csv"]],
    made={"historian.csv": _historian_export},
    reports=[
        {"kind": "nnn-semiannual", "period": "2026-H1"},
        {"kind": "nnn-tre-notice", "period": "2026-03"},
        {"kind": "nnn-election-notice", "period": "2026-05"},
        {"kind": "nnn-performance-test", "period": "2026-Q2"},
        {"kind": "nnn-exemption-report", "period": "2026-H1"},
        {"kind": "rrr-semiannual", "period": "2026-H1"},
        {"kind": "rrr-tre-notice", "period": "2026-04"},
        {"kind": "rrr-election-notice", "period": "2026-06"},
        {"kind": "rrr-performance-test", "period": "2026-Q2"},
        {"kind": "rrr-exemption-report", "period": "2026-H1"},
    ],
)
