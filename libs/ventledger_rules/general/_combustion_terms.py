"""What a subpart hands to the combustion test: the paragraph behind each step."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class CombustionTerms:
    rule_version: str
    standard: str
    """98 percent or 20 ppmv."""
    compounds: str
    """Which of them count as TOC."""
    outlet_toc: str
    oxygen_correction: str
    mass_rate: str
    reduction: str
    mean: str
    on_three_runs: str
    """A sentence, for a test that has another number of runs."""
    on_exempt_compounds: str
    """A clause: why a compound that is marked exempt still counts."""
    caveat: str = ""
    """A sentence that follows the conclusion."""
