"""The sources of 40 CFR 60 subpart NNN. Its other entries are in `process_vents`."""

from typing import ClassVar, Literal

from pydantic import Field

from ventledger_contracts.process_vents import Exclusion, Option, VentSource


class DistillationUnit(VentSource):
    """An affected facility, 60.660(b), with the option or exemption under which it started up."""

    event_type: ClassVar[str] = "ventledger.nnn-source.recorded"
    subpart: ClassVar[str] = "nsps-nnn"

    rule: Literal["nsps-nnn"]
    option: Literal[Option, "low-flow", "low-capacity", Exclusion] = Field(title="How it complies")
