"""One run's gas samples: equations WW6, WW14, WW16 and WW17 of 40 CFR 63.145."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from statistics import fmean

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater_tests import VentedGas
from ventledger_rules._composition import Component, components_of
from ventledger_rules._compounds import by_cas, folded
from ventledger_rules._gas import in_metric
from ventledger_rules._printing import in_both_units, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._wastewater_compounds import cas_of, table_9_row
from ventledger_rules.hon.calculators._water_samples import require_alike
from ventledger_rules.hon.tables import rows

K2 = 41.57e-9  # (1/ppm)(g-mole/scm)(kg/g); it holds no 60, so flows are per hour


@dataclass(frozen=True)
class Gas:
    """The compounds that count, each at the mean of the run's samples."""

    given: VentedGas
    place: str
    components: list[Component]

    @property
    def ppmv(self) -> float:
        return sum(each.ppmv for each in self.components)


def row_of(component: Component) -> str | None:
    return table_9_row(cas_of(component.given.name, component.given.cas, component.place))


def label_of(component: Component) -> str:
    """The same for every spelling of a compound."""
    return component.known.name if component.known else component.cas or folded(component.name)


def gas_of(
    given: VentedGas, place: str, counts: Callable[[Component], bool], sheet: Worksheet
) -> Gas:
    if given.compounds and not given.samples:
        lists = {f"{place}.compounds": given.compounds}
    elif given.samples and not given.compounds:
        lists = {
            f"{place}.samples[{i}].compounds": s.compounds for i, s in enumerate(given.samples)
        }
    else:
        raise Refusal.at(place, "give either its compounds or its samples")
    samples: dict[str, dict[str, Component]] = {}
    for here, compounds in lists.items():
        samples[here] = {}
        for each in components_of(compounds, here, sheet):
            if counts(each):
                samples[here][label_of(each)] = each
            else:
                sheet.step(each.label, "63.145", "Not counted in the gas")
    require_alike(samples)
    means = [
        replace(each, ppmv=fmean(sample[label].ppmv for sample in samples.values()))
        for label, each in next(iter(samples.values())).items()
    ]
    return Gas(given, place, means)


def _molecular_weight(each: Component) -> float:
    weight = each.molecular_weight
    # A cis or trans form has the weight of its row.
    if weight is None and (row := table_9_row(each.cas)) and (known := by_cas(rows(9)[row]["cas"])):
        weight = known.molecular_weight
    if weight is None:
        raise Refusal.of([each.lacks("molecular_weight")])
    return weight


def gas_mass_rate(gas: Gas, name: str, equation: str, paragraph: str, sheet: Worksheet) -> float:
    """In kg/hr."""
    if (flow := gas.given.flow) is None:
        raise Refusal.missing(f"{gas.place}.flow", "is missing; a mass rate needs it")
    if not flow.unit.startswith("dsc"):
        sheet.warn(
            f"A flow in {flow.unit} is taken as dry, as 63.145 requires. "
            "Write dscm/hr or dscfm to confirm that it is."
        )
    hourly = in_metric(flow, "scm/min", f"{gas.place}.flow") * 60
    pairs = [(each.ppmv, _molecular_weight(each)) for each in gas.components if each.ppmv]
    rate = K2 * sum(ppmv * weight for ppmv, weight in pairs) * hourly
    terms = " + ".join(f"{operand(ppmv)} × {operand(weight)}" for ppmv, weight in pairs)
    sheet.step(
        "Misprint: figure 1, QG",
        "63 subpart G, figure 1",
        "Printed per minute; dscm/hr is used",
        inputs="63.145 says per hour, and K2 holds no 60",
    )
    sheet.step(
        name,
        paragraph,
        f"QMG = {in_both_units(rate, 'kg/hr')}",
        equation=f"QMG = K2 × Σ(CGi × MWi) × QG ({equation})",
        inputs=f"{operand(K2)} × ({terms or 0}) × {operand(hourly)}",
    )
    return rate
