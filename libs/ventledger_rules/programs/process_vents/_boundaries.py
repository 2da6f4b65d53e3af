"""The parameter boundaries of 60.615(c) and (g)."""

from collections.abc import Iterator

from ventledger_contracts.plant import Device
from ventledger_rules.monitored import RISE, Boundary, Margin, boundaries_with
from ventledger_rules.programs.process_vents._equipment import uses_organic_monitor, waived

STEAM = Margin("60.615(g)(3)(i)", "−", percent=10)
BED_TEMPERATURE = Margin("60.615(g)(3)(ii)", "+", percent=10)
_ORGANICS = {"organic-concentration": Margin("60.615(g)(4)", "+", percent=20)}
_MARGINS = {
    "thermal-incinerator": {"firebox-temperature": Margin("60.615(c)(1)", "−", 28, 50)},
    "catalytic-incinerator": {
        "bed-inlet-temperature": Margin("60.615(c)(2)", "−", 28, 50),
        RISE: Margin("60.615(c)(2)", "−", percent=20),
    },
    "boiler": {"firebox-temperature": Margin("60.615(c)(3)", "−", 28, 50)},
    "process-heater": {"firebox-temperature": Margin("60.615(c)(3)", "−", 28, 50)},
    "absorber": {
        "liquid-temperature": Margin("60.615(g)(1)(i)", "+", 11, 20),
        "specific-gravity": Margin("60.615(g)(1)(ii)", "±", 0.1),
    },
    "condenser": {"exit-temperature": Margin("60.615(g)(2)", "+", 6, 11)},
}


def boundaries_of(device: Device) -> Iterator[Boundary]:
    margins = _ORGANICS if uses_organic_monitor(device) else _MARGINS.get(device.kind, {})
    yield from boundaries_with(device, margins, waived(device))
    for monitor in device.monitors:
        if monitor.approval:
            is_saturation = "specific-gravity" in monitor.replaces
            paragraph = "60.615(g)(1)(ii)" if is_saturation else "60.613(f), 60.615(l)"
            yield Boundary(monitor.parameter, monitor, None, paragraph)
