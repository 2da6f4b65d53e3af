"""A report's content as a draft, as an amendment, and as it is certified."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ventledger_contracts.document import Block, Certification, Document, Paragraph, Section
from ventledger_contracts.life_cycle import Coverage, Differences
from ventledger_documents import cell
from ventledger_reporting._content._material import Material
from ventledger_reporting._content._wording import (
    attention,
    capitalised,
    counted,
    hours,
    listing,
    table,
    words,
)

_DRAFT = "DRAFT: not certified"
_CORRECTED = (
    "A difference whose cause is a corrected rule comes from the same records as were submitted. "
    "Ventledger, the software that wrote both reports, has since corrected how it applies the "
    "rule. The regulation has not changed."
)


@dataclass(frozen=True)
class Written:
    """`document` has no mark of its status. `shown` is what building it consulted."""

    material: Material
    document: Document
    shown: frozenset[str]
    changes: Differences | None

    @cached_property
    def covers(self) -> Coverage:
        material, accounts = self.material, self.material.accounts
        tags = (row.tag for account in accounts for row in account.availability)
        names = {*material.devices, *tags, *(account.name for account in accounts)}
        return Coverage(
            start=material.bounds[0],
            end=max(material.until, material.bounds[0]),
            sources=None if material.only is None else list(material.only),
            names=sorted(names),
            findings=None if "*" in self.shown else sorted(self.shown - {"monitors"}),
            monitors="monitors" in self.shown,
        )

    @cached_property
    def to_review(self) -> list[str]:
        """What its certifier should know to be open."""
        return [*(": ".join(row[:2]) for row in self.material.open_items), *self._loose_ends()]

    @cached_property
    def draft(self) -> Document:
        document, loose = self.document, list(self._loose_ends())
        if statement_in(document) is None:
            return document
        summary, sections = list(document.summary), list(document.sections)
        if loose:
            listed = table(["What is open"], [[text] for text in loose])
            sections.append(Section(title="To review before certifying", blocks=[listed]))
            where = f"section {len(sections)}"
            summary.append(attention(f"{counted(len(loose), 'point')} to review, in {where}."))
        banner = ". ".join(filter(None, (_DRAFT, document.banner)))
        return document.model_copy(
            update={"banner": banner, "summary": summary, "sections": sections}
        )

    def _loose_ends(self) -> Iterator[str]:
        material, covers = self.material, self.covers
        if covers.is_periodic and material.until < material.bounds[1]:
            yield "The period has not ended."
        for finding in material.findings():
            is_shown = covers.findings is None or finding.kind in covers.findings
            # A finding with a text of its own, such as a leak, has its own record of the work.
            needs_cause = finding.kind not in ("alert", "monitor-downtime") and not finding.text
            if is_shown and needs_cause and not finding.cause:
                where, when = finding.source or finding.device, material.time(finding.start)
                what = words(finding.kind).lower()
                yield f"{where}: no cause is given for the {what} from {when}."
        for account in material.accounts if covers.monitors else ():
            for row in account.availability:
                if row.downtime_hours:
                    missing = f"{hours(row.downtime_hours)} of {hours(row.operating_hours)} hours"
                    yield f"{account.name}: {row.tag} has no valid data for {missing}."


def statement_in(document: Document) -> str | None:
    blocks = (block for section in document.sections for block in section.blocks)
    return next((b.statement for b in blocks if isinstance(b, Certification)), None)


def as_final(document: Document, name: str, title: str, *, is_self_signed: bool) -> Document:
    whose = (
        "a certificate that Ventledger generated" if is_self_signed else "the plant's certificate"
    )
    facts = {"name": name, "title": title, "signature": f"Digital, with {whose}"}

    def signed(section: Section) -> Section:
        blocks = [
            b.model_copy(update=facts) if isinstance(b, Certification) else b
            for b in section.blocks
        ]
        return section.model_copy(update={"blocks": blocks})

    return document.model_copy(update={"sections": list(map(signed, document.sections))})


def as_amendment(
    material: Material, document: Document, changes: Differences, reason: str
) -> Document:
    """Its section comes last, since the summary refers to the others by number."""
    corrected = sum(each.by_correction for each in changes.differences)
    is_corrected = corrected > 0
    rows = [
        [each.what, each.before or "Not reported", each.after or "No longer holds"]
        + ["Corrected rule" if each.by_correction else "Later records"] * is_corrected
        for each in changes.differences
    ]
    headings = ["What", "As submitted", "Now", *["Cause"] * is_corrected]
    corrections = [[each.citation, each.text, cell.day(each.day)] for each in changes.corrections]
    records = [
        [
            cell.serial(record.position),
            record.what if record.what in material.setup.revisions else capitalised(record.what),
            f"{record.actor}\n{material.time(record.recorded_at)}",
            record.reason or ("None given; flagged" if record.flagged else "None given"),
        ]
        for record in changes.records
    ]
    blocks: list[Block] = [
        Paragraph(text=f"Reason: {reason}"),
        listing(headings, rows, "No finding or figure has changed."),
        *[Paragraph(text=_CORRECTED)] * is_corrected,
        *[table(["Paragraph", "Correction", "Made"], corrections, "Corrections of the rule")]
        * bool(corrections),
        *[table(["#Record", "What", "By", "Why"], records, "Records made since")] * bool(records),
    ]
    sections = [*document.sections, Section(title="What changed, and why", blocks=blocks)]
    notice = attention(
        f"This amends report {changes.report} and takes its place: {reason}\n"
        f"Section {len(sections)} lists {counted(len(rows), 'difference')}."
        + f" A corrected rule in the reporting software is the cause of {corrected}."
        * is_corrected
    )
    summary = [*document.summary[:1], notice, *document.summary[1:]]
    update = {"title": f"{document.title}, amended", "summary": summary, "sections": sections}
    return document.model_copy(update=update)
