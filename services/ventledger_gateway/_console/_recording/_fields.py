"""The fields of a form: how each turns what was typed into an entry's keys, and back."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import datetime, tzinfo
from typing import Any, ClassVar, Self

from ventledger_contracts.errors import Location, Refusal, field_path, location_of
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._wording import words

Data = dict[str, Any]
Options = Sequence[tuple[str, str]]


def worded(values: Iterable[str]) -> Options:
    return [(value, words(value)) for value in values]


@dataclass(frozen=True)
class Field:
    """One line of text. Its name is the path of its key, so that the API's faults find it."""

    widget: ClassVar[str] = "text"

    key: str | Location
    label: str
    hint: str = ""
    _: KW_ONLY
    options: Options = ()
    """The choices; for text, suggestions."""
    required: bool = False
    default: str = ""

    @property
    def location(self) -> Location:
        return location_of(self.key) if isinstance(self.key, str) else self.key

    @property
    def name(self) -> str:
        return field_path(self.location)

    def under(self, *prefix: str | int) -> Self:
        return replace(self, key=[*prefix, *self.location])

    def fill(self, data: Data, form: Form) -> None:
        put(data, self.location, self.read(form) if form[self.name] else None)

    def prefilled(self, data: Data, zone: tzinfo) -> object:
        value: Any = data
        for key in self.location:
            try:
                value = value[key]
            except LookupError:
                return None
        return self.written(value, zone)

    def read(self, form: Form) -> object:
        return form[self.name]

    def written(self, value: Any, zone: tzinfo) -> object:
        return _text(value)


class Paragraph(Field):
    widget = "textarea"


class Day(Field):
    widget = "date"


class Time(Field):
    """Text, since a browser's own control cannot take the offset that a repeated hour needs."""

    widget = "time"

    def written(self, value: Any, zone: tzinfo) -> object:
        time = datetime.fromisoformat(value).astimezone(zone)
        if time.replace(fold=0).utcoffset() == time.replace(fold=1).utcoffset():
            time = time.replace(tzinfo=None)
        return time.isoformat(" ", "auto" if time.second or time.microsecond else "minutes")


class Choice(Field):
    widget = "select"


class NumberChoice(Choice):
    def read(self, form: Form) -> object:
        return int(typed) if re.fullmatch("[0-9]", typed := form[self.name]) else typed


class Reference(Choice):
    """Chooses a key as well as its value: `source/R-100` is `source: R-100`."""

    KEYS = ("source", "device", "tag")

    def fill(self, data: Data, form: Form) -> None:
        chosen, _, name = form[self.name].partition("/")
        for key in self.KEYS:
            put(data, [key], name if key == chosen else None)

    def prefilled(self, data: Data, zone: tzinfo) -> object:
        return next((f"{key}/{data[key]}" for key in self.KEYS if key in data), None)


class Tick(Field):
    """For a key that is false unless stated."""

    widget = "tick"

    def written(self, value: Any, zone: tzinfo) -> object:
        return "true" if value else None


class Ticks(Field):
    widget = "ticks"

    def read(self, form: Form) -> object:
        return form.all(self.name)

    def written(self, value: Any, zone: tzinfo) -> object:
        return value


class Lines(Field):
    """A list, one item a line."""

    widget = "lines"

    def lines(self, form: Form) -> list[str]:
        return [line.strip() for line in form[self.name].splitlines() if line.strip()]

    def read(self, form: Form) -> object:
        return self.lines(form)

    def written(self, value: Any, zone: tzinfo) -> object:
        return "\n".join(value)


class Compounds(Lines):
    """`toluene = 20; exempt = true`, or a name and its ppmv pasted from a spreadsheet."""

    # A run of spaces is tried from its start only, not once for each of them.
    _BETWEEN = re.compile(r"(?:(?<!\s)\s*)?[=\t]\s*")

    def read(self, form: Form) -> object:
        return [self._compound(index, line) for index, line in enumerate(self.lines(form))]

    def written(self, value: Any, zone: tzinfo) -> object:
        return "\n".join(map(self._line, value))

    def _compound(self, index: int, line: str) -> Data:
        pairs = [self._BETWEEN.split(part.strip()) for part in line.strip(";").split(";")]
        if any(len(pair) != 2 for pair in pairs):
            raise Refusal.at(f"{self.name}[{index}]", "write it like benzene = 900")
        (name, ppmv), *stated = pairs
        compound = {"cas" if re.fullmatch(r"[\d-]+", name) else "name": name, "ppmv": ppmv}
        if len(whole := compound | dict(stated)) < len(compound) + len(stated):
            raise Refusal.at(f"{self.name}[{index}]", "states something twice; keep one")
        return whole

    @staticmethod
    def _line(compound: Data) -> str:
        stated = {key: _text(value) for key, value in compound.items()}
        if not compound.get("exempt"):
            stated.pop("exempt", None)
        first = stated.pop("name", None) or stated.pop("cas"), stated.pop("ppmv")
        return "; ".join(f"{key} = {value}" for key, value in (first, *stated.items()))


@dataclass(frozen=True)
class Group:
    """One that is folded opens when it holds a value or a fault."""

    legend: str
    fields: Sequence[Field]
    hint: str = ""
    folded: bool = False

    def under(self, *prefix: str | int) -> "Group":
        return replace(self, fields=[field.under(*prefix) for field in self.fields])


def fields_of(groups: Iterable[Group]) -> list[Field]:
    return [field for group in groups for field in group.fields]


def put(holder: Any, location: Location, value: object) -> None:
    """None takes the key out, and with it whatever that leaves empty."""
    key, *rest = location
    if isinstance(key, int):
        holder += [{} for _ in range(key + 1 - len(holder))]
        put(holder[key], rest, value)
        while holder and not holder[-1]:
            holder.pop()
        return
    if rest:
        put(inner := holder.setdefault(key, [] if isinstance(rest[0], int) else {}), rest, value)
        value = inner or None
    if value is None:
        holder.pop(key, None)
    else:
        holder[key] = value


def _text(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return repr(value).removesuffix(".0") if isinstance(value, float) else str(value)
