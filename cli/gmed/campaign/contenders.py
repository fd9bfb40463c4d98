"""The algorithms of a spec, with their labels, roles and parameters checked."""

import json
from dataclasses import dataclass
from typing import Any

from gmed.campaign.plugins import Algorithms, Plugin
from gmed.campaign.schema import AlgorithmEntry
from gmed.campaign.spec import Spec
from gmed.campaign.yaml_text import typed
from gmed.errors import InputError
from gmed.runs.columns import letters
from kmedoids_core.algorithms import Algorithm


@dataclass(frozen=True)
class Contender:
    algorithm: Algorithm
    plugin: Plugin | None
    label: str
    role: str
    parameters: dict[str, Any]  # Without those at their defaults: spelling one out changes nothing.
    place: int


def contenders_of(spec: Spec, algorithms: Algorithms) -> list[Contender]:
    entries = list(spec.settings.algorithms)
    places = _chosen_places(entries, spec.chosen_algorithms) or range(len(entries))
    contenders: dict[str, Contender] = {}
    for place in places:
        try:
            contender = _contender(entries[place], place, algorithms)
            if contender.label in contenders:
                raise ValueError(
                    f"the label {contender.label!r} is used twice; give each entry its own label"
                )
        except ValueError as error:
            if place >= len(spec.settings.algorithms):
                raise InputError(f"--algorithms: {error}") from None
            raise spec.fault(("algorithms", place), error) from None
        contenders[contender.label] = contender
    return list(contenders.values())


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


def _contender(entry: AlgorithmEntry, place: int, algorithms: Algorithms) -> Contender:
    algorithm, plugin = algorithms.find(entry.name)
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
    return Contender(algorithm, plugin, label, role, parameters, place)


def _equal(value: object, default: object) -> bool:
    return json.dumps(value) == json.dumps(default, default=repr)
