"""How pages write names, times and numbers."""

from datetime import date, datetime, tzinfo

from ventledger_contracts._labels import ABBREVIATIONS, subpart_name, words
from ventledger_contracts.entries import SOURCE_TYPES
from ventledger_contracts.units import unit_symbol
from ventledger_rules import figure_against, operand


def capital(text: object) -> str:
    """
    >>> capital("monitor TI-101"), capital("pH"), capital("toc-report for 2026-H1")
    ('Monitor TI-101', 'pH', 'toc-report for 2026-H1')
    """
    text = str(text)
    is_name = text.startswith("pH") or text.partition("-")[0] in ABBREVIATIONS
    return text if is_name else text[:1].upper() + text[1:]


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def day(given: str | date) -> str:
    given = date.fromisoformat(given[:10]) if isinstance(given, str) else given
    return f"{given:%b} {given.day}, {given.year}"


def moment(given: str | datetime, zone: tzinfo) -> str:
    """With the zone's name, since an hour occurs twice when the clocks go back."""
    time = (datetime.fromisoformat(given) if isinstance(given, str) else given).astimezone(zone)
    return f"{day(time)}, {time:%H:%M}{f':{time:%S}' if time.second else ''} {time:%Z}"


def lasting(start: str, end: str | None) -> str:
    if end is None:
        return "ongoing"
    seconds = (datetime.fromisoformat(end) - datetime.fromisoformat(start)).total_seconds()
    minutes, seconds = divmod(round(seconds), 60)
    days, hours = divmod(minutes // 60, 24) if minutes >= 48 * 60 else (0, minutes // 60)
    parts = ((days, "days"), (hours, "h"), (minutes % 60, "min"), (seconds, "s"))
    return " ".join(f"{count} {unit}" for count, unit in parts if count)


def quantity(value: float | None, unit: str | None = None, *limits: float | None) -> str:
    """Never rounded onto or across a limit."""
    if value is None:
        return "—"
    known = [each for each in limits if each is not None]
    return f"{figure_against(value, *known)}\N{NO-BREAK SPACE}{unit_symbol(unit)}".strip()


def limit(value: float, unit: str | None = None) -> str:
    return f"{operand(value)}\N{NO-BREAK SPACE}{unit_symbol(unit)}".strip()


def exactly(value: float, unit: str | None = None) -> str:
    return f"{value:,.12g}\N{NO-BREAK SPACE}{unit_symbol(unit)}".strip()


def percent(part: float, whole: float) -> str:
    return f"{figure_against(100 * part / whole, 0, 100)}%" if whole else "—"


def rule(name: str | None) -> str:
    return subpart_name(name)


def without_rule(name: str) -> str:
    """A duty's id may start with its rule's."""
    first, _, rest = name.partition("-")
    return rest if any(first == rule.rpartition("-")[2] for rule in SOURCE_TYPES) else name


FILTERS = (
    without_rule,
    exactly,
    limit,
    lasting,
    rule,
    words,
    capital,
    counted,
    day,
    moment,
    quantity,
    percent,
)
