"""The routes by which a report is certified, submitted and held against later records."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ventledger_contracts.api import ReportSummary
from ventledger_contracts.errors import Conflict
from ventledger_contracts.life_cycle import (
    CertificationOffer,
    CertificationRequest,
    Differences,
    Signer,
    SubmissionRequest,
)
from ventledger_gateway._access import Caller
from ventledger_gateway._openapi import PDF_ANSWER
from ventledger_gateway._permissions import Certifier, PlantPath, Reader, Reporter, ReportId
from ventledger_gateway._services import Services, TheServices

router = APIRouter(prefix="/v1/plants/{plant}/reports/{report}")
_Signer = Annotated[Signer, Query()]


@router.get("/certification", response_model=CertificationOffer)
async def get_certification_offer(
    plant: PlantPath, caller: Certifier, services: TheServices, report: ReportId, signer: _Signer
) -> Response:
    """The statement to certify, and the digest of the final PDF."""
    await _require_current(services, plant, report, caller)
    return await services.get("reporting", f"{plant}/reports/{report}/offer", caller, signer)


@router.get("/certification/pdf", response_class=Response, responses=PDF_ANSWER)
async def get_final_pdf(
    plant: PlantPath, caller: Certifier, services: TheServices, report: ReportId, signer: _Signer
) -> Response:
    """The exact bytes that would be certified."""
    return await services.get("reporting", f"{plant}/reports/{report}/offer/pdf", caller, signer)


@router.post("/certification", response_model=ReportSummary)
async def certify_report(
    plant: PlantPath,
    caller: Certifier,
    services: TheServices,
    report: ReportId,
    body: CertificationRequest,
) -> Response:
    """Certify those bytes. They are signed, and kept for good."""
    await _require_current(services, plant, report, caller)
    return await services.post("reporting", f"{plant}/reports/{report}/certification", caller, body)


@router.post("/submission", response_model=ReportSummary)
async def record_submission(
    plant: PlantPath,
    caller: Reporter,
    services: TheServices,
    report: ReportId,
    body: SubmissionRequest,
) -> Response:
    """Record that a certified report was sent, which closes its calendar entry."""
    return await services.post("reporting", f"{plant}/reports/{report}/submission", caller, body)


@router.get("/differences", response_model=Differences)
async def get_differences(
    plant: PlantPath, caller: Reader, services: TheServices, report: ReportId
) -> Response:
    """What later records have changed in what a report says."""
    return await services.get("calculations", f"{plant}/differences/{report}", caller)


async def _require_current(services: Services, plant: str, report: int, caller: Caller) -> None:
    answer = await services.get("calculations", f"{plant}/differences/{report}", caller)
    if found := Differences.model_validate_json(bytes(answer.body)).differences:
        cause = "a corrected rule has" if found[0].by_correction else "later records have"
        raise Conflict(f"{cause} changed report {report} ({found[0].what}); write it again")
