"""What every rule is made from."""

from ventledger_rules.engine._by_time import ByTime
from ventledger_rules.engine._terms import Dated, Term, Terms, cited, read_terms

__all__ = ["ByTime", "Dated", "Term", "Terms", "cited", "read_terms"]
