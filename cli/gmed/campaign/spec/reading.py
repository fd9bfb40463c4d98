"""Finding and checking an experiment's spec, and applying the flags that override it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gmed.campaign.spec.schema import ProblemSection, SpecFile, UnknownKey
from gmed.campaign.spec.yaml_text import Place, YamlFile, read_yaml
from gmed.errors import InputError
from gmed.resources import bundled
from kmedoids_core.solver import unknown_name

MAX_PROBLEMS = 10_000

_EXPECTED = {
    **dict.fromkeys(("int_parsing", "int_type", "int_parsing_size"), "must be a whole number"),
    **dict.fromkeys(("bool_parsing", "bool_type"), "must be true or false"),
    "string_type": "must be a single name or text",
    "model_type": "must be a mapping of keys to values",
    "too_short": "must list at least one entry",
}


@dataclass(frozen=True)
class Overrides:
    budget: float | None = None
    iterations: int | None = None
    gap: float | None = None
    runs: int | None = None
    seed: int | None = None
    algorithms: tuple[str, ...] | None = None


@dataclass(frozen=True)
class Spec:
    name: str
    document: YamlFile
    settings: SpecFile
    chosen_algorithms: tuple[str, ...]  # From the command line; if none, the spec's own count.

    @property
    def title(self) -> str:
        return self.settings.title or self.name

    def problems(self) -> list[tuple[Place, ProblemSection]]:
        """Each entry of `problems`, with the top level's keys as its defaults, or else the top level."""
        entries = []
        for index, entry in enumerate(self.settings.problems):
            inherited = set(ProblemSection.model_fields) - entry.model_fields_set
            entry = entry.model_copy(update={key: getattr(self.settings, key) for key in inherited})
            entries.append((("problems", index), entry))
        return list(entries) or [((), self.settings)]

    @property
    def problem_count(self) -> int:
        return sum(len(entry.dataset) * max(1, len(entry.k)) for _, entry in self.problems())

    def fault(self, place: Place, cause: object) -> InputError:
        return self.document.fault(place, cause)


def read_spec(name_or_path: str, overrides: Overrides) -> Spec:
    document = read_yaml(_find(name_or_path))
    name = document.path.stem
    if not name.strip(". ") or name != name.strip() or not name.isprintable():
        raise InputError(f"{document.path}: {name!r} cannot name a result folder; rename the file")
    if not isinstance(document.content, dict):
        raise InputError(f"{document.path}: a spec is a mapping with keys such as dataset, k and algorithms")
    try:
        settings = SpecFile.model_validate(document.content)
    except ValidationError as error:
        raise _explained(document, error.errors()[0]) from None
    changes: dict[str, Any] = {"budget": None} if overrides.iterations else {}
    for key in ("budget", "iterations", "gap", "runs", "seed"):
        if getattr(overrides, key) is not None:
            changes[key] = getattr(overrides, key)
    spec = Spec(name, document, settings.model_copy(update=changes), overrides.algorithms or ())
    _check_complete(spec)
    return spec


def _find(name_or_path: str) -> Path:
    path = Path(name_or_path)
    if path.exists() and not path.is_dir():
        return path
    shipped = {file.stem: file for file in sorted(bundled("experiments").glob("*.yaml"))}
    if found := shipped.get(name_or_path.lower().removesuffix(".yaml")):
        return found
    cause = "is a folder, not a spec" if path.is_dir() else "no such file"
    raise InputError(f"{name_or_path}: {cause}, and an {unknown_name('experiment', path.stem, shipped)}")


def _explained(document: YamlFile, error: Any) -> InputError:
    place, cause = error["loc"], error.get("ctx", {}).get("error")
    if isinstance(cause, UnknownKey):
        place = (*place, cause.key)
    elif error["type"] == "missing":
        cause = "this key is missing"
    elif cause is None:
        cause = _EXPECTED.get(error["type"], error["msg"].replace("Input should", "must"))
        cause = f"{cause}, not {error['input'][:60]!r}" if isinstance(error["input"], str) else cause
    return document.fault(place, cause)


def _check_complete(spec: Spec) -> None:
    settings = spec.settings
    if settings.dataset and settings.problems:
        raise spec.fault(("dataset",), "give either dataset or problems, not both")
    for place, problem in spec.problems():
        if not problem.dataset:
            raise spec.fault((*place, "dataset"), "this key is missing")
    if spec.problem_count > MAX_PROBLEMS:
        raise spec.fault((), f"a spec may hold at most {MAX_PROBLEMS:,} combinations of dataset and k")
    if not settings.algorithms and not spec.chosen_algorithms:
        raise spec.fault(("algorithms",), "this key is missing")
