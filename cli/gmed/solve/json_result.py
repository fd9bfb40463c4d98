"""A clustering as one JSON object, for a program."""

import json
from typing import Any

import numpy as np

from gmed.solve.ensemble import ensemble_json
from gmed.solve.search import Clustering

CONTROVERSIAL_BELOW = 0.8


def as_json(clustering: Clustering) -> str:
    dataset, result = clustering.dataset, clustering.result
    widths, stability = clustering.silhouette, clustering.stability
    facts = {
        "dataset": dataset.name,
        "data_digest": dataset.digest,
        "stand_in": bool(dataset.stand_in),
        "n": clustering.problem.n,
        "n_sites": clustering.problem.n_sites if clustering.separate_sites else None,
        "k": clustering.k,
        "metric": dataset.metric,
        "algorithm": clustering.settings.algorithm.name,
        "seed": clustering.settings.seed,
        "objective": result.objective,
        "mean_distance": mean_distance(clustering),
        "medoids": result.medoids.tolist(),
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "optimal": bool(result.optimal),
        "nodes": None if result.nodes is None else int(result.nodes),
        "matrix_free": bool(result.matrix_free),
        "seconds": result.seconds,
        "iterations": int(result.iterations),
        "stop_reason": result.stop_reason,
        "silhouette": widths and widths.mean,
        "silhouette_sampled": bool(widths and widths.sample_size),
        "clusters": clusters_of(clustering),
        "tried": [trial._asdict() | {"optimal": bool(trial.optimal)} for trial in clustering.trials],
        "stability": stability
        and {
            "runs": len(stability.rand_indices),
            "mean_adjusted_rand": float(stability.rand_indices.mean()),
            "min_adjusted_rand": float(stability.rand_indices.min()),
            "controversial_rows": int((stability.by_row < CONTROVERSIAL_BELOW).sum()),
        },
        "ensemble": clustering.ensemble and ensemble_json(clustering.ensemble),
    }
    return json.dumps(facts, allow_nan=False)


def mean_distance(clustering: Clustering) -> float:
    return clustering.result.objective / float(clustering.problem.weights.sum())


def clusters_of(clustering: Clustering) -> list[dict[str, Any]]:
    names, widths, stability = clustering.medoid_names, clustering.silhouette, clustering.stability
    sizes = np.bincount(clustering.result.labels, minlength=clustering.k)  # A site may serve nobody.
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
