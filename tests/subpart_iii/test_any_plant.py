"""Whatever ingestion accepts, the rules and the reports can process: no plant gets parked."""

import random

import pytest

from harness import PLANT, Refused
from subpart_iii.iii_plants import at, day, monitor, stream
from ventledger_reporting._content.process_vents import kinds_of

MONITORS = {
    "thermal-incinerator": [("firebox-temperature", "degF")],
    "catalytic-incinerator": [("bed-inlet-temperature", "degC"), ("bed-outlet-temperature", "K")],
    "boiler": [("firebox-temperature", "degC"), ("operating-status", None)],
    "flare": [("pilot-flame", None), ("pilot-flame", None)],
    "absorber": [("liquid-temperature", "degC"), ("specific-gravity", None)],
    "condenser": [("exit-temperature", "degF"), ("organic-concentration", "ppmv")],
    "carbon-adsorber": [("steam-flow", "lb/hr"), ("bed-temperature", "degF")],
    "other": [("vent-flow", "scfm")],
}
DAYS = ["1900-01-01", "1983-10-21", "2020-03-02", "2023-04-26", "2026-04-01", "2026-04-02"]
NUMBERS = [0, -5, 1, 20, 1600, 1e-300, 1e19, 1.7e308, -1.7e308]
OPTIONS = ["reduce-toc", "flare", "tre", "part-65"]
PERIODS = ["not-operating", "malfunction", "diversion", "no-flow", "pilot-absent"]
FLARE = {"assist": "air", "heating_value": "12 MJ/scm", "exit_velocity": "10 m/s"}


def entries(pick, tags):
    def span():
        first = pick([at("00:00"), at("05:07"), at("11:00"), "2020-03-02T09:00"])
        return {"start": first, "end": pick([at("12:00"), at("30:00"), at("11:01")])}

    source, device = {"source": pick(["R-1", "R-2"])}, {"device": pick(list(MONITORS))}
    averages = {tag: pick(NUMBERS) for tag in tags[device["device"]] if pick([True, False])}
    measured = pick([{"passed": True}, {"passed": False}, {"stream": stream(2)}, {"flare": FLARE}])
    later = pick([*DAYS, "2199-12-31"])
    return {
        "elections": source | pick([device, {}]) | {"effective": later, "option": pick(OPTIONS)},
        "tests": source | device | span() | measured | {"averages": averages},
        "periods": pick([source, device])
        | span()
        | {"kind": pick(PERIODS)}
        | pick([{}, {"end": None}]),
        "process_changes": source
        | {"time": later, "kind": "other", "description": "-"}
        | pick([{}, {"modification_commenced": pick(DAYS)}]),
        "tre_determinations": source
        | {"date": pick(DAYS), "basis": "test-data", "stream": stream(pick([0.5, 2, 9]))},
        "regenerations": {"device": "carbon-adsorber"}
        | span()
        | pick([{}, {"steam": f"{abs(pick(NUMBERS))} kg"}]),
        "flame_zone_changes": {"device": "boiler", "time": at("03:00"), "vent_introduced_at": "-"},
        "replacements": source
        | {"commenced": later, "cost": abs(pick(NUMBERS)), "new_facility_cost": pick([1e-300, 10])},
    }


@pytest.mark.parametrize("seed", range(6))
def test_odd_but_accepted_records_are_evaluated_and_reported(product, seed):
    pick = random.Random(seed).choice
    tags = {kind: [f"{kind}-{n}" for n in range(len(found))] for kind, found in MONITORS.items()}
    devices = [
        {
            "id": kind,
            "kind": kind,
            "monitors": [monitor(t, *m) for t, m in zip(tags[kind], found, strict=True)],
        }
        for kind, found in MONITORS.items()
    ]
    devices[2]["heat_input"] = pick(["10 MW", "50 MW"])
    sources = [
        {"id": name, "rule": "nsps-iii", "startup": pick(DAYS[2:]), "device": pick(list(MONITORS))}
        | {"option": pick(["reduce-toc", "tre"]), "three_hour_periods": pick(["rolling", "block"])}
        for name in ("R-1", "R-2")
    ]
    product.describe(plant=PLANT, devices=devices, sources=sources)
    spells = [("02:00", "05:00"), ("09:00", "13:00")]
    for tag in (tag for found in tags.values() for tag in found):
        product.post(
            day(tag, pick(NUMBERS), *((*spell, pick([*NUMBERS, None])) for spell in spells))
        )
    accepted = 0
    for _ in range(14):
        key, entry = pick(list(entries(pick, tags).items()))
        try:
            result = product.describe(
                **{key: [entry | {"id": pick("ABCD"), "void": pick("12345") == "1"}]}
            )
        except Refused as refusal:
            assert refusal.status == 422
        else:
            accepted += 1
            assert not [warning for warning in result["warnings"] if "not yet evaluated" in warning]
    assert accepted
    for kind in kinds_of("nsps-iii"):
        assert product.pdf(
            product.report(kind, pick(["2026-H1", "2020", "2026-04-01"]))
        ).startswith(b"%PDF")
