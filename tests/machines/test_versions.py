"""The pinned versions agree with what pyproject.toml declares."""

import ast
import sys
from importlib.metadata import packages_distributions

import pytest
from infra.lowest_versions import dependencies, floors
from packaging.utils import canonicalize_name
from packaging.version import Version

from paths import ROOT


def pins(name):
    lines = (ROOT / name).read_text().splitlines()
    return {canonicalize_name(n): Version(v) for n, v in (line.split("==") for line in lines)}


def test_the_lowest_pins_are_the_declared_floors():
    declared = {canonicalize_name(name): Version(floor) for name, floor in floors().items()}
    lowest = pins("constraints-lowest.txt")
    assert {name: lowest.get(name) for name in declared} == declared, "run `make constraints`"


@pytest.mark.parametrize("name", ["constraints.txt", "constraints-lowest.txt"])
def test_every_dependency_is_pinned_at_an_allowed_version(name):
    pinned = pins(name)
    for dependency in dependencies():
        assert pinned[canonicalize_name(dependency.name)] in dependency.specifier, dependency


def test_every_library_that_the_product_imports_is_declared():
    imported = set()
    for folder in ("contracts", "libs", "services"):
        for path in (ROOT / folder).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_bytes())):
                if isinstance(node, ast.Import):
                    imported |= {alias.name for alias in node.names}
                elif isinstance(node, ast.ImportFrom) and not node.level:
                    imported.add(node.module)
    tops = {name.split(".")[0] for name in imported if not name.startswith("ventledger_")}
    # Each release of pydantic pins its own core.
    declared = {canonicalize_name(each.name) for each in dependencies()} | {"pydantic-core"}
    providers = packages_distributions()
    assert not [
        name
        for name in tops - sys.stdlib_module_names
        if declared.isdisjoint(map(canonicalize_name, providers.get(name, ())))
    ]
