"""How well a grouping survives resampling, as a whole and row by row."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.model.problem import Problem

RESAMPLE_SHARE = 0.8

# (resample, seed) -> medoids, as rows of the resample.
Search = Callable[[Problem, int], Integers]


@dataclass(frozen=True, eq=False)
class Stability:
    rand_indices: Floats  # One a resample: the adjusted Rand index of its grouping and the given one.
    by_row: Floats  # The share of resamples that keep the row in its cluster.
    by_cluster: Floats  # The mean of `by_row` in each cluster.


def stability(problem: Problem, labels: Integers, search: Search, runs: int, seed: int = 0) -> Stability:
    """Search `runs` resamples, group all rows by the medoids of each, and compare with `labels`."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    k = problem.k
    rand_indices, kept = np.empty(runs), np.zeros(problem.n)
    for run in range(runs):
        rng = np.random.default_rng([seed, run])
        rows = _resample(problem, rng)
        fixed = np.searchsorted(rows, problem.fixed)
        part = Problem(problem.costs.subset(rows), k, fixed=fixed, weights=problem.weights[rows])
        medoids = search(part, int(rng.integers(2**32)))
        regrouped = problem.assign(rows[medoids])[0]
        overlap = np.bincount(labels * k + regrouped, minlength=k * k).reshape(k, k)
        rand_indices[run] = adjusted_rand_index(overlap)
        counterpart = linear_sum_assignment(overlap, maximize=True)[1]
        kept += counterpart[labels] == regrouped
    by_row = kept / runs
    return Stability(rand_indices, by_row, np.bincount(labels, by_row) / np.bincount(labels))


def adjusted_rand_index(overlap: Integers) -> float:
    """Hubert and Arabie's index of a contingency table: 1 for equal groupings, about 0 for unrelated ones."""
    both, first, second = _pairs(overlap), _pairs(overlap.sum(axis=1)), _pairs(overlap.sum(axis=0))
    if both == first == second:
        return 1.0
    by_chance = first * second / math.comb(int(overlap.sum()), 2)
    return (both - by_chance) / ((first + second) / 2 - by_chance)


def _pairs(counts: Integers) -> int:
    return int((counts * (counts - 1) // 2).sum())


def _resample(problem: Problem, rng: np.random.Generator) -> Integers:
    """Sorted rows, drawn without replacement, that still pose a problem: k or more, fixed ones included."""
    priority = rng.random(problem.n)
    weighted = np.flatnonzero(problem.weights)
    priority[weighted[priority[weighted].argmin()]] = -1  # Some weight must remain.
    priority[problem.fixed] = -2
    size = max(problem.k, len(problem.fixed) + 1, round(RESAMPLE_SHARE * problem.n))
    return np.sort(np.argsort(priority, kind="stable")[:size])
