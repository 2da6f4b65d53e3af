"""The whole product, driven through its gateway: in one process, or on a running stack."""

import asyncio
import io
import json
import subprocess
from contextlib import closing, contextmanager
from datetime import datetime, timedelta
from itertools import cycle
from pathlib import Path
from uuid import uuid4
from zoneinfo import ZoneInfo

import httpx
import psycopg
import pypdf
import pytest
from sqlalchemy import make_url

from processes import COMMAND, Command, free_port
from ventledger_cli._embedded import Embedded, in_process
from ventledger_contracts.times import utc_now
from ventledger_gateway import Caller
from ventledger_records import Ledger

on_both_back_ends = pytest.mark.parametrize(
    "product", ["embedded", pytest.param("stack", marks=pytest.mark.stack)], indirect=True
)

PLANT = {
    "id": "bayou",
    "name": "Bayou Works",
    "timezone": "America/Chicago",
    "records_from": "2026-04-01",
}
SIGNER = {"name": "Plant Manager", "title": "Responsible official"}


class Refused(Exception):
    def __init__(self, answer):
        super().__init__(answer.json()["detail"])
        self.status = answer.status_code


class _Driver:
    """What tests do with `plant`, on either back end."""

    def request(self, method, path, token="admin", headers=None, **request):
        """A path without a leading slash is under the plant's."""
        token = self.admin if token == "admin" else token
        headers = ({"Authorization": f"Bearer {token}"} if token else {}) | (headers or {})
        url = path if path.startswith("/") else f"/v1/plants/{self.plant}/{path}"
        return self._send(method, url, headers=headers, **request)

    def call(self, method, path, **request):
        answer = self.request(method, path, **request)
        if answer.is_error:
            raise Refused(answer)
        return answer.json()

    def listed(self, path, **params):
        params = {key: value for key, value in params.items() if value is not None}
        return self.call("GET", path, params={"limit": 100_000, **params})["items"]

    def import_files(self, *files, **options):
        """Each file is a path, or a name with its text."""
        parts = [(f.name, f.read_bytes()) if isinstance(f, Path) else f for f in files]
        return self.call("POST", "imports", params=options, files=[("files", p) for p in parts])

    def describe(self, **plant_file):
        return self.import_files((f"{uuid4().hex}.json", json.dumps(plant_file)))

    def plant_file(self, **more):
        """`incinerator_plant`, under this plant's id."""
        return incinerator_plant(plant=PLANT | {"id": self.plant}) | more

    def post(self, *readings, **body):
        """Each argument is a list of readings, such as `steady` gives."""
        joined = [reading for part in readings for reading in part]
        return self.call("POST", "readings", json={"readings": joined, **body})

    def findings(self, period=None, *kinds):
        return [
            f for f in self.listed("findings", period=period) if f["kind"] in kinds or not kinds
        ]

    def calendar(self):
        return {duty["id"]: duty for duty in self.listed("calendar")}

    def log(self, type=None):
        return self.listed("log", type=type)

    def report(self, kind, period, **options):
        return self.call("POST", "reports", json={"kind": kind, "period": period, **options})

    def pdf(self, report):
        return self.request("GET", f"reports/{report['id']}/pdf").content

    def certify(self, report, token=None, **options):
        path, token = f"reports/{report['id']}/certification", token or self.token("certifier")
        offer = self.call("GET", path, token=token, params=SIGNER)
        body = {key: offer[key] for key in ("statement", "sha256", *SIGNER)}
        body |= {"accept_open_items": True} | options
        return self.call("POST", path, token=token, json=body)

    def submit(self, report, **options):
        today = self.now.astimezone(ZoneInfo(PLANT["timezone"])).date()
        body = {"date": today.isoformat()} | options
        return self.call("POST", f"reports/{report['id']}/submission", json=body)

    def append(self, *events, now=None):
        """Straight into the ledger, past ingestion's checks."""
        ledger = Ledger(*self._ledger_place, now or (lambda: self.now))
        with closing(ledger.database):
            return ledger.submit(self.plant, events)

    def token(self, role, plants=()):
        """For this plant, unless others are named; None is every plant."""
        plants = [self.plant] if plants == () else plants
        body = {"name": role, "role": role, "plants": plants and list(plants)}
        return self.call("POST", "/v1/tokens", json=body)["token"]


