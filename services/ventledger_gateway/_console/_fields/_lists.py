"""Lists that fit one control: a tick for each choice, or an item on each line."""

import re
from dataclasses import dataclass, field
from typing import Any

from ventledger_gateway._console._fields._values import Choice, Data, Field, Reading
from ventledger_gateway._console._forms import Form


class Ticks(Choice):
    widget = "ticks"

    def written(self) -> dict[str, object]:
        return {self.name: list(map(self.text_of, self.earlier or ()))}

    def is_untouched(self, form: Form) -> bool:
        return set(form.all(self.name)) == set(map(self.text_of, self.earlier or ()))

    def parsed(self, form: Form) -> Any:
        """Those that were ticked before keep their order."""
        ticked, earlier = list(map(self.value_of, form.all(self.name))), self.earlier or []
        return [v for v in earlier if v in ticked] + [v for v in ticked if v not in earlier]


@dataclass
class Lines(Field):
    widget = "lines"

    item: Field = field(default_factory=lambda: Field("", ""))

    def read(self, reading: Reading, place: str) -> Any:
        for index, line in enumerate(_lines(reading.form[self.name])):
            reading.places[f"{place}[{index}]"] = self, line
        return super().read(reading, place)

    def text_of(self, value: Any) -> str:
        return "\n".join(map(self.line_of, value))

    def value_of(self, text: str) -> Any:
        untouched = {self.line_of(item): item for item in self.earlier or ()}
        items = []
        for line in _lines(text):
            try:
                items.append(untouched[line] if line in untouched else self.item_of(line))
            except ValueError as error:
                raise ValueError(f"in “{line}”: {error}") from None
        return items

    def line_of(self, item: Any) -> str:
        return self.item.text_of(item)

    def item_of(self, line: str) -> Any:
        return self.item.value_of(line)


@dataclass
class Compounds(Lines):
    """`toluene = 20; exempt = true`, or a name and its amount pasted from a spreadsheet."""

    # A run of spaces is tried from its start only, not once for each of them.
    _BETWEEN = re.compile(r"(?:(?<!\s)\s*)?[=\t]\s*")

    amount: str = ""
    properties: dict[str, Field] = field(default_factory=dict)

    def line_of(self, item: Any) -> str:
        first = "name" if "name" in item else "cas"
        stated = (
            f"{each.label.lower()} = {each.text_of(item[key])}"
            for key, each in self.properties.items()
            if key not in (first, self.amount) and item.get(key, each.default) != each.default
        )
        return "; ".join([f"{item.get(first)} = {super().line_of(item[self.amount])}", *stated])

    def item_of(self, line: str) -> Data:
        pairs = [self._BETWEEN.split(part.strip()) for part in line.strip(";").split(";")]
        if any(len(pair) != 2 for pair in pairs):
            raise ValueError("write it like benzene = 900")
        (name, amount), *stated = pairs
        keys = {each.label.lower(): key for key, each in self.properties.items()}
        item = {"cas" if re.fullmatch(r"[\d-]+", name) else "name": name}
        for label, text in [(self.amount, amount), *stated]:
            if (key := keys.get(label.lower(), label)) not in self.properties:
                raise ValueError(f"“{label}” is not one of {', '.join(keys)}")
            if key in item:
                raise ValueError("states something twice; keep one")
            item[key] = self.properties[key].value_of(text)
        return item


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.split("\n") if line.strip()]
