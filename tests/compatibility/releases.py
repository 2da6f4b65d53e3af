"""The releases whose data and interfaces are kept here, one folder each."""

import json
import lzma
import tarfile
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in HERE.glob("*/stored.tar.xz"))
of_every_release = pytest.mark.parametrize("release", RELEASES, scope="module")


def published(release):
    return json.loads(lzma.decompress((HERE / release / "published.json.xz").read_bytes()))


def unpacked(release, folder):
    """Its data folder, backup and evidence files. Gives what the release answered from them."""
    with tarfile.open(HERE / release / "stored.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return json.loads((folder / "answers.json").read_text())
