"""The routes for trying a change before it is recorded."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from ventledger_contracts.api import Page, Paging
from ventledger_contracts.what_if import LatestStream, TriedEntries, WhatIf, WhatIfRequest
from ventledger_gateway._permissions import PlantPath, Reader
from ventledger_gateway._services import TheServices

_AS_JSON = [(b"content-type", b"application/json")]

router = APIRouter(prefix="/v1/plants/{plant}")


@router.get("/vent-streams", response_model=Page[LatestStream])
async def list_vent_streams(
    plant: PlantPath, caller: Reader, services: TheServices, query: Annotated[Paging, Query()]
) -> Response:
    """The stream behind the latest TRE index of each subpart III source and HON process vent."""
    return await services.get("calculations", f"{plant}/vent-streams", caller, query)


@router.post("/what-if", response_model=WhatIf)
async def try_entries(
    plant: PlantPath, caller: Reader, services: TheServices, body: WhatIfRequest
) -> Response:
    """The calculations and duties that recording some entries would bring. Records nothing."""
    # As text, since a copy of a body of small objects outweighs it twentyfold.
    path, text = f"/plants/{plant}/what-if", body.model_dump_json()
    checked = await services.call("ingestion", "POST", path, caller, _AS_JSON, content=text)
    tried = TriedEntries.model_validate_json(bytes(checked.body))
    return await services.post("calculations", f"{plant}/what-if", caller, tried)
