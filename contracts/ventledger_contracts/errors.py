"""Refusals, and the RFC 9457 problem documents that carry them over HTTP."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from http import HTTPStatus
from itertools import islice
from typing import Any, Self

from ventledger_contracts._first_errors import MOST_FAULTS
from ventledger_contracts.base import Model, suggestion

Location = Sequence[str | int]

_LONGEST_TEXT = 2_000
_BY_TYPE: dict[str, type["Refusal"]] = {}


class Fault(Model):
    """One thing that is wrong: where it is, and what to do about it."""

    place: str
    message: str

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


class Omission(Fault):
    """A missing value. Its message, "is missing; …", reads on from its place."""


class Problem(Model):
    """An RFC 9457 problem document."""

    type: str = "about:blank"
    title: str
    status: int
    detail: str
    errors: list[Fault] = []


class Refusal(Exception):
    """Input that cannot be accepted. Nothing of it has been stored."""

    status = 422
    problem_type = "about:blank"

    def __init_subclass__(cls) -> None:
        """A kind of refusal stays that kind across HTTP and Kafka."""
        name = re.sub("(?<=.)([A-Z])", r"-\1", cls.__name__).lower()
        cls.problem_type = f"urn:ventledger:problem:{name}"
        _BY_TYPE[cls.problem_type] = cls

    def __init__(self, detail: str, faults: Sequence[Fault] = ()) -> None:
        super().__init__(detail)
        self.faults = list(faults)

    @classmethod
    def of(cls, faults: Iterable[Fault]) -> Self:
        """Takes only the first few, so a generator is spared the work of finding the rest."""
        found = iter(faults)
        told = [
            type(fault)(place=_shortened(fault.place), message=_shortened(fault.message))
            for fault in islice(found, MOST_FAULTS)
        ]
        more = ["… and more"] if next(found, None) else []
        return cls("\n".join([*map(str, told), *more]), told)

    @classmethod
    def at(cls, place: str, message: str) -> Self:
        return cls.of([Fault(place=place, message=message)])

    @classmethod
    def missing(cls, place: str, message: str) -> Self:
        return cls.of([Omission(place=place, message=message)])

    def in_a_sentence(self) -> str:
        """
        >>> Refusal.missing("hours", "is missing; add it").in_a_sentence()
        'hours is missing; add it'
        """
        told = (
            f"{f.place} {f.message}" if f.place and isinstance(f, Omission) else str(f)
            for f in self.faults
        )
        return "; ".join(told) or str(self)

    def within(self, key: str) -> "Refusal":
        """The same faults, of an input that stands under a key."""
        faults = self.faults or [Fault(place="", message=str(self))]
        places = (field_path([key, *location_of(fault.place)]) for fault in faults)
        return Refusal.of(
            [type(f)(place=p, message=f.message) for p, f in zip(places, faults, strict=True)]
        )

    @staticmethod
    def about(error: Exception) -> "Refusal":
        """What a caller is told of any error."""
        if isinstance(error, Refusal):
            return error
        refusal = Refusal("an internal error stopped the request; the server's log has the details")
        refusal.status = 500
        return refusal

    @staticmethod
    def from_problem(problem: Problem) -> "Refusal":
        refusal = _BY_TYPE.get(problem.type, Refusal)(problem.detail, problem.errors)
        refusal.status = problem.status
        return refusal

    def problem(self) -> Problem:
        return Problem(
            type=self.problem_type,
            title=HTTPStatus(self.status).phrase,
            status=self.status,
            detail=str(self),
            errors=self.faults,
        )


class Unauthenticated(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class TooMany(Refusal):
    status = 429


class Unavailable(Refusal):
    """The work could not be done now; the same request can safely be sent again."""

    status = 503


class Faults:
    """Gathers faults for one refusal, which it raises as soon as that can tell no more."""

    def __init__(self) -> None:
        self._found: dict[Fault, None] = {}

    def __iter__(self) -> Iterator[Fault]:
        return iter(self._found)

    def add(self, *faults: Fault) -> None:
        self._found |= dict.fromkeys(faults)
        if len(self._found) > MOST_FAULTS:
            self.refuse()

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Keeps the faults of a refusal, so that the next row or entry can be read."""
        try:
            yield
        except Refusal as refusal:
            if not refusal.faults:
                raise
            self.add(*refusal.faults)

    def refuse(self) -> None:
        """If there is any."""
        if self._found:
            raise Refusal.of(self) from None


def _shortened(text: str) -> str:
    """A message may quote any amount of input. Its end is the remedy."""
    half = _LONGEST_TEXT // 2
    return text if len(text) <= _LONGEST_TEXT else f"{text[: half - 1]}…{text[-half:]}"


def field_path(location: Location) -> str:
    """
    >>> field_path(["devices", 0, "kind"])
    'devices[0].kind'
    """
    parts = (f"[{part}]" if isinstance(part, int) else f".{part}" for part in location)
    return "".join(parts).removeprefix(".")


def location_of(path: str) -> Location:
    """
    >>> location_of("devices[0].kind")
    ['devices', 0, 'kind']
    """
    return [int(part) if part.isdigit() else part for part in re.findall(r"[^.\[\]]+", path)]


def faults_from(
    errors: Iterable[Mapping[str, Any]], place: Callable[[Location], str] = field_path
) -> list[Fault]:
    """Pydantic's `errors()` in a user's words: as many as `Refusal.of` takes."""
    first = islice(errors, MOST_FAULTS + 1)
    return [Fault(place=place(error["loc"]), message=_message(error)) for error in first]


def _message(error: Mapping[str, Any]) -> str:
    given = error.get("input")
    match error["type"]:
        case "missing":
            return "is missing; add it"
        case "literal_error":
            choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
            return f"{given!r} is not known here; {suggestion(str(given), choices)}"
        case "model_type" | "dict_type" | "model_attributes_type":
            return "expected keys with values"
        case "value_error" | "unknown_key":
            return str(error["msg"]).removeprefix("Value error, ")
    shown = f" (got {given!r:.60})" if isinstance(given, str | int | float) else ""
    return f"{error['msg']}{shown}"
