"""A rule's limits, margins and deadlines as data: each with its paragraph, and from its day on."""

from datetime import date
from importlib.resources import files
from itertools import groupby
from typing import Annotated, Generic, Self, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, Field, RootModel, model_validator

_T = TypeVar("_T")


class Terms(BaseModel):
    """The base of what a program asks of a subpart's `terms.yaml`."""

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)


_Terms = TypeVar("_Terms", bound=Terms)


class Row(Terms, Generic[_T]):
    value: _T
    cite: str
    since: date = date.min


class Dated(RootModel[list[Row[_T]]], Generic[_T]):
    """An amendment is a new row.

    >>> rows = [{"value": 98, "cite": "(a)"}, {"value": 99, "cite": "(b)", "since": "2027-07-15"}]
    >>> [Dated[int](rows).on(day).value for day in (date(2027, 7, 14), date(2027, 7, 15))]
    [98, 99]
    """

    @model_validator(mode="after")
    def _covers_all_time(self) -> Self:
        days = [row.since for row in self.root]
        if days[:1] != [date.min] or days != sorted(set(days)):
            raise ValueError("the first row has no `since`, and each other has a later one")
        return self

    def on(self, day: date) -> Row[_T]:
        return next(row for row in reversed(self.root) if row.since <= day)


class Term(Dated[_T], Generic[_T]):
    """One that its program does not yet ask for by day, so a second row is refused, not missed."""

    root: Annotated[list[Row[_T]], Field(max_length=1)]

    @property
    def value(self) -> _T:
        return self.root[0].value

    @property
    def cite(self) -> str:
        return self.root[0].cite


def read_terms(kind: type[_Terms], package: str) -> _Terms:
    text = files(package).joinpath("terms.yaml").read_text(encoding="utf-8")
    return kind.model_validate(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))


def cited(*paragraphs: str, joined_by: str = ", ") -> str:
    """Several paragraphs, as a rule lists them.

    >>> cited("60.612(c)", "60.614(f)", "60.614(g)")
    '60.612(c), 60.614(f), (g)'
    """
    by_section = groupby(dict.fromkeys(paragraphs), lambda paragraph: paragraph.partition("(")[0])
    return joined_by.join(
        section + joined_by.join(paragraph.removeprefix(section) for paragraph in alike)
        for section, alike in by_section
    )
