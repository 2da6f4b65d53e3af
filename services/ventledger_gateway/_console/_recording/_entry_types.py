"""The types of entry as the console names them, and what their forms offer as choices."""

from collections.abc import Iterator
from functools import cache

from ventledger_contracts._labels import about, links_of, subpart_name, title_of, words
from ventledger_contracts.entries import ENTRY_TYPES, SOURCE_TYPES
from ventledger_contracts.monitors import STATE_PARAMETERS
from ventledger_contracts.plant import Entry, Source
from ventledger_contracts.units import unit_symbol
from ventledger_gateway._console._fields import Data, Options
from ventledger_gateway._console._recording._recorded import Recorded
from ventledger_gateway._console._wording import day

NOUNS = {event_type.split(".")[1]: event_type for event_type in ENTRY_TYPES}
RULES = {event_type.split(".")[1]: rule for rule, event_type in SOURCE_TYPES.items()}
"""By the noun of a source."""
EQUIPMENT = ("device", *RULES)


def model_of(noun: str) -> type[Entry]:
    return ENTRY_TYPES[NOUNS[noun]]


def heading_of(noun: str) -> Data:
    model = model_of(noun)
    title, rules = title_of(model), rules_of(noun)
    in_full = f"{title} ({subpart_name(rules[0])})" if len(rules) == 1 else title
    return {"noun": noun, "title": title, "in_full": in_full, "about": about(model)}


def rules_of(noun: str) -> list[str]:
    """Its own subpart, or those of the sources that it can name; none if any rule can use it."""
    model = model_of(noun)
    if rule := RULES.get(noun, model.subpart):
        return [rule]
    sources = nouns_linked(links_of(model).get("source", "source"))
    return [RULES[each] for each in sources] if len(sources) < len(RULES) else []


def nouns_linked(link: str) -> tuple[str, ...]:
    """The types among whose entries a reference finds what it names."""
    if link == "tag" or link in NOUNS:
        return EQUIPMENT if link == "tag" else (link,)
    # The sources of several rules can go by one noun.
    alike = (noun for noun in RULES if model_of(noun).source_noun == link)
    return tuple(alike) or tuple(RULES)


def subject_key(model: type[Entry]) -> str:
    """The reference that says what an entry is of. It is asked for first."""
    needed = [key for key in links_of(model) if model.model_fields[key].is_required()]
    single = [key for key in needed if model.model_fields[key].annotation is str]
    return "source" if "source" in single else next(iter(single), "")


def choices_of(link: str, recorded: Recorded, source: str = "") -> Options:
    """With a `source`, not the entries of other sources."""
    entries = recorded.all(*nouns_linked(link))
    if link == "tag":
        return [(m["tag"], f"{m['tag']} · {words(m['parameter'])}") for m in _monitors(entries)]
    own = [each for each in entries if not source or each.get("source", source) == source]
    return list({entry["id"]: named(entry) for entry in own}.items())


def named(entry: Data) -> str:
    when = entry.get("date") or entry.get("time") or entry.get("start")
    what = entry.get("equipment") if when else None
    what = what or entry.get("description", "")[:60] or words(entry.get("kind"))
    return " · ".join(filter(None, [entry["id"], what, when and day(when)]))


@cache
def nouns_naming_a_device() -> list[str]:
    """Sources, and the entries that give one another device from a day on."""
    models = {noun: model_of(noun) for noun in NOUNS}
    return [
        noun
        for noun, model in models.items()
        if issubclass(model, Source) or {"source", "device", "effective"} <= {*model.model_fields}
    ]


def tested_monitors(recorded: Recorded, tested: str) -> Options:
    """Of a device or a source's devices, and of those that they vent to; or else of all."""
    own = [e for e in recorded.all(*nouns_naming_a_device()) if e.get("source", e["id"]) == tested]
    devices: list[Data] = []
    for name in [tested, *(entry.get("device") for entry in own)]:
        device = recorded.get("device", name)
        while device and device not in devices:
            devices.append(device)
            device = recorded.get("device", device.get("vents_to"))
    return [
        (m["tag"], ", ".join(filter(None, [words(m["parameter"]), unit_symbol(m.get("unit"))])))
        for m in _monitors(devices or recorded.all("device"))
        if m["parameter"] not in STATE_PARAMETERS
    ]


def _monitors(owners: list[Data]) -> Iterator[Data]:
    return (monitor for owner in owners for monitor in owner.get("monitors", ()))
