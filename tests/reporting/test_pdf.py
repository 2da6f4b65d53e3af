import os
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta, timezone
from io import BytesIO

import pdfplumber
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pypdf import PdfReader

from ventledger_contracts.document import (
    Certification,
    Column,
    Document,
    Facts,
    Figure,
    Figures,
    Paragraph,
    Section,
    Table,
    Verbatim,
    Working,
)
from ventledger_contracts.working import Step
from ventledger_documents.pdf import render_pdf

FOOTER = "Ledger of 12,408 records, root hash " + "9f86d081" * 8
AWKWARD = "<b>&amp; (é ñ ő ș) \\ °≤≥×−Σµ CO₂ NOₓ Cᵢ 10⁻⁶ αβ Жук"


def report(*blocks, **changes):
    fields = {
        "title": "Semiannual report",
        "subtitle": "NSPS subpart III",
        "citation": "40 CFR 60.615(j)",
        "plant_name": "Bayou Works",
        "period": "2026-H1",
        "footer": FOOTER,
        "dated": datetime(2026, 7, 14, 9, 30, tzinfo=timezone(timedelta(hours=-5))),
        "facility": [("Permit", "O-1234")],
        "summary": [Paragraph(text="Nothing to add.")],
        "sections": [Section(title="Findings", blocks=list(blocks))],
    }
    return Document(**fields | changes)


def table(headings, rows, title=""):
    columns = [Column(heading=name, numeric=name == "Hours") for name in headings]
    return Table(title=title, columns=columns, rows=rows)


def everywhere(text):
    blocks = [
        Paragraph(text=text, tone="attention"),
        Figures(figures=[Figure(value=text, label=text)]),
        Facts(title=text, rows=[(text, text)]),
        table([text, "Hours"], [[text, text]], text),
        Working(title=text, steps=[Step(name=text, citation=text, inputs=text, result=text)]),
        Certification(statement=text, name=text, title=text),
        Verbatim(text=text),
    ]
    names = ("title", "subtitle", "citation", "plant_name", "period", "banner", "footer")
    return report(
        facility=[(text, text)],
        sections=[Section(title=text, citation=text, blocks=blocks)],
        **dict.fromkeys(names, text),
    )


def read(document):
    return PdfReader(BytesIO(render_pdf(document)), strict=True)


def texts(document):
    return [page.extract_text() for page in read(document).pages]


def laid_out(document):
    return pdfplumber.open(BytesIO(render_pdf(document))).pages


def assert_within_margins(document):
    for page in laid_out(document):
        for char in page.chars:
            assert 53.9 <= char["x0"] <= char["x1"] <= 558.1
            assert 18 <= char["top"] <= char["bottom"] <= 785


def test_the_first_page_holds_the_summary_and_sections_follow_it():
    first, second = texts(report(Paragraph(text="No exceedance occurred.")))
    for expected in ("Semiannual report", "subpart III", "60.615(j)", "O-1234", "Nothing to add."):
        assert expected in first
    assert "Findings" not in first
    assert "1 Findings" in second


def test_every_page_carries_the_banner_footer_and_page_count():
    pages = texts(report(*[Paragraph(text="Line")] * 100, banner="SIMULATED DATA"))
    assert len(pages) > 3
    for number, page in enumerate(pages, 1):
        for expected in ("SIMULATED DATA", "Bayou Works", "2026-H1", FOOTER):
            assert expected in page
        assert f"Page {number} of {len(pages)}" in page


def test_metadata_gives_the_title_and_the_reports_own_date():
    metadata = read(report()).metadata
    assert metadata.title == "Semiannual report, Bayou Works, 2026-H1"
    assert metadata.creation_date == datetime(2026, 7, 14, 14, 30, tzinfo=UTC)


@pytest.mark.parametrize("summary_lines", [1, 25, 45])
def test_bookmarks_and_contents_lead_to_the_page_of_each_heading(summary_lines):
    filler = [Paragraph(text="Line")] * 45
    sections = [
        Section(title=f"Topic {n}", blocks=filler, sections=[Section(title=f"Part {n}")])
        for n in "ABCDE"
    ]
    reader = read(report(sections=sections, summary=filler[:summary_lines]))
    pages = [page.extract_text() for page in reader.pages]
    marks = [m for entry in reader.outline for m in (entry if isinstance(entry, list) else [entry])]
    assert [mark.title for mark in marks[:4]] == ["Summary", "1 Topic A", "1.1 Part A", "2 Topic B"]
    assert len(marks) == 11
    (contents,) = (page for page in pages if "Contents" in page)
    for mark in marks[1:]:
        index = reader.get_destination_page_number(mark)
        assert mark.title in pages[index]
        if "Topic" in mark.title:
            assert f"{mark.title} {index + 1}\n" in contents


def test_the_bytes_are_the_same_in_another_process():
    document = everywhere(AWKWARD)
    script = (
        "import sys; from ventledger_contracts.document import Document;"
        "from ventledger_documents.pdf import render_pdf;"
        "sys.stdout.buffer.write(render_pdf(Document.model_validate_json(sys.stdin.buffer.read())))"
    )
    elsewhere = {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "SOURCE_DATE_EPOCH": "1700000000"}
    other = subprocess.run(
        [sys.executable, "-c", script],
        input=document.model_dump_json().encode(),
        env=os.environ | elsewhere,
        capture_output=True,
        check=True,
    )
    assert other.stdout == render_pdf(document)


