"""Which monitors a finding or a trend is about. A difference or a ratio has two."""

from itertools import product

from ventledger_contracts.plant import Device
from ventledger_rules._setup import Setup

_SIGNS = {
    ("bed-outlet-temperature", "bed-inlet-temperature"): "−",
    ("scrubber-liquid-flow", "scrubber-gas-flow"): "÷",
}


def tags_of_label(setup: Setup, label: str) -> tuple[str, ...]:
    """Looked up and not split, since a tag may itself hold a sign."""
    return setup.derived(_pairs).get(label, (label,))


def _pairs(setup: Setup) -> dict[str, tuple[str, ...]]:
    return {
        f"{first.tag} {sign} {second.tag}": (first.tag, second.tag)
        for device in setup.all(Device)
        for first, second in product(device.monitors, repeat=2)
        if (sign := _SIGNS.get((first.parameter, second.parameter)))
    }
