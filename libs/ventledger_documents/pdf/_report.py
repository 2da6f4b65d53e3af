"""Puts a report's pages in order."""

from collections.abc import Sequence

from ventledger_contracts.document import Document
from ventledger_documents.pdf._blocks import blocks
from ventledger_documents.pdf._canvas import write_pdf
from ventledger_documents.pdf._furniture import (
    BOTTOM,
    TOP,
    running_foot,
    running_head,
    title_block,
)
from ventledger_documents.pdf._ink import Bookmark, Strip
from ventledger_documents.pdf._pages import Page, paginate
from ventledger_documents.pdf._sections import Numbered, contents, numbered, section_strips

_MOST_PAGES_WITHOUT_CONTENTS = 6
_MOST_CONTENTS_ENTRIES = 40


def render_pdf(document: Document) -> bytes:
    """The same document always gives the same bytes. Safe to call from several threads."""
    entries = list(numbered(document.sections))
    body = paginate([strip for entry in entries for strip in section_strips(entry)], TOP, BOTTOM)
    pages = _front_pages(document, entries, body) + body
    head = running_head(document)
    for number, page in enumerate(pages, 1):
        if number > 1:
            page.insert(0, (0, Strip(0, head)))
        page.append((0, Strip(0, running_foot(document, number, len(pages)))))
    return write_pdf(document, pages)


def _front_pages(
    document: Document, entries: Sequence[Numbered], body: Sequence[Page]
) -> list[Page]:
    summary = title_block(document) + blocks(document.summary)
    summary[0].bookmark = Bookmark("summary", "Summary", 0)
    alone = paginate(summary, TOP, BOTTOM)
    if len(alone) + len(body) <= _MOST_PAGES_WITHOUT_CONTENTS or len(entries) < 2:
        return alone

    def with_contents(listed: Sequence[Numbered], pages_before: int) -> list[Page]:
        page_of = {
            strip.bookmark.key: number
            for number, page in enumerate(body, pages_before + 1)
            for _, strip in page
            if strip.bookmark
        }
        return paginate(summary + contents(listed, page_of), TOP, BOTTOM)

    brief = [entry for entry in entries if entry.level == 0]
    full = [entry for entry in entries if entry.level <= 1]
    choices = [full, brief] if len(full) <= _MOST_CONTENTS_ENTRIES else [brief]
    # Page numbers do not change how long the contents are, so a trial run gives the count.
    counts = [len(with_contents(listed, 0)) for listed in choices]
    return with_contents(choices[counts.index(min(counts))], min(counts))
