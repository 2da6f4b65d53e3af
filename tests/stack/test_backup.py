"""`backup` and `restore`, as commands. `product` is always the installation restored into."""

import zipfile
from contextlib import closing
from datetime import UTC, datetime

import pytest

from harness import Product, new_plant_id, on_both_back_ends, steady

PERIOD = "2026-04"

in_a_folder = pytest.mark.parametrize("product", ["embedded"], indirect=True)


def fill(product):
    """A plant with an exceedance and a report. It then shuts down, so the clock adds nothing."""
    stop = {"id": "P", "kind": "not-operating", "source": "R-100", "start": "2026-04-02 00:00"}
    product.describe(**product.plant_file(periods=[stop]))
    product.post(steady("TI-101", "2026-04-01T00:00", "2026-04-02T00:00", 1500))
    return product.report("iii-semiannual", PERIOD)


def folder_product(folder):
    product = Product(folder, now=datetime.now(UTC).isoformat())
    product.plant = new_plant_id()
    return product


def root(product):
    checkpoint = product.call("GET", "checkpoint")
    return checkpoint["size"], checkpoint["root"]


def state(product, report):
    return root(product), product.findings(PERIOD), product.listed("reports"), product.pdf(report)


def back_up(product, file, *options):
    product.command.json("backup", file, *options)
    return file


def assert_refused(product, file, message):
    done = product.command.run("restore", file)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False), done.stderr
    assert message in " ".join(done.stderr.split())


@pytest.fixture
def origin(tmp_path, product):
    with closing(folder_product(tmp_path / "origin")) as origin:
        if isinstance(product, Product):
            product.now = origin.now
        yield origin


def assert_moves(origin, destination, tmp_path):
    report = fill(origin)
    before = state(origin, report)
    assert "exceedance" in {finding["kind"] for finding in before[1]}
    file = back_up(origin, tmp_path / "backup.zip", "--plant", origin.plant)
    assert file.stat().st_mode & 0o077 == 0
    destination.plant = origin.plant
    for _ in range(2):
        restored = destination.command.json("restore", file)[origin.plant]
        assert (restored["size"], restored["root"]) == before[0]
        assert state(destination, report) == before

    destination.post(steady("TI-101", "2026-04-01T00:00", "2026-04-02T00:00", 1600))
    assert destination.findings(PERIOD, "exceedance") == []
    assert destination.call("POST", "verification", json={})["ok"]
    note = tmp_path / "checkpoint.txt"
    note.write_text(report["checkpoint"]["note"], encoding="utf-8")
    assert destination.command.json("verify", "--checkpoint", note, "--plant", origin.plant)["ok"]


@on_both_back_ends
def test_a_folders_ledger_moves_with_its_root_findings_reports_and_checkpoints(
    origin, product, tmp_path
):
    assert_moves(origin, product, tmp_path)


@pytest.mark.parametrize("product", ["stack"], indirect=True)
def test_a_stacks_ledger_moves_to_a_folder(product, tmp_path):
    with closing(folder_product(tmp_path / "folder")) as folder:
        assert_moves(product, folder, tmp_path)


@on_both_back_ends
def test_a_later_backup_extends_an_earlier_restore_and_an_earlier_one_takes_nothing_away(
    origin, product, tmp_path
):
    fill(origin)
    earlier = back_up(origin, tmp_path / "earlier.zip")
    origin.post(steady("TI-101", "2026-04-01T06:00", "2026-04-01T12:00", 1600))
    report = origin.report("iii-semiannual", PERIOD)
    later = back_up(origin, tmp_path / "later.zip")
    product.plant = origin.plant
    product.command.json("restore", earlier)
    assert len(product.findings(PERIOD)) > 0
    assert root(product)[0] < root(origin)[0]
    for file in (later, earlier):
        product.command.json("restore", file)
        assert state(product, report) == state(origin, report)
    assert product.call("POST", "verification", json={})["ok"]


@in_a_folder
def test_tokens_move_with_a_whole_backup_and_revoked_ones_stay_revoked(origin, product, tmp_path):
    origin.describe(**origin.plant_file())
    kept, revoked = origin.token("auditor"), origin.token("engineer")
    [listed] = [token for token in origin.listed("/v1/tokens") if token["role"] == "engineer"]
    origin.call("DELETE", f"/v1/tokens/{listed['id']}")
    product.command.json("restore", back_up(origin, tmp_path / "backup.zip"))
    product.plant = origin.plant
    assert [product.request("GET", "log", token=t).status_code for t in (kept, revoked)] == [
        200,
        401,
    ]


def members_of(file):
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(file, members):
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file


@on_both_back_ends
def test_a_truncated_or_altered_backup_is_refused_and_stores_nothing(origin, product, tmp_path):
    fill(origin)
    whole, bad = back_up(origin, tmp_path / "whole.zip"), tmp_path / "bad.zip"
    members, name = members_of(whole), f"{origin.plant}.jsonl"
    lines = members[name].splitlines(keepends=True)

    bad.write_bytes(whole.read_bytes()[: whole.stat().st_size // 2])
    assert_refused(product, bad, "is not a whole backup")
    for content, message in (
        (b"".join(lines[:-1]), "ends before record"),
        (members[name][:-40], f"line {len(lines)} is not a record"),
        (b"".join([lines[0], *lines[2:]]), "record 2 is out of place"),
        (members[name].replace(b"1600 degF", b"1500 degF"), "was altered"),
    ):
        assert_refused(product, zipped(bad, members | {name: content}), message)
    assert origin.plant not in product.listed("/v1/plants")


@on_both_back_ends
def test_a_backup_that_conflicts_with_the_ledger_is_refused(origin, product, tmp_path):
    product.plant = origin.plant
    fill(product)
    fill(origin)
    origin.report("iii-semiannual", PERIOD)
    before = root(product)
    assert_refused(product, back_up(origin, tmp_path / "backup.zip"), "already has other records")
    assert root(product) == before


@in_a_folder
def test_a_ledger_that_is_not_the_manifests_stores_nothing(origin, product, tmp_path):
    with closing(folder_product(tmp_path / "other")) as other:
        other.plant = origin.plant
        for each in (origin, other):
            fill(each)
        members = members_of(back_up(other, tmp_path / "other.zip"))
    manifest = members_of(back_up(origin, tmp_path / "origin.zip"))["manifest.json"]
    mixed = zipped(tmp_path / "mixed.zip", members | {"manifest.json": manifest})
    assert_refused(product, mixed, "manifest")
    assert product.listed("/v1/plants") == []


@in_a_folder
def test_one_altered_ledger_keeps_the_whole_backup_out(origin, product, tmp_path):
    for origin.plant in ("first", "second"):
        origin.describe(**origin.plant_file())
    members = members_of(back_up(origin, tmp_path / "whole.zip"))
    members["second.jsonl"] = members["second.jsonl"].replace(b"1600 degF", b"1500 degF")
    assert_refused(product, zipped(tmp_path / "bad.zip", members), "was altered")
    assert product.listed("/v1/plants") == []