def test_threads_do_not_disturb_each_other():
    documents = [everywhere(AWKWARD[n:]) for n in range(0, 48, 6)]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(render_pdf, documents))
    assert together == [render_pdf(document) for document in documents]


def test_text_extracts_as_typed():
    blocks = Paragraph(text=AWKWARD), table([AWKWARD], [[AWKWARD]]), Verbatim(text=AWKWARD)
    reader = read(report(plant_name=AWKWARD, sections=[Section(title=AWKWARD, blocks=blocks)]))
    assert reader.pages[1].extract_text().count(AWKWARD) == 6
    assert reader.outline[1].title == f"1 {AWKWARD}"


def test_a_character_the_font_lacks_is_printed_as_its_code_point():
    page = texts(report(Paragraph(text="a中b😀c\x00d\u202ee")))[1]
    assert "a[U+4E2D]b[U+1F600]c[U+0000]d[U+202E]e" in page


def test_no_character_vanishes_in_either_weight():
    letters = [c for c in map(chr, range(0xA1, 0x2300)) if c.isalpha()]
    for tone in ("plain", "attention"):
        printed = "".join(texts(report(Paragraph(text=" ".join(letters), tone=tone))))
        assert [c for c in letters if c not in printed and f"[U+{ord(c):04X}]" not in printed] == []


@settings(max_examples=15)
@given(st.text(max_size=40))
def test_any_text_stays_within_the_margins(text):
    assert_within_margins(everywhere(text))


@pytest.mark.parametrize("text", ["W" * 300, "line\n" * 70], ids=["wide", "tall"])
def test_outsize_text_stays_within_the_margins(text):
    assert_within_margins(everywhere(text))


def test_a_cell_longer_than_a_page_splits_without_loss():
    words = [f"w{n:04}" for n in range(1700)]
    pages = texts(report(table(["Id", "Cause"], [["Ж" * 300, " ".join(words)]])))
    assert re.findall(r"w\d{4}", " ".join(pages)) == words
    assert "".join(pages).count("Ж") == 300
    assert len(pages) > 2
    assert all("Id Cause" in page for page in pages[1:])


def test_short_cells_stay_on_one_line_beside_prose():
    headings = ["Vent", "Monitor", "Start", "End", "Hours", "Worst average", "Limit", "Cause", "No"]
    short = ["V-101", "TI-101", "2026-03-05 14:00 CST", "2026-03-05 17:00 CST", "3.0", "1,512.4 °F"]
    page = texts(report(table(headings, [[*short, "1,550 °F", "The burner tripped. " * 20, "7"]])))
    assert " ".join(short) in page[1]


def test_numbers_align_right_and_a_newline_breaks_the_line():
    page = laid_out(report(table(["Id", "Hours"], [["up\ndown", "3.0"], ["b", "1,204.5"]])))[1]
    at = {word["text"]: word for word in page.extract_words()}
    assert at["3.0"]["x1"] == pytest.approx(at["1,204.5"]["x1"], abs=0.01)
    assert at["up"]["x0"] == at["down"]["x0"]
    assert at["up"]["bottom"] < at["down"]["top"]


def test_a_cell_without_a_column_is_still_printed():
    assert "one two three" in texts(report(table(["A", "B"], [["one", "two", "three"], []])))[1]


def test_five_thousand_rows_take_seconds():
    rows = [[f"R{n}", *["2026-03-05 14:00 CST"] * 2, *[str(n)] * 6] for n in range(5000)]
    document = report(table(list("ABCDEFGHI"), rows))
    began = time.process_time()
    reader = read(document)
    assert time.process_time() - began < 10
    assert "R4999" in reader.pages[-1].extract_text()


@pytest.mark.parametrize("lines_before", range(24, 34))
def test_headings_and_signatures_are_never_stranded(lines_before):
    before = Section(title="Before", blocks=[Paragraph(text="Line")] * lines_before)
    rows = table(["Id"], [[f"row{n}"] for n in range(12)], "Periods")
    signing = Certification(statement="I certify.", name="Plant Official", title="Manager")
    for block, together in (
        (rows, ["Outer", "Inner", "Periods", "row0"]),
        (signing, ["Outer", "I certify.", "Signature", "Date", "Plant Official", "Manager"]),
    ):
        outer = Section(title="Outer", sections=[Section(title="Inner", blocks=[block])])
        (page,) = (page for page in texts(report(sections=[before, outer])) if "Outer" in page)
        assert [part for part in together if part not in page] == []


def test_a_step_shows_all_its_working():
    step = Step(name="TOC", citation="60.614(b)(3)", equation="C × k", inputs="C = 12", result="19")
    page = texts(report(Working(title="Correction", steps=[step])))[1]
    assert "1 TOC 60.614(b)(3)\nEquation C × k\nInputs C = 12\nResult 19" in page


def test_verbatim_lines_copy_exactly():
    lines = ["origin  two spaces", "— origin " + "Az3+/lI0O=" * 13]
    page = texts(report(Verbatim(text="\n".join([*lines, "Q" * 400]))))[1]
    assert "\n".join(lines) in page
    assert page.count("Q") == 400
