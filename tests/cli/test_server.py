import json
import random
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import count

import httpx
import pytest

from harness import incinerator_plant, steady
from processes import Command, wait_until

START = datetime(2026, 4, 1, 5, tzinfo=UTC)


@pytest.fixture
def ventledger(tmp_path):
    ventledger = Command(data=tmp_path / "data")
    (tmp_path / "plant.json").write_text(json.dumps(incinerator_plant()))
    ventledger.json("import", tmp_path / "plant.json")
    token = ventledger.json("token", "create", "dcs", "--role", "engineer")["token"]
    ventledger.headers = {"Authorization": f"Bearer {token}"}
    return ventledger


def client(ventledger, server):
    return httpx.Client(
        base_url=f"{server.url}/v1/plants/bayou/",
        headers=ventledger.headers,
        trust_env=False,
        timeout=60,
    )


@pytest.mark.pinned_only
def test_sigkill_during_posts_loses_no_acknowledged_reading_and_doubles_none(ventledger):
    numbers, acknowledged, unanswered = count(), [], []

    def post(http, number):
        reading = {
            "tag": "TI-101",
            "time": (START + timedelta(minutes=number)).isoformat(),
            "value": number,
        }
        headers = {"Idempotency-Key": str(number)}
        http.post("readings", json={"readings": [reading]}, headers=headers).raise_for_status()
        acknowledged.append(number)

    def keep_posting(server):
        with client(ventledger, server) as http:
            for _, number in zip(range(2000), numbers, strict=False):
                try:
                    post(http, number)
                except httpx.TransportError:
                    return unanswered.append(number)
        return None

    pauses = random.Random(7)
    for _ in range(3):
        with ThreadPoolExecutor(3) as pool, ventledger.serving() as server:
            target = len(acknowledged) + 20
            posters = [pool.submit(keep_posting, server) for _ in range(3)]
            wait_until(lambda target=target: len(acknowledged) >= target)
            time.sleep(pauses.uniform(0, 0.3))
        assert [poster.result() for poster in posters] == [None] * 3
    assert set(acknowledged) <= {r["value"] for r in ventledger.json("readings", "TI-101")}
    with ventledger.serving() as server, client(ventledger, server) as http:
        for number in unanswered:
            post(http, number)
    assert len(unanswered) == 9
    assert len(ventledger.json("log", "--type", "readings")) == len(acknowledged)
    assert ventledger.json("verify")["ok"]


def test_a_command_and_a_server_share_a_folder(ventledger, tmp_path):
    with ventledger.serving() as server, client(ventledger, server) as http:
        cold = steady("TI-101", "2026-04-01T00:00", "2026-04-01T03:00", 1500)
        http.post("readings", json={"readings": cold}).raise_for_status()
        # The server evaluates posts by itself; reading the log does not make it.
        wait_until(lambda: http.get("log", params={"type": "finding"}).json()["items"])
        assert "exceedance" in [finding["kind"] for finding in ventledger.json("findings")]
        period = {"id": "P-1", "kind": "not-operating", "source": "R-100", "start": "2026-04-01"}
        (tmp_path / "period.json").write_text(json.dumps({"periods": [period]}))
        ventledger.json("import", tmp_path / "period.json")
        assert http.get("findings").json()["items"] == []
        token = ventledger.json("token", "create", "epa", "--role", "auditor")["token"]
        assert http.get("log", headers={"Authorization": f"Bearer {token}"}).is_success
