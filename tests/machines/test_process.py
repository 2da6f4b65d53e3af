"""The command leaves its libraries as they are, and ends as any Python program does."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from harness import steady
from processes import COMMAND

LOOKS_BACK = """
import atexit, json, sys

@atexit.register
def look_back():
    import pydantic, warnings
    blocked = [name for name, module in sys.modules.items() if module is None]
    silenced = [str(each) for each in warnings.filters if "pydantic" in each[2].__module__]
    found = [*blocked, *silenced, *pydantic.BaseModel.model_config]
    print(json.dumps(found), file=sys.stderr)

from ventledger_cli import main
main()
"""
SHORT_AND_LONG = [["log"], ["readings", "TI-101"], ["readings", "TI-101", "--json"], ["--version"]]


@pytest.fixture
def into(bayou):
    """Runs a command with its standard output in a file, buffered as a user's is."""
    bayou.post(steady("TI-101", "2026-04-01", "2026-04-10", 1600))
    environment = bayou.command.environment | {"PYTHONUNBUFFERED": ""}

    def run(file, *arguments):
        done = subprocess.run(
            [*COMMAND, *arguments], env=environment, stdout=file, stderr=subprocess.PIPE, text=True
        )
        return done.returncode, done.stderr

    return run


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_exit_handlers_run_and_find_the_libraries_untouched(bayou):
    done = subprocess.run(
        [sys.executable, "-c", LOOKS_BACK, "reports"],
        env=bayou.command.environment,
        capture_output=True,
        text=True,
    )
    assert (done.returncode, json.loads(done.stderr)) == (0, [])


def test_a_route_does_not_wait_for_a_request_that_matches_no_other(bayou):
    assert "/v1/plants/{plant}/trend" in [route.path for route in bayou.embedded.app.routes]


@pytest.mark.parametrize("arguments", SHORT_AND_LONG, ids=" ".join)
def test_a_reader_that_has_gone_is_no_fault(into, closed_pipe, arguments):
    assert into(closed_pipe, *arguments) == (0, "")


def test_a_reader_that_has_gone_does_not_hide_a_failure(bayou, into, closed_pipe):
    with closing(sqlite3.connect(bayou.folder / "ledger.sqlite")) as ledger, ledger:
        for (name,) in ledger.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            ledger.execute(f"DROP TRIGGER {name}")
        ledger.execute("UPDATE events SET type = 'altered' WHERE position = 1")
    code, errors = into(closed_pipe, "verify")
    assert code == 1 and "BrokenPipeError" not in errors


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("arguments", SHORT_AND_LONG, ids=" ".join)
def test_output_that_cannot_be_written_is_an_error(into, arguments):
    with Path("/dev/full").open("w") as full:
        result = into(full, *arguments)
    assert result == (1, "error: the output cannot be written: No space left on device\n")
