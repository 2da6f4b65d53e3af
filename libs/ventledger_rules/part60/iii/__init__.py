"""40 CFR 60 subpart III: VOC from SOCMI air oxidation unit processes."""

from datetime import date

from ventledger_contracts.life_cycle import Correction
from ventledger_rules.programs.process_vents import vent_subpart

SUBPART = vent_subpart(
    __name__,
    Correction(
        of="40 CFR 60 subpart III as amended through 2024-09-12, implementation 1",
        day=date(2026, 12, 25),
        citation="40 CFR 60.614(g)",
        text="A TRE recalculation that named its process change lost to an earlier result",
    ),
)
