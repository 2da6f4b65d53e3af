"""Commands for evidence files and their keys: `evidence`, `verify ZIP` and `key`."""

import io
import json
import re
import zipfile
from base64 import b64decode
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any

import typer

from ventledger_cli._files import save
from ventledger_cli._output import say, short_time, show_json, show_table, warn
from ventledger_cli._session import DataOption, JsonOption, PlantOption, Session, session
from ventledger_contracts.errors import Refusal
from ventledger_contracts.evidence import WARNING_HEADER, EvidenceCheck, EvidenceFacts, Withheld

app = typer.Typer()
keys = typer.Typer(help="List and rotate the keys that sign the ledgers.", no_args_is_help=True)
app.add_typer(keys, name="key")

_MOST_CHECKPOINT_BYTES = 2**20
_VERDICTS = {
    "verified": "VERIFIED",
    "in-part": "VERIFIED IN PART. Nothing was altered, but not everything could be checked.",
    "failed": "FAILED. Do not rely on this file.",
}


@app.command()
def evidence(
    report: Annotated[int, typer.Argument(metavar="ID", min=1, help="The report's id.")],
    out: Annotated[
        Path | None, typer.Option(metavar="ZIP", help="Default: PLANT-report-ID-evidence.zip.")
    ] = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write the evidence file of a report that has been written."""
    if out and out.is_dir():
        raise Refusal.at("--out", f"{out} is a folder; name the file to write")
    with session(data, plant) as gateway:
        out = out or Path(f"{gateway.plant}-report-{report}-evidence.zip")
        written = write_evidence(gateway, gateway.plant, report, out)
    if as_json:
        return show_json(written)
    return say(f"Wrote {out}, signed by key {written['key_fingerprint']}.")


def write_evidence(gateway: Session, plant: str, report: int, out: Path) -> dict[str, Any]:
    from ventledger_evidence import withheld_text

    answer = gateway.send("GET", gateway.at(f"reports/{report}/evidence", plant))
    manifest = json.loads(zipfile.ZipFile(io.BytesIO(answer.content)).read("manifest.json"))
    save(out, answer.content)
    for group in manifest["withheld"]:
        warn(withheld_text(Withheld(**group)), label="withheld")
    if lost := manifest["not_recomputed"]:
        warn(f"findings that cannot be recomputed from {out.name}: {len(lost)}")
    if warning := answer.headers.get(WARNING_HEADER):
        warn(warning)
    return {
        "file": str(out),
        "key_fingerprint": sha256(b64decode(manifest["public_key"])).hexdigest(),
        **{key: manifest[key] for key in ("report", "withheld", "not_recomputed")},
    }


def checkpoint_text(path: Path) -> str:
    """From a text file, or from an evidence file."""
    from ventledger_contracts.encoding import as_utf8

    if not zipfile.is_zipfile(path):
        with path.open("rb") as file:
            if len(text := file.read(_MOST_CHECKPOINT_BYTES + 1)) > _MOST_CHECKPOINT_BYTES:
                raise Refusal.at(path.name, "is too long for a checkpoint; copy it from the report")
        return as_utf8(text, path.name).decode()
    from ventledger_evidence import Unsound, checkpoint_in

    with path.open("rb") as file:
        try:
            return checkpoint_in(file).text()
        except Unsound as error:
            raise Refusal.at(path.name, f"{error}; use another copy") from None


def verify_evidence(
    path: Path, key: str | None, earlier: Path | None, plant: str | None, as_json: bool
) -> None:
    from ventledger_calculations import recompute
    from ventledger_evidence import Expected, check
    from ventledger_proofs import Checkpoint, ProofError

    try:
        checkpoint = Checkpoint.parse(checkpoint_text(earlier)) if earlier else None
    except ProofError as error:
        raise Refusal.at("--checkpoint", f"{error}; copy it from the report") from None
    expected = Expected(None if key is None else _fingerprint(key), checkpoint, plant)
    with path.open("rb") as file:
        result = check(file, recompute, expected)
    if as_json:
        show_json(result)
    else:
        _show(path, result)
    for message in result.errors:
        warn(f"{path.name}: {message}", label="error")
    if not result.ok:
        raise typer.Exit(1)


def _fingerprint(given: str) -> str:
    """A report prints the public key itself, so that will do too."""
    if re.fullmatch(r"[A-Za-z0-9+/]{43}=", given.strip()):
        return sha256(b64decode(given)).hexdigest()
    if not re.fullmatch("[0-9a-f]{64}", digits := re.sub(r"[\s:]", "", given).lower()):
        raise Refusal.at(
            "--key", "give all 64 digits of the fingerprint, or a report's Ed25519 key"
        )
    return digits


def _show(path: Path, result: EvidenceCheck) -> None:
    say(f"{path.name}: {_VERDICTS[result.result]}")
    if result.ok and (facts := result.evidence) and facts.findings.corrections:
        outcome = "the same figures" if facts.findings.agrees else "some figures differently"
        say(f"It is authentic. The rule has been corrected since, and now works out {outcome}.")
    lists = _show_facts(result.evidence) if result.evidence else {}
    lists |= {"This proves": result.proves, "It does not prove": result.does_not_prove}
    for title, lines in lists.items():
        if lines:
            # A name in the file must not be able to start a line of its own.
            say("\n".join([f"\n{title}:", *(f"  - {' '.join(line.split())}" for line in lines)]))


def _show_facts(facts: EvidenceFacts) -> dict[str, list[str]]:
    """Gives the lists that follow them."""
    from ventledger_evidence import finding_text, withheld_text

    report, findings = facts.report, facts.findings
    for label, text in (
        ("plant", facts.plant),
        ("report", f"{report.id}, {report.kind} for {report.period}, {facts.status}"),
        ("PDF", f"SHA-256 {facts.pdf_sha256}"),
        ("as of", f"{report.as_of:,} records, root {facts.report_root}"),
        ("ledger", f"{facts.records:,} records, root {facts.root}"),
        ("holds", f"{facts.payloads:,} records in full, {facts.readings:,} readings"),
        ("rules", report.rule_version),
        ("key", facts.key_fingerprint),
        *(("earlier", key) for key in reversed(facts.earlier_keys)),
    ):
        say(f"  {label:8}{' '.join(text.split())}")
    return {
        "Findings recomputed": [*map(finding_text, findings.recomputed)] or ["none"],
        "Withheld": [*map(withheld_text, facts.withheld)],
        "Findings that could NOT be recomputed": [*map(finding_text, findings.not_recomputed)],
        "Findings that these records give, but that are NOT in the report": [
            *map(finding_text, findings.not_reported)
        ],
        "Figures that differ": findings.other_differences,
        "As reported, and as this release works them out": [
            f"{each.of}{f', {each.key}' if each.key else ''}: "
            f"{each.reported or 'none'} → {each.now or 'none'}"
            for each in findings.figures
        ],
        "Corrections of the rule since the report was written": [*map(str, findings.corrections)],
    }


@keys.command("list")
def list_keys(data: DataOption = None, as_json: JsonOption = False) -> None:
    """The keys that sign, or have signed, the ledgers."""
    with session(data) as gateway:
        found = gateway.listed("keys")
    if as_json:
        return show_json(found)
    rows = (
        [
            *(key["fingerprint"], key["state"], key["since"] and short_time(key["since"])),
            *(key["ledgers"], "yes" if key["in_key_file"] else "no"),
        ]
        for key in found
    )
    return show_table(["fingerprint", "state", "since", "ledgers", "in key file"], rows, "No keys.")


@keys.command()
def rotate(data: DataOption = None, as_json: JsonOption = False) -> None:
    """Pass every ledger to a new key, which the old one endorses."""
    with session(data) as gateway:
        rotation = gateway.post("keys/rotation")
    warn("keep a copy of the new key file; a backup does not hold it", label="note")
    if as_json:
        return show_json(rotation)
    return say(f"Key {rotation['fingerprint']} now signs every ledger.")
