import pytest

from ventledger_contracts.plant import Device
from ventledger_rules import Revision, Setup, tags_of_label
from ventledger_rules.hon._parameters import RATIO, RISE, Parameter
from ventledger_rules.monitored._boundaries import Boundary

RISING = ("catalytic-incinerator", "degF", "bed-outlet-temperature", "bed-inlet-temperature")
SCRUBBING = ("scrubber", "L/min", "scrubber-liquid-flow", "scrubber-gas-flow")


def described(kind, unit, *parameters):
    tags = ("A − 1", "B ÷ 2")
    monitors = [
        {"tag": t, "parameter": p, "unit": unit} for t, p in zip(tags, parameters, strict=True)
    ]
    device = Device.model_validate({"id": "D-1", "kind": kind, "monitors": monitors})
    return Setup("plant").revised([Revision(device)]), tuple(device.monitors)


@pytest.mark.parametrize(("name", "device"), [(RISE, RISING), (RATIO, SCRUBBING)])
def test_a_label_names_its_monitors_whatever_their_tags_hold(name, device):
    setup, pair = described(*device)
    assert tags_of_label(setup, Parameter(name, pair, None, []).label) == ("A − 1", "B ÷ 2")
    assert tags_of_label(setup, "A − 1") == ("A − 1",)


def test_part_60_labels_a_rise_alike():
    setup, (outlet, inlet) = described(*RISING)
    boundary = Boundary(RISE, outlet, None, "", inlet)
    assert list(tags_of_label(setup, boundary.label)) == boundary.tags
