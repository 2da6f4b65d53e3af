"""What people call a model and its fields: the stated title, or else one made from the name."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from types import NoneType, UnionType
from typing import Annotated, Any, Union, get_args, get_origin

from pydantic import BaseModel, PlainValidator
from pydantic.fields import FieldInfo

from ventledger_contracts.entries import SOURCE_TYPES
from ventledger_contracts.plant import Entry

_SUBPARTS = {rule.removeprefix("nsps-") for rule in SOURCE_TYPES}
_CAPITALS = ("TRE", "VOC", "TOC", "HAP", "NSPS", "CAS", "FRS", "SCC", *map(str.upper, _SUBPARTS))
ABBREVIATIONS = {word.lower(): word for word in (*_CAPITALS, "pH", "Fbio", "Fm")}
_IN_FULL = {"min": "minimum", "max": "maximum", "timezone": "time zone", "email": "e-mail"}
_UNITS_IN_KEYS = ("ppm", "ppmv", "ppmw", "percent")
_USUAL_UNITS = (
    *("degF", "degC", "delta_degF", "delta_degC", "scfm", "scm/min", "Btu/scf", "MJ/scm"),
    *("lb/hr", "kg/hr", "lb", "kg", "gal", "m3", "gpm", "L/min", "lb/gal", "kg/L", "psi", "kPa"),
    *("kcal/mol", "kJ/mol", "ft/s", "m/s", "ft", "m", "ft2", "m2", "MMBtu/hr", "MW", "min", "hr"),
)


def words(name: str | None) -> str:
    """
    >>> words("firebox-temperature"), words("reduce-toc"), words("60.482-2"), words("ppmv")
    ('Firebox temperature', 'Reduce TOC', '60.482-2', 'ppmv')
    """
    if not re.search("[A-Za-z]{2}", name := name or "") or name in _UNITS_IN_KEYS[:3]:
        return name
    parts = name.replace("-", " ").replace("_", " ").split()
    text = " ".join(ABBREVIATIONS.get(part, part) for part in parts)
    return text if parts[0] in ABBREVIATIONS else text[:1].upper() + text[1:]


def subpart_name(rule: str | None) -> str:
    """`nsps-iii` is `Subpart III`."""
    return (rule or "").upper().replace("NSPS-", "Subpart ")


def label_of(key: str, field: FieldInfo | None = None) -> str:
    """
    >>> label_of("inlet_toc_ppmv"), label_of("max_ppm"), label_of("under_subpart_h")
    ('Inlet TOC, ppmv', 'Maximum, ppm', 'Under subpart H')
    """
    if field and field.title:
        return field.title
    *parts, last = [_IN_FULL.get(p, p.upper() if len(p) == 1 else p) for p in key.split("_")]
    if parts and last in _UNITS_IN_KEYS:
        return f"{words(' '.join(parts))}, {last}"
    return _IN_FULL[key].capitalize() if key in _IN_FULL else words(" ".join([*parts, last]))


def title_of(model: type[BaseModel]) -> str:
    """From the name of its class, less the subpart's, which stands beside it."""
    first, *rest = re.sub("(?<=.)([A-Z])", r" \1", model.__name__).lower().split()
    name = rest if rest and first in _SUBPARTS else [first, *rest]
    return model.model_config.get("title") or words(" ".join(name))


def about(model: type[BaseModel]) -> str:
    return labelled(" ".join((model.__doc__ or "").partition("\n\n")[0].split()), model)


def labelled(text: str, model: type[BaseModel]) -> str:
    """A model's own help, with a label for each key that it names."""

    def label(found: re.Match[str]) -> str:
        key = found[1] or found[3]
        is_key = key in model.model_fields or (key.isidentifier() and "_" in key)
        return f"“{label_of(key, model.model_fields.get(key)) if is_key else key}{found[2] or ''}”"

    return re.sub(r"`([^`:]+)(:[^`]*)?`|\b([a-z]+(?:_[a-z0-9]+)+)\b", label, text)


def members(annotation: Any, notes: tuple[Any, ...] = ()) -> Iterator[tuple[Any, tuple[Any, ...]]]:
    """Each type that a value may have, other than None, with what is noted of it."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        inner = (n.metadata if isinstance(n, FieldInfo) else [n] for n in arguments[1:])
        yield from members(arguments[0], (*(note for each in inner for note in each), *notes))
    elif origin in (Union, UnionType):
        for member in arguments:
            yield from members(member, notes)
    elif annotation is not NoneType:
        yield annotation, notes


def usual_units(notes: tuple[Any, ...]) -> list[str]:
    """Those that a quantity's own check accepts."""
    taken = []
    for check in (note.func for note in notes if isinstance(note, PlainValidator)):
        for unit in _USUAL_UNITS:
            with suppress(ValueError):
                check(f"1 {unit}")  # type: ignore[call-arg]
                taken.append(unit)
    return taken


@cache
def links_of(model: type[Entry]) -> dict[str, str]:
    """`references` for the type. An entry gives only the keys that it has, so each is tried."""
    empty = model.model_construct(id="?").model_copy(update=dict.fromkeys(model.model_fields))
    nouns = {key: empty.model_copy(update={key: "?"}).references() for key in model.model_fields}
    return {key: each[key] for key, each in nouns.items() if key in each}
