"""Small plants whose tests and monitors bring out as much wording as they can."""

from harness import PLANT
from hon import hon_plants
from subpart_fff import fff_plants
from subpart_iii import iii_plants
from subpart_iii.iii_plants import monitor, trial
from subpart_vv.vv_plants import UNIT

POINT_KINDS = ("process-vent", "transfer-rack", "storage-vessel", "wastewater-stream")
_FIREBOX = {"firebox-temperature": "degC"}
MONITORED = {
    "thermal-incinerator": _FIREBOX | {"exhaust-temperature": "degC"},
    "catalytic-incinerator": {"bed-inlet-temperature": "degC", "bed-outlet-temperature": "degC"},
    "boiler": _FIREBOX | {"operating-status": None},
    "process-heater": _FIREBOX,
    "flare": {"pilot-flame": None},
    "absorber": {"liquid-temperature": "degC", "specific-gravity": None},
    "condenser": {"exit-temperature": "degC"},
    "carbon-adsorber": {"bed-temperature": "degC", "organic-concentration": "ppmv"},
    "carbon-canister": {"organic-concentration": "ppmv"},
    "scrubber": {"scrubber-ph": None},
    "steam-stripper": {"steam-flow": "kg/hr"},
    "biological-treatment": {},
    "wastewater-treatment": {},
    "other": {},
}
_BURNERS = ("thermal-incinerator", "catalytic-incinerator", "boiler", "process-heater")
_RECOVERERS = ("absorber", "condenser", "carbon-adsorber")
_STATES = ("pilot-flame", "operating-status")


def combustion(outlet_ppmv=5, runs=3):
    """With a wet flow and an exempt compound, each of which draws a warning."""

    def sample(ppmv, **more):
        compounds = [{"name": "acetone", "ppmv": ppmv, "exempt": True}]
        return {"flow": "100 scm/min", "compounds": compounds, **more}

    return {
        "runs": [{"inlet": sample(2000), "outlet": sample(outlet_ppmv, oxygen_percent=9)}] * runs
    }


def _flare(assist, heating_value, exit_velocity, **more):
    gas = {"heating_value": f"{heating_value} MJ/scm", "exit_velocity": f"{exit_velocity} m/s"}
    return {"assist": assist, **gas, **more}


FLARES = {
    "slow": _flare("steam", 11.3, 9, visible_emission_minutes=0),
    "smoky": _flare("steam", 20, 20, visible_emission_minutes=9),
    "rich": _flare("none", 40, 100),
    "air": _flare("air", 20, 30),
    "hydrogen": _flare("none", 2, 9, hydrogen_percent=20, tip_diameter="4 in"),
    "no-diameter": _flare("none", 2, 9, hydrogen_percent=20),
    "on-the-edge": _flare("steam", 11.19, 9),
    "sampled": {
        "assist": "steam",
        "flow": "50 dscm/min",
        "tip_diameter": "20 in",
        "compounds": [{"name": "methane", "ppmv": 600_000}],
        "visible_emission_readings": [{"observed": "30 min", "emissions": "1 min"}],
    },
}


def measured(name, source, **measurements):
    test = trial(name, "2026-04-01 01:00", "2026-04-01 03:00", source=source, **measurements)
    return test | {"passed": None}


def _tests(kind, source, **more):
    if kind == "flare":
        given = {name: {"flare": flare} for name, flare in FLARES.items()}
    elif kind in _BURNERS:
        given = {
            "failed": {"combustion": combustion(900)},
            "passed": {"combustion": combustion(runs=2), "approval": "Letter 4"},
        }
    else:
        return [trial(f"{source}-stated", "01:00", "03:00", source=source, **more)]
    return [measured(f"{source}-{name}", source, **each, **more) for name, each in given.items()]


def _source(rule, name, kind, point_kind):
    if rule == "hon":
        return hon_plants.point(point_kind, id=name, device=kind)
    if rule == "nsps-fff":
        return fff_plants.line(id=name, option="reduce-voc", device=kind)
    if rule == "nsps-vv":
        return UNIT | {"id": name, "flare": kind}
    option = "flare" if kind == "flare" else "tre" if kind in _RECOVERERS else "reduce-toc"
    return iii_plants.source(id=name, rule=rule, option=option, device=kind)


def plant_of(uses):
    """A device of each kind in `uses`, which are (rule, source, device kind, HON point kind)."""
    kinds = dict.fromkeys(kind for _, _, kind, _ in uses)
    is_hon = any(rule == "hon" for rule, *_ in uses)
    tests, periods = {}, {}
    for rule, name, kind, _ in uses:
        for test in _tests("other" if rule == "nsps-fff" else kind, name, device=kind):
            tests[test["id"]] = test
        for what, start, end in ("malfunction", "02:00", "02:30"), ("diversion", "09:00", "10:00"):
            periods[name, what] = iii_plants.span(
                f"{name}-{what}", start, end, kind=what, source=name
            )
    return {
        "plant": hon_plants.plant() if is_hon else PLANT,
        "devices": [_device(kind, is_hon) for kind in kinds],
        "sources": [_source(*use) for use in uses],
        "tests": list(tests.values()),
        "periods": list(periods.values()),
        "filings": [{"id": "F-1", "duty": "nothing", "date": "2026-04-01"}],
    }


def _device(kind, has_ranges):
    monitors = []
    for parameter, unit in MONITORED[kind].items():
        is_ranged = has_ranges and parameter not in (*_STATES, "bed-temperature")
        ranged = {"range": {"min": 5, "max": 11}} if is_ranged else {}
        monitors.append(monitor(f"{kind}.{parameter}", parameter, unit, **ranged))
    return {"id": kind, "kind": kind, "monitors": monitors}


def readings_of(plant):
    """Steady through the tests; then far too low, far too high, and missing."""
    for device in plant["devices"]:
        for each in device["monitors"]:
            usual, low, high = (1, 0, 1) if each["parameter"] in _STATES else (10, 0, 14)
            if each["unit"] == "degC":
                usual, low, high = 200 + 100 * ("outlet" in each["tag"]), 20, 600
            spells = ("06:00", "12:00", low), ("12:00", "18:00", high), ("18:00", "24:00", None)
            yield iii_plants.day(each["tag"], usual, *spells)
