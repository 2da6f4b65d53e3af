"""A treatment test's samples, adjusted and with its excluded compounds, 40 CFR 63.145(a)(6)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.wastewater import WastewaterSample
from ventledger_contracts.hon.wastewater_tests import (
    ExcludedCompound,
    TreatmentRun,
    TreatmentTest,
)
from ventledger_contracts.units import Quantity
from ventledger_rules._limits import above, below
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._wastewater_compounds import cas_of, table_9_row
from ventledger_rules.hon.calculators._water_samples import (
    UNSPECIATED,
    Assay,
    assay_of,
    by_fm,
    require_alike,
    sample_assay,
)
from ventledger_rules.hon.tables import Tables, rows

BY_CONCENTRATION = ("concentration", "ethylene-oxide")
_DENSITIES = (500, 2500)  # kg/m³: wider than any wastewater's


@dataclass(frozen=True)
class Feed:
    """A stream at its point of determination."""

    name: str
    liters_per_hr: float
    density: Quantity | None
    place: str
    ppmw: Assay


class Evidence:
    """Reads a test's samples as 63.145 says, and knows which compounds count."""

    def __init__(self, test: TreatmentTest) -> None:
        self.test, self.sheet = test, Worksheet()
        self.tables = Tables(test.overrides, self.sheet)
        self.entering: list[Assay] = []
        self._exclusions: dict[str, tuple[ExcludedCompound, str]] = {}
        for index, each in enumerate(test.excluded):
            place = f"excluded[{index}]"
            if row := table_9_row(cas_of(each.name, each.cas, place)):
                self._exclusions[row] = each, place
        self.feeds = [self._feed(index) for index in range(len(test.streams))]
        for row, (each, place) in self._exclusions.items():
            self._check_ground(row, each, place)

    def counts(self, row: str | None, table: int) -> bool:
        return row not in self._exclusions and (row in rows(table) or row == UNSPECIATED)

    def counted(self, assay: Assay, table: int) -> Assay:
        return {row: ppmw for row, ppmw in assay.items() if self.counts(row, table)}

    def density(self, own: Quantity | None = None, place: str = "density") -> float:
        if (density := own or self.test.density) is None:
            raise Refusal.missing(
                "density", "is missing; give the wastewater's, such as '998 kg/m3'"
            )
        if not _DENSITIES[0] <= (value := density.to("kg/m3")) <= _DENSITIES[1]:
            message = f"{density} is not plausible for wastewater; check the number and its unit"
            raise Refusal.at(place if own else "density", message)
        return value

    def assays(
        self, runs: Sequence[TreatmentRun], place: str, end: Literal["inlet", "outlet"]
    ) -> list[Assay]:
        """Every table 9 compound at one end of each run, excluded ones too."""
        assays = {}
        for index, run in enumerate(runs):
            here = f"{place}[{index}].{end}"
            if (sample := getattr(run, end)) is None:
                raise Refusal.missing(
                    here, "is missing; this option and process need it in every run"
                )
            assays[here] = self._sample(sample, here)
            if end == "inlet":
                self._note_entering(assays[here], here)
        require_alike({at: [r for r in a if r not in self._exclusions] for at, a in assays.items()})
        return list(assays.values())

    def _sample(self, sample: WastewaterSample, place: str) -> Assay:
        assay = sample_assay(sample, place, self.test.method, self.sheet)
        if UNSPECIATED in assay and self.test.option != "concentration":
            message = "serves only the concentration option; list the compounds"
            raise Refusal.at(f"{place}.total_ppmw", message)
        return self._adjusted(assay)

    def _adjusted(self, assay: Assay) -> Assay:
        method = self.test.method
        if self.test.option not in BY_CONCENTRATION:
            if method != "305":
                return assay
            return by_fm(assay, method, "63.145(a)(6)", self.tables, self.sheet)
        if self.test.adjust_by_fm:
            if method is None:
                raise Refusal.missing("method", "is missing; it decides how Fm is used (63.145(b))")
            return by_fm(assay, method, "63.145(b)", self.tables, self.sheet)
        if method == "305":
            self.sheet.warn(
                "Method 305's results are used as measured, as 63.145(b) allows, but 63.145(a)(6) "
                "has them divided by Fm. Set adjust_by_fm for that stricter reading."
            )
        return assay

    def _feed(self, index: int) -> Feed:
        stream, place = self.test.streams[index], f"streams[{index}]"
        ppmw = self._adjusted(assay_of(stream.compounds, f"{place}.compounds", self.sheet))
        self._note_entering(ppmw, place)
        name = stream.name or f"stream {index + 1}"
        return Feed(name, stream.flow.to("L/hr"), stream.density, place, ppmw)

    def _note_entering(self, assay: Assay, where: str) -> None:
        self.entering.append(assay)
        for row, (each, place) in self._exclusions.items():
            limit = each.detection_limit_ppmw if each.ground == "below-detection-limit" else 1
            # A result is entered at its detection limit where none was found.
            if above(found := assay.get(row, 0), limit or 1):
                message = (
                    f"{row} is excluded as {each.ground}, but {where} has {operand(found)} ppmw"
                )
                if each.ground != "not-used-or-produced":
                    raise Refusal.at(place, f"{message}; let it count")
                self.sheet.warn(f"{message}. Check that it comes from outside the process unit.")

    def _check_ground(self, row: str, each: ExcludedCompound, place: str) -> None:
        fed = [feed.ppmw[row] for feed in self.feeds if row in feed.ppmw]
        found = max([*fed, *([] if each.ppmw is None else [each.ppmw])], default=None)
        limit = each.detection_limit_ppmw
        if each.ground == "not-used-or-produced":
            paragraph, why = "i", "Stated: not used or produced by the process unit"
        elif each.ground == "below-1-ppmw":
            if found is None or not below(found, 1):
                message = "this ground needs a concentration below 1 at the point of determination"
                raise Refusal.at(f"{place}.ppmw", f"{message}; give it, or let {row} count")
            paragraph, why = "ii", f"{operand(found)} ppmw at the point of determination"
        else:
            if limit is None or not above(limit, 1) or above(found or 0, limit):
                message = "this ground needs a limit above 1 ppmw that the compound is below"
                raise Refusal.at(f"{place}.detection_limit_ppmw", f"{message}; check both")
            paragraph, why = "iii", f"Below a detection limit of {operand(limit)} ppmw"
        self.sheet.step(f"Excluded: {row}", f"63.145(a)(6)({paragraph})", "Left out", inputs=why)
