"""A file of tables: each of its sheets holds readings, or entries, or nothing of ours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import BinaryIO

from ventledger_contracts.api import ImportOptions, ImportProgress
from ventledger_contracts.errors import Refusal
from ventledger_contracts.times import zone_named
from ventledger_ingestion._entries import Offered
from ventledger_ingestion._sheets import Sheet, sheets_in
from ventledger_ingestion._tables import NoReadings, TableOptions, read_table
from ventledger_rules import Setup
from ventledger_series import SECOND, Series

_WITHOUT_FORMATS = (".xls", ".xlsb", ".xml")
_LONGEST_INTERVAL = 24 * 3600


@dataclass
class FoundInFile:
    offered: list[Offered] = field(default_factory=list)
    ignored_columns: list[str] = field(default_factory=list)
    read_as: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_table_file(
    name: str,
    content: BinaryIO,
    setup: Setup,
    options: ImportOptions,
    latest: int,
    take: Callable[[dict[str, Series]], None],
    show: Callable[[ImportProgress], None],
) -> FoundInFile:
    """Its readings go to `take`, block after block."""
    from ventledger_ingestion._entry_tables import read_entry_table

    found, how = FoundInFile(), _table_options(setup, options, latest)
    passed_over: list[NoReadings] = []
    in_percent: set[str] = set()
    is_any_read = False

    def taking(sheet: Sheet) -> Callable[[dict[str, Series]], None]:
        def taken(block: dict[str, Series]) -> None:
            done = min(sheet.text.tell() / max(sheet.size, 1), 1)
            show(ImportProgress(step=f"reading {sheet.name}", done=done))
            if sheet.is_from_workbook and name.lower().endswith(_WITHOUT_FORMATS):
                in_percent.update(tag for tag in block if setup.units[tag] == "percent")
            take(block)

        return taken

    show(ImportProgress(step=f"opening {name}"))
    for sheet in sheets_in(content, name, options.sheet, found.warnings):
        if entries := read_entry_table(sheet, setup, how.zone, options, latest):
            found.offered += entries.offered
        sheet.text.seek(0)
        try:
            table = entries or read_table(sheet, setup.monitors, how, taking(sheet))
        except NoReadings as refusal:
            if not sheet.is_one_of_several or options.sheet:
                raise
            passed_over.append(refusal)
            continue
        is_any_read = True
        where = sheet.name.removeprefix(f"{name}, ") + ": " if sheet.is_one_of_several else ""
        found.ignored_columns += [where + column for column in table.ignored_columns]
        found.read_as += [where + phrase for phrase in table.read_as]
        found.warnings += table.warnings
    if not is_any_read:
        faults = [fault for refusal in passed_over for fault in refusal.faults]
        raise Refusal.of(faults) if faults else Refusal.at(name, "holds no table; export it again")
    found.warnings += [f"{refusal} (so it was passed over)" for refusal in passed_over]
    if in_percent:
        found.warnings.append(
            f"{name}: a cell shown as 5% is read from this format as 0.05; if those of "
            f"{', '.join(sorted(in_percent))} are shown so, save the file as .xlsx and import that"
        )
    _check_ids_differ(found.offered)
    return found


def _table_options(setup: Setup, options: ImportOptions, latest: int) -> TableOptions:
    interval = round(options.interval_end.to("s")) if options.interval_end else None
    if interval is not None and not 1 <= interval <= _LONGEST_INTERVAL:
        raise Refusal.at("--interval-end", "must be from 1 s to 24 hr, such as '15 min'")
    return TableOptions(
        zone=zone_named(options.timezone) if options.timezone else setup.plant.zone,
        latest=latest,
        records_from=setup.start_of(setup.plant.records_from),
        is_zone_stated=options.timezone is not None,
        tag=options.tag,
        date_order=options.date_order,
        repeated_hour=options.repeated_hour,
        interval_end=interval and interval * SECOND,
        columns=_pairs("--column", [pair.rpartition("=") for pair in options.column]),
        where=_pairs("--where", [pair.partition("=") for pair in options.where]),
    )


def _pairs(option: str, split: Sequence[tuple[str, str, str]]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for header, _, text in split:
        if pairs.setdefault(header.strip(), text.strip()) != text.strip():
            raise Refusal.at(option, f"names {header.strip()!r} twice; give it once")
    return pairs


def _check_ids_differ(offered: Sequence[Offered]) -> None:
    first: dict[str, Offered] = {}
    for item in offered:
        if (other := first.setdefault(item.entry.subject, item)) is not item:
            message = f"has the same id, {item.entry.id!r}, as {other.place([])}; change one"
            raise Refusal.at(item.place([]), message)
