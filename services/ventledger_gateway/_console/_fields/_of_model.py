"""Makes the fields of a form from a model's types, titles and descriptions."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime, tzinfo
from types import NoneType
from typing import Any, Literal, TypeGuard, get_args, get_origin

from pydantic import BaseModel

from ventledger_contracts._labels import (
    about,
    label_of,
    labelled,
    members,
    title_of,
    usual_units,
    words,
)
from ventledger_contracts.times import Month, ZoneName
from ventledger_contracts.units import Quantity
from ventledger_gateway._console._fields._groups import Group, Kept, Keyed, Pairs, Rows
from ventledger_gateway._console._fields._lists import Compounds, Lines, Ticks
from ventledger_gateway._console._fields._values import (
    Choice,
    Day,
    Field,
    Number,
    NumberOrText,
    OpenChoice,
    Options,
    Paragraph,
    Tick,
    Time,
)
from ventledger_gateway._console._forms import Form

_MOST_CHOICES = 300
_MOST_FIELDS_IN_A_LIST = 800
_LONGEST_LINE = 200
_YES_OR_NO = ((True, "Yes"), (False, "No"))
_ZONES = ("New_York", "Chicago", "Denver", "Phoenix", "Los_Angeles", "Anchorage", "Puerto_Rico")


@dataclass
class FormMaker:
    """`form` says which rows were added. The mappings are by a field's name."""

    form: Form
    zone: tzinfo
    choices: Mapping[str, Options] = field(default_factory=dict)
    """What a reference can name."""
    keys: Mapping[str, Options] = field(default_factory=dict)
    """The keys that a mapping is expected to have, each with a hint."""

    def group(self, model: type[BaseModel], plain: Field, without: Collection[str] = ()) -> Group:
        """`plain` has the name, the wording and the recorded value. So it is in each method."""
        fields = {}
        for key, info in model.model_fields.items():
            if key not in without:
                inner = _inside(plain, key, label_of(key, info))
                inner.hint = labelled(info.description or "", model)
                inner.required = info.is_required()
                inner.default = None if inner.required else info.default
                inner.options = [(example, words(str(example))) for example in info.examples or ()]
                fields[key] = self._field(info.annotation, tuple(info.metadata), inner)
        is_removable = plain.earlier is not None and not plain.required
        return Group(**_like(plain), fields=fields, is_removable=is_removable)

    def _field(self, annotation: Any, notes: tuple[Any, ...], plain: Field) -> Field:
        (kind, notes), *others = kinds = list(members(annotation, notes))
        if not others and _is_model(kind):
            if _is_of_columns(kind):
                return Kept(**_like(plain))
            return self.group(kind, replace(plain, hint=plain.hint or about(kind)))
        if not others and get_origin(kind) is list:
            return self._list(get_args(kind)[0], notes, plain)
        if not others and get_origin(kind) is dict:
            return self._mapping(get_args(kind)[0], get_args(kind)[1], plain)
        if plain.name in self.choices and len(self.choices[plain.name]) <= _MOST_CHOICES:
            return Choice(**_like(plain, options=self.choices[plain.name]))
        return self._value([each for each, _ in kinds], notes, plain)

    def _value(self, kinds: list[Any], notes: tuple[Any, ...], plain: Field) -> Field:
        if all(get_origin(kind) is Literal for kind in kinds):
            values = [value for kind in kinds for value in get_args(kind)]
            return Choice(**_like(plain, options=[(v, words(str(v))) for v in values]))
        if kinds == [bool]:
            is_tick = plain.default is False
            return Tick(**_like(plain)) if is_tick else Choice(**_like(plain, options=_YES_OR_NO))
        if plain.default is not None:
            plain.hint = f"{plain.hint} {plain.text_of(plain.default)} unless stated.".strip()
        if kinds == [datetime]:
            return Time(**_like(plain, placeholder="YYYY-MM-DD HH:MM"), zone=self.zone)
        if kinds == [date]:
            is_month = get_args(Month)[1] in notes
            return replace(plain, placeholder="YYYY-MM") if is_month else Day(**_like(plain))
        if kinds == [Quantity]:
            units = usual_units(notes)
            such_as = f", such as {' or '.join(units)}" if 0 < len(units) < 3 else ""
            return replace(plain, hint=f"{plain.hint} With its unit{such_as}.".strip())
        if kinds == [str]:
            return _text(notes, plain)
        if set(kinds) <= {int, float}:
            return Number(**_like(plain))
        if all(k in (int, float, str, Quantity) or get_origin(k) is Literal for k in kinds):
            return NumberOrText(**_like(plain))
        raise TypeError(f"the console has no field for {plain.name}, which is a {kinds}")

    def _list(self, item: Any, notes: tuple[Any, ...], plain: Field) -> Field:
        if not _is_model(model := next(members(item))[0]):
            one = self._field(item, (), Field(plain.name, plain.label))
            if isinstance(one, Choice):
                return Ticks(**_like(plain, options=one.options))
            if isinstance(one, Group | Lines):
                raise TypeError(f"the console has no field for {plain.name}, a list of lists")
            hint = f"{plain.hint} One a line. {one.hint}".strip()
            return Lines(**_like(plain, hint=hint), item=one)
        if amount := _amount_of_compound(model):
            properties = self.group(model, Field("compound", "")).fields
            plain.hint = (
                f"{plain.hint} One a line, by name or CAS number, with its "
                f"{properties[amount].label}: “benzene = 900”."
            ).strip()
            if "molecular_weight" in properties:
                plain.hint += " Properties can follow: “MEK = 50; molecular weight = 72.11”."
            return Compounds(**_like(plain), amount=amount, properties=properties)
        if len(plain.earlier or ()) * len(model.model_fields) > _MOST_FIELDS_IN_A_LIST:
            return Kept(**_like(plain))
        noun = title_of(model)
        rows = {row.name: self.group(model, row) for row in self._rows(plain, noun, plain.earlier)}
        may_be_empty = not any(getattr(note, "min_length", 0) for note in notes)
        plain.hint = plain.hint or about(model)
        return Rows(**_like(plain), fields={**rows}, noun=noun, may_be_empty=may_be_empty)

    def _mapping(self, key: Any, value: Any, plain: Field) -> Field:
        earlier = plain.earlier or {}
        fields: dict[str, Field] = {}
        if get_origin(key) is Literal or plain.name in self.keys:
            labels = {k: label_of(k) for k in get_args(key)} if plain.name not in self.keys else {}
            hints = dict.fromkeys([*labels, *earlier], "") | dict(self.keys.get(plain.name, ()))
            for name, hint in hints.items():
                inner = replace(_inside(plain, name, labels.get(name, name)), hint=hint)
                fields[name] = self._field(value, (), inner)
            return Keyed(**_like(plain), fields=fields, is_open=plain.name in self.keys)
        if 2 * len(earlier) > _MOST_FIELDS_IN_A_LIST:
            return Kept(**_like(plain))
        labels = {"key": "Month" if key == Month else "Name", "value": "Amount"}
        for row in self._rows(plain, "Row", [{"key": k, "value": v} for k, v in earlier.items()]):
            pair = {
                part: self._field(
                    kind, (), replace(_inside(row, part, labels[part]), required=True)
                )
                for part, kind in (("key", key), ("value", value))
            }
            fields[row.name] = Group(**_like(row), fields=pair, is_removable=bool(row.earlier))
        return Pairs(**_like(plain), fields=fields)

    def _rows(self, plain: Field, noun: str, earlier: list[Any] | None) -> list[Field]:
        recorded = dict(enumerate(earlier or ()))
        numbers = sorted({*recorded, *self.form.rows(plain.name), *[0] * plain.required})
        if self.form["add"] == plain.name:
            numbers.append(max(numbers, default=-1) + 1)
        return [
            Field(
                *(f"{plain.name}[{number}]", f"{noun} {number + 1}"),
                earlier=recorded.get(number),
                within=plain.within,
            )
            for number in numbers
        ]


