"""Subpart III's paragraphs, for the tests that it shares with other subparts."""

from ventledger_rules.general import CombustionTerms

COMBUSTION = CombustionTerms(
    rule_version="40 CFR 60.612(a) and 60.614(b), 2015 edition",
    standard="60.612(a)",
    compounds="60.614(b)(4)",
    outlet_toc="60.614(b)(4)(iv)",
    oxygen_correction="60.614(b)(3)",
    mass_rate="60.614(b)(4)(iii)",
    reduction="60.614(b)(4)(ii)",
    mean="60.8(f)(1)",
    on_three_runs="60.8(f) asks for three, and accepts two only with the Administrator's approval.",
    on_exempt_compounds="60.611 leaves exempt compounds out of a TRE, "
    "but 60.612(a) leaves out only methane and ethane",
)
