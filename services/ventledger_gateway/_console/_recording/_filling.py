"""One person filling in one form: what it shows at first, and what sending it records."""

from dataclasses import replace
from datetime import UTC
from functools import cached_property
from typing import Literal, get_args, get_origin

from ventledger_contracts._labels import label_of, links_of, title_of
from ventledger_contracts.errors import Conflict, NotFound
from ventledger_contracts.monitors import Monitor
from ventledger_contracts.performance_tests import Measured
from ventledger_gateway._console._api import Api
from ventledger_gateway._console._fields import (
    Choice,
    Data,
    Field,
    FormMaker,
    Group,
    Reading,
    Tick,
    placing,
    read_form,
    without_place,
)
from ventledger_gateway._console._forms import Form
from ventledger_gateway._console._recording import _entry_types as types
from ventledger_gateway._console._recording._recorded import Draft, Recorded
from ventledger_gateway._console._visit import Visit

_MEANWHILE = "someone has just recorded or revised this; open it again to see what they wrote"
_ASKED_APART = ("void", "revision_reason", "confidential")


class Filling:
    """`of` answers the form's first question. `revise` is the id of an entry to correct."""

    identity = "id"

    @classmethod
    def reads(cls, noun: str) -> list[str]:
        """The types of entry that the form needs."""
        model = types.model_of(noun)
        linked = [each for link in links_of(model).values() for each in types.nouns_linked(link)]
        tested = ["device", *types.nouns_naming_a_device()] if issubclass(model, Measured) else []
        return [noun, *linked, *tested]

    def __init__(self, visit: Visit, noun: str, recorded: Recorded) -> None:
        self.form, self.noun, self.recorded = visit.form, noun, recorded
        self.model = types.model_of(noun)
        self.zone = visit.plant.zone if visit.plant_id else UTC
        self.today = visit.now.astimezone(self.zone).date()
        self.revise = self.form["revise"]
        self.of = chosen(self.first, self.form["of"]) if self.first else ""
        self.earlier: Data = {}
        if self.revise:
            found = (entry for entry in self.entries() if entry[self.identity] == self.revise)
            self.earlier = next(found, {})
            if not self.earlier:
                raise NotFound(f"there is no {self.revise!r} to revise")
            self.of = self.of or self.earlier.get(types.subject_key(self.model), "")

    @property
    def heading(self) -> Data:
        return types.heading_of(self.noun) | {"of": self.of}

    @cached_property
    def first(self) -> Choice | None:
        """A revision can name something else, so there it is a field like the others."""
        if self.revise or not (key := types.subject_key(self.model)):
            return None
        options = types.choices_of(links_of(self.model)[key], self.recorded)
        label = label_of(key, self.model.model_fields[key])
        return Choice("of", label, options=options, required=True)

    @property
    def needs(self) -> list[Data]:
        """What to record when the first question has no answer."""
        link = links_of(self.model).get(types.subject_key(self.model), "tag")
        return [types.heading_of(noun) for noun in types.nouns_linked(link)]

    def entries(self) -> list[Data]:
        return self.recorded.revisable(self.noun)

    @property
    def seen(self) -> int:
        """The revision that the form was made from."""
        return self.recorded.position(self.noun, self.revise)

    @cached_property
    def settled(self) -> Data:
        """The keys that need no field: the first answer, and those with one possible value."""
        literals = {
            key: get_args(field.annotation)
            for key, field in self.model.model_fields.items()
            if get_origin(field.annotation) is Literal
        }
        only = {key: values[0] for key, values in literals.items() if len(values) == 1}
        return only | ({types.subject_key(self.model): self.of} if self.first else {})

    @cached_property
    def main(self) -> Group:
        source = self.of if types.subject_key(self.model) == "source" else ""
        links = links_of(self.model).items()
        choices = {key: types.choices_of(link, self.recorded, source) for key, link in links}
        is_test = issubclass(self.model, Measured)
        keys = {"averages": types.tested_monitors(self.recorded, self.of)} if is_test else {}
        whole = Field("", "", required=True, earlier=self.earlier)
        maker = FormMaker(self.form, self.zone, choices, keys)
        group = maker.group(self.model, whole, without=[*_ASKED_APART, *self.settled])
        if self._is_numbered:
            group.fields["id"] = group.fields.pop("id")
        return group

    @property
    def _is_numbered(self) -> bool:
        """Its id is offered, and comes last. Equipment has the name that the plant gives it."""
        return self.noun not in ("plant", *types.EQUIPMENT)

    @cached_property
    def apart(self) -> dict[str, Field]:
        """What any entry can say, which stands after its own fields."""
        own = [key for key in self.model.model_fields if key not in _ASKED_APART]
        whole = Field("", "", earlier=self.earlier)
        fields = FormMaker(self.form, self.zone).group(self.model, whole, without=own).fields
        hint = "Why this comes after a submitted report."
        if self.revise:
            hint = "A revision corrects the entry for all time. The audit trail keeps both."
        fields["revision_reason"] = Field("revision_reason", fields["revision_reason"].label, hint)
        if self.earlier.get("void"):
            fields["restore"] = Tick("restore", "Restore it", "It then counts again, as above.")
        if not self.revise or self.noun == "plant" or self.earlier.get("void"):
            del fields["void"]
        return fields

    @cached_property
    def whole(self) -> Group:
        return replace(self.main, fields=self.main.fields | self.apart)

    def blank(self) -> Form:
        """A link can fill in fields of a new entry."""
        values = self.whole.written() | {"seen": self.seen}
        if not self.revise:
            if self._is_numbered:
                values["id"] = self.recorded.free_id(title_of(self.model), self.noun)
            names = [each.name for each in self.whole.walk()]
            removed = tuple(f"{name}." for name in names if self.form[f"{name}:remove"])
            given = (name for name in names if self.form[name] and not name.startswith(removed))
            values |= {name: self.form.all(name) for name in given}
        return Form.of(values)

    async def record(self, api: Api) -> str | None:
        """Says what was recorded, or else leaves the faults in the form."""
        prefixes: dict[str, str] = {}
        with placing(reading := Reading(self.form), prefixes):
            if self.revise and self.form["seen"] != str(self.seen):
                raise Conflict(_MEANWHILE)
            data = read_form(self.whole, reading) | self.settled
            if self.first and (key := types.subject_key(self.model)):
                # It has no field here, so its faults are those of the whole form.
                reading.places[key] = Field("", self.first.label), ""
            data |= {self.identity: self.revise} if self.revise else {}
            data |= {"void": False} if data.pop("restore", False) else {}
            name, reason = data[self.identity], data.pop("revision_reason", None)
            if data == {key: v for key, v in self.earlier.items() if key != "revision_reason"}:
                return f"Nothing in {name} was changed, so nothing was recorded."
            drafts = self.drafts(data, prefixes)
            for index, draft in enumerate(drafts):
                draft.data["revision_reason"] = reason
                prefixes[f"[{index}].data"] = draft.prefix
            try:
                warnings = await self.recorded.record(api, drafts, self.today)
            except Conflict:
                raise Conflict(_MEANWHILE) from None
            names = [data.get("name") or name, *(draft.data["id"] for draft in drafts[1:])]
            notes = (f"Note: {without_place(each, prefixes, reading)}" for each in warnings)
            return "\n".join([f"{self._did(data)} {' and '.join(names)}.", *notes])
        return None

    def drafts(self, data: Data, prefixes: dict[str, str]) -> list[Draft]:
        if not self.revise and self.recorded.position(self.noun, data["id"]):
            raise Conflict.at("id", f"{data['id']} is already recorded; give this one another id")
        return [Draft(self.noun, data)]

    def _did(self, data: Data) -> str:
        if self.earlier.get("void"):
            return "Revised, and left withdrawn," if data.get("void") else "Restored"
        return "Withdrew" if data.get("void") else "Revised" if self.revise else "Recorded"