class Product(_Driver):
    """Embedded, with a clock that tests set."""

    def __init__(self, folder, now="2026-12-01T12:00:00-06:00", databases=None):
        self.folder = folder
        self.plant = PLANT["id"]
        self.set_clock(now)
        self.embedded = Embedded(folder, lambda: self.now, databases=databases)
        self.admin = self.embedded.access.admit(Caller("tester", "admin"))
        self.command = Command(data=folder)
        self._ledger_place = folder, folder / "signing-key.pem"
        self._client = in_process(self.embedded.app)
        self._runner = asyncio.Runner()

    def close(self):
        self._runner.close()
        self.embedded.close()

    def set_clock(self, now):
        self.now = datetime.fromisoformat(now)

    def stored_access(self):
        return b"".join(path.read_bytes() for path in self.folder.iterdir())

    def _send(self, method, url, **request):
        return self._runner.run(self._client.request(method, url, **request))


class StackProduct(_Driver):
    """A new plant id on a stack, with the real clock. Requests go to each gateway in turn."""

    def __init__(self, stack):
        self.stack = stack
        self.plant = new_plant_id()
        self.admin = stack.admin_token
        self.command = Command(url=stack.gateway_urls[0], token=self.admin)
        self._gateways = cycle(stack.gateway_urls)
        # Plain HTTP on loopback; loading the trusted certificates would take most of a test.
        self._client = httpx.Client(timeout=120, trust_env=False, verify=False)

    @property
    def now(self):
        return utc_now()

    def close(self):
        self._client.close()

    @property
    def _ledger_place(self):
        key_file = Path(self.stack.settings("records")["VENTLEDGER_SIGNING_KEY_FILE"])
        return make_url(self.stack.database_url("records")), key_file

    def stored_access(self):
        rows = []
        for service, tables in (("records", "events NATURAL JOIN payloads"), ("gateway", "tokens")):
            with psycopg.connect(self.stack.database_url(service)) as database:
                rows += database.execute(f"SELECT * FROM {tables} WHERE plant = '_access'")
        return repr(rows).encode()

    def _send(self, method, url, **request):
        return self._client.request(method, next(self._gateways) + url, **request)


def new_plant_id():
    return f"bayou-{uuid4().hex[:8]}"


@contextmanager
def extra_service(stack, service, log_path, **settings):
    """One more process of a service, with some settings changed. Gives its URL without waiting."""
    port = free_port()
    changed = {f"VENTLEDGER_{name.upper()}": str(value) for name, value in settings.items()}
    with log_path.open("ab") as log:
        process = subprocess.Popen(
            [*COMMAND, "run", service, "--port", str(port)],
            env=stack.environment(service) | changed,
            stdout=log,
            stderr=log,
        )
    try:
        yield f"http://127.0.0.1:{port}"
    finally:
        process.kill()
        process.wait()


def steady(tag, start, end, value, minutes=15):
    """Readings from `start` up to `end`. Times without an offset are the plant's."""
    time, end = datetime.fromisoformat(start), datetime.fromisoformat(end)
    readings = []
    while time < end:
        readings.append({"tag": tag, "time": time.isoformat(), "value": value})
        time += timedelta(minutes=minutes)
    return readings


def pdf_text(pdf):
    pages = pypdf.PdfReader(io.BytesIO(pdf)).pages
    return " ".join(" ".join(page.extract_text().split()) for page in pages)


def incinerator_plant(**more):
    """One source on one thermal incinerator, whose limit is 1,550 °F."""
    return {
        "plant": PLANT,
        "devices": [
            {
                "id": "TO-1",
                "kind": "thermal-incinerator",
                "monitors": [{"tag": "TI-101", "parameter": "firebox-temperature", "unit": "degF"}],
            }
        ],
        "sources": [
            {
                "id": "R-100",
                "rule": "nsps-iii",
                "commenced": "2019-01-07",
                "startup": "2020-03-02",
                "option": "reduce-toc",
                "device": "TO-1",
                "monitors": [{"tag": "FI-100", "parameter": "vent-flow", "unit": "scfm"}],
            }
        ],
        "tests": [
            {
                "id": "PT-1",
                "source": "R-100",
                "start": "2020-04-10 09:00",
                "end": "2020-04-10 12:00",
                "passed": True,
                "averages": {"TI-101": 1600},
            }
        ],
    } | more
