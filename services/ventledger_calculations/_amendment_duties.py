"""The calendar entries that call for an amendment."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from ventledger_contracts.events import ReportSubmitted
from ventledger_contracts.life_cycle import Difference, Differences, LaterRecord
from ventledger_contracts.plant import Filing
from ventledger_contracts.results import Duty
from ventledger_rules import SUBPARTS, Setup

_MOST_IN_A_TITLE = 2


@dataclass(frozen=True)
class AmendmentDuties:
    setup: Setup
    report: ReportSubmitted

    def of(self, found: Differences | None) -> Iterator[Duty]:
        """`found` is None once the report is amended."""
        duty_id = f"amendment/{self.report.request}"
        differences, records = (found.differences, found.records) if found else ([], [])
        later = [each for each in differences if not each.by_correction]
        flagged = sum(record.flagged for record in records)
        if records and (later or flagged):
            texts = _told(later)
            texts += [f"flagged: {flagged} of its records came without a reason"] * bool(flagged)
            verb = "Amend" if later else "Review"
            yield self._open(duty_id, verb, texts, records[0].recorded_at.date(), records)
        elif days := self._days_done(duty_id):
            title = f"Amend {self._name}"
            yield self._duty(duty_id, title=title, status="done", due=min(days), done_on=min(days))
        if found and (corrected := [each for each in differences if each.by_correction]):
            # An entry of its own, which no filing from before the upgrade can close.
            duty_id += f"/correction-{len(SUBPARTS[self.report.rule].corrections)}"
            texts = ["The cause is a corrected rule in Ventledger", *_told(corrected)]
            due = max([self.report.date, *(each.day for each in found.corrections)])
            yield self._open(duty_id, "Amend", texts, due, records)

    @property
    def _name(self) -> str:
        return f"{self.report.kind} for {self.report.period}"

    def _open(
        self, duty_id: str, verb: str, texts: list[str], due: date, records: Sequence[LaterRecord]
    ) -> Duty:
        """A filing closes what was known by then."""
        last = records[-1].position if records else 0
        filings = self._filings(duty_id)
        closing = [f.date for f in filings if (self.setup.record_of(f.subject) or 0) > last]
        return self._duty(
            duty_id,
            title=f"{verb} {self._name} (report {self.report.request}). {'. '.join(texts)}.",
            due=due,
            status="done" if closing else "open",
            done_on=min(closing, default=None),
            takes_filing=True,
        )

    def _days_done(self, duty_id: str) -> list[date]:
        reports = (each.report for each in self.setup.submissions.values())
        amendments = [each.date for each in reports if each.amends == self.report.request]
        return [*amendments, *(filing.date for filing in self._filings(duty_id))]

    def _filings(self, duty_id: str) -> list[Filing]:
        return [filing for filing in self.setup.all(Filing) if filing.duty == duty_id]

    def _duty(self, duty_id: str, **facts: object) -> Duty:
        report = self.report
        facts |= {"source": report.source, "report": report.kind, "period": report.period}
        return Duty.model_validate({"id": duty_id, "citation": "40 CFR 70.5(d)"} | facts)


def _told(differences: list[Difference]) -> list[str]:
    texts = [
        f"{each.what}: {each.before or 'not reported'} → {each.after or 'no longer holds'}"
        for each in differences[:_MOST_IN_A_TITLE]
    ]
    return texts + ([f"{more} more"] if (more := len(differences) - len(texts)) else [])
