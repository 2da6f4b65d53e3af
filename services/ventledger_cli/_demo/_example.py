"""A simulated plant: its files, and the reports that are written from them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path

from ventledger_cli._files import save


@dataclass(frozen=True)
class Example:
    """`imports` names the files of each import, in order. Each is in `package`, or is `made`."""

    plant: str
    package: str
    imports: Sequence[Sequence[str]]
    reports: Sequence[Mapping[str, str]]
    made: Mapping[str, Callable[[], str]] = field(default_factory=dict)

    def write_inputs(self, folder: Path) -> list[list[Path]]:
        return [[self._written(folder / name) for name in names] for names in self.imports]

    def _written(self, path: Path) -> Path:
        make = self.made.get(path.name)
        text = make() if make else files(self.package).joinpath(path.name).read_text("utf-8")
        save(path, text.encode())
        return path
