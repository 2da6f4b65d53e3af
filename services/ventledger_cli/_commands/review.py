"""Commands that show where a plant stands: `readings`, `findings`, `calendar` and `report`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from ventledger_cli._commands.evidence import write_evidence
from ventledger_cli._files import save
from ventledger_cli._output import say, short_time, show_json, show_table, warn
from ventledger_cli._session import (
    PERIOD_HELP,
    AsOfOption,
    DataOption,
    JsonOption,
    PeriodOption,
    PlantOption,
    Session,
    session,
)
from ventledger_contracts.errors import Refusal
from ventledger_contracts.units import unit_symbol

app = typer.Typer()


@app.command()
def readings(
    tag: Annotated[str, typer.Argument(help="A monitor's tag.")],
    period: PeriodOption = None,
    as_of: AsOfOption = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """The readings that now count, in time order and in the monitor's unit."""
    with session(data, plant) as gateway:
        found = gateway.listed(gateway.at("readings"), tag=tag, period=period, as_of=as_of)
        if not (period or as_json):
            _note_disposal(gateway)
    if as_json:
        return show_json(found)
    rows = ([short_time(r["time"]), r["value"], r["quality"], r["text"]] for r in found)
    return show_table(["time", "value", "quality", "text"], rows, "No readings.")


