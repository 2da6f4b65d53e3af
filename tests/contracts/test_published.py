import json
import subprocess
import sys

import jsonschema
import pytest
from infra.generate_new_databases import NEW_SQLITE, script_of

from paths import CASES, ROOT
from ventledger_contracts.yaml_text import read_yaml

PLANT_FILES = [
    *CASES.glob("plants/*/plant.yaml"),
    *ROOT.glob("services/ventledger_cli/_demo/*/*.yaml"),
]


@pytest.mark.pinned_only
def test_the_published_contracts_are_up_to_date(tmp_path):
    subprocess.run([sys.executable, ROOT / "infra" / "generate_contracts.py", tmp_path], check=True)
    generated = [path.relative_to(tmp_path) for path in tmp_path.rglob("*.json")]
    stale = [
        p for p in generated if (tmp_path / p).read_bytes() != (ROOT / "contracts" / p).read_bytes()
    ]
    assert generated and not stale, "run `make contracts`"


@pytest.mark.parametrize("service", ["records", "calculations", "reporting", "gateway"])
def test_a_new_sqlite_file_is_what_the_migrations_make(service):
    migrations = ROOT / "services" / f"ventledger_{service}" / "_migrations"
    assert (migrations / NEW_SQLITE).read_text() == script_of(migrations), "run `make contracts`"


@pytest.mark.parametrize("path", PLANT_FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_real_plant_files_fit_the_published_schema(path):
    schema = json.loads((ROOT / "contracts" / "schemas" / "plant-file.json").read_text())
    validator = jsonschema.Draft202012Validator(schema)
    data = read_yaml(path.read_bytes(), path.name).data
    assert list(validator.iter_errors(data)) == []
    assert not validator.is_valid(data | {"unknown": 1})
