"""What the program asks of a subpart. Each `terms.yaml` is checked against this."""

from datetime import date
from functools import cached_property
from typing import Literal

from ventledger_contracts.entries import ENTRY_TYPES, SOURCE_TYPES
from ventledger_contracts.plant import DeviceKind
from ventledger_contracts.process_vents import Exclusion, Exemption, Option, VentSource
from ventledger_rules._registry import SUBPARTS
from ventledger_rules.engine import Dated, Term, Terms
from ventledger_rules.general import CombustionTerms
from ventledger_rules.monitored import Margin

Subject = Literal["exceedances", "diversions", "boiler-outages", "pilot", "seals", "recalculations"]


class Paragraphs(Terms):
    """Where the subpart says what all three say alike."""

    applicability: str
    products: str
    alternative: str
    """Part 65; its (4) is the notice."""
    definitions: str
    standards: str
    monitoring: str
    recovery_monitoring: str
    other_devices: str
    approved_saturation: str
    test_conditions: str
    combustion_test: str
    test_waiver: str
    stream: str
    """Its (1) to (6) are the same in each subpart."""
    tre: str
    recalculation: str
    reports: str
    election: str
    test_records: str
    combustion_records: str
    flow_records: str
    pilot_records: str
    recovery_records: str
    change_records: str
    semiannual: str
    other_records: str
    reconstruction: str


class Allowance(Terms):
    """How far an average may stray from the test's. With an amount and a percent, the greater."""

    side: Literal["below", "above", "either"]
    amount: float = 0
    """In °C for a temperature."""
    fahrenheit: float | None = None
    percent: float = 0


class ExemptionTerms(Terms):
    cite: str
    text: str
    below: dict[str, float] = {}
    """By the determination's key, or its method for a concentration, or `tons` for a capacity."""
    method: str | None = None
    initial_report: str
    change_report: str | None = None
    loss_bars_tre_exemption: bool = False


class Misprint(Terms):
    when: Literal["us-heating-value", "toc-rate", "least-a1", "a2", "e", "last-d-or-e"]
    what: str
    cite: str
    printed: str
    used: str


class VentTerms(Terms):
    rule: str
    name: str
    title: str
    version: str
    duty_prefix: str
    """A source can be under several rules, whose calendar ids must differ."""
    cite: Paragraphs

    listed_chemicals: Term[str]
    commenced_after: Term[date]
    commenced_by: Term[date]
    successor: str
    not_affected: dict[Exclusion, Term[str]] = {}
    exemptions: dict[Exemption, ExemptionTerms] = {}

    options: dict[Option, str]
    control_at_or_below_tre: Term[float]
    no_monitoring_above_tre: Term[float]
    initial_tre_test: str | None = None
    """Where a source above that must keep the record of a test."""
    tre_too_low_test_of: list[Option]
    retests_every_monitored_tre: Term[bool]
    dry_basis: Term[bool]
    tre_edition: str
    tre_basis: str
    has_us_columns: bool
    misprints: list[Misprint]
    combustion_edition: str

    monitors: dict[DeviceKind, dict[str, str]]
    large_boiler_records: Term[bool]
    primary_fuel_waiver: Term[bool]
    margins: dict[DeviceKind | Literal["organic-monitor"], dict[str, Term[Allowance]]]
    interruptions: dict[str, str]
    """By the kind of finding."""
    boiler_outages: str | None = None
    seal_inspections: str | None = None

    days: dict[Literal["election-notice", "election-test", "tre-notice", "retest"], Term[int]]
    semiannual: dict[Subject, str]
    semiannual_when_exempt: list[Exemption | Literal["tre"]] = []
    tests_through_cedri: Dated[bool]
    reports_on_template: Dated[bool]

    @property
    def source_type(self) -> type[VentSource]:
        kind = ENTRY_TYPES[SOURCE_TYPES[self.rule]]
        assert issubclass(kind, VentSource)
        return kind

    def kind(self, report: str) -> str:
        """Such as `iii-semiannual`."""
        return f"{self.name.lower()}-{report}"

    @cached_property
    def paragraphs(self) -> dict[str, str]:
        """Of every choice that a source has."""
        return {
            **{str(option): cite for option, cite in self.options.items()},
            **{str(option): each.cite for option, each in self.exemptions.items()},
            **{str(option): each.cite for option, each in self.not_affected.items()},
        }

    def margins_of(self, kind: DeviceKind | Literal["organic-monitor"]) -> dict[str, Margin]:
        sides = {"below": "−", "above": "+", "either": "±"}
        return {
            parameter: Margin(term.cite, sides[it.side], it.amount, it.fahrenheit, it.percent)
            for parameter, term in self.margins.get(kind, {}).items()
            if (it := term.value)
        }

    @cached_property
    def combustion(self) -> CombustionTerms:
        test, standard = self.cite.combustion_test, self.options["reduce-toc"]
        return CombustionTerms(
            rule_version=f"40 CFR {standard} and {test}, {self.combustion_edition}",
            standard=standard,
            compounds=f"{test}(4)",
            outlet_toc=f"{test}(4)(iv)",
            oxygen_correction=f"{test}(3)",
            mass_rate=f"{test}(4)(iii)",
            reduction=f"{test}(4)(ii)",
            mean="60.8(f)(1)",
            on_three_runs="60.8(f) asks for three, and accepts two only with the Administrator's "
            "approval.",
            on_exempt_compounds=f"{self.cite.definitions} leaves exempt compounds out of a TRE, "
            f"but {standard} leaves out only methane and ethane",
        )


def terms_of(rule: str) -> VentTerms:
    terms = SUBPARTS[rule].terms
    assert isinstance(terms, VentTerms)
    return terms
