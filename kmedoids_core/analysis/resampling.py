"""How well a grouping survives resampling, as a whole and row by row."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.analysis.pairing import cluster_means, pair_up
from kmedoids_core.model.problem import Problem

RESAMPLE_SHARE = 0.8

# (resample, seed) -> medoids, as sites of the resample.
Search = Callable[[Problem, int], Integers]


@dataclass(frozen=True, eq=False)
class Stability:
    rand_indices: Floats  # One a resample: the adjusted Rand index of its grouping and the given one.
    by_row: Floats  # The share of resamples that keep the row in its cluster.
    by_cluster: Floats  # The mean of `by_row` in each cluster.


def stability(problem: Problem, labels: Integers, search: Search, runs: int, seed: int = 0) -> Stability:
    """Search `runs` resamples, group all rows by the medoids of each, and compare with `labels`."""
    rand_indices, kept = np.empty(runs), np.zeros(problem.n)
    for run in range(runs):
        rng = np.random.default_rng([seed, run])
        rows = _resample(problem, rng)
        # Separate sites all stay open to choice.
        sites = rows if problem.costs.clients_are_sites else np.arange(problem.n_sites)
        fixed = np.searchsorted(sites, problem.fixed)
        part = Problem(problem.costs.subset(rows), problem.k, fixed=fixed, weights=problem.weights[rows])
        regrouped, costs = problem.assign(sites[search(part, int(rng.integers(2**32)))])
        pairing = pair_up(labels, regrouped, problem.k)
        rand_indices[run] = pairing.rand_index
        kept += (pairing.labels == labels) & np.isfinite(costs)  # A row left unserved is in no cluster.
    by_row = kept / runs
    return Stability(rand_indices, by_row, cluster_means(by_row, labels, problem.k))


def _resample(problem: Problem, rng: np.random.Generator) -> Integers:
    """Sorted rows, drawn without replacement, that still pose a problem."""
    priority = rng.random(problem.n)
    weighted = np.flatnonzero(problem.weights)
    priority[weighted[priority[weighted].argmin()]] = -1  # Some weight must remain.
    size = round(RESAMPLE_SHARE * problem.n)
    if problem.costs.clients_are_sites:
        priority[problem.fixed] = -2
        size = max(problem.k, len(problem.fixed) + 1, size)
    return np.sort(np.argsort(priority, kind="stable")[:size])
