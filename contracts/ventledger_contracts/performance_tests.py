"""Performance tests of a source and its device."""

from typing import ClassVar, Self

from pydantic import Field, model_validator

from ventledger_contracts.base import Input, Name, Text
from ventledger_contracts.calculators import CombustionTest, FlareTest, VentStream
from ventledger_contracts.nsps_fff.calculators import PrintingControlTest
from ventledger_contracts.plant import Lasting, Person
from ventledger_contracts.times import Moment
from ventledger_contracts.units import Duration, Mass, MonitorValue, Temperature


class TestedRegeneration(Input):
    """The carbon bed cycle of a performance test, 60.615(b)(4)(iii)."""

    steam: Mass
    bed_temperature: Temperature
    steaming_time: Duration | None = None


class Tester(Input):
    company: Name
    address: Text | None = None
    contact: Person | None = None


class Measured(Lasting):
    """What any test records of how it was made, and of its device's monitors."""

    past_key: ClassVar[str] = "end"

    end: Moment
    averages: dict[Name, MonitorValue] = Field(
        {},
        title="Averages during the test",
        description="By tag. One that is left out is the mean of the readings during the test.",
    )
    operating_conditions: Text | None = None
    sampling_location: Text | None = None
    methods: Text | None = Field(None, description="Procedures, changes to them, and QA results.")
    tester: Tester | None = None


class PerformanceTest(Measured):
    """It serves each rule of its source. Its measurements, if given, decide whether it passed."""

    event_type: ClassVar[str] = "ventledger.test.recorded"

    source: Name
    device: Name | None = Field(None, description="Needed only before an election takes effect.")
    passed: bool | None = Field(None, description="Or give the measurements, which decide it.")
    combustion: CombustionTest | None = Field(None, title="Runs of a combustion test")
    flare: FlareTest | None = Field(None, title="Flare measurements")
    stream: VentStream | None = Field(None, title="Vent stream, for a test of the TRE index")
    control_efficiency: PrintingControlTest | None = Field(None, description="Of a printing line.")
    regeneration: TestedRegeneration | None = Field(None, title="Carbon bed's regeneration")
    approval: Text | None = Field(None, description="The approval of a test with two runs.")

    @model_validator(mode="after")
    def _has_a_result(self) -> Self:
        parts = (self.combustion, self.flare, self.stream, self.control_efficiency)
        measured = [part for part in parts if part]
        if len(measured) > 1:
            raise ValueError(
                "give only one of `combustion`, `flare`, `stream` and `control_efficiency`"
            )
        if self.passed is None and not measured:
            raise ValueError(
                "give `passed`, or the measurements: "
                "`combustion`, `flare`, `stream` or `control_efficiency`"
            )
        return self

    def references(self) -> dict[str, str]:
        return super().references() | ({"source": "fff-source"} if self.control_efficiency else {})
