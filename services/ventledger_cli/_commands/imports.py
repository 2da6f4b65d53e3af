"""The `import` command."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated, Any
from uuid import uuid4

import typer

from ventledger_cli._output import say, short_time, show_json, show_table, warn
from ventledger_cli._progress import Progress
from ventledger_cli._session import DataOption, JsonOption, PlantOption, Session, session
from ventledger_cli._upload import Upload
from ventledger_contracts.errors import Refusal

_MOST_NAMES = 30
_COUNTS = ("readings", "invalid", "new", "replaced", "repeated")

app = typer.Typer()


@app.command("import")
def import_files(
    files: Annotated[
        list[Path], typer.Argument(help="Plant files (YAML, JSON) and tables (CSV, text, Excel).")
    ],
    tag: Annotated[str | None, typer.Option(help="The tag of a file's lone series.")] = None,
    timezone: Annotated[
        str | None, typer.Option(help="The files' zone, such as UTC or -06:00, if not the plant's.")
    ] = None,
    date_order: Annotated[str | None, typer.Option(help="mdy, dmy or ymd, where unclear.")] = None,
    repeated_hour: Annotated[
        str | None, typer.Option(help="daylight or standard, where the autumn hour is unclear.")
    ] = None,
    interval_end: Annotated[
        str | None, typer.Option(help="Stamps mark the end of intervals this long: 15min, 1hr.")
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=TAG", help="A column's tag; none leaves it out."),
    ] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADER=TEXT", help="Read only these rows.")
    ] = None,
    sheet: Annotated[
        list[str] | None, typer.Option(help="Read only this sheet, or member of an archive.")
    ] = None,
    non_detects: Annotated[
        str | None, typer.Option(help="What ND and <10 count as: zero, half-limit or limit.")
    ] = None,
    reason: Annotated[str | None, typer.Option(help="Why this replaces what was recorded.")] = None,
    again: Annotated[
        bool, typer.Option("--again", help="Let an old file's readings count over later ones.")
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what was understood; store nothing.")
    ] = False,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Record plant files, readings, lab sheets and periods. A refusal stores nothing."""
    options = {
        "tag": tag,
        "timezone": timezone,
        "date_order": date_order,
        "repeated_hour": repeated_hour,
        "interval_end": interval_end,
        "column": column,
        "where": where,
        "sheet": sheet,
        "non_detects": non_detects,
        "reason": reason,
        "again": again,
    }
    _check_sizes(files)
    with session(data, plant) as gateway:
        groups = _by_plant(gateway, files, plant)
        if len(groups) > 1 and not dry_run:
            for plant_id, paths in groups.items():
                upload(gateway, plant_id, paths, **options, dry_run=True)
        results = [
            upload(gateway, p, paths, **options, dry_run=dry_run) for p, paths in groups.items()
        ]
    for result in results:
        for warning in result["warnings"]:
            warn(warning)
        if not as_json:
            _show_import(result)
    if as_json:
        show_json(results[0] if len(results) == 1 else results)


def _check_sizes(paths: list[Path]) -> None:
    """Before any file is read or sent. A pipe has no size; the server counts what it gives."""
    from ventledger_ingestion import check_file_size

    for path in filter(Path.is_file, paths):
        with path.open("rb") as file:
            check_file_size(file, path.name)


def upload(gateway: Session, plant: str, paths: list[Path], **options: Any) -> Any:
    from ventledger_ingestion import files_at_hand

    progress_id, route = uuid4().hex, gateway.at("imports", plant)
    with ExitStack() as stack:
        files = [(path.name, stack.enter_context(path.open("rb"))) for path in paths]
        is_at_hand = gateway.is_embedded and all(path.is_file() for path in paths)
        stack.callback(files_at_hand.reset, files_at_hand.set(files if is_at_hand else ()))
        body = Upload([] if is_at_hand else files)
        progress = stack.enter_context(Progress(gateway, f"{route}/{progress_id}", body))
        return gateway.send(
            "POST",
            route,
            params=options | {"progress_id": progress_id},
            content=body,
            headers=body.headers,
            meanwhile=progress.follow,
        ).json()


def _by_plant(gateway: Session, files: list[Path], asked: str | None) -> dict[str, list[Path]]:
    """A file belongs to the plant that it names, or else to the last one named before it."""
    from ventledger_ingestion import plant_named_in

    named = [plant_named_in(path) for path in files]
    current = asked or next(filter(None, named), None)
    groups: dict[str, list[Path]] = {}
    for path, plant in zip(files, named, strict=True):
        if asked and plant and plant != asked:
            raise Refusal.at(
                path.name, f"describes the plant {plant!r}, not {asked!r}; check --plant"
            )
        current = plant or current or gateway.plant
        groups.setdefault(current, []).append(path)
    return groups


def _show_import(result: Any) -> None:
    for file in result["files"]:
        _show_file(file)
    if result["dry_run"]:
        say(f"Dry run: nothing was stored for {result['plant']}.")
    elif result["records"]:
        say(f"Recorded in the ledger of {result['plant']}, up to record {result['position']}.")
    else:
        say(f"Nothing new for {result['plant']}.")


def _show_file(file: Any) -> None:
    if file["recorded"] or file["revised"] or file["unchanged"]:
        revised = f" ({', '.join(file['revised'])})" if file["revised"] else ""
        say(
            f"{file['name']}: {len(file['recorded'])} new, {len(file['revised'])} revised"
            f"{revised}, {file['unchanged']} unchanged"
        )
    elif not file["tags"]:
        say(f"{file['name']}: no readings")
    if tags := file["tags"]:
        say(f"{file['name']}: {sum(tag['readings'] for tag in tags):,} readings")
        rows = (
            [
                t["tag"],
                short_time(t["first"]),
                short_time(t["last"]),
                *(f"{t[c]:,}" for c in _COUNTS),
            ]
            for t in tags
        )
        show_table(["tag", "first", "last", *_COUNTS], rows, "")
    if file["read_as"]:
        say(f"Read as: {'; '.join(file['read_as'])}")
    if file["ignored_columns"]:
        shown, rest = file["ignored_columns"][:_MOST_NAMES], file["ignored_columns"][_MOST_NAMES:]
        say(f"Ignored: {', '.join(shown)}" + (f" and {len(rest):,} more" if rest else ""))
