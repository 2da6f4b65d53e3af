"""The tables of calculations, and how events fill them. All can be remade from the ledger."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter

from sqlalchemy import (
    BigInteger,
    Column,
    Connection,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Text,
    bindparam,
    select,
)

from ventledger_contracts.events import (
    CalculationRecorded,
    FindingRaised,
    FindingWithdrawn,
    ReadingsRecorded,
)
from ventledger_contracts.ledger import Event
from ventledger_contracts.results import Calculation, Occurrence
from ventledger_series import WEEK, micros
from ventledger_service import checked, derived_table, positions_table, put

metadata = MetaData()
positions_table(metadata)

# A tag's week: the last event with readings in it.
weeks = derived_table(
    "weeks",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("week", Integer, primary_key=True),
    Column("position", BigInteger, nullable=False),
    # So that a tag's weeks lie together in the file.
    sqlite_with_rowid=False,
)

# A tag's week as one view sees it, as of `key`.
summaries = derived_table(
    "summaries",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("view", Text, primary_key=True),
    Column("week", Integer, primary_key=True),
    Column("key", Text, nullable=False),
    Column("summary", LargeBinary, nullable=False),
    is_cache=True,
    sqlite_with_rowid=False,
)

# The last event with readings of each tag.
tags = derived_table(
    "tags",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("position", BigInteger, nullable=False),
)

# A week's many small batches up to `position`, as one.
gathered_weeks = derived_table(
    "gathered_weeks",
    metadata,
    Column("week", Integer, primary_key=True),
    Column("position", BigInteger, nullable=False),
    Column("frames", Text, nullable=False),
    Column("attachment", LargeBinary, nullable=False),
    is_cache=True,
)

# The valid readings of a test or a regeneration cycle, as of `key`.
excerpts = derived_table(
    "excerpts",
    metadata,
    Column("tag", Text, primary_key=True),
    Column("first", BigInteger, primary_key=True),
    Column("last", BigInteger, primary_key=True),
    Column("key", Text, nullable=False),
    Column("series", LargeBinary, nullable=False),
    is_cache=True,
)

# The findings and calculations that stand in the ledger.
recorded = derived_table(
    "recorded",
    metadata,
    Column("subject", Text, primary_key=True),
    Column("scope", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("content", Text, nullable=False),
    Column("rule_version", Text, nullable=False, server_default=""),
    Index("recorded_by_scope", "plant", "scope", "position"),
)

# What the rules last made of each scope, and from which `inputs`.
assessments = derived_table(
    "assessments",
    metadata,
    Column("scope", Text, primary_key=True),
    Column("inputs", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("duties", Text, nullable=False),
    Column("rule_version", Text, nullable=False, server_default=""),
)

# The findings of those assessments. Times are in microseconds.
findings = derived_table(
    "findings",
    metadata,
    Column("scope", Text, primary_key=True),
    Column("subject", Text, primary_key=True),
    Column("first", BigInteger, nullable=False),
    Column("last", BigInteger, nullable=False),
    Column("content", Text, nullable=False),
    Index("findings_by_time", "plant", "last", "first"),
)

_RESULTS: dict[str, type[FindingRaised | FindingWithdrawn | CalculationRecorded]] = {
    payload.event_type: payload
    for payload in (FindingRaised, FindingWithdrawn, CalculationRecorded)
}
RESULT_TYPES = tuple(_RESULTS)
FOLLOWED_TYPES = (ReadingsRecorded.event_type, *RESULT_TYPES)

_WITHDRAW = recorded.delete().filter_by(plant=bindparam("of"), subject=bindparam("gone"))
ASSESSED = select(assessments).filter_by(plant=bindparam("plant"))


def content_of(result: Occurrence | Calculation) -> str:
    """The same for a result that was read from the ledger as for one just worked out."""
    return result.model_dump_json(exclude_none=True)


def apply(connection: Connection, plant: str, events: Iterator[Event]) -> None:
    touched: dict[int, dict[str, int]] = defaultdict(dict)
    newest: dict[str, int] = {}
    results = []
    for event in events:
        if event.type == ReadingsRecorded.event_type:
            frames = event.read(ReadingsRecorded).frames
            for (first, last), alike in groupby(frames, attrgetter("first", "last")):
                positions = {tag: event.position for frame in alike for tag in frame.tags}
                newest |= positions
                for week in range(micros(first) // WEEK, micros(last) // WEEK + 1):
                    touched[week] |= positions
        else:
            results.append(event)
    _apply_results(connection, plant, results)
    rows = [
        {"plant": plant, "tag": tag, "week": week, "position": position}
        for week, positions in touched.items()
        for tag, position in positions.items()
    ]
    put(connection, weeks, rows)
    put(connection, tags, [{"plant": plant, "tag": t, "position": p} for t, p in newest.items()])


def _apply_results(connection: Connection, plant: str, events: list[Event]) -> None:
    standing: dict[str | None, dict[str, object] | None] = {}
    assessed: dict[str, set[int]] = defaultdict(set)
    for event in events:
        payload = event.read(_RESULTS[event.type])
        result = (
            payload.calculation if isinstance(payload, CalculationRecorded) else payload.finding
        )
        row = {"plant": plant, "subject": event.subject, "position": event.position}
        row |= {"scope": payload.scope, "content": content_of(result)}
        row["rule_version"] = payload.rule_version if isinstance(payload, FindingRaised) else ""
        standing[event.subject] = None if isinstance(payload, FindingWithdrawn) else {**row}
        assessed[payload.scope].add(payload.as_of)
    put(connection, recorded, [row for row in standing.values() if row])
    if gone := [{"of": plant, "gone": subject} for subject, row in standing.items() if not row]:
        connection.execute(_WITHDRAW, gone)
    # A replica that froze can record its results after a later assessment; that one is redone.
    rows = checked(connection, ASSESSED, {"plant": plant}) if assessed else ()
    overtaken = [row for row in rows if assessed[row.scope] - {row.position}]
    put(connection, assessments, [row._asdict() | {"inputs": ""} for row in overtaken])
