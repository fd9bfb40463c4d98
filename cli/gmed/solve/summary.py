"""A clustering as a few lines for a person."""

from typing import Any

import numpy as np

from gmed.solve.ensemble import ensemble_facts
from gmed.solve.json_result import CONTROVERSIAL_BELOW, clusters_of, mean_distance
from gmed.solve.planning import why_no_silhouette
from gmed.solve.search import Clustering
from gmed.text import counted, printable
from kmedoids_core import Result
from kmedoids_core.algorithms import all_algorithms
from kmedoids_core.analysis import RESAMPLE_SHARE

_NAME_WIDTH = 60
_ROWS_LISTED = 5
_STOPS = {
    "budget": "the time budget ran out",
    "iterations": "the iteration limit was reached",
    "stalled": "further search found nothing better",
    "converged": "the algorithm converged",
    "optimal": "the solution was proven optimal",
    "gap": "the gap is as small as was asked",
}


def as_text(clustering: Clustering) -> str:
    dataset, problem, settings = clustering.dataset, clustering.problem, clustering.settings
    stand_in = " (a stand-in, not the real data)" if dataset.stand_in else ""
    size = f"n = {problem.n}"
    if clustering.separate_sites:
        size = f"{counted(problem.n, 'client')}, {counted(problem.n_sites, 'site')}"
    heading = (
        f"{printable(dataset.name)}{stand_in}: {size}, k = {clustering.k}, "
        f"{dataset.metric}, {settings.algorithm.name}, seed {settings.seed}"
    )
    facts = "\n".join(f"{label:<12} {text}" for label, text in _facts(clustering).items())
    parts = [
        heading,
        facts,
        _site_table(clustering) if clustering.separate_sites else _cluster_table(clustering),
    ]
    if len(clustering.trials) > 1:
        parts.append(_trial_table(clustering))
    return "\n\n".join(parts)


def _facts(clustering: Clustering) -> dict[str, str]:
    result = clustering.result
    facts = {"Objective": f"{result.objective:.12g}", "Lower bound": _bound(result)}
    if result.nodes and (result.nodes > 1 or clustering.settings.algorithm.ends_with_proof):
        facts["Nodes"] = f"{result.nodes:,}"
    if clustering.separate_sites:
        facts["Distance"] = f"mean {mean_distance(clustering):.10g}, longest {result.distances.max():.10g}"
    facts["Silhouette"] = _silhouette(clustering)
    stop = _STOPS.get(result.stop_reason, result.stop_reason)
    facts["Search"] = f"{result.seconds:.2f} s{', matrix-free' if result.matrix_free else ''}; {stop}"
    if advice := _how_to_go_further(clustering):
        facts["Further"] = advice
    if stability := clustering.stability:
        indices = stability.rand_indices
        facts["Stability"] = (
            f"adjusted Rand index {indices.mean():.3f} (lowest {indices.min():.3f}) "
            f"over {len(indices)} resamples of {RESAMPLE_SHARE:.0%} of the rows"
        )
        facts["Agreement"] = _controversial(clustering, stability.by_row)
    if clustering.ensemble:
        facts |= ensemble_facts(clustering.ensemble, clustering.dataset.row_names)
    return facts


def _bound(result: Result) -> str:
    if result.lower_bound is None:
        return "not computed"
    verdict = "proven optimal" if result.optimal else f"gap {100 * (result.gap or 0):.3g}%"
    return f"{result.lower_bound:.12g} ({verdict})"


def _silhouette(clustering: Clustering) -> str:
    widths, reason = clustering.silhouette, why_no_silhouette(clustering.problem.costs)
    if widths is None:
        return f"left out: it {reason}" if reason else "undefined for one cluster"
    if widths.sample_size:
        return f"{widths.mean:.3f} (sampled: {widths.sample_size} of {clustering.problem.n} rows)"
    return f"{widths.mean:.6f}"


