"""The sources of 40 CFR 60 subpart III. Its other entries are in `process_vents`."""

from typing import ClassVar, Literal

from pydantic import Field

from ventledger_contracts.process_vents import Choice as Choice
from ventledger_contracts.process_vents import Election as Election
from ventledger_contracts.process_vents import Option as Option
from ventledger_contracts.process_vents import Replacement as Replacement
from ventledger_contracts.process_vents import TreDetermination as TreDetermination
from ventledger_contracts.process_vents import VentCalculation as VentCalculation
from ventledger_contracts.process_vents import VentSource


class AirOxidationUnit(VentSource):
    """An affected facility, 60.610(b), with the option under which it started up."""

    event_type: ClassVar[str] = "ventledger.iii-source.recorded"
    subpart: ClassVar[str] = "nsps-iii"

    rule: Literal["nsps-iii"]
    option: Option = Field(title="How it complies")
