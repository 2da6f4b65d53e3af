import json
import os
import re
import subprocess
import sys
from pathlib import Path

from harness import pdf_text
from paths import ROOT
from subpart_iii.iii_plants import lacking


def test_the_tutorial_ends_in_a_filed_report(tmp_path):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.DOTALL)
    script = "".join([*blocks, "ventledger calendar --all --json > calendar.json"])
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        cwd=tmp_path,
        env={"PATH": path, "HOME": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "evidence.zip: VERIFIED" in done.stdout
    report = " ".join(pdf_text((tmp_path / "report.pdf").read_bytes()).split())
    assert not lacking(report, "1,540", "1,550 °F", "Fuel valve stuck")
    assert "DRAFT" not in report
    calendar = {each["id"]: each for each in json.loads((tmp_path / "calendar.json").read_text())}
    assert calendar["iii-semiannual/2026-H1"]["status"].startswith("done")
