"""The reports and notices of 40 CFR 60 subpart III."""

from ventledger_reporting._content._material import Kind
from ventledger_reporting._content.process_vents._election_notice import election_notice
from ventledger_reporting._content.process_vents._performance_test import performance_test_report
from ventledger_reporting._content.process_vents._semiannual import semiannual_report
from ventledger_reporting._content.process_vents._tre_notice import tre_notice

KINDS = {
    "iii-semiannual": Kind("nsps-iii", semiannual_report),
    "iii-tre-notice": Kind("nsps-iii", tre_notice),
    "iii-election-notice": Kind("nsps-iii", election_notice),
    "iii-performance-test": Kind("nsps-iii", performance_test_report),
}
