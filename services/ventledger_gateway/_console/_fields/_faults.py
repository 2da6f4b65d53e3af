"""Puts each of the API's faults beside its field, with labels in place of keys."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ventledger_contracts._labels import label_of
from ventledger_contracts.errors import Fault, Refusal
from ventledger_gateway._console._fields._groups import Group, Kept
from ventledger_gateway._console._fields._values import Field, Reading

# How the API marks a key, or a key with its value.
_KEY = re.compile(r"`([a-z]\w*(?:\.[a-z]\w*)*)(: [^`]+)?`")
# Not one in quotes, which is a person's own text.
_BARE_KEY = re.compile(r"(?<![\w'])[a-z]+(?:_[a-z0-9]+)+")


@contextmanager
def placing(reading: Reading, prefixes: Mapping[str, str]) -> Iterator[None]:
    """`prefixes` has, for how the API's places start, how those of the form's data start."""
    with reading.form.catching():
        try:
            yield
        except Refusal as refusal:
            if not reading.faults:
                refusal.faults = [_placed(_renamed(f, prefixes), reading) for f in refusal.faults]
            raise


def without_place(warning: str, prefixes: Mapping[str, str], reading: Reading) -> str:
    """The place in the request means nothing on a page."""
    place, _, message = warning.partition(": ")
    if not any(_is_within(place, prefix) for prefix in prefixes):
        place, message = "", warning
    return _placed(_renamed(Fault(place=place, message=message), prefixes), reading).message


def _renamed(fault: Fault, prefixes: Mapping[str, str]) -> Fault:
    for theirs, ours in prefixes.items():
        if _is_within(fault.place, theirs):
            place = (ours + fault.place.removeprefix(theirs)).lstrip(".")
            return Fault(place=place, message=fault.message)
    return fault


def _placed(fault: Fault, reading: Reading) -> Fault:
    places, place = reading.places, fault.place

    def near(key: str) -> Field | None:
        """A message names keys from where its fault is, or from the entry."""
        return (places.get(f"{place}.{key}") or places.get(key) or (None, ""))[0]

    def label(key: re.Match[str]) -> str:
        named = near(key[1])
        text = named.label if named else " · ".join(map(label_of, key[1].split(".")))
        return f"“{text}{key[2] or ''}”"

    labels = {each.rpartition(".")[2]: field.label for each, (field, _) in places.items()}
    message = _KEY.sub(label, fault.message)
    message = _BARE_KEY.sub(lambda k: f"“{labels[k[0]]}”" if k[0] in labels else k[0], message)
    holder = max((each for each in places if _is_within(place, each)), key=len, default=None)
    if holder is None:
        return Fault(place=place, message=message)
    field, line = places[holder]
    if isinstance(field, Group):
        mentioned = (near(key[1]) for key in _KEY.finditer(fault.message))
        field = next(filter(None, mentioned), field)
    elif line:
        message = f"in “{line}”: {message}"
    elif isinstance(field, Kept) and (row := re.search(r"\[(\d+)]", place[len(holder) :])):
        message = f"in row {int(row[1]) + 1}: {message}"
    return Fault(place=field.name, message=message)


def _is_within(place: str, name: str) -> bool:
    return place == name or place.startswith((f"{name}.", f"{name}["))
