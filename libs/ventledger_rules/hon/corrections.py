"""What has been corrected in how the HON is applied."""

from datetime import date

from ventledger_contracts.life_cycle import Correction

EDITION = "40 CFR 63 subpart G, 2017 edition with the amendments of 2024-05-16"

CITED_PART_60 = Correction(
    of=f"{EDITION}, implementation 1",
    day=date(2026, 12, 24),
    citation="40 CFR 63.11(b), 63.116 and 63.128",
    text="Tests of combustion devices and flares cited part 60 in place of the HON",
    changes_results=False,
)
