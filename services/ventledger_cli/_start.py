"""Starts the command quickly. Most of a short command's time would go on imports."""

import gc
import os
import sys
import time
import warnings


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
    # httpx, Alembic and FastAPI import these if they can, and do without them otherwise.
    for unused in ("httpx._main", "mako.ext.pygmentplugin", "pydantic.v1"):
        sys.modules.setdefault(unused, None)  # type: ignore[arg-type]
    if is_brief := not {"serve", "run"} & set(sys.argv):
        _build_models_on_first_use()
    from ventledger_cli._main import run

    try:
        run()
    except SystemExit as ending:
        if ending.code or not is_brief:
            raise
        # Every file is closed by now, and taking a thousand modules apart serves nobody.
        os._exit(_flushed())


def keep_utc() -> None:
    """The machine's zone means nothing here, but pyHanko asks for it and fails on a POSIX `TZ`."""
    os.environ["TZ"] = "UTC"
    if sys.platform != "win32":
        time.tzset()


def _flushed() -> int:
    """The exit code. A reader that has stopped listening, as `head` does, is no fault."""
    try:
        sys.stdout.flush()
    except BrokenPipeError:
        return 0
    except OSError as error:
        print(f"error: the output cannot be written: {error.strerror}", file=sys.stderr, flush=True)
        return 1
    return 0


def _build_models_on_first_use() -> None:
    """A command uses few of our models, and none of FastAPI's own."""
    from pydantic import BaseModel
    from pydantic.warnings import UnsupportedFieldAttributeWarning

    BaseModel.model_config["defer_build"] = True
    # FastAPI silences this for its parameters, but only while it declares them.
    warnings.filterwarnings("ignore", category=UnsupportedFieldAttributeWarning)
