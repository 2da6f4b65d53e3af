"""A change inside a submitted period needs a person's reason; a plant system's is flagged."""

from collections.abc import Iterable, Sequence

from ventledger_contracts.entries import is_of_rule
from ventledger_contracts.errors import Refusal
from ventledger_contracts.events import Frame, ReportSubmitted
from ventledger_contracts.plant import Entry
from ventledger_rules import Setup


def reports_on_readings(setup: Setup, frames: Sequence[Frame]) -> list[ReportSubmitted]:
    return [
        report
        for report, covers in setup.periodic_submissions
        if any(frame.lies_in(covers) for frame in frames)
    ]


def reports_on_entry(before: Setup, entry: Entry) -> list[ReportSubmitted]:
    old = before.standing(entry.subject)
    return [
        report
        for report, covers in before.periodic_submissions
        if is_of_rule(entry, report.rule) and before.alters(old, entry, covers)
    ]


def without_reason(
    place: str, reports: Iterable[ReportSubmitted], remedy: str, *, is_system: bool
) -> list[str]:
    """The warning for a plant system; a person is refused."""
    names = ", ".join(dict.fromkeys(f"{report.kind} for {report.period}" for report in reports))
    if names and not is_system:
        message = f"changes the period of a submitted report ({names}); say why with {remedy}"
        raise Refusal.at(place, message)
    message = (
        f"{place}: lies in the period of a submitted report ({names}); it is kept, and flagged"
    )
    return [message] if names else []
