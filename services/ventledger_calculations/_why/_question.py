"""What an id names: a finding, a withdrawn one, a figure, or a tag's day."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from sqlalchemy import select

from ventledger_bus import latest
from ventledger_calculations._findings import tags_in
from ventledger_calculations._history import Evaluation
from ventledger_calculations._tables import findings
from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import NotFound, Refusal
from ventledger_contracts.events import FindingRaised
from ventledger_contracts.ledger import Query
from ventledger_contracts.performance_tests import Measured
from ventledger_contracts.plant import Device, Entry, Source
from ventledger_contracts.results import Calculation, Occurrence
from ventledger_contracts.retention import Disposed
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules import (
    Assessment,
    bearing_on,
    evaluated,
    is_disposed,
    named_by,
    require_kept,
    scopes_of,
    time_of,
)
from ventledger_series import micros
from ventledger_service import checked, require_records

_DAY_OR_MONTH = re.compile(r"20\d\d-(0[1-9]|1[0-2])(-(0[1-9]|1\d|2[0-8]))?")


@dataclass(frozen=True, kw_only=True)
class Question:
    """`scopes` were assessed by `evaluation`. `about` names sources, devices and entries."""

    kind: Literal["finding", "withdrawn-finding", "figure", "day"]
    evaluation: Evaluation
    scopes: dict[str, Assessment]
    span: tuple[int, int] | None
    about: set[str]
    tags: list[str] = field(default_factory=list)
    calculations: list[Calculation] = field(default_factory=list)
    finding: Occurrence | None = None
    entry: Entry | None = None


def question_of(asked: Evaluation, name: str) -> Question:
    setup = asked.setup
    if (day := re.fullmatch(r"(.+)/(\d{4}-\d\d-\d\d)", name)) and setup.monitor_named(day[1]):
        return _day(asked, day[1], day[2])
    # Where the present has the finding, one scope's assessment is enough.
    hint = select(findings).filter_by(plant=setup.plant_id, subject=f"finding/{name}")
    only = next((row.scope for row in checked(asked.connection, hint)), None)
    known = list(setup.revisions)
    figures: dict[str, tuple[Assessment, list[Calculation]]] = {}
    for scope, assessment in asked.assessments(only):
        for finding in evaluated(setup, assessment.findings()):
            if finding.id == name:
                return _finding("finding", asked, scope, assessment, finding)
            known.append(finding.id)
        calculations = [c for c in assessment.calculations() if not is_disposed(setup, c)]
        known += [calculation.entry for calculation in calculations]
        own = [c for c in calculations if c.entry == name]
        if own := own or [c for c in calculations if name in subjects_in(asked, c)]:
            figures[scope] = assessment, own
    if figures or name in setup.revisions:
        return _figure(asked, name, figures)
    if question := _withdrawn(asked, name):
        return question
    for subject in (name, f"finding/{name}"):
        event = latest(asked.bus, setup.plant_id, Query(subject=subject, with_disposed=True))
        if event and event.disposed_by:
            raise Disposed(f"{name} was disposed of, by record {event.disposed_by}")
    remedy = "give an id from `findings`, an entry like test/PT-1, or TAG/2026-04-14"
    raise NotFound(
        f"{name!r} names no finding, figure or day after {setup.position} records; "
        + suggestion(name, known, otherwise=remedy)
    )


def subjects_in(asked: Evaluation, calculation: Calculation) -> set[str]:
    """The entries that a result names, by subject or by the id of its `record`."""
    revisions, given = asked.setup.revisions, calculation.model_dump()
    subjects = {text for text in _leaves(given) if isinstance(text, str) and text in revisions}
    if isinstance(record := given.get("record"), str) and record not in subjects:
        entries = (entry for entry, _ in revisions.values() if entry.id == record)
        subjects |= {e.subject for e in entries if f"source/{calculation.source}" in named_by(e)}
    return subjects


def _leaves(given: Any) -> Iterator[Any]:
    if isinstance(given, dict | list | tuple):
        for item in given.values() if isinstance(given, dict) else given:
            yield from _leaves(item)
    else:
        yield given


def _finding(
    kind: Literal["finding", "withdrawn-finding"],
    evaluation: Evaluation,
    scope: str,
    assessment: Assessment | None,
    finding: Occurrence,
) -> Question:
    setup, start = evaluation.setup, micros(finding.start)
    span = start, max(micros(finding.end or evaluation.now), start + 1)
    about = {f"source/{source}" for source in finding.all_sources}
    about |= {f"device/{finding.device}", f"test/{finding.test}", finding.entry or ""}
    tags = tags_in(setup, finding)
    if not tags and finding.entry in setup.revisions and finding.value is not None:
        tags = _tags_during(evaluation, setup.revisions[finding.entry].entry)
    results = assessment.calculations() if assessment else ()
    calculations = [calculation for calculation in results if calculation.entry in about]
    if not tags and not calculations and finding.value is not None:
        # It comes from the results of its time, and from those to which they reach back.
        first, last = setup.day_of(span[0]), setup.day_of(span[1] - 1)
        own = [c.model_dump() for c in results if first <= c.day <= last]
        named = (str(leaf) for leaf in _leaves(own) if _DAY_OR_MONTH.fullmatch(str(leaf)))
        first = min([first, *(ReportingPeriod.parse(text).first for text in named)])
        calculations = [c for c in results if first <= c.day <= last]
    return Question(
        kind=kind,
        evaluation=evaluation,
        scopes={scope: assessment} if assessment else {},
        span=span,
        about=about,
        tags=tags,
        calculations=calculations,
        finding=finding,
    )


def _withdrawn(asked: Evaluation, name: str) -> Question | None:
    """As the rules saw it when it was last raised."""
    setup = asked.setup
    query = Query(subject=f"finding/{name}", upto=setup.position, types=(FindingRaised.event_type,))
    if (event := latest(asked.bus, setup.plant_id, query)) is None:
        return None
    raised = event.read(FindingRaised)
    if is_disposed(setup, raised.finding):
        # A hold has kept its records, but its time is no longer evaluated.
        require_kept(setup, raised.finding.operating_day or raised.finding.start.date())
    then = asked.earlier(raised.as_of, event.recorded_at)
    require_records(then.bus, then.setup, str(raised.finding.start.date()))
    assessment = dict(then.assessments(raised.scope)).get(raised.scope)
    return _finding("withdrawn-finding", then, raised.scope, assessment, raised.finding)


def _figure(
    asked: Evaluation, name: str, figures: dict[str, tuple[Assessment, list[Calculation]]]
) -> Question:
    setup = asked.setup
    entry = setup.revisions[name].entry if name in setup.revisions else None
    calculations = [calculation for _, own in figures.values() for calculation in own]
    about = {name, *(f"source/{calculation.source}" for calculation in calculations)}
    about |= named_by(entry) if entry else set()
    tags = _tags_during(asked, entry) if entry else []
    span = time_of(setup, entry) if entry else None
    if calculations and not entry:
        month = ReportingPeriod.months_from(calculations[0].day.replace(day=1), 1)
        start, end = map(micros, month.bounds(setup.plant.zone))
        span = start, end
    return Question(
        kind="figure",
        evaluation=asked,
        scopes={scope: found[0] for scope, found in figures.items()} | _reading(asked, tags),
        span=span,
        about=about,
        tags=tags,
        calculations=calculations,
        entry=entry,
    )


def _tags_during(asked: Evaluation, entry: Entry) -> list[str]:
    """Those whose readings an entry with a span of its own, such as a test, can draw on."""
    if not all(entry.occurred()):
        return []
    stated = entry.averages if isinstance(entry, Measured) else ()
    named = named_by(entry)
    served = bearing_on(asked.setup, {n for n in named if n.startswith("device/")} or named)
    return [tag for tag in asked.setup.units if f"tag/{tag}" in served or tag in stated]


def _reading(asked: Evaluation, tags: list[str]) -> dict[str, Assessment]:
    """The scopes that read any of these tags."""
    scopes = (scope for _, scope in scopes_of(asked.setup) if scope.tags.intersection(tags))
    return {scope.name: scope.assess(asked.readings) for scope in scopes}


def _day(asked: Evaluation, name: str, day: str) -> Question:
    setup = asked.setup
    try:
        start, end = map(micros, ReportingPeriod.parse(day).bounds(setup.plant.zone))
    except ValueError:
        raise Refusal.at("id", f"{day} is not a day; write it like {name}/2026-04-14") from None
    owners: list[Device | Source] = [*setup.all(Device), *setup.all(Source)]
    monitor = setup.monitor_named(name)
    about = {
        f"{'device' if isinstance(owner, Device) else 'source'}/{owner.id}"
        for owner in owners
        if monitor in owner.monitors
    }
    tags = [monitor.tag] if monitor else []
    scopes = _reading(asked, tags)
    return Question(
        kind="day", evaluation=asked, scopes=scopes, span=(start, end), about=about, tags=tags
    )
