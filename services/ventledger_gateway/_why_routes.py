"""The route that explains a finding or a figure."""

from typing import Annotated

from fastapi import APIRouter, Path, Query, Response

from ventledger_contracts.why import Chain, WhyQuery
from ventledger_gateway._permissions import PlantPath, Reader
from ventledger_gateway._services import TheServices

router = APIRouter(prefix="/v1/plants/{plant}")


@router.get("/why/{id:path}", response_model=Chain)
async def get_chain(
    plant: PlantPath,
    caller: Reader,
    services: TheServices,
    id: Annotated[str, Path(max_length=500, pattern=r"^[^\x00-\x1f]+$", examples=["test/PT-1"])],
    query: Annotated[WhyQuery, Query()],
) -> Response:
    """The rule, limit, averages, readings and records behind a finding, an entry or `TAG/DAY`."""
    # In the query, where an id's dots and slashes cannot be taken for a path's.
    params = query.model_dump(exclude_none=True) | {"id": id}
    return await services.ask("calculations", "GET", f"/plants/{plant}/why", caller, params=params)
