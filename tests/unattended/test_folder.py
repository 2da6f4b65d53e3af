"""A data folder that is lost, read-only, shared or full."""

import json
import shutil
import subprocess
import sys
import threading
from contextlib import closing

import pytest
from sqlalchemy import event

from harness import Product, Refused, steady
from processes import Command
from unattended.confined import fill, run_on_read_only, small_disk


def day(number=1):
    return steady("TI-101", f"2026-04-{number:02} 00:00", f"2026-04-{number:02} 23:59", 1500)


@pytest.mark.parametrize("how", ["missing", "empty", "without records"])
def test_a_lost_ledger_is_told_and_no_second_history_starts(bayou, tmp_path, how):
    bayou.post(day())
    root = bayou.command.json("backup", tmp_path / "backup.zip")["bayou"]["root"]
    bayou.close()
    ledger = bayou.folder / "ledger.sqlite"
    ledger.unlink()
    if how == "empty":
        ledger.touch()
    elif how == "without records":
        with closing(Product(tmp_path / "new")) as new:
            new.embedded.ledger.database.require()
        shutil.copy(new.folder / "ledger.sqlite", ledger)
    done = bayou.command.run("verify")
    assert done.returncode == 1
    assert "the ledger is lost" in done.stderr and "import" not in done.stderr
    with closing(Product(bayou.folder)) as product:
        for attempt in (
            lambda: product.describe(**product.plant_file()),
            lambda: product.token("admin"),
            lambda: product.call("POST", "/v1/keys/rotation"),
            lambda: product.call("GET", "/readyz"),
        ):
            with pytest.raises(Refused, match="the ledger is lost"):
                attempt()
    assert ledger.exists() == (how != "missing")
    assert bayou.command.json("restore", tmp_path / "backup.zip")["bayou"]["root"] == root


def test_a_ledger_that_is_deleted_under_a_server_acknowledges_nothing_more(bayou):
    (bayou.folder / "ledger.sqlite").unlink()
    with pytest.raises(Refused, match="the ledger is lost"):
        bayou.post(day())


def test_a_first_restore_that_fails_leaves_a_new_folder(product):
    asked = {"params": {"size": 1, "root": "x" * 43 + "="}, "content": b"{}\n"}
    with pytest.raises(Refused, match="use another backup"):
        product.call("POST", "/v1/ledgers/bayou/restore", **asked)
    assert product.describe(**product.plant_file())["records"]


@pytest.mark.parametrize("left_out", [None, (), ("*-shm",)], ids=["closed", "open", "no index"])
def test_verify_log_and_backup_work_on_a_read_only_folder(bayou, tmp_path, left_out):
    """A copy of an open folder has its last records in SQLite's log."""
    last = bayou.post(day())["position"]
    if left_out is None:
        bayou.close()
    folder = tmp_path / "a copy #1"
    shutil.copytree(bayou.folder, folder, ignore=shutil.ignore_patterns(*left_out or ()))
    before = {path: path.read_bytes() for path in folder.iterdir()}

    def answer(*arguments):
        done = run_on_read_only(folder, *arguments, "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    assert answer("verify")["ledgers"][0]["records"] == last
    if left_out is None:
        assert len(answer("log")) == last
        assert answer("backup", tmp_path / "backup.zip")["bayou"]["size"] == last
        done = run_on_read_only(folder, "findings")
        assert (done.returncode, "read-only" in done.stderr) == (1, True), done.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_a_restore_warns_that_it_revives_access(bayou, tmp_path):
    bayou.token("admin")
    bayou.command.json("backup", tmp_path / "backup.zip")
    done = Command(data=tmp_path / "new").run("restore", tmp_path / "backup.zip")
    assert done.returncode == 0
    assert " ".join(done.stderr.split()).count("any token that was revoked") == 1


WRITER = """
import sys
from pathlib import Path
from ventledger_records import Ledger
database = Ledger(Path(sys.argv[1]), Path(), None).database
database.require()
print("open", flush=True)
input()
with database.writing("bayou"):
    print("writing", flush=True)
"""


def test_no_process_writes_before_the_last_commit_and_its_checkpoint_have_ended(bayou):
    """SQLite checkpoints within the call that commits, after it has let go of its own lock."""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with subprocess.Popen([sys.executable, "-c", WRITER, bayou.folder], **pipes) as other:
        assert other.stdout.readline() == "open\n"
        database, heard = bayou.embedded.ledger.database, []
        listener = threading.Thread(target=lambda: heard.append(other.stdout.readline()))

        @event.listens_for(database._server.engine, "checkin", once=True)
        def after_the_commit(*_):
            other.stdin.write("\n")
            listener.start()
            listener.join(1)
            heard.append("ended\n")

        with database.writing("bayou"):
            pass
        listener.join(60)
    assert heard == ["ended\n", "writing\n"]


def test_on_a_full_disk_the_gateway_is_not_ready_and_posts_are_to_be_sent_again(tmp_path):
    with small_disk(tmp_path / "disk", 8) as disk, closing(Product(disk / "data")) as product:
        product.describe(**product.plant_file())
        assert product.request("GET", "/readyz").status_code == 200
        filler = fill(disk)
        assert "No space left" in product.request("GET", "/readyz").json()["detail"]
        assert product.request("GET", "/readyz").status_code == 503
        assert product.request("POST", "readings", json={"readings": day()}).status_code == 503
        filler.unlink()
        assert product.request("GET", "/readyz").status_code == 200
        product.post(day())
        assert product.call("POST", "verification", json={})["ok"]


def test_a_full_disk_leaves_no_part_of_a_file_and_keeps_the_one_before(bayou, tmp_path):
    report = bayou.report("iii-semiannual", "2026-04")["id"]
    with small_disk(tmp_path / "disk", 1) as disk:
        (disk / "old.pdf").write_bytes(b"the one before")
        fill(disk, leaving=8192)
        for command in (("download", report, "--out"), ("evidence", report, "--out"), ("backup",)):
            done = bayou.command.run(*command, disk / ("old.pdf" if command[1:] else "new.zip"))
            assert (done.returncode, "No space left" in done.stderr) == (1, True), done.stderr
        assert sorted(path.name for path in disk.iterdir()) == ["filler", "old.pdf"]
        assert (disk / "old.pdf").read_bytes() == b"the one before"


def test_an_upload_that_cannot_be_put_aside_is_to_be_sent_again(bayou, tmp_path, monkeypatch):
    rows = "Time,TI-101\n" + "2026-04-01 00:00,1600\n" * 100_000
    with small_disk(tmp_path / "disk", 1) as disk:
        monkeypatch.setattr("tempfile.tempdir", str(disk))
        with pytest.raises(Refused, match="No space left") as refusal:
            bayou.import_files(("readings.csv", rows))
    assert refusal.value.status == 503
