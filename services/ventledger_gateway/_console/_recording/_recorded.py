"""A plant's entries, from its audit trail: what forms offer as choices, and what they revise."""

from collections.abc import Iterable
from datetime import date
from hashlib import sha256
from itertools import count
from typing import NamedTuple

from ventledger_contracts._labels import ABBREVIATIONS
from ventledger_gateway._console._api import Api
from ventledger_gateway._console._fields import Data


class Draft(NamedTuple):
    """An entry to be recorded. The names of its fields start with `prefix`."""

    noun: str
    data: Data
    prefix: str = ""


class Recorded:
    """By noun and id, the latest revision with its position."""

    def __init__(self, **latest: dict[str, tuple[int, Data]]) -> None:
        self._latest = latest

    @classmethod
    async def read(cls, api: Api, nouns: Iterable[str]) -> "Recorded":
        latest = {}
        for noun in dict.fromkeys(nouns):
            records = await api.listed("log", type=f"ventledger.{noun}.recorded")
            latest[noun] = {
                r["data"]["id"]: (r["position"], r["data"]) for r in records if "id" in r["data"]
            }
        return cls(**latest)

    def all(self, *nouns: str) -> list[Data]:
        """Those that are not void, the oldest first."""
        return [d for noun in nouns for _, d in self._latest[noun].values() if not d.get("void")]

    def get(self, noun: str, name: str | None) -> Data | None:
        return next((entry for entry in self.all(noun) if entry["id"] == name), None)

    def position(self, noun: str, name: str) -> int:
        """Of the latest revision, even a void one; 0 for an id that is free."""
        return self._latest.get(noun, {}).get(name, (0, None))[0]

    def revisable(self, noun: str) -> list[Data]:
        """Those that are void too."""
        return [data for _, data in self._latest[noun].values()]

    def free_id(self, title: str, noun: str) -> str:
        """`PT-1` for the first performance test, and `TRE-1` for a TRE determination."""
        parts = title.upper().split()
        stem = parts[0] if parts[0].lower() in ABBREVIATIONS else "".join(p[0] for p in parts)
        names = (f"{stem}-{number}" for number in count(1))
        return next(name for name in names if not self.position(noun, name))

    async def record(self, api: Api, drafts: list[Draft], today: date) -> list[str]:
        """Gives the warnings. Of two people who saw the same revision, the second gets a 409."""
        events = []
        for noun, data, _ in drafts:
            # With the day, since an id is free again once its records are disposed of.
            seen = f"{today} {noun}/{data.get('id')} {self.position(noun, data.get('id', ''))}"
            envelope = {"id": sha256(seen.encode(errors="replace")).hexdigest(), "data": data}
            kind = {"specversion": "1.0", "type": f"ventledger.{noun}.recorded"}
            events.append(envelope | kind | {"source": "console"})
        headers = {"Content-Type": "application/cloudevents-batch+json"}
        answer = await api.send("POST", "events", json=events, headers=headers)
        return list(answer.json()["warnings"])
