"""A refusal costs no more than a good input of its size, and a file too large is not read."""

import json
import re
import resource
import sys
import zipfile
from datetime import datetime, timedelta
from pathlib import Path

import httpx
import pytest

from browsing import signed_in, text_of
from evidence_files import checked, zipped
from harness import Refused, steady
from ventledger_cli._commands.evidence import checkpoint_text
from ventledger_contracts.errors import Refusal

MIB = 2**20
READING = {"tag": "TI-101", "time": "2026-04-14T12:00:00Z", "value": 1600}
EVENT = {"specversion": "1.0", "id": "1", "source": "s", "type": "ventledger.device.recorded"}
MULTIPART = {"Content-Type": "multipart/form-data; boundary=b"}
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def mebibytes(server, measure):
    status = Path(f"/proc/{server.pid}/status").read_text()
    return int(re.search(rf"{measure}:\s+(\d+)", status)[1]) / 1024


def part(name, filename=None):
    named = f'; filename="{filename}"' if filename else ""
    return f'--b\r\nContent-Disposition: form-data; name="{name}"{named}\r\n\r\n'.encode()


class Body:
    """Counts the mebibytes that are taken from it."""

    def __init__(self, size, start=b""):
        self.size, self.start, self.taken = size, start, 0

    async def __aiter__(self):
        yield self.start
        while self.taken < self.size:
            self.taken += 1
            yield b" " * MIB


def sparse(path, size, start=b""):
    with path.open("wb") as file:
        file.write(start)
        file.truncate(size)
    return path


