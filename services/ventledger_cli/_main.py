"""The command line: its commands, and how a refusal ends it."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from ventledger_cli._commands import (
    admin,
    backup,
    calc,
    demo,
    evidence,
    hon,
    imports,
    ledger,
    life_cycle,
    notify,
    people,
    record,
    retention,
    review,
    serve,
    why,
)
from ventledger_cli._output import flush, say, warn
from ventledger_contracts.errors import Refusal

app = typer.Typer(
    help="Air-rule compliance records and reports, on a ledger that anyone can check.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
for _commands in (
    demo,
    imports,
    record,
    review,
    life_cycle,
    why,
    hon,
    calc,
    ledger,
    backup,
    evidence,
    retention,
    notify,
    admin,
    people,
    serve,
):
    app.add_typer(_commands.app)


def _show_version(asked: bool) -> None:
    if asked:
        say(version("ventledger"))
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    pass


def run() -> None:
    try:
        try:
            app(_options_last(sys.argv[1:]), prog_name="ventledger")
        finally:
            flush()
    except Refusal as refusal:
        warn(str(refusal), label="error")
        sys.exit(1)
    except OSError as error:
        warn(f"{error.filename or 'a file'}: {error.strerror}; check the path", label="error")
        sys.exit(1)


def _options_last(arguments: list[str]) -> list[str]:
    """The options that all commands share may also come before the command."""
    count = 0
    while count < len(arguments):
        if arguments[count] in ("--data", "--plant"):
            count += 2
        elif arguments[count].startswith(("--data=", "--plant=", "--json")):
            count += 1
        else:
            break
    return [*arguments[count:], *arguments[:count]]
