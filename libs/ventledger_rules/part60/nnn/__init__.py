"""40 CFR 60 subpart NNN: VOC from SOCMI distillation operations."""

from ventledger_rules.programs.process_vents import vent_subpart

SUBPART = vent_subpart(__name__)
