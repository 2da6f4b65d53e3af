"""The `demo` command."""

import secrets
import shlex
import shutil
import sys
from pathlib import Path
from typing import Annotated

import typer

from ventledger_cli._commands.evidence import write_evidence
from ventledger_cli._commands.imports import upload
from ventledger_cli._commands.review import write_report
from ventledger_cli._commands.serve import serve
from ventledger_cli._output import flush, say, show_json, show_table
from ventledger_cli._session import (
    DataOption,
    JsonOption,
    Session,
    data_folder,
    session,
    uses_gateway,
)
from ventledger_contracts.base import suggestion
from ventledger_contracts.errors import Refusal

app = typer.Typer()


def _program() -> str:
    """`make demo` runs it from a virtual environment that is not on the path."""
    is_elsewhere = Path(sys.argv[0]).stem == "ventledger" and not shutil.which("ventledger")
    return sys.argv[0] if is_elsewhere else "ventledger"


@app.command()
def demo(
    out: Annotated[Path, typer.Option(help="The folder for the PDFs and the input files.")] = Path(
        "out"
    ),
    plant: Annotated[str | None, typer.Option(help="Load only this one of the plants.")] = None,
    serves: Annotated[
        bool, typer.Option("--serve", help="Then open the console on them, on loopback.")
    ] = False,
    port: Annotated[int, typer.Option(min=1, max=65535, help="With --serve.")] = 8000,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load simulated plants and write every kind of report. The ledger is OUT/data by default."""
    from ventledger_cli._demo import EXAMPLES

    if not (examples := [example for example in EXAMPLES if plant in (None, example.plant)]):
        hint = suggestion(plant or "", (example.plant for example in EXAMPLES))
        raise Refusal.at("--plant", f"there is no simulated plant {plant!r}; {hint}")
    folder = None if uses_gateway(data) else data_folder(data, out / "data")
    if serves and (folder != out / "data" or as_json):
        message = "it makes an admin, so it keeps to the demo's own folder and prints text"
        raise Refusal.at(
            "--serve", f"{message}; leave out --data, --json and VENTLEDGER_ variables"
        )
    written = []
    with session(folder) as gateway:
        for example in examples:
            for files in example.write_inputs(out / "inputs" / example.plant):
                upload(gateway, example.plant, files)
            written += [write_report(gateway, example.plant, r, None, out) for r in example.reports]
        report, pdf = written[0]
        evidence = pdf.with_name(f"{pdf.stem}-evidence.zip")
        key = write_evidence(gateway, report["plant"], report["id"], evidence)["key_fingerprint"]
        passwords = _people(gateway) if serves else {}
    paths = [*(path for _, path in written), evidence]
    if as_json:
        return show_json([str(path) for path in paths])
    for path in paths:
        say(f"Wrote {path}")
    if serves:
        say(f"\nOpen http://127.0.0.1:{port}/ and sign in. Ctrl-C stops it.")
        show_table(["name", "password"], passwords.items(), "")
        flush()
        return serve(port, "127.0.0.1", folder)
    first, where = examples[0], f" --data {folder}" if folder else ""
    return say(
        f"The simulated plants' own files are in {out / 'inputs'}. Try:\n"
        f"  ventledger findings --period {report['period']} --plant {first.plant}{where}\n"
        "Check the evidence file as a regulator would, with no ledger or network:\n"
        f"  {shlex.join([_program(), 'verify', str(evidence), '--key', key])}"
    )


def _people(gateway: Session) -> dict[str, str]:
    """One for each role, named after it, with a new password each time."""
    known = {person["name"] for person in gateway.listed("people")}
    passwords = {
        role: secrets.token_hex(8) for role in ("admin", "engineer", "certifier", "auditor")
    }
    for role, password in passwords.items():
        if role in known:
            gateway.send("PATCH", f"people/{role}", json={"password": password, "disabled": False})
        else:
            gateway.post(
                "people", {"name": role, "role": role, "plants": None, "password": password}
            )
    return passwords
