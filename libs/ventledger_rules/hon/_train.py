"""The devices that a stream passes through."""

from ventledger_contracts.plant import Device
from ventledger_rules._setup import Setup


def train(setup: Setup, names: list[str | None]) -> list[Device]:
    """These devices, and each that one of them vents to."""
    found: dict[str, Device] = {}
    for name in names:
        while (device := setup.get(Device, name)) and device.id not in found:
            found[device.id], name = device, device.vents_to
    return list(found.values())
