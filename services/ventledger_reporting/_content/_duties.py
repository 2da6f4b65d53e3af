"""Calendar entries, as a notice lists them."""

from collections.abc import Iterable

from ventledger_contracts.document import Block
from ventledger_contracts.results import Duty
from ventledger_documents import cell
from ventledger_reporting._content._wording import listing, short_citation


def duties_listing(duties: Iterable[Duty], none: str) -> Block:
    rows = [
        [
            duty.source or "Plant",
            duty.title,
            cell.day(duty.due),
            _status(duty),
            short_citation(duty.citation),
        ]
        for duty in duties
    ]
    return listing(["Source", "Duty", "Due", "Status", "Rule"], rows, none)


def _status(duty: Duty) -> str:
    if duty.done_on:
        return f"Done {duty.done_on}"
    return "Replaced" if duty.status == "replaced" else "Not yet recorded"
