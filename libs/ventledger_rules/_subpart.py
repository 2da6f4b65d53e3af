"""What a subpart gives the services, and what it is given."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

from ventledger_contracts.base import Input
from ventledger_contracts.errors import Location, Refusal, location_of
from ventledger_contracts.life_cycle import Correction
from ventledger_contracts.plant import Entry
from ventledger_contracts.results import Account, Calculation, Duty, Occurrence
from ventledger_contracts.what_if import LatestStream
from ventledger_contracts.working import Worked
from ventledger_rules._setup import Setup
from ventledger_rules.engine import Terms
from ventledger_series import Clock, Series, Summary, View


class Readings(Protocol):
    """The readings that count, from `records_from` to the present, which `clock` spans."""

    @property
    def clock(self) -> Clock: ...

    def summary(self, view: View) -> Summary: ...

    def valid(self, view: View, start: int, end: int) -> Series:
        """The valid readings of a short span, which may lie before `records_from`."""


class Assessment(Protocol):
    """What a subpart makes of one scope."""

    def views(self) -> list[View]:
        """Those that it will ask summaries of, so that each stored week is decoded once."""

    def findings(self) -> list[Occurrence]: ...

    def calculations(self) -> Sequence[Calculation]: ...

    def duties(self) -> list[Duty]:
        """A duty of the whole plant has no source, and the same id from each scope."""

    def accounts(self, start: int, end: int) -> Sequence[Account]: ...


class Scope(NamedTuple):
    """A part of a plant that is assessed by itself, such as a source or a shared device.

    It is assessed again after any entry, after readings of its tags, and each quarter-hour; one
    without tags, each day.
    """

    name: str
    tags: set[str]
    assess: Callable[[Readings], Assessment]


class Remark(NamedTuple):
    """About one key of an entry. A remark that does not refuse the entry is a warning."""

    key: Location
    message: str
    refuses: bool = True


def remarks_on(refusal: Refusal, *key: str | int) -> Iterator[Remark]:
    """A calculator's refusal of the input that stands under a key of an entry."""
    for fault in refusal.faults:
        yield Remark([*key, *location_of(fault.place)], fault.message)
    if not refusal.faults:
        yield Remark(key, str(refusal))


class Calculator(NamedTuple):
    input: type[Input]
    run: Callable[[Any], Worked]


@dataclass(frozen=True)
class Subpart:
    """`version` names the edition of the rule and of this code.

    When a result or its wording changes, raise it, and add a correction of the version before.
    """

    version: str
    scopes: Callable[[Setup], Iterable[Scope]]
    check: Callable[[Setup, Entry], Iterable[Remark]]
    calculators: Mapping[str, Calculator]
    latest_streams: Callable[[Setup], Iterable[LatestStream]] = lambda _: ()
    tre_limits: Sequence[float] = ()
    corrections: Sequence[Correction] = ()
    program: str = ""
    """The logic and reports that it shares with other subparts. They read its `terms`."""
    terms: Terms | None = None

    def corrections_since(self, version: str) -> list[Correction] | None:
        """None for a version that this release has not heard of."""
        versions = [*(correction.of for correction in self.corrections), self.version]
        return list(self.corrections[versions.index(version) :]) if version in versions else None
