"""Commands that copy ledgers: `backup` and `restore`. Together they move an installation."""

import zipfile
import zlib
from collections.abc import AsyncIterator
from pathlib import Path
from typing import IO, Annotated
from urllib.parse import quote

import typer

from ventledger_cli._commands.ledger import verifications
from ventledger_cli._files import written
from ventledger_cli._output import show_json, show_table, warn
from ventledger_cli._session import DataOption, JsonOption, PlantOption, Session, session
from ventledger_contracts.errors import Conflict, Refusal
from ventledger_contracts.evidence import WARNING_HEADER
from ventledger_contracts.ledger import ACCESS_LEDGER, SignedCheckpoint

_MANIFEST = "manifest.json"

app = typer.Typer()


@app.command()
def backup(
    out: Annotated[Path, typer.Argument(metavar="FILE", help="The ZIP to write.")],
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Verify every ledger and write it to one file, while work goes on. The key is not in it."""
    from ventledger_contracts.backup import Manifest

    with session(data, plant) as gateway:
        results = verifications(gateway, plant)
        for result in results:
            if not result["ok"]:
                raise Refusal(f"{result['plant']}: {result['damage'][0]['message']}; not backed up")
        manifest = Manifest(ledgers={result["plant"]: result["checkpoint"] for result in results})
        with (
            written(out, is_private=True) as file,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        ):
            archive.writestr(_MANIFEST, manifest.model_dump_json(indent=1))
            for name, checkpoint in manifest.ledgers.items():
                with archive.open(f"{name}.jsonl", "w", force_zip64=True) as member:
                    _copy(gateway, name, checkpoint.size, member)
    _show(manifest.ledgers, as_json)


def _copy(gateway: Session, name: str, size: int, member: IO[bytes]) -> None:
    copied = 0
    while copied < size:
        params = {"after": copied, "upto": size}
        if not (page := gateway.send("GET", f"ledgers/{name}/backup", params=params).content):
            raise Refusal(f"{name} ended at record {copied} while it was copied; run `verify`")
        member.write(page)
        copied += page.count(b"\n")


@app.command()
def restore(
    file: Annotated[Path, typer.Argument(help="A ZIP that `backup` wrote.")],
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Load a backup into a data folder or a stack, with the same root hashes."""
    from ventledger_contracts.backup import Manifest

    try:
        with zipfile.ZipFile(file) as archive, session(data) as gateway:
            ledgers = Manifest.model_validate_json(_manifest_in(archive)).ledgers
            if plant and plant not in ledgers:
                raise Refusal.at(
                    file.name, f"holds no plant {plant!r}; it has {', '.join(ledgers)}"
                )
            if damaged := archive.testzip():
                raise zipfile.BadZipFile(f"{damaged} is damaged")
            # Each ledger commits alone, so all are tried before any is stored.
            names = [
                name
                for name in ([plant] if plant else ledgers)
                if _restored(gateway, archive, name, ledgers[name], dry_run=True)
            ]
            restored = {
                name: checkpoint
                for name in names
                if (checkpoint := _restored(gateway, archive, name, ledgers[name], dry_run=False))
            }
    except (zipfile.BadZipFile, zlib.error, KeyError, ValueError) as error:
        why = str(error).partition("\n")[0]
        raise Refusal.at(file.name, f"is not a whole backup ({why}); use another") from None
    if keys := {ledgers[name].key_fingerprint for name in restored} - {
        checkpoint.key_fingerprint for checkpoint in restored.values()
    }:
        warn(
            f"the backup was signed by key {', '.join(keys)}; this installation signs with its own"
        )
    _show(restored, as_json)


def _manifest_in(archive: zipfile.ZipFile) -> bytes:
    # A ledger takes under a kibibyte of it.
    if archive.getinfo(_MANIFEST).file_size > 2**16 + 2**11 * len(archive.infolist()):
        raise ValueError(f"{_MANIFEST} is too long for its ledgers")
    return archive.read(_MANIFEST)


def _restored(
    gateway: Session,
    archive: zipfile.ZipFile,
    name: str,
    expected: SignedCheckpoint,
    *,
    dry_run: bool,
) -> SignedCheckpoint | None:
    async def lines() -> AsyncIterator[bytes]:
        with archive.open(f"{name}.jsonl") as member:
            while chunk := member.read(2**20):
                yield chunk

    archive.getinfo(f"{name}.jsonl")
    path = f"ledgers/{quote(name, safe='')}/restore"
    params = {"size": expected.size, "root": expected.root, "dry_run": dry_run}
    try:
        answer = gateway.send("POST", path, params=params, content=lines())
    except Conflict:
        if name != ACCESS_LEDGER:
            raise
        warn("this installation has tokens of its own, so those of the backup were left out")
        return None
    if warning := answer.headers.get(WARNING_HEADER):
        warn(warning)
    return SignedCheckpoint.model_validate_json(answer.content)


def _show(ledgers: dict[str, SignedCheckpoint], as_json: bool) -> None:
    if as_json:
        return show_json({name: checkpoint.model_dump() for name, checkpoint in ledgers.items()})
    rows = ([name, checkpoint.size, checkpoint.root] for name, checkpoint in ledgers.items())
    return show_table(["ledger", "records", "root"], rows, "No ledgers.")
