"""The sources of 40 CFR 60 subpart RRR. Its other entries are in `process_vents`."""

from typing import ClassVar, Literal

from pydantic import Field

from ventledger_contracts.process_vents import Bypass, Exemption, Option, VentSource


class ReactorProcess(VentSource):
    """An affected facility, 60.700(b), with the option or exemption under which it started up."""

    event_type: ClassVar[str] = "ventledger.rrr-source.recorded"
    subpart: ClassVar[str] = "nsps-rrr"

    rule: Literal["nsps-rrr"]
    option: Literal[Option, Exemption, "batch", "subpart-ddd", "beverage-alcohol", "no-voc"] = (
        Field(title="How it complies")
    )
    bypass: Bypass = Field(
        "flow-indicator", description="What guards the line around its control device, 60.703."
    )

    @property
    def guarded_by(self) -> Bypass:
        return self.bypass
