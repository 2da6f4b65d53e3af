"""A report's workbook as a download, with the status that the ledger gives it."""

from fastapi import Response

from ventledger_bus import Bus, latest
from ventledger_contracts.api import Report
from ventledger_contracts.events import ReportAmended, ReportCertified, ReportSubmitted
from ventledger_contracts.ledger import Query
from ventledger_documents.spreadsheet import render_spreadsheet

_MEDIA_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def spreadsheet_response(bus: Bus, report: Report) -> Response:
    content = render_spreadsheet(report, _status(bus, report))
    name = f"{report.plant}-{report.kind}-{report.period}.xlsx"
    headers = {"Content-Disposition": f'attachment; filename="{name}"'}
    return Response(content, 200, headers, _MEDIA_TYPE)


def _status(bus: Bus, report: Report) -> str:
    if event := latest(bus, report.plant, Query(subject=f"amendment/{report.id}")):
        return f"Amended: report {event.read(ReportAmended).by} takes its place"
    if event := latest(bus, report.plant, Query(subject=f"submission/{report.id}")):
        return f"Submitted on {event.read(ReportSubmitted).date}"
    if event := latest(bus, report.plant, Query(subject=f"certification/{report.id}")):
        return f"Certified by {event.read(ReportCertified).name}; not yet submitted"
    return "Draft: not certified"
