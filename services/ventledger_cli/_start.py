"""Sets up the process, before the libraries that read these settings are imported."""

import gc
import os
import sys
import time


def main() -> None:
    keep_utc()
    # Imports make few cycles, so looking for some after every 700 objects is wasted.
    gc.set_threshold(500_000)
    # Nothing here multiplies matrices, and these threads spin while they wait.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # While Polars parses one block of a file, another thread works on the block before.
    if 2 <= (cores := os.cpu_count() or 1) <= 4:
        os.environ.setdefault("POLARS_MAX_THREADS", str(cores - 1))
    # Pydantic would look through every installed package for plug-ins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")
    from ventledger_cli._main import run

    try:
        run()
    finally:
        # Python would otherwise search every module for cycles on its way out.
        gc.freeze()


def keep_utc() -> None:
    """The machine's zone means nothing here, but pyHanko asks for it and fails on a POSIX `TZ`."""
    os.environ["TZ"] = "UTC"
    if sys.platform != "win32":
        time.tzset()
