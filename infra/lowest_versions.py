"""Prints the lowest version that pyproject.toml allows of each dependency, as pip's constraints."""

import tomllib
from pathlib import Path

from packaging.requirements import Requirement

_PROJECT = Path(__file__).parents[1] / "pyproject.toml"


def dependencies() -> list[Requirement]:
    project = tomllib.loads(_PROJECT.read_text("utf-8"))["project"]
    return [Requirement(text) for text in project["dependencies"]]


def floors() -> dict[str, str]:
    return {
        dependency.name: bound.version
        for dependency in dependencies()
        for bound in dependency.specifier
        if bound.operator == ">="
    }


if __name__ == "__main__":
    for name, version in floors().items():
        print(f"{name}=={version}")
