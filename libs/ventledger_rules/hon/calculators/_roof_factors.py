"""A floating roof's factors, stated or from tables 23 to 26, 28 and 29 of subpart G."""

from ventledger_contracts.errors import Refusal
from ventledger_contracts.hon.tanks import ExternalRoof, FloatingRoof, InternalRoof
from ventledger_rules._limits import above
from ventledger_rules._printing import operand
from ventledger_rules._worksheet import Worksheet
from ventledger_rules.hon.calculators._emission_terms import misprint, terms
from ventledger_rules.hon.tables import Tables, rows

_COLUMNS = "63.150(g)(3)(iii)(A)"


def clingage(roof: FloatingRoof, paragraph: str, tables: Tables, sheet: Worksheet) -> float:
    if roof.clingage_factor is not None:
        return roof.clingage_factor
    condition = roof.shell_condition or "light-rust"
    factor = tables.value(23, roof.stock, condition)
    inputs = f"Table 23: {roof.stock}, {condition}" + ("" if roof.shell_condition else " (typical)")
    sheet.step("Clingage factor", paragraph, f"{operand(factor)} bbl/1,000 ft²", inputs=inputs)
    return factor


def column_count(roof: InternalRoof, diameter: float, tables: Tables, sheet: Worksheet) -> float:
    if roof.columns is not None:
        if roof.column_supported not in (None, roof.columns > 0):
            raise Refusal.at("columns", "contradicts column_supported; correct one of them")
        return roof.columns
    if roof.column_supported is None:
        message = "is missing; add it (0 for none), or column_supported: true for table 24's number"
        raise Refusal.missing("columns", message)
    if not roof.column_supported:
        return 0
    for row in rows(24):
        if not above(diameter, float(row.removesuffix(" ft"))):
            count = tables.value(24, row, "Nc")
            sheet.step("Columns", _COLUMNS, operand(count), inputs=f"Table 24: up to {row}")
            return count
    raise Refusal.at("columns", "table 24 ends at a diameter of 400 ft; state the number")


def column_diameter(roof: InternalRoof, tables: Tables, sheet: Worksheet) -> float:
    if roof.column_diameter is not None:
        return roof.column_diameter.to("ft")
    if roof.column_perimeter is not None:
        misprint(sheet, _COLUMNS, "perimeter + 3.1416", "perimeter ÷ 3.1416", "It is a diameter")
        perimeter = roof.column_perimeter.to("ft")
        feet, inputs = perimeter / 3.1416, f"A perimeter of {operand(perimeter)} ft ÷ 3.1416"
    else:
        feet, inputs = tables.value(25, roof.column_type, "Fc"), f"Table 25: {roof.column_type}"
    sheet.step("Effective column diameter", _COLUMNS, f"{operand(feet)} ft", inputs=inputs)
    return feet


def seal_factors(
    roof: InternalRoof | ExternalRoof, paragraph: str, tables: Tables, sheet: Worksheet
) -> tuple[float, float]:
    """Ks and the wind speed's exponent."""
    if roof.seal_factor is not None and roof.seal_exponent is not None:
        return roof.seal_factor, roof.seal_exponent
    if roof.seal is None:
        raise Refusal.missing("seal", "is missing; add it, or seal_factor and seal_exponent")
    if isinstance(roof, InternalRoof):
        table, row, column = 26, str(roof.seal), "n"
    elif roof.shell_construction is None:
        raise Refusal.missing("shell_construction", "is missing; table 29 needs welded or riveted")
    else:
        table, row, column = 29, f"{roof.shell_construction} {roof.seal}", "N"
    if row not in rows(table):
        message = "table 29 has only metallic shoes on a riveted vessel"
        raise Refusal.at("seal", f"{message}; check it, or state seal_factor and seal_exponent")
    factor, exponent, inputs = roof.seal_factor, roof.seal_exponent, f"Table {table}: {row}"
    if (factor, exponent) != (None, None):
        inputs += f"; {'n' if factor is None else 'Ks'} as stated"
    factor = tables.value(table, row, "Ks") if factor is None else factor
    exponent = tables.value(table, row, column) if exponent is None else exponent
    result = terms(("Ks", factor, ""), ("n", exponent, ""))
    sheet.step("Seal factors", paragraph, result, inputs=inputs)
    return factor, exponent


def wind_power(wind: float, exponent: float) -> float:
    """The tables' exponents reach 2.6; an override could be large enough to overflow."""
    if above(exponent, 5):
        message = f"a wind speed exponent of {operand(exponent)} is not plausible"
        raise Refusal.at("", f"{message}; check the overrides")
    return float(wind**exponent)


def seam_length(roof: InternalRoof, paragraph: str, tables: Tables, sheet: Worksheet) -> float:
    if roof.deck_seam_length_factor is not None:
        return roof.deck_seam_length_factor
    row = roof.deck_seams or "5-ft-sheets"
    factor = tables.value(28, row, "SD")
    inputs = f"Table 28: {row}" + ("" if roof.deck_seams else " (typical)")
    sheet.step("Deck seam length factor", paragraph, f"{operand(factor)} ft/ft²", inputs=inputs)
    return factor