def _how_to_go_further(clustering: Clustering) -> str | None:
    """For a search that was given no limit, and ended without a proof."""
    settings, result = clustering.settings, clustering.result
    if result.optimal or result.stop_reason == "gap" or settings.budget or settings.iterations:
        return None
    ways = ["--budget 1m searches longer"] * (result.stop_reason == "stalled")
    if not settings.algorithm.ends_with_proof:
        ways += [
            f"--algorithm {each.name} seeks a proof" for each in all_algorithms() if each.ends_with_proof
        ]
    return "; ".join(ways)


def _controversial(clustering: Clustering, agreement: np.ndarray) -> str:
    count = int((agreement < CONTROVERSIAL_BELOW).sum())
    if not count:
        return f"every row stays in its cluster in at least {CONTROVERSIAL_BELOW:.0%} of them"
    names = clustering.dataset.row_names
    lowest = ", ".join(
        f"{printable(names[row], 24) if names is not None else f'row {row}'} ({agreement[row]:.2f})"
        for row in np.argsort(agreement, kind="stable")[: min(count, _ROWS_LISTED)]
    )
    return f"below {CONTROVERSIAL_BELOW} for {count} of {len(agreement)} rows; lowest: {lowest}"


def _cluster_table(clustering: Clustering) -> str:
    clusters = clusters_of(clustering)
    columns: dict[str, list[Any]] = {"cluster": list(range(clustering.k))}
    if clustering.dataset.row_names is not None:
        columns["medoid"] = [printable(each["name"], _NAME_WIDTH) for each in clusters]
    columns["row" if "medoid" in columns else "medoid row"] = [each["medoid"] for each in clusters]
    columns["size"] = [each["size"] for each in clusters]
    if clustering.silhouette:
        columns[_silhouette_title(clustering)] = [f"{each['silhouette']:.3f}" for each in clusters]
    if clustering.stability:
        columns["agreement"] = [f"{each['agreement']:.3f}" for each in clusters]
    if clustering.ensemble:
        columns["ensemble"] = [f"{share:.3f}" for share in clustering.ensemble.by_cluster]
    return _table(columns)


def _site_table(clustering: Clustering) -> str:
    clusters, result, weights = clusters_of(clustering), clustering.result, clustering.problem.weights
    columns: dict[str, list[Any]] = {"cluster": list(range(clustering.k))}
    if clustering.medoid_names is not None:
        columns["name"] = [printable(each["name"], _NAME_WIDTH) for each in clusters]
    columns |= {"site": result.medoids.tolist(), "clients": [each["size"] for each in clusters]}
    loads, costs = (
        np.bincount(result.labels, each, clustering.k) for each in (weights, weights * result.distances)
    )
    if clustering.dataset.weights is not None:
        columns["weight"] = [f"{load:.10g}" for load in loads]
    columns["mean distance"] = [
        f"{cost / load:.6g}" if load else "" for cost, load in zip(costs, loads, strict=True)
    ]
    return _table(columns)


def _trial_table(clustering: Clustering) -> str:
    trials = clustering.trials
    return _table(
        {
            "k": [trial.k for trial in trials],
            "objective": [f"{trial.objective:.12g}" for trial in trials],
            _silhouette_title(clustering): [
                "" if t.silhouette is None else f"{t.silhouette:.6f}" for t in trials
            ],
            "": ["<- best" if trial.k == clustering.k else "" for trial in trials],
        }
    )


def _silhouette_title(clustering: Clustering) -> str:
    sampled = clustering.silhouette and clustering.silhouette.sample_size
    return "sampled silhouette" if sampled else "silhouette"


def _table(columns: dict[str, list[Any]]) -> str:
    from tabulate import tabulate

    alignment = ["left" if title in ("medoid", "name", "") else "right" for title in columns]
    return tabulate(columns, headers="keys", tablefmt="plain", disable_numparse=True, colalign=alignment)
