"""An import: several files, recorded together or not at all."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from tempfile import SpooledTemporaryFile
from uuid import uuid4

from ventledger_bus import latest
from ventledger_contracts.api import ImportedFile, ImportOptions, ImportProgress, ImportResult
from ventledger_contracts.events import FileImported, ReportSubmitted
from ventledger_contracts.ledger import OWN_SOURCE, Guard, NewEvent, Query
from ventledger_contracts.yaml_text import is_yaml_or_json
from ventledger_ingestion._entries import Offered, check_entries, entry_event, says_the_same
from ventledger_ingestion._file_readings import FileReadings
from ventledger_ingestion._files import File
from ventledger_ingestion._intake import Intake, readings_event
from ventledger_ingestion._plant_files import declares_equipment, read_plant_file
from ventledger_ingestion._spool import Pending, Spool, Spooled, SpooledEvents
from ventledger_ingestion._submitted import reports_on_entry, reports_on_readings, without_reason
from ventledger_ingestion._table_files import read_table_file
from ventledger_rules import Setup
from ventledger_series import WEEK, Batch
from ventledger_service import batches_between

_MOST_BYTES_IN_MEMORY = 32 * 2**20
_NOT_HOW_IT_WAS_READ = {"reason", "again", "dry_run", "progress_id"}

Show = Callable[[ImportProgress], None]


def import_files(
    intake: Intake,
    plant: str,
    files: Sequence[File],
    options: ImportOptions,
    actor: str,
    show: Show,
) -> ImportResult:
    def work(setup: Setup, guard: Guard) -> ImportResult:
        with SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as scratch:
            batch = _Import(intake, setup, options, actor, Spool(scratch), show)
            understood = [
                batch.plant_file(file) if is_yaml_or_json(file.name) else batch.tables(file)
                for file in _in_order(files)
            ]
            for file in files:
                file.require_unchanged()
            events, position = SpooledEvents(batch.spool, list(batch.pending())), setup.position
            if events and not options.dry_run:
                show(ImportProgress(step="recording"))
                position = intake.bus.submit(plant, events, guard)[-1].position
        return ImportResult(
            plant=plant,
            dry_run=options.dry_run,
            records=len(events),
            position=position,
            files=understood,
            warnings=batch.warnings,
        )

    return intake.guarded(plant, work)


def _in_order(files: Sequence[File]) -> list[File]:
    """As given, but tables are read by the monitors that any of the plant files declare."""
    described = [file for file in files if is_yaml_or_json(file.name)]
    while described and not declares_equipment(described[-1].opened()):
        described.pop()
    return [*described, *(file for file in files if file not in described)]


@dataclass
class _Added:
    """What one file adds to the ledger."""

    imported: FileImported
    entries: list[NewEvent] = field(default_factory=list)
    weeks: dict[int, list[Spooled]] = field(default_factory=dict)


class _Import:
    def __init__(
        self,
        intake: Intake,
        setup: Setup,
        options: ImportOptions,
        actor: str,
        spool: Spool,
        show: Show,
    ) -> None:
        self._intake, self._options, self._actor, self._show = intake, options, actor, show
        self._recorded = self._setup = setup
        self._added: list[_Added] = []
        self.spool = spool
        self.warnings: list[str] = []

    def pending(self) -> Iterator[Pending]:
        """Leaves out entries that a later file of this import puts back as they were."""
        unchanged = {
            subject
            for subject, revision in self._setup.revisions.items()
            if revision.event is None
            and says_the_same(revision.entry, self._recorded.revisions.get(subject))
        }
        for added in self._added:
            name = added.imported.name
            entries = [Pending(event) for event in added.entries if event.subject not in unchanged]
            weeks = [
                Pending(self._week_event(name, parts), parts)
                for week in added.weeks.values()
                for parts in self._confidential_apart(week)
            ]
            if entries or weeks:
                frames = [part.frame for week in added.weeks.values() for part in week]
                span = {
                    "occurred_at": min((f.first for f in frames), default=None),
                    "occurred_until": max((f.last for f in frames), default=None),
                }
                about = {"subject": f"file/{name}", **span, **self._envelope(name)}
                yield from (Pending(NewEvent.of(added.imported, **about)), *entries, *weeks)

    def plant_file(self, file: File) -> ImportedFile:
        zone = self._options.timezone
        added = self._add(file, {"timezone": zone} if zone else {}, {})
        return self._entries(added, read_plant_file(file.name, file.opened(), self._setup, zone))

    def tables(self, file: File) -> ImportedFile:
        setup, options = self._setup, self._options
        readings = FileReadings(self.spool, setup)
        found = read_table_file(
            file.name, file.opened(), setup, options, self._intake.latest, readings.add, self._show
        )
        self.warnings += found.warnings
        news = readings.news(
            self._batches_in,
            lambda done: self._show(ImportProgress(step=f"comparing {file.name}", done=done)),
        )
        counts = readings.counts()
        how = options.model_dump(exclude=_NOT_HOW_IT_WAS_READ, exclude_defaults=True)
        how["timezone"] = options.timezone or setup.plant.timezone
        added = self._add(file, how, {tag.tag: setup.units[tag.tag] or "" for tag in counts})
        if news and not options.again and self._was_imported(added.imported):
            self.warnings.append(
                f"{file.name} was imported before, and {sum(c.replaced for c in counts):,} of its "
                "readings have since been replaced. They stay so; --again makes them count again"
            )
            counts = [tag.model_copy(update={"new": 0, "replaced": 0}) for tag in counts]
        elif news:
            frames = [part.frame for parts in news.values() for part in parts]
            self._require_reason(file.name, reports_on_readings(setup, frames))
            added.weeks = news
            self.warnings += readings.warnings(file.name)
        understood = {"ignored_columns": found.ignored_columns, "read_as": found.read_as}
        return self._entries(added, found.offered).model_copy(update=understood | {"tags": counts})

    def _add(self, file: File, how: dict[str, str | list[str]], units: dict[str, str]) -> _Added:
        imported = FileImported(
            name=file.name, sha256=file.sha256, bytes=file.size, options=how, units=units
        )
        self._added.append(_Added(imported))
        return self._added[-1]

    def _entries(self, added: _Added, offered: Sequence[Offered]) -> ImportedFile:
        before, name, reason = self._setup, added.imported.name, self._options.reason
        identity = {"name": name, "sha256": added.imported.sha256}
        if not offered:
            return ImportedFile(**identity)
        self._setup, entries, warnings = check_entries(before, offered, self._intake.latest)
        changed = [e for e in entries if not says_the_same(e, before.revisions.get(e.subject))]
        for entry in changed:
            submitted = [] if entry.revision_reason else reports_on_entry(before, entry)
            self._require_reason(f"{name}, {entry.noun()} {entry.id}", submitted)
            if reason and (submitted or entry.subject in before.revisions):
                entry = entry.model_copy(update={"revision_reason": reason})
            added.entries.append(entry_event(entry, **self._envelope(name)))
        self.warnings += [*warnings, *self._left_out(name, {entry.subject for entry in entries})]
        return ImportedFile(
            **identity,
            recorded=[entry.subject for entry in changed if entry.subject not in before.revisions],
            revised=[entry.subject for entry in changed if entry.subject in before.revisions],
            unchanged=len(entries) - len(changed),
        )

    def _require_reason(self, place: str, submitted: list[ReportSubmitted]) -> None:
        if not self._options.reason:
            without_reason(place, submitted, "--reason", is_system=False)

    def _batches_in(self, week: int) -> Iterator[Batch]:
        """What is recorded, and then what this import's earlier files add."""
        plant, position = self._recorded.plant_id, self._recorded.position
        yield from batches_between(
            self._intake.bus, plant, week * WEEK, (week + 1) * WEEK, position
        )
        yield from (self.spool.batch(a.weeks[week]) for a in self._added if week in a.weeks)

    def _confidential_apart(self, week: list[Spooled]) -> Iterator[list[Spooled]]:
        """An evidence file withholds a whole event, so the other tags get one of their own."""
        hidden = {tag for tag, monitor in self._setup.monitors.items() if monitor.confidential}
        for is_open in (True, False):
            if parts := [part for part in week if hidden.isdisjoint(part.frame.tags) == is_open]:
                yield parts

    def _week_event(self, name: str, parts: list[Spooled]) -> NewEvent:
        batch = Batch([part.frame for part in parts], b"")
        return readings_event(batch, file=name, reason=self._options.reason, **self._envelope(name))

    def _was_imported(self, imported: FileImported) -> bool:
        query = Query(subject=f"file/{imported.name}")
        last = latest(self._intake.bus, self._setup.plant_id, query)
        return last is not None and last.read(FileImported) == imported

    def _left_out(self, name: str, subjects: set[str]) -> Iterator[str]:
        source = self._envelope(name)["source"]
        gone = [
            subject
            for subject, (entry, event) in self._setup.revisions.items()
            if event and event.source == source and not entry.void and subject not in subjects
        ]
        if gone:
            more = f" and {len(gone) - 5} more" if len(gone) > 5 else ""
            yield (
                f"{name} no longer holds {', '.join(gone[:5])}{more}, which stay recorded; "
                "to withdraw an entry, import it with `void: true`"
            )

    def _envelope(self, name: str) -> dict[str, str]:
        return {"source": f"{OWN_SOURCE}file/{name}", "id": uuid4().hex, "actor": self._actor}
