"""The `calc` command."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ventledger_cli._output import say, show_json, warn
from ventledger_cli._session import JsonOption
from ventledger_contracts.errors import Location, Refusal
from ventledger_contracts.working import Worked

app = typer.Typer()


@app.command()
def calc(
    name: Annotated[str, typer.Argument(help="Such as iii-tre; `list` names them all.")],
    file: Annotated[
        Path | None, typer.Argument(help="YAML or JSON with one input, or a list of them.")
    ] = None,
    as_json: JsonOption = False,
    _data: Annotated[str | None, typer.Option("--data", hidden=True)] = None,
    _plant: Annotated[str | None, typer.Option("--plant", hidden=True)] = None,
) -> None:
    """Run a calculator and show its working. Stores nothing."""
    from ventledger_contracts.yaml_text import read_yaml_file
    from ventledger_rules import calculate, calculators

    if name == "list":
        names = sorted(calculators())
        return show_json(names) if as_json else say("\n".join(names))
    if file is None:
        raise Refusal.at("FILE", "is missing; name a YAML or JSON file with the input")
    with file.open("rb") as opened:
        text = read_yaml_file(opened, file.name)
    is_list = isinstance(text.data, list)
    if not text.data:
        raise Refusal.at(file.name, "holds no input; give one, or a list of them")

    def place(index: int, location: Location) -> str:
        return text.place([index, *location] if is_list else location)

    results = [
        calculate(name, given, place=partial(place, index))
        for index, given in enumerate(text.data if is_list else [text.data])
    ]
    for index, result in enumerate(results):
        if not as_json:
            _show(result, f"Input {index + 1}" if is_list else None)
        for warning in result.warnings:
            warn(f"{place(index, [])}: {warning}")
    if as_json:
        dumped = [result.model_dump(mode="json") for result in results]
        show_json(dumped if is_list else dumped[0])
    return None


def _show(result: Worked, heading: str | None) -> None:
    if heading:
        say(f"== {heading} ==")
    for step in result.working:
        say(f"{step.name}  [{step.citation}]")
        for line in filter(None, (step.equation, step.inputs, f"→ {step.result}")):
            say("    " + line.replace("\n", "\n    "))
    say(f"\n{result.conclusion}\n")
