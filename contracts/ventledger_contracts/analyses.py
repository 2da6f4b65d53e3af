"""Laboratory analyses of vent and wastewater samples."""

import math
from datetime import datetime
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PlainSerializer, PlainValidator, WithJsonSchema, model_validator

from ventledger_contracts.base import Input, Name, NonNegative, Text, suggestion
from ventledger_contracts.calculators import Ppmv
from ventledger_contracts.plant import Entry
from ventledger_contracts.times import Moment
from ventledger_contracts.units import Quantity, units_of

NonDetects = Literal["zero", "half-limit", "limit"]
"""What a result below its detection limit counts as."""
SHARE_OF_LIMIT: dict[NonDetects, float] = {"zero": 0, "half-limit": 0.5, "limit": 1}

Medium = Literal["vent", "wastewater"]
CONCENTRATION_UNITS: dict[Medium, str] = {"vent": "ppmv", "wastewater": "ppmw"}


def _flow(given: Any) -> Quantity:
    if isinstance(given, int | float):
        raise ValueError(f"{given} needs its unit, such as '{given} scfm' or '{given} L/min'")
    flow = Quantity.parse(str(given))
    if flow.value < 0:
        raise ValueError(f"{flow} is below zero, which is not possible; check the sign")
    return flow


_Flow = Annotated[
    Quantity,
    PlainValidator(_flow),
    PlainSerializer(str, return_type=str),
    WithJsonSchema({"type": "string", "description": "A number with its unit."}),
]


class Reported(Input):
    """A result as the laboratory gave it. Nothing is calculated from this."""

    text: Name | None = Field(None, description="Such as `1,250`, `<10` or `ND`.")
    unit: Name
    detection_limit: NonNegative | None = Field(None, description="In `unit`.")
    qualifier: Name | None = None


class Result(Input):
    """One compound in a sample."""

    name: Name | None = Field(None, description="Name or common synonym. Give this, cas or both.")
    cas: Name | None = Field(None, title="CAS number")
    ppmv: Ppmv | None = Field(None, description="What counts in a vent sample.")
    ppmw: Ppmv | None = Field(None, description="What counts in a wastewater sample.")
    detected: bool = True
    detection_limit: Ppmv | None = Field(None, description="In ppmv or ppmw, like the result.")
    reported: Reported | None = None

    @model_validator(mode="after")
    def _is_named_and_measured(self) -> Self:
        if self.name is None and self.cas is None:
            raise ValueError("is not named; add its name or cas")
        if (self.ppmv is None) == (self.ppmw is None):
            raise ValueError("give `ppmv` for a vent or `ppmw` for wastewater, and not both")
        return self

    @property
    def ppm(self) -> float:
        return self.ppmv or self.ppmw or 0.0

    @property
    def label(self) -> str:
        return self.name or f"CAS {self.cas}"


class Analysis(Entry):
    """What a laboratory found in one sample. The id is the sample's."""

    event_type: ClassVar[str] = "ventledger.analysis.recorded"
    past_key: ClassVar[str] = "time"

    medium: Medium
    source: Name | None = Field(None, description="The declared source whose vent was sampled.")
    point: Name | None = Field(None, description="The sampling point or the wastewater stream.")
    time: Moment = Field(title="Sampled at", description="When the sample was taken.")
    method: Text | None = None
    laboratory: Name | None = None
    laboratory_id: Name | None = Field(None, description="The laboratory's number for the sample.")
    flow: _Flow | None = Field(
        None, description="A vent's standard flow, or a liquid's volume flow."
    )
    dry_basis: bool = Field(False, description="A vent's results leave out its water vapor.")
    non_detects: NonDetects | None = Field(
        None,
        title="Non-detects count as",
        description="What the results that were not detected count as.",
    )
    results: list[Result] = Field(min_length=1, max_length=500)

    @model_validator(mode="after")
    def _fits_its_medium(self) -> Self:
        unit = CONCENTRATION_UNITS[self.medium]
        if self.source is None and self.point is None:
            raise ValueError("give the `source` or the `point` that was sampled")
        if self.medium == "wastewater" and (self.source or self.dry_basis):
            raise ValueError("`source` and `dry_basis` are for vents; name the stream by `point`")
        for result in self.results:
            if getattr(result, unit) is None:
                raise ValueError(f"{result.label} needs `{unit}` in a {self.medium} sample")
        flows = units_of("standard flow" if self.medium == "vent" else "liquid flow")
        if self.flow and self.flow.unit not in flows:
            raise ValueError(
                f"{self.flow.unit!r} is not a unit of {self.medium} flow; use {', '.join(flows)}"
            )
        return self

    @model_validator(mode="after")
    def _treats_non_detects_as_stated(self) -> Self:
        for result in self.results:
            if result.detected:
                continue
            if self.non_detects is None:
                choices = suggestion("", SHARE_OF_LIMIT)
                raise ValueError(
                    f"{result.label} was not detected, so give `non_detects`; {choices}"
                )
            if not result.detection_limit and self.non_detects != "zero":
                raise ValueError(f"{result.label} was not detected; give its `detection_limit`")
            counts = SHARE_OF_LIMIT[self.non_detects] * (result.detection_limit or 0)
            if not math.isclose(result.ppm, counts):
                raise ValueError(
                    f"{result.label} was not detected, so under `non_detects: {self.non_detects}` "
                    f"it counts as {counts:g}, not {result.ppm:g}; correct one of them"
                )
        return self

    def occurred(self) -> tuple[datetime | None, datetime | None]:
        return self.time, None
