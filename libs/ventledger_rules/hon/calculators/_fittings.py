"""The total fitting loss factor of a floating roof: tables 27 and 30 to 32 of subpart G."""

from collections.abc import Callable, Iterator

from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.tanks import ExternalRoof, FloatingRoof, InternalRoof, RoofFitting
from ventledger_rules._limits import above, below
from ventledger_rules._printing import figure, operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._roof_factors import wind_power
from ventledger_rules.hon.tables import Tables, rows

_PARAGRAPHS = {27: "63.150(g)(3)(iii)(C)", 30: "63.150(g)(3)(iv)(C)"}
_LACKS = {
    "pontoon": ("double-deck-leg", "roof-drain"),
    "double-deck": ("pontoon-leg", "center-leg"),
}
# A number, and where it came from.
_Sourced = tuple[float, str]


def deck_fittings(
    roof: InternalRoof, diameter: float, columns: float, tables: Tables, sheet: Worksheet
) -> float:
    """FF of an internal floating roof, in lb-mole/yr."""

    def typical_count(kind: str) -> _Sourced:
        match kind:
            case "column-well":
                return columns, "one for each column"
            case "roof-leg":
                return 5 + diameter / 10 + diameter**2 / 600, "table 27: 5 + D/10 + D²/600"
            case "stub-drain":
                return (0 if roof.deck == "welded" else diameter**2 / 125), "table 27: D²/125"
        return 1, "table 27"

    def factor(row: str) -> _Sourced:
        if roof.column_type == "pipe" and row.startswith("column-well built-up"):
            message = "the columns are pipes; list the column-well with a pipe's construction"
            raise Refusal.at("fittings", message)
        return tables.value(27, row, "KF"), "table 27"

    return _total(roof, 27, typical_count, factor, sheet)


def roof_fittings(
    roof: ExternalRoof, diameter: float, wind: float, tables: Tables, sheet: Worksheet
) -> float:
    """FF of an external floating roof, in lb-mole/yr."""

    def typical_count(kind: str) -> _Sourced:
        if kind == "slotted-guide-pole":
            return 0, "table 30"
        if kind == "rim-vent":
            if roof.seal is None:
                raise Refusal.missing(
                    "seal", "is missing; add it, or list the rim-vent with its count"
                )
            return (1 if roof.seal.startswith("metallic-shoe") else 0), "table 30"
        if not kind.endswith("-leg") and kind not in ("vacuum-breaker", "roof-drain"):
            return 1, "table 30"
        if roof.roof_type is None:
            raise Refusal.missing(
                "roof_type", f"is missing; the typical {kind} count depends on it"
            )
        if kind in _LACKS[roof.roof_type]:
            return 0, "table 30"
        table, column = (32, kind) if kind.endswith("-leg") else (31, f"{roof.roof_type} {kind}")
        row = _nearest_diameter(table, diameter, column, sheet)
        return tables.value(table, row, column), f"table {table}, {row}"

    def factor(row: str) -> _Sourced:
        if below(wind, 2) or above(wind, 15):
            raise Refusal.at(
                "wind_speed",
                f"{operand(wind, 2, 15)} mph is outside the 2 to 15 mph for which table 30 holds; "
                "check it and its unit, or state the fitting_loss_factor",
            )
        a, b, m = (tables.value(30, row, column) for column in ("KFa", "KFb", "m"))
        return a + b * wind_power(wind, m), f"table 30: {operand(a)} + {operand(b)} V^{operand(m)}"

    return _total(roof, 30, typical_count, factor, sheet)


def _nearest_diameter(table: int, diameter: float, column: str, sheet: Worksheet) -> str:
    """Footnote b: the closest diameter, and the larger one from midway."""
    listed = {float(row.removesuffix(" ft")): row for row in rows(table)}
    row = listed[min(listed, key=lambda feet: (round(abs(feet - diameter), 9), -feet))]
    if above(diameter, max(listed)) or not rows(table)[row][column]:
        raise Refusal.at(
            "fittings",
            f"table {table} has no {column} count at {operand(diameter)} ft; "
            "list the fitting with its count",
        )
    if below(diameter, min(listed)):
        sheet.warn(f"Table {table} starts at {row}, and that row is used for this smaller tank.")
    return row


def _total(
    roof: FloatingRoof,
    table: int,
    typical_count: Callable[[str], _Sourced],
    factor: Callable[[str], _Sourced],
    sheet: Worksheet,
) -> float:
    paragraph, total, assumed = _PARAGRAPHS[table], 0.0, []
    if (stated := roof.fitting_loss_factor) is not None:
        result = f"{operand(stated)} lb-mole/yr"
        sheet.step("Total fitting loss factor", paragraph, result, inputs="Stated")
        return stated
    for place, fitting in _with_unlisted(roof, table):
        count, origin = (
            typical_count(fitting.type) if fitting.count is None else (fitting.count, "stated")
        )
        if not count:
            if place and fitting.count is None:
                message = f"this roof typically has no {fitting.type}; state how many it has"
                raise Refusal.at(f"{place}.count", message)
            continue
        if fitting.loss_factor is None:
            name = _row(fitting, table, place)
            each, source = factor(name)
            name += "" if fitting.construction else " (typical)"
        else:
            name = f"{fitting.type} {fitting.construction or ''}".strip()
            each, source = fitting.loss_factor, "stated"
        if not place:
            assumed.append(fitting.type)
        total += count * each
        sheet.step(
            f"Fitting: {name}",
            paragraph,
            f"{figure(count * each)} lb-mole/yr",
            inputs=f"NF = {operand(count)} ({origin}); KF = {operand(each)} ({source})",
        )
    if assumed:
        sheet.warn(
            f"These fittings are not listed, and are taken as typical: {', '.join(assumed)}. "
            "List any that differ, with count: 0 for one that the roof lacks."
        )
    result = f"{figure(total)} lb-mole/yr"
    sheet.step("Total fitting loss factor", paragraph, result, equation="FF = Σ NF KF")
    return total


def _with_unlisted(roof: FloatingRoof, table: int) -> Iterator[tuple[str, RoofFitting]]:
    """Each listed fitting with its place, then each other type of the table with none."""
    types = dict.fromkeys(row.split()[0] for row in rows(table))
    listed = [fitting.type for fitting in roof.fittings]
    seen = set()
    for index, fitting in enumerate(roof.fittings):
        place = f"fittings[{index}]"
        if fitting.type not in types and None in (fitting.count, fitting.loss_factor):
            hint = suggestion(fitting.type, types)
            message = f"without a count and a loss_factor it must be in table {table}; {hint}"
            raise Refusal.at(f"{place}.type", message)
        if fitting.count is None and listed.count(fitting.type) > 1:
            raise Refusal.at(f"{place}.count", "is needed where a type is listed twice; add it")
        if (kind := (fitting.type, fitting.construction)) in seen:
            raise Refusal.at(place, "is listed already; list it once, with the whole count")
        seen.add(kind)
        yield place, fitting
    yield from (("", RoofFitting(type=kind)) for kind in types if kind not in listed)


def _row(fitting: RoofFitting, table: int, place: str) -> str:
    choices = {row.split()[1]: row for row in rows(table) if row.split()[0] == fitting.type}
    for construction, row in choices.items():
        typical = fitting.construction is None and rows(table)[row]["typical"]
        if typical or construction == fitting.construction:
            return row
    message = f"a {fitting.type} of table {table} is one of {', '.join(choices)}; use one of them"
    raise Refusal.at(f"{place}.construction", message)
