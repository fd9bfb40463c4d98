"""How well a grouping survives resampling, as a whole and row by row."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core.arrays import Floats, Integers
from kmedoids_core.distances.space import Space

RESAMPLE_SHARE = 0.8

# (resample, its fixed rows, seed) -> medoids; all row numbers are the resample's.
Search = Callable[[Space, Integers, int], Integers]


@dataclass(frozen=True, eq=False)
class Stability:
    rand_indices: Floats  # One a resample: the adjusted Rand index of its grouping and the given one.
    by_row: Floats  # The share of resamples that keep the row in its cluster.
    by_cluster: Floats  # The mean of `by_row` in each cluster.


def stability(
    space: Space, labels: Integers, search: Search, runs: int, seed: int = 0, fixed: ArrayLike = ()
) -> Stability:
    """Search `runs` resamples, group all rows by the medoids of each, and compare with `labels`."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    k, fixed_rows = int(labels.max()) + 1, np.asarray(fixed, np.int64)
    rand_indices, kept = np.empty(runs), np.zeros(space.n)
    for run in range(runs):
        rng = np.random.default_rng([seed, run])
        rows = _resample(space, k, fixed_rows, rng)
        medoids = search(space.subset(rows), np.searchsorted(rows, fixed_rows), int(rng.integers(2**32)))
        regrouped = space.assign(rows[medoids])[0]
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


def _resample(space: Space, k: int, fixed: Integers, rng: np.random.Generator) -> Integers:
    """Sorted rows, drawn without replacement, that still pose a problem: k or more, fixed ones included."""
    priority = rng.random(space.n)
    weighted = np.flatnonzero(space.weights)
    priority[weighted[priority[weighted].argmin()]] = -1  # Some weight must remain.
    priority[fixed] = -2
    size = max(k, len(fixed) + 1, round(RESAMPLE_SHARE * space.n))
    return np.sort(np.argsort(priority, kind="stable")[:size])
