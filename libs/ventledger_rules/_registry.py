"""Every subpart, by the name that a source's `rule` gives it."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from typing import Any

from pydantic import ValidationError

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import (
    Fault,
    Location,
    Refusal,
    faults_from,
    field_path,
    location_of,
)
from ventledger_contracts.plant import Entry
from ventledger_contracts.registry import Registry
from ventledger_contracts.working import Worked
from ventledger_rules._setup import Setup
from ventledger_rules._shared_checks import check_shared
from ventledger_rules._subpart import Calculator, Remark, Scope, Subpart

SUBPARTS: Registry[Subpart] = Registry(
    {
        "nsps-iii": "ventledger_rules.part60.iii:SUBPART",
        "nsps-nnn": "ventledger_rules.part60.nnn:SUBPART",
        "nsps-rrr": "ventledger_rules.part60.rrr:SUBPART",
        "hon": "ventledger_rules.hon._subpart:SUBPART",
        "nsps-hhh": "ventledger_rules.nsps_hhh:SUBPART",
        "nsps-ddd": "ventledger_rules.nsps_ddd:SUBPART",
        "nsps-jjj": "ventledger_rules.nsps_jjj:SUBPART",
        "nsps-fff": "ventledger_rules.nsps_fff:SUBPART",
        "nsps-vv": "ventledger_rules.nsps_vv:SUBPART",
    }
)


def scopes_of(setup: Setup, rule: str | None = None) -> list[tuple[Subpart, Scope]]:
    """Of one rule, or of all. Each scope's name starts with its rule's."""
    return [
        (SUBPARTS[name], scope)
        for name, scopes in setup.derived(_scopes).items()
        for scope in scopes
        if rule in (None, name)
    ]


def _scopes(setup: Setup) -> dict[str, list[Scope]]:
    return {
        rule: [s._replace(name=f"{rule}/{s.name}") for s in SUBPARTS[rule].scopes(setup)]
        for rule in setup.rules
    }


def checks_of(setup: Setup) -> list[Callable[[Setup, Entry], Iterable[Remark]]]:
    """In order: each can rely on the entries having passed those before it."""
    return [check_shared, *(SUBPARTS[rule].check for rule in setup.rules)]


@cache
def calculators() -> dict[str, Calculator]:
    return {name: each for rule in SUBPARTS.values() for name, each in rule.calculators.items()}


def calculate(
    name: str, given: Mapping[str, Any], *, place: Callable[[Location], str] = field_path
) -> Worked:
    """Run a calculator; raises Refusal for input that it cannot use, saying where by `place`.

    >>> stream = {"flow": "500 scm/min", "heating_value": "1 MJ/scm", "toc_rate": "110 kg/hr"}
    >>> round(calculate("iii-tre", stream | {"halogenated": False}).tre, 2)
    0.93
    """
    if (calculator := calculators().get(name)) is None:
        raise Refusal(f"there is no calculator {name!r}; {suggestion(name, calculators())}")
    try:
        return calculator.run(calculator.input.model_validate(given))
    except ValidationError as error:
        raise Refusal.of(faults_from(error.errors(), place)) from None
    except Refusal as refusal:
        faults = [
            Fault(place=place(location_of(f.place)), message=f.message) for f in refusal.faults
        ]
        raise (Refusal.of(faults) if faults else refusal) from None
