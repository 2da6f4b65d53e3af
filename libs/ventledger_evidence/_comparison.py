"""A recorded statement beside one that was worked out again."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any

from ventledger_contracts.base import Model
from ventledger_contracts.errors import field_path
from ventledger_contracts.evidence import ChangedFigure, NamedFinding, Recomputation
from ventledger_contracts.results import Finding, Occurrence, Statement
from ventledger_contracts.times import ReportingPeriod
from ventledger_rules import SUBPARTS, Mismatch, mismatches, same

_MOST_FIGURES = 100


def named(findings: Iterable[Occurrence]) -> list[NamedFinding]:
    return [
        NamedFinding(
            id=finding.id,
            kind=finding.kind,
            of=finding.equipment or finding.source or finding.device or "the plant",
            start=finding.start,
            end=finding.end,
        )
        for finding in findings
    ]


def same_findings(recorded: Sequence[Finding], again: Statement | None) -> list[Finding]:
    """Those of `recorded` that came out again."""
    facts = {finding.id: _facts(finding) for finding in _findings(again)}
    return [finding for finding in recorded if same(_facts(finding), facts.get(finding.id))]


def compared(
    rule: str,
    recorded: Statement | Sequence[Finding],
    again: Statement | None,
    unstated: Sequence[NamedFinding] = (),
    *,
    version: str = "",
) -> Recomputation:
    """Without the statement there are only findings, and `unstated` ones have only names.

    `version` is that of the rule under which they were recorded.
    """
    is_whole = isinstance(recorded, Statement)
    findings = recorded.findings if isinstance(recorded, Statement) else recorded
    alike = {finding.id for finding in same_findings(findings, again)}
    reported = {*(finding.id for finding in findings), *(finding.id for finding in unstated)}
    parts = list(_parts(recorded, again)) if isinstance(recorded, Statement) and again else []
    others = sorted({name for name, *pair in parts if not same(*pair)})
    ours = {finding.id: _facts(finding) for finding in _findings(again)}
    parts += [(f"finding {f.id}", _facts(f), ours[f.id]) for f in findings if f.id in ours]
    figures = (_figure(name, each) for name, *pair in parts for each in mismatches(*pair))
    subpart = SUBPARTS.get(rule)
    return Recomputation(
        rule_version=subpart.version if subpart else None,
        compared_with="statement" if is_whole else "manifest",
        recomputed=named(finding for finding in findings if finding.id in alike),
        not_recomputed=[*named(f for f in findings if f.id not in alike), *unstated],
        not_reported=named(finding for finding in _findings(again) if finding.id not in reported),
        other_differences=["the whole statement"] if is_whole and not again else others,
        figures=list(islice(figures, _MOST_FIGURES)),
        reworded=sorted(
            {
                name
                for name, old, new in parts
                if same(old, new) and not same(old, new, with_wording=True)
            }
        ),
        corrections=(subpart.corrections_since(version) if subpart else None) or [],
    )


def _findings(statement: Statement | None) -> list[Finding]:
    return statement.findings if statement else []


def _facts(result: Model) -> dict[str, Any]:
    """Which record raised a finding is no result."""
    unstated = {"record"} if isinstance(result, Finding) else None
    return result.model_dump(mode="json", exclude_none=True, exclude=unstated)


def _parts(recorded: Statement, again: Statement) -> Iterator[tuple[str, Any, Any]]:
    """Each account and calculation by name, as it was recorded and as it is now."""
    # As it would be read from the ledger, in which a subpart's own keys are plain JSON.
    again = Statement.model_validate_json(again.model_dump_json(exclude_none=True))
    theirs, ours = _by_name(recorded), _by_name(again)
    for name in theirs | ours:
        yield from ((name, *pair) for pair in zip_longest(theirs[name], ours[name]))


def _by_name(statement: Statement) -> defaultdict[str, list[Any]]:
    """Deadlines, and calculations of other periods, rest on readings that are left out."""
    found = defaultdict(list)
    for account in statement.accounts:
        found[f"the account of {account.name}"].append(_facts(account))
    for item in statement.calculations:
        if item.day in ReportingPeriod.parse(statement.period):
            found[f"the calculation of {item.entry}"].append(_facts(item))
    return found


def _figure(name: str, mismatch: Mismatch) -> ChangedFigure:
    def shown(value: Any) -> str | None:
        if isinstance(value, list | dict):
            return f"a list of {len(value)}" if isinstance(value, list) else "present"
        if isinstance(value, float):
            return f"{value:.10g}"
        return None if value is None else f"{value!s:.200}"

    path, before, after = mismatch
    return ChangedFigure(of=name, key=field_path(path), reported=shown(before), now=shown(after))
