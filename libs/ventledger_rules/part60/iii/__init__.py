"""40 CFR 60 subpart III: VOC from SOCMI air oxidation unit processes."""

from ventledger_rules.programs.process_vents import vent_subpart

SUBPART = vent_subpart(__name__)
