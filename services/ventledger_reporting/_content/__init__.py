"""Every kind of report, by name. Each builds its content as data."""

from collections.abc import Mapping

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal
from ventledger_contracts.registry import Registry
from ventledger_reporting._content._material import Kind, Material
from ventledger_reporting._content._status import Written, as_amendment, as_final, statement_in

# By the first word of their kinds' names.
_FAMILIES: Registry[Mapping[str, Kind]] = Registry(
    {
        "iii": f"{__name__}.process_vents:KINDS",
        "hon": f"{__name__}.hon:KINDS",
        "hhh": f"{__name__}.nsps_hhh:KINDS",
        "ddd": f"{__name__}.nsps_ddd:KINDS",
        "jjj": f"{__name__}.nsps_jjj:KINDS",
        "fff": f"{__name__}.nsps_fff:KINDS",
        "vv": f"{__name__}.nsps_vv:KINDS",
    }
)


def kinds() -> dict[str, Kind]:
    return {name: kind for family in _FAMILIES.values() for name, kind in family.items()}


def kind_named(name: str) -> Kind:
    if kind := _FAMILIES.get(name.partition("-")[0], {}).get(name):
        return kind
    raise Refusal.at("kind", f"there is no report {name!r}; {suggestion(name, kinds())}")


__all__ = ["Material", "Written", "as_amendment", "as_final", "kind_named", "kinds", "statement_in"]
