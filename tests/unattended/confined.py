"""Real disks that are small or read-only, also for root."""

import os
import shutil
import subprocess
from contextlib import contextmanager

import pytest

from processes import COMMAND

# Root writes wherever it likes, unless it gives that right up.
_AS_ANYONE = ["setpriv", "--inh-caps=-all", "--bounding-set=-dac_override"] * (os.geteuid() == 0)


def run_on_read_only(folder, *arguments):
    if _AS_ANYONE and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to find a folder read-only")
    modes = {path: path.stat().st_mode for path in (folder, *folder.iterdir())}
    try:
        for path, mode in modes.items():
            path.chmod(mode & 0o555)
        command = [*_AS_ANYONE, *COMMAND, *map(str, arguments), "--data", folder]
        return subprocess.run(command, capture_output=True, text=True, timeout=120)
    finally:
        for path, mode in modes.items():
            path.chmod(mode)


@contextmanager
def small_disk(folder, megabytes):
    folder.mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", folder]
    if not shutil.which("mount") or subprocess.run(mount, capture_output=True).returncode:
        pytest.skip("a small disk cannot be mounted here")
    try:
        yield folder
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk, leaving=0):
    """Gives the file that fills it."""
    filler = disk / "filler"
    filler.write_bytes(bytes(shutil.disk_usage(disk).free - leaving))
    return filler
