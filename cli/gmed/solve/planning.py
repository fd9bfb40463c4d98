"""From the flags of `gmed solve` to its searches. Every fault is found here, before the first of them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from gmed.data.dataset import Dataset
from gmed.errors import InputError
from gmed.problems.medoids import MedoidChoice, find_medoids
from gmed.problems.spelling import parse_scalar
from gmed.solve.ensemble import further_datasets
from gmed.solve.spelling import parse_ks
from gmed.solve.terminal import note
from kmedoids_core import Problem
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.costs import CostSource
from kmedoids_core.solver import Settings


@dataclass(frozen=True, kw_only=True)
class SearchPlan:
    dataset: Dataset
    data: Problem  # For its costs and weights.
    choices: list[MedoidChoice]  # One for each k.
    settings: Settings
    jobs: int
    max_memory: int | None
    stability_runs: int | None
    further: list[Dataset]  # The same data under the other metrics of an ensemble.


def settings_of(flags: Mapping[str, Any]) -> Settings:
    flag = "--algorithm"
    try:
        algorithm = get_algorithm(flags["algorithm"])
        flag, defaults = "--parameter", algorithm.parameters
        parameters = algorithm.check_parameters(
            {
                name: text if isinstance(defaults.get(name), str) else parse_scalar(text)
                for name, text in flags["parameter"].items()
            }
        )
        settings = Settings(
            algorithm, flags["budget"], flags["iterations"], flags["seed"], parameters=parameters
        )
        for key in ("bound", "gap"):  # One at a time, to name the flag at fault.
            flag = f"--{key}"
            settings = settings if flags[key] is None else replace(settings, **{key: flags[key]})
        return settings
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None


def plan_of(dataset: Dataset, settings: Settings, flags: Mapping[str, Any]) -> SearchPlan:
    data = dataset.problem()
    try:
        choices = _choices(dataset, data, flags)
        if reason := why_no_silhouette(data.costs):
            if len(choices) > 1:
                raise InputError(f"a range of k is settled by the silhouette, which {reason}; give one k")
            if flags["stability"]:
                raise InputError(f"--stability resamples the rows, and {reason}")
    except ValueError as error:
        raise InputError(f"{dataset.name}: {error}") from None
    return SearchPlan(
        dataset=dataset,
        data=data,
        choices=choices,
        settings=settings,
        jobs=flags["jobs"],
        max_memory=flags["max_memory"],
        stability_runs=flags["stability"],
        further=further_datasets(dataset, flags["ensemble"], flags["scale"]),
    )


def why_no_silhouette(costs: CostSource) -> str | None:
    if not costs.clients_are_sites:
        return "needs the clients to be the sites"
    return "needs a cost for every pair" if costs.forbids_pairs else None


def _choices(dataset: Dataset, data: Problem, flags: Mapping[str, Any]) -> list[MedoidChoice]:
    costs, k = data.costs, dataset.k if flags["k"] is None else flags["k"]
    if k is None and not costs.clients_are_sites:
        raise InputError("give the number of sites to open, as in -k 5")
    if k is None:
        raise InputError("give the number of clusters, as in -k 5, or a range, as in -k 2..20")
    ks = parse_ks(str(k), costs.n) if costs.clients_are_sites else parse_ks(str(k), costs.n_sites, "sites,")
    if flags["init"] and len(ks) > 1:
        raise InputError("--init is a whole solution, so it needs one k and not a range")
    medoids = {}
    for key in ("fixed", "init"):
        try:
            if flags[key]:
                medoids[key] = find_medoids(flags[key], dataset, costs, lambda text: note(f"Warning: {text}"))
        except InputError as error:
            raise InputError(f"--{key}: {error}") from None
    choices = [MedoidChoice(k, **medoids) for k in ks]
    choices[0].problem(costs, data.weights)  # What suits the least k suits them all.
    return choices
