"""40 CFR 60 subparts VV and GGG: equipment leaks of VOC."""

from ventledger_contracts.nsps_vv.service import VvFluid
from ventledger_rules._subpart import Calculator, Subpart
from ventledger_rules.nsps_vv._assessment import scopes
from ventledger_rules.nsps_vv._checks import check
from ventledger_rules.nsps_vv._log import LEAK_PPM as LEAK_PPM
from ventledger_rules.nsps_vv._percent import MOST_PERCENT as MOST_PERCENT
from ventledger_rules.nsps_vv._service import service_of
from ventledger_rules.nsps_vv._unit import OPTIONS as OPTIONS
from ventledger_rules.nsps_vv._words import few as few

SUBPART = Subpart(
    version="40 CFR 60 subparts VV and GGG as amended through 2024-05-16, implementation 1",
    scopes=scopes,
    check=check,
    calculators={"vv-service": Calculator(VvFluid, service_of)},
)
