"""Fields that hold fields: a nested model, the rows of a list, and those of a mapping."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from ventledger_contracts.errors import Refusal
from ventledger_gateway._console._fields._lists import Compounds
from ventledger_gateway._console._fields._values import NEEDED, Data, Field, Reading
from ventledger_gateway._console._forms import Form

_OPTIONAL_IN_VIEW = 6


@dataclass
class Group(Field):
    """Keys that it has no field for stay as they are."""

    widget = "group"

    fields: dict[str, Field] = field(default_factory=dict)
    is_open: bool = False
    is_removable: bool = False

    def walk(self) -> Iterator[Field]:
        yield self
        for each in self.fields.values():
            yield from each.walk()

    def written(self) -> dict[str, object]:
        return {name: text for f in self.fields.values() for name, text in f.written().items()}

    def is_blank(self, form: Form) -> bool:
        return all(each.is_blank(form) for each in self.fields.values())

    def is_untouched(self, form: Form) -> bool:
        is_kept = not form[f"{self.name}:remove"]
        return is_kept and all(each.is_untouched(form) for each in self.fields.values())

    def is_left_out(self, form: Form) -> bool:
        if self.earlier is not None and self.is_untouched(form):
            return False
        return not self.required and (self.is_blank(form) or bool(form[f"{self.name}:remove"]))

    def read(self, reading: Reading, place: str) -> Any:
        reading.places[place] = self, ""
        if self.is_left_out(reading.form):
            return None
        read = {k: f.read(reading, f"{place}.{k}".lstrip(".")) for k, f in self.fields.items()}
        return {key: v for key, v in ((self.earlier or {}) | read).items() if v is not None}

    def laid_out(self) -> tuple[list[Field], list[Field], list[Field]]:
        """The values in view, the groups, and the values that are folded away."""
        groups: list[Field] = [f for f in self.fields.values() if isinstance(f, Group | Kept)]
        values = [f for f in self.fields.values() if not isinstance(f, Group | Kept)]
        more = [f for f in values if not _must_be_seen(f)][_OPTIONAL_IN_VIEW:]
        more = more if more[2:] and not isinstance(self, Keyed) else []
        in_view = [f for f in values if f not in more]
        return sorted(in_view, key=_is_tall), groups, sorted(more, key=_is_tall)


class Keyed(Group):
    """A mapping whose keys are known, so that each has a field."""


@dataclass
class Rows(Group):
    """A row keeps its number while the form is open, and so its tie to what was recorded."""

    widget = "rows"

    noun: str = "row"
    may_be_empty: bool = True

    def read(self, reading: Reading, place: str) -> Any:
        reading.places[place] = self, ""
        rows = [r for r in self.fields.values() if isinstance(r, Group)]
        if items := self._items(
            [r for r in rows if not r.is_left_out(reading.form)], reading, place
        ):
            return items
        if self.required and not self.may_be_empty:
            reading.refuse(self, NEEDED)
        return items if self.required or self.earlier == items else None

    def _items(self, rows: list[Group], reading: Reading, place: str) -> Any:
        return [row.read(reading, f"{place}[{index}]") for index, row in enumerate(rows)]


class Pairs(Rows):
    """A mapping. Each row has a `key` and a `value`."""

    def _items(self, rows: list[Group], reading: Reading, place: str) -> Any:
        items: Data = {}
        for row in rows:
            key = row.fields["key"].read(reading, row.name)
            if key is not None and key in items:
                reading.refuse(row.fields["key"], f"{key} is here twice; keep one")
            items[key] = row.fields["value"].read(reading, f"{place}.{key}")
        return items


class Kept(Field):
    """Rows that only a file can change. They never pass through the form."""

    widget = "kept"

    @property
    def count(self) -> int:
        rows: Any = self.earlier or []
        lists = [v for v in rows.values() if isinstance(v, list)] if isinstance(rows, dict) else []
        return max(map(len, lists or [rows]))

    def written(self) -> dict[str, object]:
        return {}

    def is_blank(self, form: Form) -> bool:
        return self.earlier is None

    def is_untouched(self, form: Form) -> bool:
        return True

    def read(self, reading: Reading, place: str) -> Any:
        reading.places[place] = self, ""
        return self.earlier


def read_form(group: Group, reading: Reading) -> Data:
    data: Data = group.read(reading, "") or {}
    if reading.faults:
        raise Refusal.of(reading.faults)
    return data


def _must_be_seen(each: Field) -> bool:
    """A kind or a reference says what the entry is about."""
    return each.required or any(not isinstance(value, bool) for value, _ in each.options)


def _is_tall(each: Field) -> bool:
    """These go last, so that the others fill their rows."""
    return each.widget in ("textarea", "lines", "tick", "ticks") and type(each) is not Compounds
