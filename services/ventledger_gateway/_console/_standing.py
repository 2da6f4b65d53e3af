"""What findings, duties and accounts say about where a plant stands, under whichever rule."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from ventledger_contracts._labels import words

PRESSING = ("overdue", "open")


def lacks_cause(finding: Any) -> bool:
    """An alert is for the operator, and is in no report."""
    return not finding["cause"] and finding["kind"] != "alert"


def latest_first(findings: list[Any]) -> list[Any]:
    return sorted(findings, key=lambda f: datetime.fromisoformat(f["start"]), reverse=True)


def names_in(finding: Any) -> list[str]:
    named = (finding["source"], *finding["sources"], finding["device"], finding["equipment"])
    return list(dict.fromkeys(filter(None, named)))


@dataclass(frozen=True)
class Standing:
    """A source, device or piece of equipment in a period."""

    account: Any
    name: str
    findings: list[Any]

    @property
    def text(self) -> str:
        account = self.account
        if stages := account.get("stages"):
            group = stages[-1]["group"]
            devices = ", ".join(stages[-1]["devices"])
            parts = [f"Group {group}" if group else "Group not determined", devices]
        elif standings := account["standings"]:
            last = standings[-1]
            parts = [words(last["status"]), words(last["option"]), last["device"]]
        elif account["sources"]:
            parts = [f"Serves {', '.join(account['sources'])}"]
        else:
            parts = [words(account.get("about"))]
        return " · ".join(filter(None, parts))

    @property
    def unexplained(self) -> int:
        return sum(map(lacks_cause, self.findings))


def standings(accounts: list[Any], findings: list[Any]) -> Iterator[Standing]:
    for account in accounts:
        if name := account["source"] or account["device"] or account["equipment"]:
            own = [f for f in findings if f["rule"] == account["rule"] and name in names_in(f)]
            yield Standing(account, name, own)


def least_available(accounts: list[Any]) -> Any:
    """The monitor that was down for the largest share of the hours that it was needed."""
    needed = [m for account in accounts for m in account["availability"] if m["operating_hours"]]
    return max(needed, key=lambda m: m["downtime_hours"] / m["operating_hours"], default=None)


def silent_monitors(findings: list[Any]) -> list[Any]:
    """One finding for each tag: its earliest."""
    silent = [f for f in findings if f["open"] and is_silence(f)]
    return list({f["tag"]: f for f in latest_first(silent)}.values())


def is_silence(finding: Any) -> bool:
    return finding["kind"] == "monitor-downtime" or "silent-monitor" in finding["causes"]