@on_linux
def test_bad_bodies_fit_in_the_memory_that_a_good_post_of_their_size_took(bayou):
    start = datetime(2026, 4, 2)
    times = [f"{start + timedelta(seconds=n):%FT%T}Z" for n in range(100_000)]
    good = [READING | {"time": time} for time in times]
    size = len(json.dumps(good))
    empties = "[" + "{}," * (size // 3) + "{}]"
    misspelt = [{"tagg": "TI-101", "tme": time, "valu": 1600} for time in times]
    keys = {f"key-{n:030}": 1 for n in range(size // 40)}
    bad = [
        ("readings", {"readings": misspelt}, "readings[0].tagg: unknown key; did you mean 'tag'?"),
        ("readings", {"readings": [*good, {}]}, "readings[100000].tag: is missing"),
        ("readings", {"readings": [keys]}, "readings[0].key-0"),
        ("readings", {"readings": [r | {"tag": r["time"]} for r in good]}, "no monitor has"),
        ("readings", f'{{"readings": {empties}}}', "readings[0].tag: is missing"),
        ("readings", empties, "body: has more objects"),
        ("events", empties, "[0].specversion: is missing"),
        ("events", EVENT | {"data": keys}, "data.key-0"),
        ("what-if", {"entries": {"periods": [{}] * 100_000}}, "entries.periods[0].id: is missing"),
    ]
    headers = {"Authorization": f"Bearer {bayou.token('engineer')}"}
    with (
        bayou.command.serving() as server,
        httpx.Client(headers=headers, trust_env=False, timeout=120) as client,
    ):

        def post(path, body):
            return client.post(
                f"{server.url}/v1/plants/bayou/{path}",
                content=body if isinstance(body, str) else json.dumps(body),
                headers={"Content-Type": "application/json"},
            )

        assert post("readings", {"readings": good}).status_code == 200
        peak = mebibytes(server, "VmHWM")
        cap = int(mebibytes(server, "VmData") + 400) * MIB
        resource.prlimit(server.pid, resource.RLIMIT_DATA, (cap, cap))
        for path, body, told in bad:
            answer = post(path, body)
            assert (answer.status_code, told in answer.json()["detail"]) == (422, True), told
            # The allocator does not give back all that it has finished with.
            assert mebibytes(server, "VmHWM") < 1.5 * peak, told


def test_a_few_mistakes_in_a_post_are_all_told(bayou):
    readings = [READING] * 1500
    readings[0], readings[700] = READING | {"tagg": 1}, READING | {"time": "noon"}
    readings[701], readings[1400] = READING | {"tag": "X"}, READING | {"time": "2030-01-01"}
    answer = bayou.request("POST", "readings", json={"readings": readings, "reason": ""})
    places = {fault["place"] for fault in answer.json()["errors"]}
    assert places == {
        "readings[0].tagg",
        "readings[700].time",
        "readings[701].tag",
        "readings[1400].time",
        "reason",
    }


def test_the_densest_posts_are_not_taken_for_junk(bayou):
    described = bayou.plant_file()
    described["devices"][0]["monitors"][0]["aliases"] = ["1"]
    bayou.describe(**described)
    shortest = '{"tag":1,"time":"2026-04-14","value":1}'
    punctuated = json.dumps(READING | {"value": '\\"' + "{[," * 50 + "\\"})
    for reading in (shortest, punctuated):
        bayou.call("POST", "readings", content=f'{{"readings":[{",".join([reading] * 5000)}]}}')


def test_plain_and_odd_readings_of_one_post_are_all_kept_in_order(bayou):
    readings = steady("TI-101", "2026-04-01 00:00", "2026-04-02 00:00", 0, minutes=1)
    readings = [reading | {"value": 1000 + n / 2} for n, reading in enumerate(readings)]
    readings[600] |= {"quality": 0}
    bayou.post(readings)
    kept = bayou.listed("readings", tag="TI-101")
    assert [r["value"] for r in kept] == [r["value"] for r in readings]
    assert [n for n, r in enumerate(kept) if r["quality"] != "good"] == [600]


@pytest.mark.parametrize("shape", ["[X", "[X,", "[X,]", "[X X]", "[X]]", "[,X]", "X X", "["])
def test_a_batch_that_goes_wrong_after_a_good_event_stores_nothing(bayou, shape):
    event, before = json.dumps(EVENT | {"data": {"id": "F", "kind": "flare"}}), bayou.log()
    with pytest.raises(Refused, match="body: is not JSON"):
        bayou.call("POST", "events", content=shape.replace("X", event))
    assert bayou.log() == before


@pytest.mark.parametrize("name", ["restore", "imports", "events"])
def test_a_name_in_the_path_does_not_borrow_the_limit_of_another_route(bayou, name):
    body = Body(4)
    answer = bayou.request("PATCH", f"/v1/people/{name}", token=None, content=body)
    assert (answer.status_code, body.taken) == (413, 2)


def test_an_upload_is_refused_as_soon_as_its_plant_file_is_too_large(bayou):
    body = Body(40, part("files", "plant.yaml"))
    with pytest.raises(Refused, match=r"plant\.yaml: is over 16 MiB"):
        bayou.call("POST", "imports", content=body, headers=MULTIPART)
    assert body.taken <= 18


def test_an_upload_that_ends_inside_its_second_file_stores_nothing(bayou):
    table = b"Time,TI-101\n2026-04-01 09:00,1600\n"
    body = part("files", "a.csv") + table + b"\r\n" + part("files", "b.csv") + table
    with pytest.raises(Refused, match="ends inside a file"):
        bayou.call("POST", "imports", content=body, headers=MULTIPART)
    whole = body + b"\r\n" + part("note") + b"passed over\r\n--b--\r\n"
    assert len(bayou.call("POST", "imports", content=whole, headers=MULTIPART)["files"]) == 2


def test_the_console_refuses_an_upload_by_its_size(bayou):
    browser, body = signed_in(bayou, "engineer"), Body(3, part("files", "a.csv"))
    headers = {"Cookie": f"ventledger_session={browser.cookie}", "Content-Length": str(300 * MIB)}
    for path in ("/plants/bayou/record/imports", "/new-plant/imports"):
        answer = bayou.request("POST", path, token=None, content=body, headers=headers | MULTIPART)
        assert (answer.status_code, "over 256 MiB" in text_of(answer), body.taken) == (413, True, 0)
    answer = browser.post("record/imports", files={"files": ("a.yaml", b" " * 17 * MIB)})
    assert ".yaml: is over 16 MiB" in text_of(answer)
    assert answer.request.method == "POST"


@pytest.mark.parametrize(
    ("name", "size", "start", "limit"),
    [("a.csv", 5000, b"", "4,096"), ("a.xls", 300, b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "256")],
)
def test_the_command_refuses_a_file_by_its_size_before_it_opens_a_ledger(
    product, tmp_path, name, size, start, limit
):
    file, folder = sparse(tmp_path / name, size * MIB, start), tmp_path / "unmade"
    done = product.command.run("import", file, "--plant", "bayou", "--data", folder)
    assert (f"{name}: is over {limit} MiB" in done.stderr, folder.exists()) == (True, False)


def test_calc_refuses_a_file_that_no_memory_could_hold(product, tmp_path):
    done = product.command.run("calc", "iii-tre", sparse(tmp_path / "a.yaml", 2**40))
    assert "a.yaml: is over 16 MiB" in done.stderr


def test_a_table_with_giant_cells_is_refused(bayou):
    """A pattern that backtracks would take many minutes over these."""
    cells = ["5"] * 99 + [f"{'1' * 100_000} 1 {n}" for n in range(8)]
    rows = "".join(f"V{n},2026-04-05,{cell},T\n" for n, cell in enumerate(cells))
    with pytest.raises(Refused, match=r"a\.csv"):
        bayou.import_files(("a.csv", f"Tag,Date,ppm,Instrument\n{rows}"))


def test_a_backup_or_evidence_file_of_empty_objects_is_refused_unparsed(product, tmp_path):
    empties = b"[" + b"{}," * MIB + b"{}]\n"
    archive = zipped([("manifest.json", empties), ("manifest.sig", b"")], zipfile.ZIP_DEFLATED)
    asked = {"params": {"size": 1, "root": "x" * 43 + "="}, "content": empties}
    with pytest.raises(Refused, match="line 1 is not a record"):
        product.call("POST", "/v1/ledgers/bayou/restore", **asked)
    assert checked(archive).errors == ["manifest.json has more parts than any of its size"]
    (tmp_path / "backup.zip").write_bytes(archive)
    assert "too long" in product.command.run("restore", tmp_path / "backup.zip").stderr
    with pytest.raises(Refusal, match="too long for a checkpoint"):
        checkpoint_text(sparse(tmp_path / "checkpoint.txt", 3 * 1024 * MIB))
