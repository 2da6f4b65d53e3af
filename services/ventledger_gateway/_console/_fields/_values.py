"""Fields of one value: how each writes what was recorded, and reads what was typed."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import UTC, datetime, tzinfo
from typing import Any, ClassVar

from pydantic import TypeAdapter, ValidationError

from ventledger_contracts.errors import Fault
from ventledger_gateway._console._forms import Form

Data = dict[str, Any]
Options = Sequence[tuple[Any, str]]
NEEDED = "this is needed"

_NUMBER = re.compile(r"[-+]?(\d+(\.\d*)?|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_TIME = TypeAdapter(datetime)


@dataclass
class Reading:
    """One reading of a form. Rows that are empty or removed make names and places differ."""

    form: Form
    faults: list[Fault] = field(default_factory=list)
    places: dict[str, tuple["Field", str]] = field(default_factory=dict)
    """By each place in the data, its field, and the line of that which it came from."""

    def refuse(self, wrong: "Field", message: str) -> None:
        self.faults.append(Fault(place=wrong.name, message=message))


@dataclass
class Field:
    """One line of text."""

    widget: ClassVar[str] = "text"

    name: str
    label: str
    hint: str = ""
    _: KW_ONLY
    options: Options = ()
    """The choices; for text, suggestions."""
    required: bool = False
    earlier: Any = None
    """What is recorded."""
    default: Any = None
    """What holds while it is empty."""
    placeholder: str = ""
    within: str = ""
    """The labels of the groups around it."""

    def walk(self) -> Iterator["Field"]:
        yield self

    def written(self) -> dict[str, object]:
        """What the form holds at first."""
        return {self.name: self._first_text}

    def is_blank(self, form: Form) -> bool:
        return not form[self.name]

    def is_untouched(self, form: Form) -> bool:
        return _as_sent(form[self.name]) == _as_sent(self._first_text)

    def read(self, reading: Reading, place: str) -> Any:
        """None leaves the key out."""
        form = reading.form
        reading.places[place] = self, ""
        if self.earlier is not None and self.is_untouched(form):
            return self.earlier
        if not self.is_blank(form):
            try:
                return self.parsed(form)
            except ValueError as error:
                reading.refuse(self, str(error))
        elif self.required:
            reading.refuse(self, NEEDED)
        return None

    def parsed(self, form: Form) -> Any:
        return self.value_of(form[self.name])

    def value_of(self, text: str) -> Any:
        return text

    def text_of(self, value: Any) -> str:
        if isinstance(value, bool):
            return str(value).lower()
        return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)

    @property
    def _first_text(self) -> str:
        return "" if self.earlier in (None, self.default) else self.text_of(self.earlier)


class Paragraph(Field):
    widget = "textarea"


class Day(Field):
    widget = "date"


class NumberOrText(Field):
    def value_of(self, text: str) -> Any:
        return float(text) if _NUMBER.fullmatch(text) and math.isfinite(float(text)) else text


class Number(NumberOrText):
    def value_of(self, text: str) -> Any:
        if isinstance(number := super().value_of(text), str):
            raise ValueError("write a plain number, without commas or a unit")
        return number


@dataclass
class Time(Field):
    """Text, since a browser's own control cannot take the offset that a repeated hour needs."""

    zone: tzinfo = UTC

    def value_of(self, text: str) -> Any:
        try:
            _TIME.validate_python(text)
        except ValidationError:
            raise ValueError("write a day and a time, like 2026-04-14 09:00") from None
        return text

    def text_of(self, value: Any) -> str:
        time = datetime.fromisoformat(value).astimezone(self.zone)
        if time.replace(fold=0).utcoffset() == time.replace(fold=1).utcoffset():
            time = time.replace(tzinfo=None)
        return time.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")


class Choice(Field):
    widget = "select"

    @property
    def blank(self) -> str:
        usual = (label for value, label in self.options if value == self.default)
        return "Choose…" if self.required else next(usual, "Not stated")

    def offered(self, form: Form) -> list[tuple[str, str]]:
        """A recorded value stays, even where it is no longer offered."""
        labels = {self.text_of(value): label for value, label in self.options}
        offered = {self.text_of(v): label for v, label in self.options if v != self.default}
        typed = filter(None, form.all(self.name))
        return list((offered | {text: labels.get(text, text) for text in typed}).items())

    def value_of(self, text: str) -> Any:
        return next((value for value, _ in self.options if self.text_of(value) == text), text)


class OpenChoice(Choice):
    """One of the examples, or whatever is typed beside them."""

    widget = "open-select"

    def is_blank(self, form: Form) -> bool:
        return super().is_blank(form) and not form[f"{self.name}:other"]

    def is_untouched(self, form: Form) -> bool:
        return super().is_untouched(form) and not form[f"{self.name}:other"]

    def parsed(self, form: Form) -> Any:
        return form[f"{self.name}:other"] or form[self.name]


class Tick(Field):
    """For a key that is false unless stated."""

    widget = "tick"

    def value_of(self, text: str) -> Any:
        return {"true": True, "false": False}.get(text, text)


def _as_sent(text: str) -> str:
    """A browser has line ends of its own, and cannot hold a null."""
    return re.sub("\r\n?", "\n", text).replace("\0", "\ufffd").strip()