class MonitorFilling(Filling):
    """A monitor is no entry of its own: recording one revises its device or source."""

    identity = "tag"

    @classmethod
    def reads(cls, noun: str) -> list[str]:
        return list(types.EQUIPMENT)

    def __init__(self, visit: Visit, noun: str, recorded: Recorded) -> None:
        super().__init__(visit, "device", recorded)

    @property
    def heading(self) -> Data:
        about = "An instrument whose readings you upload."
        return {"noun": "monitor", "in_full": "Monitor", "about": about, "of": self._owner[1]}

    @cached_property
    def first(self) -> Choice:
        options = [
            (f"{noun}/{entry['id']}", types.named(entry))
            for noun in types.EQUIPMENT
            for entry in self.recorded.all(noun)
        ]
        return Choice("of", "Device or source", options=options, required=True)

    @property
    def _owner(self) -> tuple[str, str]:
        noun, _, name = self.of.partition("/")
        return noun, name

    def entries(self) -> list[Data]:
        owner = self.recorded.get(*self._owner) if self.of else None
        return list(owner["monitors"]) if owner else []

    @property
    def seen(self) -> int:
        return self.recorded.position(*self._owner)

    @cached_property
    def settled(self) -> Data:
        return {}

    @cached_property
    def main(self) -> Group:
        whole = Field("", "", required=True, earlier=self.earlier)
        return FormMaker(self.form, self.zone).group(Monitor, whole)

    @cached_property
    def apart(self) -> dict[str, Field]:
        return {"revision_reason": super().apart["revision_reason"]}

    def drafts(self, data: Data, prefixes: dict[str, str]) -> list[Draft]:
        monitors = self.entries()
        index = monitors.index(self.earlier) if self.revise else len(monitors)
        monitors[index : index + 1] = [data]
        prefixes |= {f"[0].data.monitors[{each}]": "" for each in range(len(monitors))}
        owner = self.recorded.get(*self._owner) or {}
        return [Draft(self._owner[0], owner | {"monitors": monitors})]


def chosen(question: Field, answer: str) -> str:
    """The only choice needs no asking."""
    values = [value for value, _ in question.options]
    if answer and answer not in values:
        raise NotFound(f"{answer!r} is not a choice of {question.label.lower()} here")
    return answer or (values[0] if len(values) == 1 else "")
