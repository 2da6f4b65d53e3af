"""Process vents under part 60: a device or a TRE index, shown by a test and kept by monitoring."""

from functools import partial

from ventledger_contracts.calculators import CombustionTest, FlareTest, VentStream
from ventledger_contracts.life_cycle import Correction
from ventledger_rules._subpart import Calculator, Subpart
from ventledger_rules.engine import read_terms
from ventledger_rules.general import PART_60_FLARES, combustion_test, flare_test
from ventledger_rules.programs.process_vents._assessment import scopes
from ventledger_rules.programs.process_vents._checks import check
from ventledger_rules.programs.process_vents._equipment import is_large_boiler, is_test_waived
from ventledger_rules.programs.process_vents._interruptions import is_boiler_outage
from ventledger_rules.programs.process_vents._latest_streams import latest_streams
from ventledger_rules.programs.process_vents._terms import VentTerms, terms_of
from ventledger_rules.programs.process_vents.tre._index import tre_index
from ventledger_rules.programs.process_vents.tre._working import printed_tre, tre_class

__all__ = [
    "VentTerms",
    "is_boiler_outage",
    "is_large_boiler",
    "is_test_waived",
    "printed_tre",
    "terms_of",
    "tre_class",
    "vent_subpart",
]


def vent_subpart(package: str, *corrections: Correction) -> Subpart:
    """The manifest of the subpart whose `terms.yaml` is in this package."""
    terms = read_terms(VentTerms, package)
    return Subpart(
        version=terms.version,
        corrections=corrections,
        program="process_vents",
        terms=terms,
        tre_limits=(terms.control_at_or_below_tre.value, terms.no_monitoring_above_tre.value),
        scopes=partial(scopes, terms),
        check=partial(check, terms),
        latest_streams=partial(latest_streams, terms),
        calculators={
            terms.kind("tre"): Calculator(VentStream, partial(tre_index, terms=terms)),
            terms.kind("combustion-test"): Calculator(
                CombustionTest, partial(combustion_test, terms=terms.combustion)
            ),
            "flare": Calculator(FlareTest, partial(flare_test, terms=PART_60_FLARES)),
        },
    )
