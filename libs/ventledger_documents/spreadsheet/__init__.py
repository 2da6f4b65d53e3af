"""A report as a workbook, from which its tables can be copied into an agency's template."""

from ventledger_contracts.api import Report
from ventledger_documents.spreadsheet._sheets import sheets_of
from ventledger_documents.spreadsheet._workbook import workbook


def render_spreadsheet(report: Report, status: str) -> bytes:
    return workbook(report.document, sheets_of(report, status))
