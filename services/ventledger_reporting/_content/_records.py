"""The records that a report rests on, and the checkpoint that commits to them."""

from collections.abc import Iterable, Iterator
from itertools import groupby

from ventledger_contracts.document import (
    Paragraph,
    Section,
    Verbatim,
)
from ventledger_contracts.events import FileImported
from ventledger_contracts.ledger import Event
from ventledger_contracts.plant import Device, Entry, Filing, Lasting, Source
from ventledger_contracts.times import months_after
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    note,
    table,
    words,
)
from ventledger_rules.general import provisions_of

_MOST_NAMED = 20


def records_section(material: Material) -> Section:
    checkpoint = material.checkpoint
    rows = [*_entries(material), *_files(material)]
    return Section(
        title="Records and ledger checkpoint",
        citation=f"40 CFR {provisions_of(material.statement.rule).records}",
        blocks=[
            Paragraph(
                text=f"This report was built from the first {checkpoint.size:,} records of the "
                "plant's append-only ledger. The signed checkpoint below commits to every one of "
                "them: if any is later altered, removed or reordered, this copy will show it."
            ),
            Verbatim(text=checkpoint.note.rstrip()),
            Verbatim(text=f"Ed25519 key {checkpoint.public_key}"),
            note(
                "To check, save the first three lines as a file and run: ventledger verify "
                f"--plant {material.setup.plant_id} --checkpoint FILE. To write this report again, "
                f"byte for byte, add --as-of {checkpoint.size} to the command that wrote it."
            ),
            table(
                ["Records", "What they hold", "Recorded by", "Recorded"], rows, "Records relied on"
            ),
            note(
                "Regeneration cycles and readings posted by plant systems are not listed here; "
                "the audit trail (ventledger log) has every record."
            ),
        ],
    )


def _entries(material: Material) -> Iterator[list[str]]:
    tags = {row.tag for item in material.accounts for row in item.availability}
    names = {*material.sources, *material.devices, *tags, material.setup.plant_id}
    revisions = material.setup.revisions.values()
    relied_on = [
        (event, entry) for entry, event in revisions if event and _bears_on(material, entry, names)
    ]
    relied_on.sort(key=lambda pair: pair[0].position)
    for _, group in groupby(relied_on, lambda pair: (pair[0].recorded_at, pair[0].type)):
        events, entries = zip(*group, strict=True)
        noun = "Source" if isinstance(entries[0], Source) else words(entries[0].noun())
        positions = "–".join(
            dict.fromkeys(str(event.position) for event in (events[0], events[-1]))
        )
        shown = [
            _revision(event, entry)
            for index, (event, entry) in enumerate(zip(events, entries, strict=True))
            if index < _MOST_NAMED or event.replaces
        ]
        more = f" and {len(events) - len(shown):,} more" if len(shown) < len(events) else ""
        what = f"{noun} {', '.join(shown)}{more}"
        yield [positions, what, events[0].actor, material.time(events[0].recorded_at)]


def _revision(event: Event, entry: Entry) -> str:
    if event.replaces is None:
        return entry.id
    why = f": {entry.revision_reason}" if entry.revision_reason else ""
    return f"{entry.id} ({'voids' if entry.void else 'replaces'} record {event.replaces}{why})"


def _bears_on(material: Material, entry: Entry, names: Iterable[str | None]) -> bool:
    if isinstance(entry, Filing) or entry.noun() == "regeneration":
        return False
    # An earlier test still sets a limit; an earlier period no longer matters.
    if isinstance(entry, Lasting) and entry.noun() != "test":
        start, end = material.bounds
        if entry.start >= end or (entry.end and entry.end <= start):
            return False
    if entry.subpart not in ("", material.statement.rule) or not entry.bears_on(material.period):
        return False
    # Of entries made for each month or inspection, a report rests on those of its own year.
    day = getattr(entry, "month", None) or (
        entry.noun() == "inspection" and getattr(entry, "date", None)
    )
    if day and not months_after(material.period.first, -12) <= day <= material.period.last:
        return False
    is_equipment = isinstance(entry, Source | Device)
    named = {name for key in entry.references() for name in entry.named(key) if not is_equipment}
    if entry.subpart and not is_equipment and material.only is None:
        return True
    return not (named or {entry.id}).isdisjoint(names)


def _files(material: Material) -> Iterator[list[str]]:
    for event in material.files:
        file = event.read(FileImported)
        what = f"Readings from {file.name}\nSHA-256 {file.sha256}"
        yield [str(event.position), what, event.actor, material.time(event.recorded_at)]
