"""A clustering as a few lines for a person, or as one JSON object for a program."""

import json
from typing import Any

import numpy as np

from gmed.solve.search import Clustering
from gmed.text import printable
from kmedoids_core import Result
from kmedoids_core.analysis import RESAMPLE_SHARE

CONTROVERSIAL_BELOW = 0.8
_NAME_WIDTH = 60
_ROWS_LISTED = 5
_STOPS = {
    "budget": "the time budget ran out",
    "iterations": "the iteration limit was reached",
    "stalled": "further search found nothing better",
    "converged": "the algorithm converged",
    "optimal": "the solution was proven optimal",
}


def as_json(clustering: Clustering) -> str:
    dataset, result = clustering.dataset, clustering.result
    widths, stability = clustering.silhouette, clustering.stability
    facts = {
        "dataset": dataset.name,
        "data_digest": dataset.digest,
        "stand_in": bool(dataset.stand_in),
        "n": clustering.problem.n,
        "k": clustering.k,
        "metric": dataset.metric,
        "algorithm": clustering.settings.algorithm,
        "seed": clustering.settings.seed,
        "objective": result.objective,
        "medoids": result.medoids.tolist(),
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "optimal": bool(result.optimal),
        "matrix_free": bool(result.matrix_free),
        "seconds": result.seconds,
        "iterations": int(result.iterations),
        "stop_reason": result.stop_reason,
        "silhouette": widths and widths.mean,
        "silhouette_sampled": bool(widths and widths.sample_size),
        "clusters": _clusters(clustering),
        "tried": [trial._asdict() | {"optimal": bool(trial.optimal)} for trial in clustering.trials],
        "stability": stability
        and {
            "runs": len(stability.rand_indices),
            "mean_adjusted_rand": float(stability.rand_indices.mean()),
            "min_adjusted_rand": float(stability.rand_indices.min()),
            "controversial_rows": int((stability.by_row < CONTROVERSIAL_BELOW).sum()),
        },
    }
    return json.dumps(facts, allow_nan=False)


def as_text(clustering: Clustering) -> str:
    dataset = clustering.dataset
    stand_in = " (a stand-in, not the real data)" if dataset.stand_in else ""
    heading = (
        f"{printable(dataset.name)}{stand_in}: n = {clustering.problem.n}, k = {clustering.k}, "
        f"{dataset.metric}, {clustering.settings.algorithm}, seed {clustering.settings.seed}"
    )
    facts = "\n".join(f"{label:<12} {text}" for label, text in _facts(clustering).items())
    parts = [heading, facts, _cluster_table(clustering)]
    if len(clustering.trials) > 1:
        parts.append(_trial_table(clustering))
    return "\n\n".join(parts)


def _clusters(clustering: Clustering) -> list[dict[str, Any]]:
    names, widths, stability = clustering.dataset.row_names, clustering.silhouette, clustering.stability
    sizes = np.bincount(clustering.result.labels)
    return [
        {
            "medoid": medoid,
            "name": None if names is None else names[medoid],
            "size": int(sizes[number]),
            "silhouette": widths and float(widths.by_cluster[number]),
            "agreement": stability and float(stability.by_cluster[number]),
        }
        for number, medoid in enumerate(clustering.result.medoids.tolist())
    ]


def _facts(clustering: Clustering) -> dict[str, str]:
    result, widths = clustering.result, clustering.silhouette
    facts = {"Objective": f"{result.objective:.12g}", "Lower bound": _bound(result)}
    facts["Silhouette"] = f"{widths.mean:.6f}" if widths else "undefined for one cluster"
    if widths and widths.sample_size:
        facts["Silhouette"] = (
            f"{widths.mean:.3f} (sampled: {widths.sample_size} of {clustering.problem.n} rows)"
        )
    stop = _STOPS.get(result.stop_reason, result.stop_reason)
    facts["Search"] = f"{result.seconds:.2f} s{', matrix-free' if result.matrix_free else ''}; {stop}"
    if stability := clustering.stability:
        indices = stability.rand_indices
        facts["Stability"] = (
            f"adjusted Rand index {indices.mean():.3f} (lowest {indices.min():.3f}) "
            f"over {len(indices)} resamples of {RESAMPLE_SHARE:.0%} of the rows"
        )
        facts["Agreement"] = _controversial(clustering, stability.by_row)
    return facts


def _bound(result: Result) -> str:
    if result.lower_bound is None:
        return "not computed (matrix-free)" if result.matrix_free else "not computed"
    verdict = "proven optimal" if result.optimal else f"gap {100 * (result.gap or 0):.3g}%"
    return f"{result.lower_bound:.12g} ({verdict})"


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
    clusters = _clusters(clustering)
    columns: dict[str, list[Any]] = {"cluster": list(range(clustering.k))}
    if clustering.dataset.row_names is not None:
        columns["medoid"] = [printable(each["name"], _NAME_WIDTH) for each in clusters]
    columns["row" if "medoid" in columns else "medoid row"] = [each["medoid"] for each in clusters]
    columns["size"] = [each["size"] for each in clusters]
    if clustering.silhouette:
        columns[_silhouette_title(clustering)] = [f"{each['silhouette']:.3f}" for each in clusters]
    if clustering.stability:
        columns["agreement"] = [f"{each['agreement']:.3f}" for each in clusters]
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

    alignment = ["left" if title in ("medoid", "") else "right" for title in columns]
    return tabulate(columns, headers="keys", tablefmt="plain", disable_numparse=True, colalign=alignment)
