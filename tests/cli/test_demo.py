import os
import re
import shlex
import subprocess
import sys
import sysconfig
import zipfile

from harness import pdf_text
from paths import ROOT
from ventledger_reporting._content import kinds


def test_the_wheel_alone_writes_every_kind_of_report_marked_as_simulated(tmp_path):
    build = [sys.executable, "-m", "build", "--no-isolation", "--outdir", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    # -S leaves out the editable install, so that only the wheel's files can be found.
    path = os.pathsep.join([str(tmp_path / "installed"), sysconfig.get_path("purelib")])
    demo = [sys.executable, "-S", "-m", "ventledger_cli", "demo", "--out", "out"]
    done = subprocess.run(
        demo, cwd=tmp_path, env={"PYTHONPATH": path}, capture_output=True, text=True
    )
    # On a slow machine, an import says how far it has come.
    assert (done.returncode, re.sub(r".* \(\d+ s\)\n", "", done.stderr)) == (0, "")
    _, *arguments = shlex.split(done.stdout.splitlines()[-1])
    verified = subprocess.run(
        [*demo[:4], *arguments], cwd=tmp_path, env={"PYTHONPATH": path}, capture_output=True
    )
    assert verified.stdout.splitlines()[0].endswith(b"evidence.zip: VERIFIED")
    for kind in kinds():
        pdf = min((tmp_path / "out").glob(f"*-{kind}-[0-9]*.pdf"))
        text, plant = pdf_text(pdf.read_bytes()), pdf.name.partition(f"-{kind}")[0]
        assert "SIMULATED" in text and "Page 1 of" in text and f"ventledger/{plant}" in text
