"""What several subparts share: part 60, subpart A, and provisions that they repeat."""

from ventledger_rules._provisions import provisions_of
from ventledger_rules.general._combustion import combustion_test
from ventledger_rules.general._combustion_run import corrected_to_3_percent_oxygen
from ventledger_rules.general._combustion_terms import CombustionTerms
from ventledger_rules.general._flare import flare_test
from ventledger_rules.general._flare_terms import PART_60_FLARES, FlareTerms
from ventledger_rules.general._notices import commencement_notice, startup_notice
from ventledger_rules.general._repairs import RepairClock, RepairStep
from ventledger_rules.general._schedule import part_60_reports, periods_from
from ventledger_rules.general._testing import duties_of_test, initial_test_due

__all__ = [
    "PART_60_FLARES",
    "CombustionTerms",
    "FlareTerms",
    "RepairClock",
    "RepairStep",
    "combustion_test",
    "commencement_notice",
    "corrected_to_3_percent_oxygen",
    "duties_of_test",
    "flare_test",
    "initial_test_due",
    "part_60_reports",
    "periods_from",
    "provisions_of",
    "startup_notice",
]