def _like(plain: Field, **changes: Any) -> dict[str, Any]:
    return vars(plain) | changes


def _inside(outer: Field, key: str, label: str) -> Field:
    return Field(
        *(f"{outer.name}.{key}".lstrip("."), label),
        earlier=(outer.earlier or {}).get(key),
        within=" · ".join(filter(None, [outer.within, outer.label])),
    )


def _text(notes: tuple[Any, ...], plain: Field) -> Field:
    if plain.options:
        return OpenChoice(**_like(plain))
    if get_args(ZoneName)[1] in notes:
        return replace(plain, options=[(f"America/{zone}", "") for zone in _ZONES])
    is_long = any((getattr(note, "max_length", 0) or 0) > _LONGEST_LINE for note in notes)
    # A browser drops the line ends from a field of one line.
    return Paragraph(**_like(plain)) if is_long or "\n" in (plain.earlier or "") else plain


def _is_model(kind: Any) -> TypeGuard[type[BaseModel]]:
    return get_origin(kind) is None and isinstance(kind, type) and issubclass(kind, BaseModel)


def _is_of_columns(model: type[BaseModel]) -> bool:
    """Its lists have gaps, since they are read side by side."""
    lists = [f.annotation for f in model.model_fields.values() if get_origin(f.annotation) is list]
    return any(NoneType in get_args(get_args(each)[0]) for each in lists)


def _amount_of_compound(model: type[BaseModel]) -> str:
    """The key of the one number that it needs besides its name, if that is all it needs."""
    fields = model.model_fields
    needed = [key for key, info in fields.items() if info.is_required()]
    is_compound = {"name", "cas"} <= fields.keys() and len(needed) == 1
    return needed[0] if is_compound and fields[needed[0]].annotation is float else ""
