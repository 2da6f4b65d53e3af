"""The HON as the services see it."""

from collections.abc import Iterator
from functools import partial

from ventledger_contracts.hon.inspections import InspectedEquipment
from ventledger_rules._setup import Setup
from ventledger_rules._subpart import Scope, Subpart
from ventledger_rules.hon._average import AverageAssessment, averaged_points
from ventledger_rules.hon._checks import check
from ventledger_rules.hon._dates import settings_of
from ventledger_rules.hon._device import DeviceAssessment
from ventledger_rules.hon._device_use import uses_of
from ventledger_rules.hon._equipment import EquipmentAssessment
from ventledger_rules.hon._latest_streams import latest_streams
from ventledger_rules.hon._plant import PlantAssessment
from ventledger_rules.hon._point import points_of
from ventledger_rules.hon._point_assessment import PointAssessment
from ventledger_rules.hon.calculators import emissions, groups, wastewater_tests
from ventledger_rules.hon.corrections import CITED_PART_60, EDITION


def _scopes(setup: Setup) -> Iterator[Scope]:
    yield Scope("plant", set(), partial(PlantAssessment, setup))
    averaged, averaged_tags = {point.id for point in averaged_points(setup)}, set()
    for name, point in setup.derived(points_of).items():
        tags = {monitor.tag for monitor in point.monitors}
        averaged_tags |= tags if name in averaged else set()
        yield Scope(f"point/{name}", tags, partial(PointAssessment, point))
    for name, use in setup.derived(uses_of).items():
        tags = {monitor.tag for monitor in use.device.monitors}
        averaged_tags |= tags if averaged & {*use.sources} else set()
        yield Scope(f"device/{name}", tags, partial(DeviceAssessment, use))
    for item in setup.all(InspectedEquipment):
        yield Scope(f"equipment/{item.id}", set(), partial(EquipmentAssessment, setup, item))
    if averaged and (settings := settings_of(setup).averaging):
        yield Scope("average", averaged_tags, partial(AverageAssessment, setup, settings))


SUBPART = Subpart(
    version=f"{EDITION}, implementation 2",
    corrections=[CITED_PART_60],
    scopes=_scopes,
    check=check,
    tre_limits=(1.0, 4.0),  # 63.113(d), (e)
    latest_streams=latest_streams,
    calculators=groups.CALCULATORS | wastewater_tests.CALCULATORS | emissions.CALCULATORS,
)
