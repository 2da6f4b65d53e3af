"""What was typed into a form, and what was wrong with it."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property

from starlette.datastructures import ImmutableMultiDict, UploadFile

from ventledger_contracts.errors import Fault, Forbidden, Refusal

_LONGEST_NAME = 200


class Form:
    """A field is named after the key of the API that it fills, so that a fault finds it."""

    def __init__(self, typed: ImmutableMultiDict[str, str | UploadFile] | None = None) -> None:
        self._typed: dict[str, list[str | UploadFile]] = {}
        for name, value in typed.multi_items() if typed else ():
            self._typed.setdefault(name, []).append(value)
        self.faults: list[Fault] = []
        self.status = 200

    @classmethod
    def of(cls, values: Mapping[str, object]) -> "Form":
        """Filled in beforehand. A list is a field with several values."""
        lists = {key: v if isinstance(v, list) else [v] for key, v in values.items()}
        pairs = [(key, str(v)) for key, each in lists.items() for v in each if v is not None]
        return cls(ImmutableMultiDict(pairs))

    def __getitem__(self, name: str) -> str:
        return self.exactly(name).replace("\r\n", "\n").strip()

    def exactly(self, name: str) -> str:
        return next(iter(self.all(name)), "")

    def all(self, name: str) -> list[str]:
        return [value for value in self._typed.get(name, ()) if isinstance(value, str)]

    def files(self, name: str) -> list[UploadFile]:
        return [f for f in self._typed.get(name, ()) if isinstance(f, UploadFile) and f.filename]

    def rows(self, name: str) -> Collection[int]:
        """The numbers of the rows of a list that were sent."""
        return self._rows.get(name, ())

    @cached_property
    def _rows(self) -> dict[str, set[int]]:
        rows: dict[str, set[int]] = {}
        for name in (name for name in self._typed if len(name) <= _LONGEST_NAME):
            for row in re.finditer(r"\[([0-9]{1,3})]", name):
                rows.setdefault(name[: row.start()], set()).add(int(row[1]))
        return rows

    def filled(self, *names: str) -> dict[str, str]:
        return {name: self[name] for name in names if self[name]}

    def faults_of(self, name: str) -> list[str]:
        within = re.compile(rf"{re.escape(name)}($|[.\[])")
        return [fault.message for fault in self.faults if within.match(fault.place)]

    @contextmanager
    def catching(self, field_at: Callable[[str], str] = str) -> Iterator[None]:
        """Keeps a refusal for the page to show. `field_at` names the field of a fault's place."""
        try:
            yield
        except Refusal as refusal:
            if isinstance(refusal, Forbidden) and not refusal.faults:
                raise
            self.status = refusal.status
            for fault in refusal.faults or [Fault(place="", message=str(refusal))]:
                place = field_at(re.sub(r"^(\w*\[\d+\]\.)?data(\.|$)", "", fault.place))
                if (placed := Fault(place=place, message=fault.message)) not in self.faults:
                    self.faults.append(placed)
