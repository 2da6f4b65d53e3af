"""The former names of subpart III, which is now `part60.iii`."""

from functools import partial

from ventledger_rules.part60.iii import SUBPART as SUBPART
from ventledger_rules.programs import process_vents

_TERMS = process_vents.terms_of("nsps-iii")

OPTIONS = _TERMS.options
CONTROL_LIMIT, EXEMPTION_LIMIT = SUBPART.tre_limits
is_large_boiler = process_vents.is_large_boiler
printed_tre = partial(process_vents.printed_tre, terms=_TERMS)
tre_class = partial(process_vents.tre_class, terms=_TERMS)
