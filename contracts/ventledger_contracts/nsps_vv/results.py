"""What the rules make of a process unit's leaks."""

from datetime import date, datetime
from typing import Literal

from pydantic import Field

from ventledger_contracts.base import Model
from ventledger_contracts.calculators import FlareResult
from ventledger_contracts.nsps_vv.service import VvServiceResult
from ventledger_contracts.results import Account, Calculation
from ventledger_contracts.working import Step


class VvPercentLeaking(Calculation):
    """Of a quarter, or of a test under 60.483-1. `day` is its last."""

    first: date
    is_test: bool
    leaking: int
    monitored: int
    unmonitored: int
    percent: float
    working: Step


class VvDetermination(Calculation):
    result: VvServiceResult


class VvFlareTest(Calculation):
    device: str
    result: FlareResult


class VvTally(Model):
    """One kind of component in one month, 60.487(c)(2)."""

    detected: int
    not_repaired: int
    delayed: int


class VvMonth(Model):
    """`tallies` has only the kinds that were evaluated."""

    period: str
    tallies: dict[str, VvTally]
    monitored: int
    missed: int


class VvLeak(Model):
    """A line of the log of 60.486(c)."""

    component: str
    kind: str
    detected: date
    found_by: str
    attempts: list[str]
    repaired: date | None = None
    outcome: str
    delays: list[str] = Field([], description="The ids of the delays that it was allowed.")


VvEmissionsOutcome = Literal[
    "No detectable emissions", "Detectable emissions", "Not valid: no calibration"
]


class VvEmissionsTest(Model):
    """A test for no detectable emissions, 60.486(e)(4)."""

    component: str
    day: date
    reading: str
    background: float | None = None
    outcome: VvEmissionsOutcome


class VvStop(Model):
    start: datetime
    end: datetime | None = None


class VvAccount(Account):
    """Counts are those of 60.487(b), by kind; there are none without an inventory."""

    is_initial: bool
    counts_before: dict[str, int]
    counts: dict[str, int]
    inventory: list[tuple[str, str, int]] = Field(description="Kind, treatment and number.")
    months: list[VvMonth]
    leaks: list[VvLeak]
    shutdowns: list[VvStop]
    skipped: list[str]
    emissions_tests: list[VvEmissionsTest]
