"""Finding and merging stored runs."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from gmed.errors import InputError
from gmed.runs import sidecars
from gmed.runs.file_cells import TABLE_ENDINGS, NotARunFile, unpacked_name
from gmed.runs.record import Run, StoredBound, Trace
from gmed.runs.table_file import read_run_file


@dataclass
class Results:
    runs: list[Run] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)  # The run files read, and the files that go with them.
    bounds: dict[str, StoredBound] = field(default_factory=dict)  # By problem_id: the best of those stored.
    _traces: dict[Path, dict[tuple[str, int], Trace]] = field(default_factory=dict, repr=False)

    def trace(self, run: Run) -> Trace:
        """Seconds and objective at the run's gains, thinned. Empty if none was stored."""
        if run.source is None:
            return []
        if run.source not in self._traces:
            self._traces[run.source] = sidecars.read_traces(sidecars.traces_path(unpacked_name(run.source)))
        return self._traces[run.source].get((run.config_id, run.run), [])

    def lower_bound(self, run: Run) -> float | None:
        bound = self.bounds.get(run.problem_id)
        return bound.value if bound else None


def read_results(paths: Iterable[Path | str], *, own_only: bool = False, sheet: str | None = None) -> Results:
    """Every run in the given files and, to any depth, folders. Of two copies, the earlier one counts."""
    results = Results()
    found: list[Run] = []
    for path, named in _candidates(paths, own_only):
        try:
            found += read_run_file(path, results.warnings, own_only=own_only, named=named, sheet=sheet)
            results.files.append(path)
        except NotARunFile as error:
            if named:
                raise
            if not own_only and len(error.missing) == 1:  # Data and saved reports lack more.
                results.warnings.append(f"{error}; skipped")
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}") from None
    folders = {path.parent for path in results.files}
    results.files += [path for folder in sorted(folders) for path in sidecars.paths_in(folder)]
    results.runs = _as_last_presented(_without_copies(found, results.warnings), folders)
    for bound in (bound for folder in folders for bound in sidecars.read_bounds(folder)):
        other = results.bounds.get(bound.problem_id, bound)
        results.bounds[bound.problem_id] = StoredBound(
            bound.problem_id, max(bound.value, other.value), max(bound.time_limit, other.time_limit)
        )
    return results


def _candidates(paths: Iterable[Path | str], own_only: bool) -> Iterator[tuple[Path, bool]]:
    """Each file once, and whether it was named rather than found."""
    seen = set()
    for given in map(Path, paths):
        if not given.exists():
            raise InputError(f"{given}: no such file or folder")
        named = not given.is_dir()
        found = [given] if named else (path for path in given.rglob("*") if _may_hold_runs(path, own_only))
        for path in sorted(found):
            if path.resolve() not in seen:
                seen.add(path.resolve())
                yield path, named


def _may_hold_runs(path: Path, own_only: bool) -> bool:
    endings = (".csv",) if own_only else TABLE_ENDINGS
    # macOS and Excel leave companions with these names beside real files.
    is_companion = path.name.startswith(("._", "~$"))
    return unpacked_name(path).suffix.lower() in endings and path.is_file() and not is_companion


def _without_copies(runs: list[Run], warnings: list[str]) -> list[Run]:
    kept: dict[tuple[str, str, int], Run] = {}
    clashes: dict[tuple[Path | None, Path | None], None] = {}
    for run in runs:
        other = kept.setdefault(run.identity, run)
        if other is run:
            continue
        # By time, so that the choice does not depend on the order of the paths.
        first, second = sorted((other, run), key=lambda copy: copy.finished or "never")
        kept[run.identity] = first
        if first.objective != second.objective:
            clashes[second.source, first.source] = None
    warnings += [
        f"{second} repeats runs of {first} with other objectives; not counted" for second, first in clashes
    ]
    return list(kept.values())


def _as_last_presented(runs: list[Run], folders: set[Path]) -> list[Run]:
    """A title, role or order that the spec was given later applies to its earlier runs too."""
    history = sorted(entry for folder in folders for entry in sidecars.read_presentations(folder))
    latest = {key: (started, shown) for started, key, shown in history}

    def updated(run: Run) -> Run:
        started, shown = latest.get((run.experiment, run.config_id), ("", None))
        if shown is None or started < (run.finished or "never") or shown == (run.title, run.role, run.order):
            return run
        return replace(run, **shown._asdict())

    return [updated(run) for run in runs]
