"""Every kind of report, by name. Each builds its content as data."""

from collections.abc import Mapping
from importlib import import_module

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal
from ventledger_reporting._content._material import Kind, Material
from ventledger_reporting._content._status import Written, as_amendment, as_final, statement_in
from ventledger_rules import SUBPARTS


def kinds() -> dict[str, Kind]:
    return {name: kind for rule in SUBPARTS for name, kind in _kinds_of(rule).items()}


def kind_named(name: str) -> Kind:
    """A kind's name starts with the last word of its rule's, so only that rule is loaded."""
    for rule in (r for r in SUBPARTS if r.rpartition("-")[2] == name.partition("-")[0]):
        if kind := _kinds_of(rule).get(name):
            return kind
    raise Refusal.at("kind", f"there is no report {name!r}; {suggestion(name, kinds())}")


def _kinds_of(rule: str) -> Mapping[str, Kind]:
    """From the folder of its program, or else of its own name."""
    program = SUBPARTS[rule].program
    module = import_module(f"{__name__}.{program or rule.replace('-', '_')}")
    found: Mapping[str, Kind] = module.kinds_of(rule) if program else module.KINDS
    return found


__all__ = ["Material", "Written", "as_amendment", "as_final", "kind_named", "kinds", "statement_in"]
