import io
import zipfile

import openpyxl
from python_calamine import CalamineWorkbook

from harness import steady
from ventledger_contracts.api import Report
from ventledger_contracts.document import Column, Section, Table
from ventledger_contracts.events import ReportAmended, ReportCertified, ReportSubmitted
from ventledger_documents import cell, table
from ventledger_documents.spreadsheet._sheets import sheets_of
from ventledger_documents.spreadsheet._workbook import workbook
from ventledger_reporting._content._wording import figure
from ventledger_service import own_event

TEXTS = [
    *("=1+1", "{=1+1}", "+1", "-1", "@SUM(A1)", "007", "1E5", "12", "2026-03-05", "TRUE"),
    *("mailto:someone", "<r>a & b</r>", "_x0041_", "two\nlines"),
]


def sheets(content):
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def download(product, report):
    answer = product.request("GET", f"reports/{report['id']}/spreadsheet")
    assert answer.headers["content-disposition"].endswith('.xlsx"')
    return answer.content


def with_sections(product, *sections):
    report = Report.model_validate(product.report("iii-semiannual", "2026-H1"))
    document = report.document.model_copy(update={"sections": sections, "summary": []})
    return workbook(document, sheets_of(report.model_copy(update={"document": document}), "Draft"))


def test_an_exceedance_is_a_row_with_a_column_for_each_fact(bayou):
    bayou.post(steady("TI-101", "2026-04-14T06:00", "2026-04-14T09:00", 1400.5))
    which = {"id": "E-1", "source": "R-100", "start": "2026-04-14 06:00", "end": "2026-04-14 09:00"}
    bayou.describe(explanations=[which | {"cause": "=1+1", "corrective_action": "007"}])
    found = sheets(download(bayou, bayou.report("iii-semiannual", "2026-H1")))
    [rows] = [rows for rows in found.values() if len(rows) > 3 and "Worst" in rows[3]]
    assert rows[1][0].startswith("40 CFR 60.615")
    expected = {
        "Source": "R-100",
        "Device": "TO-1",
        "Monitor or entry": "TI-101",
        "Start": "2026-04-14 06:00 CDT",
        "End": "2026-04-14 09:00 CDT",
        "Hours": 3,
        "Worst": 1400.5,
        "Worst, unit": "°F",
        "Limit, sign": "≥",
        "Limit": 1550,
        "Cause": "=1+1",
        "Corrective action": "007",
    }
    assert expected.items() <= dict(zip(rows[3], rows[4], strict=True)).items()
    [withdrawn] = [rows for name, rows in found.items() if name.endswith("Withdrawn findings")]
    assert withdrawn[3] == ["None. No later record has removed a finding of this period."]


def test_the_first_sheet_follows_the_report_through_its_life(bayou):
    report = bayou.report("iii-semiannual", "2026-H1")

    def first():
        return dict(next(iter(sheets(download(bayou, report)).values()))[3:])

    facts = first()
    assert "not EPA's CEDRI template" in facts["Notice"]
    assert (facts["Plant"], facts["Status"]) == ("Bayou Works", "Draft: not certified")
    assert facts["Checkpoint"] == report["checkpoint"]["note"]
    blank = dict.fromkeys(["sha256", "statement", "title", "signed_sha256"], "")
    blank |= {"certificate_sha256": "", "bytes": 0, "is_self_signed": True}
    about = {"kind": "iii-semiannual", "rule": "nsps-iii", "period": "2026-H1", "as_of": 1}
    for subject, payload, facts, status in [
        ("certification", ReportCertified, blank | {"name": "Ada"}, "Certified by Ada"),
        ("submission", ReportSubmitted, about | {"date": "2026-07-20"}, "Submitted on 2026-07-20"),
        ("amendment", ReportAmended, {"by": 99}, "Amended: report 99"),
    ]:
        step = payload(request=report["id"], **facts)
        bayou.append(own_event("tests", step, subject=f"{subject}/{report['id']}"))
        assert first()["Status"].startswith(status)


def test_the_command_writes_the_same_bytes_later_in_another_process(bayou, tmp_path):
    report = bayou.report("iii-semiannual", "2026-H1")
    asked = ["report", "iii-semiannual", "--period", "2026-H1", "--as-of", report["as_of"]]
    one, other = tmp_path / "one.XLSX", tmp_path / "new" / "other.xlsx"
    bayou.command.json(*asked, "--out", one, "--spreadsheet", other)
    assert one.read_bytes() == other.read_bytes() == download(bayou, report)
    refused = bayou.command.run(*asked, "--spreadsheet", tmp_path / "tables.csv")
    assert (refused.returncode, "ends in .xlsx" in refused.stderr) == (1, True)


def test_text_stays_text_for_both_readers(bayou):
    texts = table(["#Id"], [[text] for text in TEXTS])
    content = with_sections(bayou, Section(title="Texts", blocks=[texts]))
    assert [row[0] for row in sheets(content)["1 Texts"][4:]] == TEXTS
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(content))["1 Texts"]][4:]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [(t, "s", None) for t in TEXTS]
    assert all(c.quotePrefix for c in cells[:5])
    assert b"<f" not in zipfile.ZipFile(io.BytesIO(content)).read("xl/worksheets/sheet2.xml")


def test_sheet_names_are_legal_and_differ_and_long_text_is_whole(bayou):
    titles = ["a/b: [c]*?\\'", "x" * 40, "X" * 40, "x" * 41, "😀" * 40]
    long = "0123456789" * 4000
    tables = [Table(title=t, columns=[Column(heading="Text")], rows=[[long]]) for t in titles]
    found = sheets(with_sections(bayou, Section(title="Odd", blocks=tables)))
    names = ["1 a b c", "1 " + "x" * 29, f"1 {'X' * 25} (2)", f"1 {'x' * 25} (3)", "1"]
    assert list(found) == ["Report", *names]
    assert "".join(found["1"][4]) == long


def test_a_number_shows_the_digits_that_the_pdf_prints(bayou):
    numbers = [cell.count(17336), figure(0.16902), figure(1.74e-7)]
    block = table(["Value"], [[number] for number in numbers])
    content = with_sections(bayou, Section(title="Numbers", blocks=[block]))
    cells = [row[0] for row in openpyxl.load_workbook(io.BytesIO(content))["1 Numbers"]][4:]
    shown = [(17336, "0"), (0.169, "0.0000"), (1.74e-7, "0.000E+00")]
    assert [(c.value, c.number_format) for c in cells] == shown
