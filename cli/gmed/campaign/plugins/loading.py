"""Algorithms from outside gmed: files named on the command line, and entry points."""

import importlib
import sys
from collections.abc import Callable, Iterable
from contextlib import redirect_stdout
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from importlib import metadata
from pathlib import Path

from gmed.campaign.plugins.snapshot import Snapshot, SnapshotImporter, Source, read_source
from gmed.campaign.plugins.tracebacks import describe_error
from gmed.errors import InputError
from gmed.runs.columns import letters
from gmed.runs.record import digest_of
from kmedoids_core.algorithms import Algorithm, all_algorithms, register
from kmedoids_core.solver import unknown_name

ENTRY_POINT_GROUP = "gmed.algorithms"


@dataclass(frozen=True)
class Plugin:
    name: str  # The file's or the entry point's.
    module: str
    attribute: str | None = None  # An entry point may name a function that is not yet registered.
    folder: str | None = None  # A file's imports are looked for beside it.
    sources: dict[str, Source] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)

    @cached_property
    def digest(self) -> str:
        texts = {name: source.text for name, source in self.sources.items()}
        return digest_of(texts, self.versions, self.attribute)

    def load(self) -> list[Algorithm]:
        """Run its code, and return the algorithms that it registers."""
        earlier = all_algorithms()
        sys.meta_path.insert(0, SnapshotImporter(self.sources))
        sys.path[:0] = [self.folder] if self.folder else []
        for name in self.sources:
            sys.modules.pop(name, None)
        with redirect_stdout(sys.stderr):
            module = importlib.import_module(self.module)
        added = [each for each in all_algorithms() if not any(each is old for old in earlier)]
        if not self.attribute:
            return added
        function = reduce(getattr, self.attribute.split("."), module)
        if not any(each.function is function for each in added):
            register(self.name)(function)  # type: ignore[type-var]
            return [each for each in all_algorithms() if each.name == self.name.lower()]
        return [each for each in added if each.function is function]


class KnownAlgorithms:
    """The built-in algorithms and those of plug-ins, by name."""

    def __init__(self, plugin_files: Iterable[Path], warn: Callable[[str], None]) -> None:
        self._warn = warn
        self._entry_points_loaded = False
        self._known: dict[str, tuple[Algorithm, Plugin | None]] = {
            letters(each.name): (each, None) for each in all_algorithms() if each.builtin
        }
        for path in {path.resolve(): path for path in plugin_files}.values():
            self._add(_from_file(path), str(path))

    def find(self, name: str) -> tuple[Algorithm, Plugin | None]:
        if letters(name) not in self._known:
            names = [algorithm.name for algorithm, _ in self.all()]
            if letters(name) not in self._known:
                raise ValueError(f"{unknown_name('algorithm', name[:60], names)} (Your own needs --plugin.)")
        return self._known[letters(name)]

    def all(self) -> list[tuple[Algorithm, Plugin | None]]:
        if not self._entry_points_loaded:
            self._entry_points_loaded = True
            for point in metadata.entry_points(group=ENTRY_POINT_GROUP):
                try:
                    self._add(Plugin(point.name, point.module, point.attr), f"entry point {point.name}")
                except InputError as error:
                    self._warn(str(error))
        return list(self._known.values())

    def _add(self, plugin: Plugin, origin: str) -> None:
        try:
            plugin, algorithms = _inspected(plugin)
        except (Exception, SystemExit) as error:
            raise InputError(f"{origin}: the plug-in failed to load: {describe_error(error)}") from None
        if not algorithms:
            raise InputError(f'{origin}: registers no algorithm; put @register("name") above a function')
        for other in {id(other): other for _, other in self._known.values() if other}.values():
            for name in plugin.sources.keys() & other.sources.keys():
                if plugin.sources[name].text != other.sources[name].text:
                    raise InputError(f"{origin}: its module {name} differs from the one {other.name} imports")
        for algorithm in algorithms:
            if letters(algorithm.name) in self._known:
                raise InputError(f"{origin}: another plug-in has already registered {algorithm.name!r}")
            if not algorithm.name.isprintable():
                raise InputError(f"{origin}: the name {algorithm.name!r} holds a control character")
            self._known[letters(algorithm.name)] = algorithm, plugin


def _from_file(path: Path) -> Plugin:
    try:
        text = read_source(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None
    except (SyntaxError, ValueError) as error:
        raise InputError(f"{path}: not a Python source file: {error}") from None
    module = f"gmed_plugin_{digest_of(text)}"  # The file's own name might hide a package that it imports.
    path = path.resolve()
    return Plugin(path.name, module, None, str(path.parent), {module: Source(str(path), text, None)})


def _inspected(plugin: Plugin) -> tuple[Plugin, list[Algorithm]]:
    """Load a plug-in, take the snapshot of its code, and leave no import behind for the next one."""
    modules, path, importers = set(sys.modules), sys.path[:], sys.meta_path[:]
    snapshot = Snapshot(own_package=plugin.module.partition(".")[0])
    try:
        algorithms = plugin.load()
        for name, source in plugin.sources.items():
            snapshot.add_source(name, source)
        snapshot.add_modules([plugin.module])
        # Catches modules that were imported by a computed name.
        snapshot.add_modules(sorted(set(sys.modules) - modules), with_versions=False)
    finally:
        sys.path[:] = path
        sys.meta_path[:] = [
            each for each in sys.meta_path if each in importers or not isinstance(each, SnapshotImporter)
        ]
        for name in snapshot.sources:
            sys.modules.pop(name, None)
    return replace(plugin, sources=snapshot.sources, versions=snapshot.versions), algorithms