@app.command()
def findings(
    period: PeriodOption = None,
    as_of: AsOfOption = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Exceedances, monitor downtime and other findings that overlap a period."""
    with session(data, plant) as gateway:
        found = gateway.listed(gateway.at("findings"), period=period, as_of=as_of)
        duties = [] if as_json or as_of else gateway.listed(gateway.at("calendar"))
        if not (period or as_json):
            _note_disposal(gateway)
    if as_json:
        return show_json(found)
    rows = (
        [
            finding["id"],
            finding["kind"] + " (excused)" * bool(finding["excused"]),
            finding["equipment"] or finding["source"] or finding["device"] or "plant",
            _what(finding),
            short_time(finding["start"]),
            short_time(finding["end"]),
            *_value_and_limit(finding),
            finding["cause"],
        ]
        for finding in found
    )
    headings = ["id", "kind", "source", "what", "start", "end", "worst", "limit", "cause"]
    show_table(headings, rows, "No findings.")
    if count := sum(duty["status"] == "open" for duty in duties):
        warn(f"open items, which findings do not cover: {count}; see `ventledger calendar`")
    return None


def _what(finding: Any) -> str:
    if finding["kind"] == "excursion":
        causes = (f"{each['tag']} {each['cause']}" for each in finding["deviations"])
        return f"{finding['device']}: {', '.join(causes)}"
    parameter = None if finding["equipment"] else finding["parameter"]
    return ", ".join(filter(None, (*finding["causes"], parameter, finding["text"])))


def _note_disposal(gateway: Session) -> None:
    if day := gateway.send("GET", gateway.at("retention")).json()["disposed_before"]:
        warn(f"the time before {day} has been disposed of, and is not shown", label="note")


def _value_and_limit(finding: Any) -> list[str]:
    from ventledger_rules import operand

    value, limit, unit = finding["value"], finding["limit"], unit_symbol(finding["unit"])
    for each in finding["deviations"]:
        if value is None and each["cause"] == "out-of-range":
            is_low = each["low"] is not None and each["value"] < each["low"]
            value, limit = each["value"], each["low" if is_low else "high"]
            unit = unit_symbol(each["unit"])
    if value is None:
        return ["", ""]
    if limit is None:
        return [f"{operand(value)} {unit}", ""]
    return [f"{operand(value, limit)} {unit}", operand(limit, value)]


@app.command()
def calendar(
    period: PeriodOption = None,
    everything: Annotated[
        bool, typer.Option("--all", help="Also what is done, or was due before the records start.")
    ] = False,
    ics: Annotated[Path | None, typer.Option(help="Write it to this iCalendar file.")] = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """What is due and when, and what is missing."""
    with session(data, plant) as gateway:
        duties = gateway.listed(gateway.at("calendar"), period=period)
        if ics:
            feed = gateway.send("GET", gateway.at("calendar.ics"), params={"period": period})
            ics.parent.mkdir(parents=True, exist_ok=True)
            save(ics, feed.content)
    if as_json:
        return show_json(duties)
    if ics:
        return say(f"Wrote {ics}.")
    closed = () if everything else ("done", "done-late", "before-records")
    keys = ["due", "status", "id", "citation", "title"]
    rows = ([duty[key] for key in keys] for duty in duties if duty["status"] not in closed)
    return show_table(keys, rows, "Nothing is due.")


@app.command()
def report(
    kind: Annotated[
        str,
        typer.Argument(
            help="Such as iii-semiannual or hon-periodic; the calendar names the one for each duty."
        ),
    ],
    period: Annotated[str, typer.Option(help=PERIOD_HELP)],
    out: Annotated[
        Path | None, typer.Option(help="The PDF, or a FILE.xlsx. Default: PLANT-KIND-PERIOD.pdf.")
    ] = None,
    spreadsheet: Annotated[
        Path | None, typer.Option(help="Also write its tables to this FILE.xlsx.")
    ] = None,
    source: Annotated[str | None, typer.Option(help="Report on this source alone.")] = None,
    as_of: AsOfOption = None,
    amends: Annotated[int | None, typer.Option(help="The id of the submitted report.")] = None,
    reason: Annotated[str | None, typer.Option(help="Why that report is amended.")] = None,
    evidence: Annotated[
        Path | None, typer.Option(metavar="ZIP", help="Also write its evidence file.")
    ] = None,
    plant: PlantOption = None,
    data: DataOption = None,
    as_json: JsonOption = False,
) -> None:
    """Write a draft of a report as a PDF."""
    if out and out.is_dir():
        raise Refusal.at("--out", f"{out} is a folder; name the file to write")
    if spreadsheet and (spreadsheet.is_dir() or not _is_workbook(spreadsheet)):
        raise Refusal.at("--spreadsheet", "name a file that ends in .xlsx")
    if evidence and (evidence.is_dir() or evidence == out):
        raise Refusal.at("--evidence", f"{evidence} is a folder or the PDF; name a ZIP to write")
    with session(data, plant) as gateway:
        request: dict[str, Any] = {"kind": kind, "period": period, "source": source}
        request |= {"as_of": as_of, "amends": amends, "reason": reason}
        content, path = write_report(gateway, gateway.plant, request, out)
        if spreadsheet:
            _download(gateway, gateway.plant, content["id"], spreadsheet)
        if evidence:
            write_evidence(gateway, gateway.plant, content["id"], evidence)
    if count := len(content["open_items"]):
        warn(f"open items in the report: {count}; read them before it is signed")
    if as_json:
        return show_json(content)
    if evidence:
        say(f"Wrote {evidence}; anyone can check it with `ventledger verify`.")
    also = f" and {spreadsheet}" if spreadsheet else ""
    return say(
        f"Wrote {path}{also}, draft {content['id']}, from the first {content['as_of']} records."
    )


def write_report(
    gateway: Session, plant: str, request: Any, out: Path | None, folder: Path = Path()
) -> tuple[Any, Path]:
    if out:
        out.parent.mkdir(parents=True, exist_ok=True)
    content = gateway.post(gateway.at("reports", plant), request)
    path = out or folder / f"{plant}-{request['kind']}-{content['period']}.pdf"
    _download(gateway, plant, content["id"], path)
    return content, path


def _download(gateway: Session, plant: str, report: int, path: Path) -> None:
    form = "spreadsheet" if _is_workbook(path) else "pdf"
    save(path, gateway.send("GET", gateway.at(f"reports/{report}/{form}", plant)).content)


def _is_workbook(path: Path) -> bool:
    return path.suffix.lower() == ".xlsx"
