"""The findings of the last assessments, stored so that a period's can be had by themselves."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, bindparam, select

from ventledger_calculations._tables import content_of, findings, recorded
from ventledger_contracts.results import Occurrence
from ventledger_rules import Setup, tags_of_label
from ventledger_series import FOREVER, micros
from ventledger_service import checked, put

_OF_SCOPE: dict[str, object] = {"plant": bindparam("of_plant"), "scope": bindparam("of_scope")}
_STORED = select(findings).filter_by(**_OF_SCOPE)
_DELETE = findings.delete().filter_by(**_OF_SCOPE, subject=bindparam("gone"))
_DURING = select(findings).where(
    findings.c.plant == bindparam("plant"),
    findings.c.last >= bindparam("start"),
    findings.c.first <= bindparam("end"),
)
_RECORDED_DURING = select(recorded).where(
    recorded.c.plant == bindparam("plant"),
    recorded.c.subject.in_(_DURING.with_only_columns(findings.c.subject)),
)


class Found(NamedTuple):
    """`content` is its JSON, which is quicker to compare than to parse."""

    finding: Occurrence
    content: str


def finding_subject(finding: Occurrence) -> str:
    return f"finding/{finding.id}"


def tags_in(setup: Setup, finding: Occurrence) -> list[str]:
    labels = [finding.tag, *(deviation.tag for deviation in finding.deviations)]
    tags = (tag for label in labels if label for tag in tags_of_label(setup, label))
    return list(dict.fromkeys(tags))


def by_subject(occurrences: Iterable[Occurrence]) -> dict[str, Found]:
    return {finding_subject(item): Found(item, content_of(item)) for item in occurrences}


def store_findings(
    connection: Connection, plant: str, scope: str, found: Mapping[str, Found]
) -> None:
    whose = {"of_plant": plant, "of_scope": scope}
    stored = {row.subject: row.content for row in checked(connection, _STORED, whose)}
    if gone := stored.keys() - found.keys():
        connection.execute(_DELETE, [whose | {"gone": subject} for subject in gone])
    rows = [
        {"plant": plant, "scope": scope, "subject": subject, "content": content}
        | {"first": micros(finding.start), "last": micros(finding.end)}
        for subject, (finding, content) in found.items()
        if stored.get(subject) != content
    ]
    put(connection, findings, rows)


def stored_findings(
    connection: Connection, plant: str, during: tuple[datetime, datetime] | None
) -> list[tuple[Occurrence, int | None]]:
    """Each with the record that raised it."""
    start, end = map(micros, during) if during else (-FOREVER, FOREVER)
    span = {"plant": plant, "start": start, "end": end}
    records = {row.subject: row.position for row in checked(connection, _RECORDED_DURING, span)}
    found = [
        (Occurrence.model_validate_json(row.content), records.get(row.subject))
        for row in checked(connection, _DURING, span)
    ]
    return [pair for pair in found if not during or pair[0].overlaps(*during)]
