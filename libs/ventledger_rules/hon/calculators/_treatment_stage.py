"""The mass that one treatment process removes: WW1 to WW7, WW10, WW12 and WW13 of 63.145."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import Literal

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater_tests import TreatmentRun, TreatmentStage
from ventledger_rules._limits import above
from ventledger_rules._printing import figure, in_both_units, operand
from ventledger_rules.hon.calculators._biotreatment import fraction_biodegraded, uses_fbio
from ventledger_rules.hon.calculators._treatment_data import Evidence
from ventledger_rules.hon.calculators._vented_gas import gas_mass_rate, gas_of, row_of
from ventledger_rules.hon.calculators._vessels import positive
from ventledger_rules.hon.calculators._water_samples import require_listed, terms_of

Rates = dict[str, float]
"""Mass flow rates in kg/hr, by row of table 9."""


@dataclass(frozen=True)
class Removal:
    """In kg/hr. `leaving` is None where Fbio stands in for an outlet."""

    entering: Rates
    leaving: float | None
    removed: float
    fbio: float | None = None

    @property
    def inlet(self) -> float:
        return sum(self.entering.values())


@dataclass(frozen=True)
class Stage:
    """A process at its place in the input, measured for one table's compounds."""

    given: TreatmentStage
    prefix: str
    title: str
    table: int
    evidence: Evidence

    def removal(self) -> Removal:
        burns = self.given.process == "combustion"
        entering = self._water("inlet", "WW4" if burns else "WW1")
        if not (a := sum(entering.values())):
            message = f"no table {self.table} compound that counts enters; check the inlets"
            raise Refusal.at(f"{self.prefix}runs", message)
        if uses_fbio(self.given):
            return self._biodegraded(entering)
        b = self._burnt(entering) if burns else sum(self._outlet(entering).values())
        if above(b, a):
            self.evidence.sheet.warn("More leaves than enters. Are the inlet and outlet swapped?")
        if self.prefix or self.evidence.test.streams:
            inputs = f"{operand(a)} − {operand(b)}"
            equation = "QMWa − QMGb" if burns else "QMWa − QMWb (WW10)"
            self._show_removed("63.145(e)(5)", equation, inputs, a - b)
        return Removal(entering, b, a - b)

    def _outlet(self, entering: Rates) -> Rates:
        leaving = self._water("outlet", "WW2")
        present = (row for row, rate in entering.items() if rate)
        require_listed(present, leaving, f"{self.prefix}runs[0].outlet")
        return leaving

    def _water(self, end: Literal["inlet", "outlet"], equation: str) -> Rates:
        evidence, runs, place = self.evidence, self.given.runs, f"{self.prefix}runs"
        assays = [evidence.counted(each, self.table) for each in evidence.assays(runs, place, end)]
        flows, density = self._flows(runs, end), evidence.density()
        side, paragraph = (
            "a" if end == "inlet" else "b",
            "(d)(3)" if equation == "WW4" else "(c)(3)",
        )
        for number, assay in enumerate(assays, 1):
            name, result = (
                f"{self.title}Run {number}, {end}",
                f"CT = {operand(sum(assay.values()))}",
            )
            evidence.sheet.step(
                name, f"63.145{paragraph}", f"{result} ppmw", inputs=terms_of(assay)
            )
        pairs = list(zip(flows, assays, strict=True))
        factor = density / (len(runs) * 1e6)
        rates = {row: factor * sum(q * assay[row] for q, assay in pairs) for row in assays[0]}
        terms = " + ".join(f"{operand(q)} × {operand(sum(assay.values()))}" for q, assay in pairs)
        evidence.sheet.step(
            f"{self.title}Mass flow at the {end}",
            f"63.145{paragraph}",
            f"QMW{side} = {in_both_units(sum(rates.values()), 'kg/hr')}",
            equation=f"QMW{side} = ρ / (p × 10⁶) × Σ(Q × CT), Q in m³/hr ({equation})",
            inputs=f"{operand(density)} / ({len(runs)} × 10⁶) × ({terms})",
        )
        return rates

    def _flows(self, runs: Sequence[TreatmentRun], end: str) -> list[float]:
        """One meter may serve both ends where the outlet flow is not the greater, (c)(2)."""
        ends = [end] if self.given.process == "combustion" else [end, "inlet", "outlet"]
        flows = []
        for index, run in enumerate(runs):
            place = f"{self.prefix}runs[{index}]"
            metered = next((e for e in ends if getattr(run, e) and getattr(run, e).flow), None)
            if metered is None:
                raise Refusal.missing(f"{place}.{end}.flow", "is missing; a mass flow needs it")
            if metered != end:
                self.evidence.sheet.warn(
                    f"The {metered} flow stands for the {end}'s, which 63.145(c)(2) allows only "
                    "where no more leaves than enters."
                )
            flows.append(positive(getattr(run, metered).flow, "m3/hr", f"{place}.{metered}.flow"))
        return flows

    def _burnt(self, entering: Rates) -> float:
        evidence, rates = self.evidence, []
        for index, run in enumerate(self.given.runs):
            place = f"{self.prefix}runs[{index}].vent"
            if run.vent is None:
                raise Refusal.missing(
                    place, "is missing; a combustion process is tested at its vent"
                )
            gas = gas_of(
                run.vent, place, lambda c: evidence.counts(row_of(c), self.table), evidence.sheet
            )
            present = (row for row, rate in entering.items() if rate)
            require_listed(present, (row_of(each) or "" for each in gas.components), place)
            name = f"{self.title}Run {index + 1}, vent"
            rates.append(gas_mass_rate(gas, name, "WW6", "63.145(d)(6)", evidence.sheet))
        evidence.sheet.step(
            f"{self.title}Mass flow in the vented gas",
            "63.145(d)(6)",
            f"QMGb = {in_both_units(fmean(rates), 'kg/hr')}",
            inputs=f"({' + '.join(map(operand, rates))}) / {len(rates)}",
        )
        return fmean(rates)

    def _biodegraded(self, entering: Rates) -> Removal:
        spans_a_series = self.evidence.test.hard_piped_series
        fed = self._outlet(entering) if spans_a_series else entering
        fbio = fraction_biodegraded(self.given, self.prefix, fed, self.evidence)
        a, b = sum(entering.values()), sum(fed.values())
        removed = a - b * (1 - fbio)
        if spans_a_series:
            inputs = f"{operand(a)} − {operand(b)} × (1 − {operand(fbio)})"
            equation = "QMWa − QMWb × (1 − Fbio) (WW13)"
            self._show_removed("63.145(f)(5)(ii)", equation, inputs, removed)
        else:
            inputs = f"{operand(a)} × {operand(fbio)}"
            self._show_removed("63.145(f)(5)(i)", "QMWa × Fbio (WW12)", inputs, removed)
        return Removal(entering, b if spans_a_series else None, removed, fbio)

    def _show_removed(self, paragraph: str, equation: str, inputs: str, removed: float) -> None:
        name, result = f"{self.title}Actual mass removal", f"AMR = {figure(removed)} kg/hr"
        self.evidence.sheet.step(
            name, paragraph, result, equation=f"AMR = {equation}", inputs=inputs
        )
