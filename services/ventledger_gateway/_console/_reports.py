"""The reports written so far, and drafting another."""

from fastapi import APIRouter, Response

from ventledger_contracts._labels import words
from ventledger_gateway._console._paging import Paged
from ventledger_gateway._console._visit import SignedIn

router = APIRouter(prefix="/plants/{plant}/reports")


@router.get("")
async def reports(visit: SignedIn) -> Response:
    written, kinds = await visit.api.listed("reports"), await visit.api.listed("report-kinds")
    return visit.page(
        "reports.html",
        paged=Paged.of(written[::-1], visit.form["page"], 25),
        kinds=[(each["kind"], words(each["kind"])) for each in kinds],
        sources=sorted({source for each in kinds for source in each["sources"]}),
    )


@router.post("")
async def draft(visit: SignedIn) -> Response:
    with visit.form.catching():
        report = await visit.api.post("reports", visit.form.filled("kind", "period", "source"))
        return await visit.redirect(visit.at(f"reports/{report['id']}"))
    return await reports(visit)
