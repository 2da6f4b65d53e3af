"""What every rule is made from."""

from ventledger_rules.engine._terms import Dated, Term, Terms, cited, read_terms

__all__ = ["Dated", "Term", "Terms", "cited", "read_terms"]
