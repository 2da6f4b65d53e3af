"""Which paragraphs a combustion test is held under, by the kind of its point."""

from datetime import date

from ventledger_contracts.hon.points import Control, ControlChange, EmissionPoint
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_rules._setup import Setup
from ventledger_rules.general import CombustionTerms
from ventledger_rules.hon._terms import RACK, RACK_WITH_A_VENT, VENT, VESSEL, WASTEWATER
from ventledger_rules.hon._train import train
from ventledger_series import micros

_BY_KIND = {
    "process-vent": VENT,
    "transfer-rack": RACK,
    "storage-vessel": VESSEL,
    "wastewater-stream": WASTEWATER,
}


def combustion_terms(setup: Setup, test: PerformanceTest) -> CombustionTerms:
    point = setup.get(EmissionPoint, test.source)
    if point is None:
        return VENT
    if point.kind == "transfer-rack":
        day = setup.day_of(micros(test.start))
        tested = {test.device} if test.device else _devices(setup, point, day)
        vents = (each for each in setup.all(EmissionPoint) if each.kind == "process-vent")
        if any(tested & _devices(setup, vent, day) for vent in vents):
            return RACK_WITH_A_VENT
    return _BY_KIND[point.kind]


def _devices(setup: Setup, point: EmissionPoint, day: date) -> set[str]:
    """From the entries, since a point's stages rest on its calculations."""
    changes = [c for c in setup.all(ControlChange) if c.source == point.id and c.effective <= day]
    control: Control = max(changes, key=lambda change: change.effective) if changes else point
    return {device.id for device in train(setup, [control.device])}
