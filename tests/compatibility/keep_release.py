"""Writes what a release stores and publishes, for every later release to be tested on.

Run it in a checkout of that release, and commit the folder:

    PYTHONPATH=tests .venv/bin/python -m compatibility.keep_release tests/compatibility/NAME
"""

import json
import lzma
import sys
import tarfile
from contextlib import closing
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from compatibility import surface
from harness import Product
from paths import ROOT
from ventledger_cli._demo import EXAMPLES
from ventledger_reporting._content import kinds
from ventledger_rules import SUBPARTS

NOW = "2026-12-01T12:00:00-06:00"
PASSWORD = "kept for later releases"
FILED = {
    ("iii-semiannual", "2026-H1"),
    ("iii-tre-notice", "2026-02"),
    ("hon-periodic", "2026-H1"),
    ("hon-averaging-quarterly", "2026-Q1"),
    ("hon-performance-test", "2026-05"),
    ("fff-semiannual", "2026-H1"),
    ("hhh-quarterly", "2026-Q2"),
    ("ddd-election-notice", "2026-09"),
    ("vv-semiannual", "2026-H1"),
}
DRAFTED = {("jjj-test-record", "2026-H1"), ("hon-change-report", "2026-04")}
WITH_EVIDENCE = ("iii-tre-notice", "hon-performance-test", "hhh-quarterly", "vv-semiannual")


def main(out):
    out.mkdir(parents=True)
    with TemporaryDirectory() as scratch:
        kept = Path(scratch) / "kept"
        with closing(Product(kept / "data", NOW)) as product:
            answers = {"now": NOW, "password": PASSWORD, **_access(product), "plants": {}}
            for example in EXAMPLES:
                product.plant = f"kept-{example.plant}"
                _load(product, example, Path(scratch) / example.plant)
                answers["plants"][product.plant] = _filed(product, example, kept)
            answers["people"] = product.listed("/v1/people")
            answers["tokens"] = product.listed("/v1/tokens")
            answers["ledgers"] = product.command.json("backup", kept / "backup.zip")
        answers["rules"] = {rule: subpart.version for rule, subpart in SUBPARTS.items()}
        (kept / "answers.json").write_text(json.dumps(answers))
        with tarfile.open(out / "stored.tar.xz", "w:xz", preset=9) as archive:
            for path in sorted(kept.iterdir()):
                archive.add(path, path.name)
    (out / "published.json.xz").write_bytes(lzma.compress(json.dumps(_published()).encode()))


def _access(product):
    for role in ("admin", "engineer", "certifier"):
        person = {"name": role, "role": role, "plants": None, "password": PASSWORD}
        product.call("POST", "/v1/people", json=person)
    product.call("PATCH", "/v1/people/engineer", json={"disabled": True})
    revoked = product.call(
        "POST", "/v1/tokens", json={"name": "old", "role": "admin", "plants": None}
    )
    product.call("DELETE", f"/v1/tokens/{revoked['id']}")
    return {"token": product.token("auditor", None), "revoked_token": revoked["token"]}


def _load(product, example, folder):
    """Under an id of its own, so that it can share a stack with the demo."""
    for paths in example.write_inputs(folder):
        texts = {path.name: path.read_text(encoding="utf-8") for path in paths}
        files = [
            (name, _coarser(text) if name.startswith("historian") else text)
            for name, text in texts.items()
        ]
        ids = f"id: {example.plant}", f"id: {product.plant}"
        product.import_files(*((name, text.replace(*ids)) for name, text in files))
        product.findings()


def _coarser(table):
    """A reading a quarter-hour, and a new value an hour, so that the folder stays small."""
    header, *rows = table.splitlines()
    lines, values = [header], ""
    for time, _, cells in (row.partition(",") for row in rows):
        values = cells if time.endswith(":00") else values
        lines += [f"{time},{values}"] * (int(time[-2:]) % 15 == 0)
    return "\n".join(lines) + "\n"


def _filed(product, example, kept):
    product.call("POST", "holds", json={"period": "2026-Q1", "reason": "An agency's request"})
    pdfs = {}
    for asked in example.reports:
        if (which := (asked["kind"], asked["period"])) not in FILED | DRAFTED:
            continue
        report = product.report(**asked)
        if which in FILED:
            product.certify(report)
            product.submit(report, reference="CDX 1")
        pdfs[report["id"]] = sha256(product.pdf(report)).hexdigest()
        if asked["kind"] in WITH_EVIDENCE:
            evidence = product.request("GET", f"reports/{report['id']}/evidence").raise_for_status()
            (kept / f"evidence-{asked['kind']}.zip").write_bytes(evidence.content)
    lists = {name: product.listed(name) for name in ("findings", "calendar", "reports", "holds")}
    return lists | {"pdfs": pdfs}


def _published():
    contracts = ROOT / "contracts"
    return {
        "documents": {
            path.relative_to(contracts).as_posix(): json.loads(path.read_bytes())
            for path in sorted(contracts.rglob("*.json"))
        },
        "python": surface.python_names(),
        "commands": surface.commands(),
        "settings": surface.settings(),
        "report_kinds": sorted(kinds()),
    }


if __name__ == "__main__":
    main(Path(sys.argv[1]))
