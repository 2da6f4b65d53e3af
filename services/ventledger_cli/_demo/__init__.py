"""The simulated plants."""

from ventledger_cli._demo import (
    cypress_bend,
    egret_cove,
    heron_mill,
    juniper_press,
    pelican_point,
    sabine_flats,
)

EXAMPLES = [
    cypress_bend.EXAMPLE,
    pelican_point.EXAMPLE,
    juniper_press.EXAMPLE,
    heron_mill.EXAMPLE,
    sabine_flats.EXAMPLE,
    egret_cove.EXAMPLE,
]
