"""What to type into the form of any type of entry, made from its model."""

from datetime import date, datetime
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

from ventledger_contracts._labels import links_of, members, usual_units
from ventledger_contracts.times import Month
from ventledger_contracts.units import Quantity
from ventledger_gateway._console._recording._entry_types import nouns_linked

_VENT = {"vent.flow": "10 scfm", "vent.compounds": "benzene = 900"}
STATED = {
    "ddd-source": {"provision": "60.562-1(a)(1)(i)(A)"},
    "ddd-election": {"provision": "60.562-1(a)(1)(i)(C)"},
    "period": {"kind": "not-operating", "source": "vv-source"},
    "analysis": {"point": "Vent", "results[0].name": "benzene", "results[0].ppmv": "900"},
    "regeneration": {"device": "carbon-adsorber"},
    "flame-zone-change": {"device": "boiler"},
    "carbon-replacement": {"device": "carbon-canister"},
    "tre-determination": {"stream.flow": "520 scfm", "stream.compounds": "benzene = 900"},
    "table-override": {"row": "flare", "column": "a"},
    "group-determination": _VENT | {"vent.source": "existing"},
    "open-system": {"item.streams[0].flow": "5 gpm", "item.streams[0].compounds": "benzene = 90"},
    "range": {"tag": "TI-101", "min": "1400"},
    "inspection": {"found": "leak", "description": "A hole"},
    "averaged-point": _VENT
    | {"vent.reduction_percent": "0", "vent.baseline_reduction_percent": "0"},
    "averaging-month": {"hours": "700"},
    "fff-ink-record": {"period": "2026-04", "inks[0].mass": "10 kg"}
    | {"inks[0].voc_fraction": "0.2", "inks[0].solids_fraction": "0.5"},
    "vv-stream": {"fluid.compounds[0].name": "benzene", "fluid.compounds[0].weight_percent": "100"},
}
"""By noun, what a model's or a rule's checks ask for beyond the types of its fields."""


def samples(model):
    """Each sample's id is its noun, so a reference names the sample of the type that it links."""
    for source in nouns_linked(links_of(model).get("source", "device")):
        yield from _samples_of(source, model)


def _samples_of(source, model):
    """The fields that it needs; then those with each other one in turn, for a choice of keys."""
    names = {key: nouns_linked(link)[0] for key, link in links_of(model).items()}
    names |= {"source": source, "tag": "TI-101"}

    def typing(key):
        field = model.model_fields[key]
        return (
            {key: names[key]}
            if key in names
            else dict(_typing(key, field.annotation, field.metadata))
        )

    needed = {}
    for key, field in model.model_fields.items():
        needed |= typing(key) if field.is_required() else {}
    needed |= {"id": model.noun()} | STATED.get(model.noun(), {})
    yield needed
    for key in model.model_fields:
        if key not in ("void", "revision_reason", "confidential"):
            yield typing(key) | needed


def _typing(name, annotation, notes=()):
    kind, notes = next(members(annotation, tuple(notes)))
    if get_origin(kind) is list:
        item = next(members(get_args(kind)[0]))[0]
        yield from _typing(f"{name}[0]" if _is_model(item) else name, get_args(kind)[0])
    elif _is_model(kind):
        for key, field in kind.model_fields.items():
            if field.is_required():
                yield from _typing(f"{name}.{key}", field.annotation, field.metadata)
    elif get_origin(kind) is Literal:
        yield name, str(get_args(kind)[0])
    elif kind is Quantity:
        yield name, f"10 {(usual_units(notes) or ['scfm'])[0]}"
    elif kind is datetime:
        yield name, "2026-04-01 12:00" if name.endswith("end") else "2026-04-01 09:00"
    elif kind is date:
        yield name, "2026-04" if get_args(Month)[1] in notes else "2026-04-01"
    elif kind in (str, int, float, bool):
        yield name, {str: "Some text", bool: "true"}.get(kind, "1")


def _is_model(kind):
    return get_origin(kind) is None and issubclass(kind, BaseModel)
