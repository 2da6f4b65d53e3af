"""Which rows of a lab sheet are compounds, and their CAS numbers."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from ventledger_ingestion._entry_tables._dates import MONTHS, SERIAL_ZERO
from ventledger_ingestion._entry_tables._grid import Cell, folded
from ventledger_ingestion._entry_tables._lab_units import unit_named
from ventledger_ingestion._entry_tables._table import Record, Table, text_of
from ventledger_rules import KnownCompound, by_cas, by_name, cas_number

_CAS = re.compile(r"[0-9]{2,10}-[0-9]{2}-[0-9]")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([ T].*)?")
_LOWEST_CAS = 50_000  # 50-00-0. The serials of 1950 to 1999 lie below it.
_QC_SAMPLE = re.compile(
    r"\b(blank|blk|spike|lcsd?|msd|ccv|icv|ccb|icb|lab(oratory)? (control|dup\w*))\b"
    r"|^mb\b|[\d ]-?ms$",
    re.I,
)
_QC_TYPE = re.compile(
    r"blank|spike|surr|internal|labcontrol|controlsample|calib|^lab(oratory)?dup"
    r"|^(qc|qa|qaqc|mb|lb|tb|eb|fb|rb|blk|lcsd?|msd?|bsd?|sd|lr|sur|is|istd|sc|ccv|icv)$"
)
_SURROGATE = re.compile(
    r"\bsurr(ogate)?s?\b|\((s|ss|is)\)|internal standard|[- ]d\d\d?\b|bromofluorobenzene"
    r"|dibromofluoromethane|\bbfb\b",
    re.I,
)
_TOTAL = re.compile(
    r"\b(total|totals|subtotal|sum)\b|^(t?vocs?|toc|thc|tph|t?nm[ohe]+c|tgnmo|v?o?haps?|btex)\b"
    r"|^non-? ?methane",
    re.I,
)
_OTHER_PARAMETER = re.compile(
    r"(ph|temp|temperature|pressure|tss|tds|c?bod5?|cod|conductivity|turbidity|alkalinity|density"
    r"|specific (gravity|conductance)|oil (and|&) grease|(bio)?chemical oxygen demand|dilution"
    r"|(net |gross )?heating value|molecular weight)\b",
    re.I,
)


def known(name: str, cas: str | None = None) -> KnownCompound | None:
    with suppress(ValueError):
        if number := cas or (_CAS.fullmatch(name) and name):
            return by_cas(number)
    return by_name(name[:200])


def is_compound(text: str) -> bool:
    return bool(_CAS.fullmatch(text) or known(text))


def is_other_parameter(name: str) -> bool:
    return _OTHER_PARAMETER.match(name) is not None


def is_quality_control(record: Record) -> bool:
    names = (text_of(record, key).replace("_", " ") for key in ("sample", "laboratory_id", "point"))
    unit = text_of(record, "unit")
    is_recovery = re.search(r"% ?r|recovery", unit, re.I) or (
        "%" in unit + text_of(record, "result") and _SURROGATE.search(text_of(record, "section"))
    )
    return bool(
        any(_QC_SAMPLE.search(name) for name in names)
        or any(_QC_TYPE.search(folded(text_of(record, k))) for k in ("sample_type", "result_type"))
        or _SURROGATE.search(text_of(record, "compound"))
        or is_recovery
    )


def without_total(name: str) -> str:
    """
    >>> without_total("Xylenes, Total"), without_total("Cresol (total)")
    ('Xylenes', 'Cresol')
    """
    # A run of separators is tried from its start only, not once for each of them.
    return re.sub(r"(?i)^total |(?:(?<![, -])[, -]*)?\(?\btotal\)?$", "", name) or name


def is_total(name: str, cas: str | None) -> bool:
    """A sum over different compounds. "Total xylenes" is one compound's isomers, and is not."""
    return bool(_TOTAL.search(name)) and not (cas or known(without_total(name)))


def isomers_of(family: KnownCompound, others: Sequence[KnownCompound | None]) -> list[int]:
    """The indexes of those among `others` that a family's result includes."""
    if not family.mixture:
        return []
    stem = re.sub(r"^[^a-z]*|s$", "", family.name)
    return [
        index
        for index, other in enumerate(others)
        if other
        and other is not family
        and other.formula == family.formula
        and (
            stem in other.name or (stem == "m,p-xylene" and other.name in ("m-xylene", "p-xylene"))
        )
    ]


def name_and_unit(header: str) -> tuple[str, str]:
    """
    >>> name_and_unit("Xylene (o-) [µg/L]"), name_and_unit("benzene_ppmv")
    (('Xylene (o-)', 'µg/L'), ('benzene', 'ppmv'))
    """
    for gap in re.finditer(r"[ ,_]+(in )?[(\[]?|[(\[]", header[:200]):
        unit = header[gap.end() :]
        unit = unit[:-1] if gap[0].endswith(("(", "[")) and unit.endswith((")", "]")) else unit
        if gap.start() and (unit_named(unit) or re.fullmatch(r"[mµμun]?g/\S+", unit)):
            return header[: gap.start()], unit
    return header, ""


def cas_in(table: Table, cell: Cell, name: str) -> str | None:
    """None for a cell that is empty, or holds a laboratory's own code or several numbers."""
    text = re.sub(r" ?[-‐‑‒–—−] ?", "-", cell.text).removesuffix(".0")
    as_date = table.refusal(
        cell,
        f"{cell.text!r:.40} is a CAS number that a spreadsheet has turned into a date; format the "
        "column as text and enter the number again, or empty the cell to go by the name",
    )
    words = re.findall(r"[a-z]+", text.lower())
    is_named_date = len(words) == 1 and words[0] in MONTHS and re.search(r"\d", text)
    if not _CAS.fullmatch(text) and (_DATE.fullmatch(text) or is_named_date):
        raise as_date
    if re.fullmatch(r"[0-9]{5,7}", text) and text[0] != "0" and _is_serial(text, name):
        raise as_date
    if not re.search("[1-9]", text) or (name and (words or len(_CAS.findall(text)) > 1)):
        return None
    if not _CAS.fullmatch(text) and not re.fullmatch(r"[0-9 ]{1,14}", text):
        raise table.refusal(cell, f"{text!r:.40} is not a CAS number; write it like 71-43-2")
    try:
        return cas_number(text)
    except ValueError as error:
        raise table.refusal(cell, str(error)) from None


def _is_serial(digits: str, name: str) -> bool:
    """75-09-2 becomes 2 September 1975, which is day 27639, and 7440-09-7 day 2023695."""
    if int(digits) < _LOWEST_CAS:
        return True
    if int(digits) > 2_958_465:
        return False
    day = SERIAL_ZERO + timedelta(days=int(digits))
    before = f"{day.year}-{day.month:02}-{day.day}"
    if day.day > 9 or not _checks(before):
        return False
    if not _checks(digits):
        return True
    # Either could be meant. A name settles it, unless the date is that of a built-in compound.
    return not by_cas(digits) and (not name or by_cas(before) is not None)


def _checks(text: str) -> bool:
    with suppress(ValueError):
        return bool(cas_number(text))
    return False
