"""The determinations that a process change calls for, each from the new vent stream."""

from dataclasses import replace
from functools import cache, cached_property
from typing import NamedTuple

from ventledger_contracts._labels import links_of, members, title_of
from ventledger_contracts.plant import Entry
from ventledger_gateway._console._fields import Data, Field, FormMaker, Group
from ventledger_gateway._console._recording import _entry_types as types
from ventledger_gateway._console._recording._filling import Filling
from ventledger_gateway._console._recording._recorded import Draft, Recorded

CHANGE = "process-change"


class Determination(NamedTuple):
    """A type of entry that names a process change and holds a vent stream, under `stream`."""

    noun: str
    model: type[Entry]
    stream: str

    def latest(self, streams: list[Data]) -> Data:
        """Of a source's latest stream under each rule, the one that it would replace."""
        return next((s for s in streams if s["rule"] in types.rules_of(self.noun)), {})

    def vents(self, recorded: Recorded) -> list[Data]:
        sources = recorded.all(*types.nouns_linked(links_of(self.model)["source"]))
        return [each for each in sources if each.get("kind", "process-vent") == "process-vent"]

    def group(self, maker: FormMaker, earlier: Data | None) -> Group:
        """Without what the change settles, or the other ways of giving a stream."""
        plain = Field(self.noun, types.heading_of(self.noun)["in_full"], earlier=earlier)
        group = maker.group(self.model, plain, [*Entry.model_fields, *links_of(self.model)])
        stream = group.fields[self.stream]
        assert isinstance(stream, Group)
        others = {
            key: field
            for key, field in group.fields.items()
            if key not in stream.fields and not isinstance(field, Group)
        }
        fields = {self.stream: replace(stream, required=True, is_removable=False), **others}
        return replace(group, fields=fields, is_removable=False)


@cache
def determinations() -> list[Determination]:
    return [
        Determination(noun, model, key)
        for noun in types.NOUNS
        if links_of(model := types.model_of(noun)).get("change") == CHANGE
        for key, field in model.model_fields.items()
        if "toc_rate" in getattr(next(members(field.annotation))[0], "model_fields", ())
    ]


def determinations_of(recorded: Recorded, source: str) -> list[Determination]:
    """A source under two rules has a stream under each, since one is wet and one dry."""
    return [d for d in determinations() if any(v["id"] == source for v in d.vents(recorded))]


def recalculations(recorded: Recorded, change: Data) -> list[Draft]:
    """Takes them out of a process change's data."""
    drafts = []
    for each in determinations_of(recorded, change["source"]):
        if data := change.pop(each.noun, None):
            name = recorded.free_id(title_of(each.model), each.noun)
            data |= {"id": name, "source": change["source"], "change": change["id"]}
            data |= {key: change[key] for key in change.keys() & {"confidential"}}
            drafts.append(Draft(each.noun, data, each.noun))
    return drafts


class ChangeFilling(Filling):
    """A new process change can bring its determinations with it."""

    @classmethod
    def reads(cls, noun: str) -> list[str]:
        return [*super().reads(noun), *(each.noun for each in determinations())]

    @cached_property
    def main(self) -> Group:
        own, maker = super().main, FormMaker(self.form, self.zone)
        along = [] if self.revise else determinations_of(self.recorded, self.of)
        return replace(own, fields=own.fields | {d.noun: d.group(maker, None) for d in along})

    def drafts(self, data: Data, prefixes: dict[str, str]) -> list[Draft]:
        return [*super().drafts(data, prefixes), *recalculations(self.recorded, data)]
