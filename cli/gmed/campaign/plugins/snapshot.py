"""A snapshot of a plug-in's code: what identifies its runs, and what every worker executes."""

import ast
import hashlib
import importlib.util
import site
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import metadata
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

# Their versions go in the provenance, as they do for the built-in algorithms.
_PLATFORM = {"gmed", "kmedoids_core", "numpy", "scipy", "numba", "__main__", *sys.stdlib_module_names}


class Source(NamedTuple):
    path: str
    text: str
    package_folders: list[str] | None  # None for a module that is not a package.


class Snapshot:
    """The source of the user's modules that a plug-in imports, and the versions of installed ones."""

    def __init__(self, own_package: str = "") -> None:
        self.sources: dict[str, Source] = {}
        self.versions: dict[str, str] = {}
        self._own_package = own_package
        self._seen: set[str] = set()

    def add_source(self, name: str, source: Source) -> None:
        self._seen.add(name)
        self.sources[name] = source
        package = name if source.package_folders is not None else name.rpartition(".")[0]
        self.add_modules(_imports(source.text, package))

    def add_modules(self, names: Iterable[str], *, with_versions: bool = True) -> None:
        for name in names:
            parts = name.split(".")
            for length in range(1, len(parts) + 1):
                self._add_module(".".join(parts[:length]), with_versions)

    def _add_module(self, name: str, with_versions: bool) -> None:
        top = name.partition(".")[0]
        if name in self._seen or top in _PLATFORM or not (spec := self._find(name)):
            return
        folders = None if spec.submodule_search_locations is None else list(spec.submodule_search_locations)
        origin = spec.origin or next(iter(folders or []), "")
        if not Path(origin).exists() or (top != self._own_package and _is_installed(origin)):
            if with_versions and name == top:
                self.versions[top] = _version(top)
        elif spec.origin and not origin.endswith(".py"):
            self.versions[name] = hashlib.sha256(Path(origin).read_bytes()).hexdigest()
        else:
            self.add_source(name, Source(origin, read_source(Path(origin)) if spec.origin else "", folders))

    def _find(self, name: str) -> ModuleSpec | None:
        parent = name.rpartition(".")[0]
        with suppress(ImportError, ValueError, KeyError):
            if not parent:
                return importlib.util.find_spec(name)
            if parent in self.sources:
                return PathFinder.find_spec(name, self.sources[parent].package_folders or [])
        return None


class SnapshotImporter:
    """Imports from a snapshot, so that neither an edit mid-campaign nor a missing file changes a run."""

    def __init__(self, sources: dict[str, Source]) -> None:
        self._sources = sources

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in self._sources:
            return None
        spec = ModuleSpec(name, self, origin=self._sources[name].path)  # type: ignore[arg-type]
        spec.submodule_search_locations = self._sources[name].package_folders
        spec.has_location = True
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        source = self._sources[module.__name__]
        exec(compile(source.text, source.path, "exec", dont_inherit=True), vars(module))


def read_source(path: Path) -> str:
    """With Unix line ends, so that a checkout on another system is the same plug-in."""
    return importlib.util.decode_source(path.read_bytes())


def _imports(text: str, package: str) -> Iterator[str]:
    """Also those inside functions, which have not run yet."""
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            with suppress(ImportError):
                module = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
                yield from (f"{module}.{alias.name}" for alias in node.names)


def _is_installed(origin: str) -> bool:
    path = Path(origin)
    folders = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    return "site-packages" in path.parts or any(path.is_relative_to(folder) for folder in folders)


@cache
def _version(package: str) -> str:
    with suppress(metadata.PackageNotFoundError):
        return metadata.version(package)
    return " ".join(map(metadata.version, metadata.packages_distributions().get(package, [])))
