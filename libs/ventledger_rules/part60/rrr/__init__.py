"""40 CFR 60 subpart RRR: VOC from SOCMI reactor processes."""

from ventledger_rules.programs.process_vents import vent_subpart

SUBPART = vent_subpart(__name__)
