"""40 CFR 60 subpart III: VOC from SOCMI air oxidation unit processes."""

from functools import partial

from ventledger_contracts.calculators import CombustionTest, FlareTest, VentStream
from ventledger_rules._subpart import Calculator, Subpart
from ventledger_rules.general import PART_60_FLARES, combustion_test, flare_test
from ventledger_rules.programs.process_vents._assessment import scopes
from ventledger_rules.programs.process_vents._checks import check
from ventledger_rules.programs.process_vents._equipment import is_large_boiler as is_large_boiler
from ventledger_rules.programs.process_vents._latest_streams import latest_streams
from ventledger_rules.programs.process_vents._terms import COMBUSTION
from ventledger_rules.programs.process_vents._timeline import OPTIONS as OPTIONS
from ventledger_rules.programs.process_vents.tre._index import tre_index
from ventledger_rules.programs.process_vents.tre._working import CONTROL_LIMIT as CONTROL_LIMIT
from ventledger_rules.programs.process_vents.tre._working import EXEMPTION_LIMIT as EXEMPTION_LIMIT
from ventledger_rules.programs.process_vents.tre._working import printed_tre as printed_tre
from ventledger_rules.programs.process_vents.tre._working import tre_class as tre_class

SUBPART = Subpart(
    version="40 CFR 60 subpart III as amended through 2024-09-12, implementation 1",
    scopes=scopes,
    check=check,
    latest_streams=latest_streams,
    calculators={
        "iii-tre": Calculator(VentStream, tre_index),
        "iii-combustion-test": Calculator(
            CombustionTest, partial(combustion_test, terms=COMBUSTION)
        ),
        "flare": Calculator(FlareTest, partial(flare_test, terms=PART_60_FLARES)),
    },
)
