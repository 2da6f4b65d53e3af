"""Writes all that the simulated plants come to, so that a change can be held against it.

PYTHONPATH=tests .venv/bin/python -m demo_results BEFORE    # and later AFTER; then diff -r
"""

import io
import json
import re
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import openpyxl
import pypdf

from harness import Product
from ventledger_cli._demo import EXAMPLES

# Hashes and keys differ from one ledger to the next.
_RANDOM = re.compile(r"[A-Za-z0-9+/]{40,}=*")


def main(out):
    with TemporaryDirectory() as scratch, closing(Product(Path(scratch) / "data")) as product:
        for example in EXAMPLES:
            product.plant = example.plant
            for paths in example.write_inputs(Path(scratch) / example.plant):
                product.import_files(*paths)
                product.findings()
            (out / example.plant).mkdir(parents=True, exist_ok=True)
            for name, text in _results(product, example):
                (out / example.plant / name).write_text(_RANDOM.sub("…", text), encoding="utf-8")


def _results(product, example):
    for name in ("findings", "calendar"):
        yield f"{name}.json", _json(product.listed(name))
    yield "entries.json", _json([r["data"] for r in product.log() if r["actor"] == "tester"])
    for asked in example.reports:
        report, name = product.report(**asked), f"{asked['kind']}-{asked['period']}"
        yield f"{name}.json", _json(report)
        yield f"{name}.statement.json", _json(product.log("ventledger.period.closed")[-1]["data"])
        pages = pypdf.PdfReader(io.BytesIO(product.pdf(report))).pages
        yield f"{name}.pdf.txt", "\n".join(page.extract_text() for page in pages)
        workbook = product.request("GET", f"reports/{report['id']}/spreadsheet").content
        sheets = openpyxl.load_workbook(io.BytesIO(workbook))
        rows = (f"{sheet.title}: {row}" for sheet in sheets for row in sheet.values)
        yield f"{name}.xlsx.txt", "\n".join(rows)


def _json(data):
    return json.dumps(data, indent=1, ensure_ascii=False)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
