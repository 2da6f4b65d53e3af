"""Results go to standard output, everything else to standard error. Text is never markup."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime
from typing import Any

from pydantic_core import to_json

from ventledger_contracts.errors import Refusal


def plain(text: object) -> str:
    """Without the control characters by which recorded text could drive a terminal."""
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in str(text))


@contextmanager
def _writing() -> Iterator[None]:
    """A reader that has stopped listening, as `head` does, is no fault: the command goes on."""
    try:
        yield
    except OSError as error:
        # Python flushes again as it exits, and would fail again.
        nowhere = os.open(os.devnull, os.O_WRONLY)
        os.dup2(nowhere, sys.stdout.fileno())
        os.close(nowhere)
        if not isinstance(error, BrokenPipeError):
            raise Refusal(f"the output cannot be written: {error.strerror}") from None


def say(text: str = "") -> None:
    encoding = sys.stdout.encoding
    with _writing():
        print(plain(text).encode(encoding, "backslashreplace").decode(encoding))


def flush() -> None:
    with _writing():
        sys.stdout.flush()


def warn(text: str, label: str = "warning") -> None:
    print(f"{label}: {plain(text)}", file=sys.stderr)


def show_json(result: Any) -> None:
    with _writing():
        print(to_json(result, indent=2, ensure_ascii=True).decode())


def show_table(headings: Sequence[str], rows: Iterable[Sequence[object]], none: str) -> None:
    """Nothing is cut or folded, so that ids can be copied and lines searched."""
    cells = [["" if c is None else plain(c).replace("\n", "; ") for c in row] for row in rows]
    if not cells:
        return say(none)
    widths = [max(map(len, column)) for column in zip(headings, *cells, strict=True)]
    for row in ([heading.upper() for heading in headings], *cells):
        say("  ".join(map(str.ljust, row, widths)).rstrip())
    return None


def short_time(text: str | None) -> str:
    """
    >>> short_time("2026-10-29T04:00:00-05:00")
    '2026-10-29 04:00-05:00'
    """
    if text is None:
        return "open"
    time = datetime.fromisoformat(text)
    return time.isoformat(" ", "seconds" if time.second else "minutes")
