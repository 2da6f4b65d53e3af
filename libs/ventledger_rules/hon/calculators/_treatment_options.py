"""Which processes may use each option of 40 CFR 63.138, and what each takes."""

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater_tests import TreatmentOption, TreatmentStage, TreatmentTest
from ventledger_rules.hon.calculators._biotreatment import BIOLOGICAL, uses_fbio
from ventledger_rules.hon.calculators._water_samples import require_three

_PLAIN, _AEROBIC = "nonbiological", ("open-biological", "closed-aerobic")
_PROCESSES: dict[TreatmentOption, tuple[tuple[str, ...], str]] = {
    "concentration": ((_PLAIN,), "63.138(b)(1)(ii) and 63.145(b)"),
    "ethylene-oxide": ((_PLAIN, *BIOLOGICAL), "63.145(b)"),
    "design-steam-stripper": ((_PLAIN,), "63.138(d)"),
    "percent-removal": ((_PLAIN, "combustion"), "63.138(e)"),
    "99-percent": ((_PLAIN, "combustion"), "63.138(e)"),
    "fr": ((_PLAIN, "combustion"), "63.138(e)"),
    "required-mass-removal": ((_PLAIN, *BIOLOGICAL), "63.145(e)"),
    "95-percent": (BIOLOGICAL, "63.138(g)"),
    "list-1-exemption": (_AEROBIC, "63.145(h)(1)"),
}
_TESTED = {"runs", "excluded", "hard_piped_series"}
_BY_MASS = {*_TESTED, "series", "streams", "fbio", "fbio_by_compound"}
_TAKES: dict[TreatmentOption, set[str]] = {
    "concentration": {*_TESTED, "adjust_by_fm"},
    "ethylene-oxide": {"runs", "hard_piped_series", "adjust_by_fm"},
    "design-steam-stripper": {"stripper"},
    "percent-removal": {*_TESTED, "series"},
    "99-percent": {*_TESTED, "series"},
    "fr": {*_TESTED, "series"},
    "required-mass-removal": _BY_MASS,
    "95-percent": _BY_MASS,
    "list-1-exemption": {"streams"},
}


def stages_of(test: TreatmentTest) -> dict[str, TreatmentStage]:
    """By the start of their keys' places."""
    return {f"series[{index}].": stage for index, stage in enumerate(test.series)} or {"": test}


def _is_given(test: TreatmentTest, key: str) -> bool:
    return bool(getattr(test, key) != TreatmentTest.model_fields[key].default)


def check_option(test: TreatmentTest) -> None:
    """Refuses what the option would ignore, and an option that the process may not use."""
    option, takes = test.option, _TAKES[test.option]
    for key in sorted(set().union(*_TAKES.values()) - takes):
        if _is_given(test, key):
            users = " or ".join(name for name, keys in _TAKES.items() if key in keys)
            raise Refusal.at(key, f"is for option {users}, not {option}; change one of them")
    for key in takes & {"streams", "stripper"}:
        if not _is_given(test, key):
            raise Refusal.missing(key, f"is missing; option {option} needs it")
    for key in (*TreatmentStage.model_fields, "hard_piped_series"):
        if test.series and _is_given(test, key):
            raise Refusal.at(key, "cannot go beside a series; each process in it has its own runs")
    if test.designated and option == "concentration":
        message = "concentration is not open to a designated stream (63.138(b)(1)(ii))"
        raise Refusal.at("option", f"{message}; choose another")
    if test.method == "25D" and option != "concentration":
        raise Refusal.at("method", "25D does not tell compounds apart, as this option needs")
    _check_processes(test)
    if "runs" in takes:
        for prefix, stage in stages_of(test).items():
            require_three(stage.runs, f"{prefix}runs")
            _check_stage(stage, prefix, "fbio" in takes)


def _check_processes(test: TreatmentTest) -> None:
    allowed, paragraph = _PROCESSES[test.option]
    fits = {at: stage.process in allowed for at, stage in stages_of(test).items()}
    # A series adds up what any kind of process removes, 63.145(a)(7)(ii).
    if all(fits.values()) or (any(fits.values()) and "streams" in _TAKES[test.option]):
        return
    raise Refusal.at(
        f"{next(at for at in fits if not fits[at])}process",
        f"option {test.option} is only for {' or '.join(allowed)} ({paragraph}); "
        "state the process, or choose another option",
    )


def _check_stage(stage: TreatmentStage, prefix: str, by_mass: bool) -> None:
    if stage.fbio is not None and stage.fbio_by_compound:
        raise Refusal.at(f"{prefix}fbio", "cannot go with fbio_by_compound; keep one")
    if uses_fbio(stage) and stage.process not in _AEROBIC:
        message = f"Fbio is only for {' or '.join(_AEROBIC)} (63.145(f)); state the process"
        raise Refusal.at(f"{prefix}process", f"{message}, or test its outlet")
    if by_mass and stage.process == "open-biological" and not uses_fbio(stage):
        raise Refusal.missing(
            f"{prefix}fbio",
            "is missing; an open process is credited only with what it biodegrades (63.138(f))",
        )
    burns = stage.process == "combustion"
    for index, run in enumerate(stage.runs):
        if run.outlet if burns else run.vent:
            message = "process combustion is tested at its vent, and any other at its outlet"
            place = f"{prefix}runs[{index}].{'outlet' if burns else 'vent'}"
            raise Refusal.at(place, f"{message}; remove it, or state the process")
