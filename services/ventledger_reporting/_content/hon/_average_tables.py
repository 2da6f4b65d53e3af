"""The debits and credits of an emissions average, and their inputs, as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from pydantic import BaseModel

from ventledger_contracts.document import Bars, Block, Section
from ventledger_contracts.hon.average import (
    AverageMember,
    AverageTotal,
    ExcursionApproval,
    MonthBalance,
    MonthInputs,
    MonthlyRecord,
)
from ventledger_contracts.times import ReportingPeriod
from ventledger_documents import stacked
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    figure,
    hours,
    operand,
    shown_working,
    table,
    words,
)
from ventledger_reporting._content.hon._shared import entry_of, lines, listed, section, settings_of

AVERAGE_BASIS = (
    "A point generates a debit or a credit, never both. Credits are discounted by 0.9, except "
    "those of pollution prevention, and a reduction counts only up to the reference level unless "
    "a higher nominal efficiency is approved. Hours come from the recorded periods and flow "
    "monitors. Startups, shutdowns and malfunctions are left out until the 2024 amendments apply. "
    "For the whole operating day of an excursion, and during a diversion, an absent pilot or a "
    "stopped device, a point earns no credit and takes its maximum debit, unless an approval under "
    "63.150(l) is recorded. A vessel's or rack's month is shared among such times by their hours. "
    "A month that lacks an input is left out of every total, and no test that needs it is passed."
)


def period_text(total: AverageTotal) -> str:
    return total.period.replace("..", " to ")


def approval_text(material: Material) -> str:
    settings = settings_of(material).averaging
    return (settings and settings.approval) or "None is recorded"


def megagrams(value: float | None) -> str:
    return "Not known" if value is None else figure(value)


def chart_of(months: Sequence[AverageTotal]) -> Bars:
    return Bars(
        title="Debits against credits",
        unit="Megagrams a month",
        series=("Debits", "Credits"),
        labels=[f"{ReportingPeriod.parse(month.period).first:%b %Y}" for month in months],
        values=[(month.debits_megagrams, month.credits_megagrams) for month in months],
    )


def balances_table(balances: Sequence[MonthBalance]) -> Block:
    rows = []
    for each in balances:
        pieces = each.pieces
        spent = [
            sum(getattr(piece, key) for piece in pieces)
            for key in ("hours", "excluded_hours", "excursion_hours")
        ]
        approved = sum(piece.approved_hours for piece in pieces)
        shown = [hours(value) if pieces else "" for value in spent]
        if approved:
            text = f"{shown[2]}\n({hours(approved)} approved)"
            shown[2] = stacked(text, in_excursions=shown[2], approved=hours(approved))
        totals = map(megagrams, (each.debit_megagrams, each.credit_megagrams))
        rows.append([each.month, each.source, *shown, *totals])
    headings = [
        "Month",
        "Point",
        "#Hours",
        "#In upsets",
        "#In excursions",
        "#Debit, Mg",
        "#Credit, Mg",
    ]
    return table(headings, rows)


def stated_values(given: BaseModel) -> dict[str, str]:
    stated = given.model_dump(mode="json", exclude_defaults=True)
    return {key: _text(value) for key, value in stated.items()}


def values_text(given: BaseModel, keys: Sequence[str] = ()) -> str:
    """What was stated, a key to a line."""
    return lines(
        f"{words(key.replace('_', ' '))}: {text}"
        for key, text in stated_values(given).items()
        if key in keys or not keys
    )


def _text(value: Any) -> str:
    if isinstance(value, dict):
        named = (
            (f"{key.replace('_', ' ')} " * (key != "name"), each) for key, each in value.items()
        )
        return ", ".join(label + _text(each) for label, each in named)
    if isinstance(value, list):
        return "; ".join(map(_text, value)) or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    return operand(value, digits=10) if isinstance(value, float) else str(value)


def inputs_section(material: Material, balances: Sequence[MonthBalance], paragraph: str) -> Section:
    rows, shown = [], set()
    for balance in sorted(balances, key=lambda each: each.source):
        for piece in balance.pieces:
            if piece.member not in shown:
                shown.add(piece.member)
                member = entry_of(material, AverageMember, piece.member)
                since = f"From {material.time(member.start)}" if member.start else "From the start"
                named = {"Entry": member.id, "Technique": member.technique, "Test": member.test}
                facts = lines(f"{name}: {text}" for name, text in named.items() if text)
                facts = lines([facts, values_text(member.fixed)])
                rows.append([member.source, since, facts, material.record(member)])
            for name in piece.approvals:
                approval = entry_of(material, ExcursionApproval, name)
                during = f"{material.time(approval.start)} to {material.time(approval.end)}"
                facts = f"Assigned under 63.150(l): {operand(approval.reduction_percent)} percent"
                facts = lines([facts, f"Approval: {approval.approval}"])
                row = [approval.source, during, facts, material.record(approval)]
                rows += [row] * (row not in rows)
        if record := material.setup.get(MonthlyRecord, balance.record):
            facts = values_text(record, [*MonthInputs.model_fields, "description"])
            rows.append([record.source, balance.month, facts, material.record(record)])
    headings = ["Point", "Applies", "Inputs", "#Record"]
    return listed("Inputs to the equations", paragraph, headings, rows, "None is recorded.")


def working_sections(material: Material, balances: Sequence[MonthBalance]) -> Iterator[Section]:
    """Of each point's last month that has a result."""
    for source, balance in {each.source: each for each in balances if each.pieces}.items():
        blocks = []
        for piece in balance.pieces:
            title = f"As Group {piece.balance.group}, with entry {piece.member}"
            if len(balance.pieces) > 1:
                title += f", {material.time(piece.start)} to {material.time(piece.end)}"
            blocks += shown_working(title, piece.balance)
        yield section(", ".join(filter(None, (source, balance.month))), "", *blocks)
