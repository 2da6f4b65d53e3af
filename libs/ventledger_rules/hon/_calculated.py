"""Runs the calculator that an entry calls for, with the plant's overrides of the tables."""

from datetime import date
from functools import partial
from typing import Any, TypeVar

from ventledger_contracts.analyses import Analysis
from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.devices import WastewaterTest
from ventledger_contracts.hon.inspections import InspectedEquipment
from ventledger_contracts.hon.points import (
    EmissionPoint,
    GroupDetermination,
    OpenSystemItem,
    TableOverride,
)
from ventledger_contracts.hon.results import HonCalculation
from ventledger_contracts.hon.tables import Overridable, Override
from ventledger_contracts.hon.wastewater import WastewaterCompound, WastewaterSample
from ventledger_contracts.performance_tests import PerformanceTest
from ventledger_contracts.plant import Entry, Lasting
from ventledger_contracts.working import Worked
from ventledger_rules._setup import Setup
from ventledger_rules.general import combustion_test, flare_test
from ventledger_rules.hon._dates import days, ethylene_oxide_from
from ventledger_rules.hon._terms import FLARES
from ventledger_rules.hon._test_terms import combustion_terms
from ventledger_rules.hon.calculators import groups, wastewater_tests
from ventledger_series import micros

_Input = TypeVar("_Input", bound=Overridable)


def overrides_of(setup: Setup) -> list[Override]:
    return list(setup.all(TableOverride))


def outcome(setup: Setup, entry: Entry) -> HonCalculation | Refusal | None:
    """None for an entry with nothing to calculate. A refusal's places are keys of the entry."""
    known = setup.derived(_outcomes)
    if entry.subject not in known:
        try:
            known[entry.subject] = _calculation(setup, entry)
        except Refusal as refusal:
            known[entry.subject] = refusal
    return known[entry.subject]


def calculated(setup: Setup, entry: Entry) -> HonCalculation | None:
    result = outcome(setup, entry)
    return result if isinstance(result, HonCalculation) else None


def last_day(setup: Setup, test: Lasting) -> date:
    return setup.day_of(micros(test.end) - 1)


def _outcomes(_: Setup) -> dict[str, HonCalculation | Refusal | None]:
    return {}


def _calculation(setup: Setup, entry: Entry) -> HonCalculation | None:
    def run(name: str, key: str, calculator: Any, given: Any, day: date) -> HonCalculation:
        try:
            if isinstance(given, Overridable):
                given = _with_overrides(setup, given)
            result: Worked = calculator(given)
        except Refusal as refusal:
            raise refusal.within(key) from None
        source = getattr(entry, "source", None)
        facts = {"entry": entry.subject, "source": source, "day": day, name: result}
        return HonCalculation.model_validate(facts | {"conclusion": result.conclusion})

    match entry:
        case GroupDetermination(vent=vent) if vent:
            return run("vent", "vent", groups.vent_group, vent, entry.date)
        case GroupDetermination(storage_vessel=vessel) if vessel:
            return run("point", "storage_vessel", groups.vessel_group, vessel, entry.date)
        case GroupDetermination(transfer_rack=rack) if rack:
            return run("point", "transfer_rack", groups.rack_group, rack, entry.date)
        case GroupDetermination(wastewater=water) if water:
            point = setup.get(EmissionPoint, entry.source)
            since = ethylene_oxide_from(point) if point else None
            # The group on the eve of the ethylene oxide rule, which the point's stages then apply.
            dated = {"date": since and since - days(1), "ethylene_oxide_from": since}
            samples = {"samples": _samples(setup, entry)} if entry.analyses else {}
            stream = water.model_copy(update=dated | samples)
            return run("wastewater", "wastewater", groups.wastewater_group, stream, entry.date)
        case OpenSystemItem():
            return run("open_system", "item", groups.open_system, entry.item, entry.date)
        case InspectedEquipment(tank=tank) if tank:
            day = entry.installed or setup.stated_plant.records_from
            return run("tank", "tank", groups.tank_control, tank, day)
        case WastewaterTest(treatment=test) if test:
            day = last_day(setup, entry)
            users = [
                p for p in setup.all(EmissionPoint) if entry.device in (p.device, *p.treatment)
            ]
            since = min(map(ethylene_oxide_from, users), default=None)
            test = test.model_copy(update={"date": day, "ethylene_oxide_from": since})
            return run("treatment", "treatment", wastewater_tests.treatment_test, test, day)
        case WastewaterTest(control=control) if control:
            day = last_day(setup, entry)
            return run("control", "control", wastewater_tests.control_test, control, day)
        case PerformanceTest(combustion=runs) if runs:
            judge = partial(combustion_test, terms=combustion_terms(setup, entry))
            return run("combustion", "combustion", judge, runs, last_day(setup, entry))
        case PerformanceTest(flare=flare) if flare:
            day = last_day(setup, entry)
            return run("flare", "flare", partial(flare_test, terms=FLARES), flare, day)
    return None


def _with_overrides(setup: Setup, given: _Input) -> _Input:
    if given.overrides:
        message = "belong under `table_overrides`, where they apply to every calculation"
        raise Refusal.at("overrides", message)
    return given.model_copy(update={"overrides": overrides_of(setup)})


def _samples(setup: Setup, entry: GroupDetermination) -> list[WastewaterSample]:
    samples = []
    for analysis in filter(None, (setup.get(Analysis, name) for name in entry.analyses)):
        if analysis.medium != "wastewater":
            raise Refusal.at("analyses", f"{analysis.id} is a vent sample; name wastewater samples")
        compounds = [
            WastewaterCompound(name=result.name, cas=result.cas, ppmw=result.ppm)
            for result in analysis.results
        ]
        samples.append(WastewaterSample(compounds=compounds, flow=analysis.flow))
    return samples
