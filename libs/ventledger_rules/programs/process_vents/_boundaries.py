"""The parameter boundaries that a test sets for a device."""

from collections.abc import Iterator

from ventledger_contracts.plant import Device
from ventledger_rules.engine import cited
from ventledger_rules.monitored import Boundary, boundaries_with
from ventledger_rules.programs.process_vents._equipment import uses_organic_monitor, waived
from ventledger_rules.programs.process_vents._terms import VentTerms


def boundaries_of(device: Device, terms: VentTerms) -> Iterator[Boundary]:
    """Those of three hours. A carbon bed's own are of each cycle."""
    if uses_organic_monitor(device):
        margins = terms.margins_of("organic-monitor")
    else:
        margins = {} if device.kind == "carbon-adsorber" else terms.margins_of(device.kind)
    yield from boundaries_with(device, margins, waived(device, terms))
    cite = terms.cite
    for monitor in device.monitors:
        if monitor.approval:
            is_saturation = "specific-gravity" in monitor.replaces
            other = cited(cite.other_devices, cite.other_records)
            paragraph = cite.approved_saturation if is_saturation else other
            yield Boundary(monitor.parameter, monitor, None, paragraph)
