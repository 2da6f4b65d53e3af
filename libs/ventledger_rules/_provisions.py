"""The paragraphs on records and filings that stand behind each rule."""

from dataclasses import dataclass

from ventledger_contracts.registry import Registry


@dataclass(frozen=True, kw_only=True)
class GeneralProvisions:
    records: str
    filings: str


_PART_60 = GeneralProvisions(records="60.7(f)", filings="60.19")
# The rules that have their own in place of part 60's.
_OWN: Registry[GeneralProvisions] = Registry({"hon": "ventledger_rules.hon._terms:PROVISIONS"})


def provisions_of(rule: str) -> GeneralProvisions:
    return _OWN.get(rule, _PART_60)


def filing_paragraphs(rules: list[str]) -> str:
    """For a filing that belongs to none of a plant's rules in particular."""
    return ", ".join(sorted({provisions_of(rule).filings for rule in rules} or {_PART_60.filings}))
