"""Commands for a written report: `reports`, `download`, `certify`, `submitted`, `differences`."""

import os
import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from ventledger_cli._files import save
from ventledger_cli._output import say, short_time, show_json, show_table, warn
from ventledger_cli._session import DataOption, JsonOption, PlantOption, Session, session
from ventledger_contracts.errors import Refusal
from ventledger_contracts.life_cycle import Correction

app = typer.Typer()
_Id = Annotated[int, typer.Argument(metavar="REPORT", min=1, help="An id from `reports`.")]
_Out = Annotated[Path | None, typer.Option(help="The PDF. Default: PLANT-report-ID.pdf.")]


@app.command()
def reports(
    plant: PlantOption = None, data: DataOption = None, as_json: JsonOption = False
) -> None:
    """The reports written so far, and where each stands."""
    with session(data, plant) as gateway:
        found = gateway.listed(gateway.at("reports"))
    if as_json:
        return show_json(found)
    keys = ["id", "kind", "period", "source", "status", "submitted_on", "amends"]
    return show_table(keys, ([report[key] for key in keys] for report in found), "No reports.")


@app.command()
def download(
    report: _Id, out: _Out = None, plant: PlantOption = None, data: DataOption = None
) -> None:
    """Save a report's PDF: the signed one once it is certified, and until then the draft."""
    with session(data, plant) as gateway:
        say(f"Wrote {_saved(gateway, report, 'pdf', out)}.")


@app.command()
def certify(
    report: _Id,
    name: Annotated[str | None, typer.Option(help="Default: the responsible official's.")] = None,
    title: Annotated[str | None, typer.Option()] = None,
    digest: Annotated[
        str | None, typer.Option(help="The SHA-256 that an earlier run showed, in place of a yes.")
    ] = None,
    accept_open_items: Annotated[bool, typer.Option("--accept-open-items")] = False,
    out: _Out = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Certify a draft, and save the signed PDF. It takes a certifier's VENTLEDGER_TOKEN."""
    if not (token := os.environ.get("VENTLEDGER_TOKEN", "").strip()) or not token.isascii():
        raise Refusal(
            "set VENTLEDGER_TOKEN to a certifier's; an admin makes one with `token create`"
        )
    signer = {"name": name, "title": title}
    with session(data, plant, token) as gateway:
        path = gateway.at(f"reports/{report}/certification")
        offer = gateway.send("GET", path, params=signer).json()
        if digest is None:
            _show(
                offer,
                _saved(
                    gateway, report, "certification/pdf", _unsigned(gateway, report, out), signer
                ),
            )
            if not sys.stdin.isatty():
                raise Refusal(
                    f"nothing is certified yet; to certify, add --digest {offer['sha256']}"
                )
            typer.confirm("Do you certify this, with any open items?", abort=True, err=True)
        body = {"statement": offer["statement"], "sha256": digest or offer["sha256"], **signer}
        summary = gateway.post(path, body | {"accept_open_items": accept_open_items or not digest})
        saved = _saved(gateway, report, "pdf", out)
    return show_json(summary) if as_json else say(f"Certified. Wrote the signed {saved}.")


@app.command()
def submitted(
    report: _Id,
    on: Annotated[str, typer.Option(help="The day it was sent, such as 2026-07-24.")],
    reference: Annotated[str | None, typer.Option(help="A receipt or tracking number.")] = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Record that a certified report went to the agency, which closes its calendar entry."""
    with session(data, plant) as gateway:
        body = {"date": on, "reference": reference}
        summary = gateway.post(gateway.at(f"reports/{report}/submission"), body)
    return show_json(summary) if as_json else say(f"Report {report} is recorded as submitted.")


@app.command()
def differences(
    report: _Id, plant: PlantOption = None, data: DataOption = None, as_json: JsonOption = False
) -> None:
    """What later records, or a corrected rule, have changed in what a report says."""
    with session(data, plant) as gateway:
        found = gateway.send("GET", gateway.at(f"reports/{report}/differences")).json()
    if as_json:
        return show_json(found)
    keys, causes = ["what", "before", "after"], {True: "corrected rule", False: "later records"}
    changed = (
        [*(each[key] for key in keys), causes[each.get("by_correction", False)]]
        for each in found["differences"]
    )
    show_table([*keys, "cause"], changed, "No difference.")
    for correction in found.get("corrections", ()):
        say(f"Ventledger's rule was corrected: {Correction(**correction)}.")
    rows = (
        [
            r["position"],
            r["what"],
            r["actor"],
            short_time(r["recorded_at"]),
            r["reason"] or "FLAGGED" * r["flagged"],
        ]
        for r in found["records"]
    )
    return show_table(
        ["record", "what", "by", "recorded", "why"], rows, "No later record bears on it."
    )


def _unsigned(gateway: Session, report: int, out: Path | None) -> Path:
    path = out or Path(f"{gateway.plant}-report-{report}.pdf")
    return path.with_name(f"{path.stem}-unsigned.pdf")


def _saved(gateway: Session, report: int, which: str, out: Path | None, params: Any = None) -> Path:
    content = gateway.send("GET", gateway.at(f"reports/{report}/{which}"), params=params).content
    path = out or Path(f"{gateway.plant}-report-{report}.pdf")
    save(path, content)
    return path


def _show(offer: Any, path: Path) -> None:
    for item in offer["to_review"]:
        warn(item)
    lines = [
        f"Read {path} first. Its SHA-256 is {offer['sha256']}.",
        f"\n{offer['statement']}\n\n{offer['name']}, {offer['title']}\n",
    ]
    typer.echo("\n".join(lines), err=True)
