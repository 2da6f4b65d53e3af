"""The HON's paragraphs, for the logic that it shares with other subparts."""

from dataclasses import replace

from ventledger_rules._provisions import GeneralProvisions
from ventledger_rules.general import CombustionTerms, FlareTerms

PROVISIONS = GeneralProvisions(records="63.103(c)", filings="63.152(a)")

VENT = CombustionTerms(
    rule_version="40 CFR 63.113(a)(2) and 63.116(c), May 2024",
    standard="63.113(a)(2)",
    compounds="63.116(c)",
    outlet_toc="63.116(c)(3)(ii)(A)",
    oxygen_correction="63.116(c)(3)(iii)(B)",
    mass_rate="63.116(c)(4)(ii)",
    reduction="63.116(c)(4)(iii)",
    mean="63.7(e)(3)",
    on_three_runs="63.7(e)(3) asks for three.",
    on_exempt_compounds="63.116(c) leaves out only methane and ethane",
)

RACK = CombustionTerms(
    rule_version="40 CFR 63.126(b)(1) and 63.128(a), May 2024",
    standard="63.126(b)(1)",
    compounds="63.128(a)(9)(ii)",
    outlet_toc="63.128(a)(9)(ii)",
    oxygen_correction="63.128(a)(9)(v)",
    mass_rate="63.128(a)(10)(iii)",
    reduction="63.128(a)(10)(iv)",
    mean="63.7(e)(3)",
    on_three_runs="63.128(a)(2) asks for three.",
    on_exempt_compounds="63.128(a)(9)(ii) leaves out only methane and ethane",
)

# 63.128(a)(1): a device that a rack shares with a vent is tested as the vent's.
RACK_WITH_A_VENT = replace(
    VENT,
    rule_version="40 CFR 63.126(b)(1), 63.128(a)(1) and 63.116(c), May 2024",
    standard=RACK.standard,
)

# These two need only 95 percent, so their own paragraphs must not stand over a vent's limits.
VESSEL = replace(
    VENT,
    caveat="These are a process vent's limits; a storage vessel's own, in 63.119(e), "
    "are not judged here.",
)
WASTEWATER = replace(
    VENT,
    caveat="These are a process vent's limits; a wastewater control device's own, in "
    "63.139(c), are not judged here.",
)

# For every kind of point: 63.113(a)(1)(i), 63.119(e)(1), 63.126(b)(2)(i) and 63.139(c)(3).
FLARES = FlareTerms(
    rule_version="40 CFR 63.11(b), metric limits",
    standard="63.11(b)",
    visible_emissions="63.11(b)(4)",
    observation_period="63.11(b)(4)",
    heating_value_method="63.11(b)(6)(ii)",
    least_heating_value="63.11(b)(6)(ii)",
    hydrogen_option="63.11(b)(6)(i)",
    hydrogen_limits="63.11(b)(6)(i)(A)",
    velocity_method="63.11(b)(7)(i)",
    usual_velocity="63.11(b)(7)(i)",
    rich_gas_velocity="63.11(b)(7)(ii)",
    calculated_velocity="63.11(b)(7)(iii)",
    air_assisted_velocity="63.11(b)(8)",
    calculated_equation="by (b)(7)(iii)",
    air_assisted_equation="which (b)(8) prints rounded, as 8.71 + 0.708 × HT",
)
