"""The reports and notices of part 60's subparts for process vents."""

from ventledger_reporting._content._material import Kind
from ventledger_reporting._content.process_vents._election_notice import election_notice
from ventledger_reporting._content.process_vents._exemptions import exemption_report
from ventledger_reporting._content.process_vents._performance_test import performance_test_report
from ventledger_reporting._content.process_vents._semiannual import semiannual_report
from ventledger_reporting._content.process_vents._tre_notice import tre_notice
from ventledger_rules.programs.process_vents import terms_of


def kinds_of(rule: str) -> dict[str, Kind]:
    terms = terms_of(rule)
    builders = {
        "semiannual": semiannual_report,
        "tre-notice": tre_notice,
        "election-notice": election_notice,
        "performance-test": performance_test_report,
    }
    if terms.exemptions:
        builders["exemption-report"] = exemption_report
    return {terms.kind(name): Kind(rule, build) for name, build in builders.items()}
