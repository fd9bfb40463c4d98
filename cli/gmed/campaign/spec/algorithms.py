"""The algorithms of a spec, with their labels, roles and parameters checked."""

import json
from dataclasses import dataclass
from typing import Any

from gmed.campaign.plugins.loading import KnownAlgorithms, Plugin
from gmed.campaign.spec.reading import Spec
from gmed.campaign.spec.schema import AlgorithmEntry
from gmed.campaign.spec.yaml_text import typed
from gmed.errors import InputError
from gmed.runs.columns import letters
from kmedoids_core.algorithms import Algorithm
from kmedoids_core.solver import Settings

MAX_RUNS = 1_000_000


@dataclass(frozen=True)
class LabelledAlgorithm:
    algorithm: Algorithm
    plugin: Plugin | None
    label: str
    role: str
    parameters: dict[str, Any]  # Without those at their defaults: spelling one out changes nothing.
    place: int


def algorithms_of(spec: Spec, known: KnownAlgorithms) -> list[LabelledAlgorithm]:
    entries = list(spec.settings.algorithms)
    by_label: dict[str, LabelledAlgorithm] = {}
    for place in _chosen_places(entries, spec.chosen_algorithms) or range(len(entries)):
        try:
            each = _labelled(entries[place], place, known)
            Settings(each.algorithm, gap=spec.settings.gap, parameters=each.parameters)
            if by_label.setdefault(each.label, each) is not each:
                raise ValueError(f"the label {each.label!r} is used twice; give each entry its own label")
        except ValueError as error:
            if place >= len(spec.settings.algorithms):
                raise InputError(f"--algorithms: {error}") from None
            raise spec.fault(("algorithms", place), error) from None
    _check_limits(spec, [each.algorithm for each in by_label.values()])
    return list(by_label.values())


def _check_limits(spec: Spec, algorithms: list[Algorithm]) -> None:
    settings = spec.settings
    if not (settings.budget or settings.iterations or all(each.ends_with_proof for each in algorithms)):
        raise spec.fault(("budget",), "this key is missing; a run needs a budget, iterations, or both")
    if (total := settings.runs * len(algorithms) * spec.problem_count) > MAX_RUNS:
        raise spec.fault(
            ("runs",),
            f"a spec may hold at most {MAX_RUNS:,} runs over all its algorithms and problems, "
            f"but --runs or this key makes {total:,}",
        )


def _chosen_places(entries: list[AlgorithmEntry], chosen: tuple[str, ...]) -> list[int]:
    """Each name picks the entry with that label, else those of that algorithm, else is added to `entries`."""
    places: set[int] = set()
    for name in chosen:
        exact = [place for place, entry in enumerate(entries) if entry.label == name]
        by_label = [place for place, entry in enumerate(entries) if _same(entry.label or entry.name, name)]
        by_name = [place for place, entry in enumerate(entries) if _same(entry.name, name)]
        if not (matches := exact or by_label or by_name):
            matches = [len(entries)]
            entries.append(AlgorithmEntry(name=name))
        places.update(matches)
    return sorted(places)


def _same(first: str, second: str) -> bool:
    return letters(first) == letters(second) != ""


def _labelled(entry: AlgorithmEntry, place: int, known: KnownAlgorithms) -> LabelledAlgorithm:
    algorithm, plugin = known.find(entry.name)
    defaults, given = algorithm.parameters, entry.model_extra or {}
    is_text = {key for key, default in defaults.items() if isinstance(default, str)}
    checked = algorithm.check_parameters(
        {
            key: str(value) if key in is_text and isinstance(value, str) else typed(value)
            for key, value in given.items()
        }
    )
    parameters = {key: value for key, value in sorted(checked.items()) if not _equal(value, defaults[key])}
    label, role = entry.label or algorithm.name, entry.role or algorithm.role
    return LabelledAlgorithm(algorithm, plugin, label, role, parameters, place)


def _equal(value: object, default: object) -> bool:
    return json.dumps(value) == json.dumps(default, default=repr)
