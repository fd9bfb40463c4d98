"""Setting one grouping of the rows beside another."""

import math
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers


class Pairing(NamedTuple):
    labels: Integers  # The other grouping, each cluster under the number of its counterpart.
    rand_index: float


def pair_up(labels: Integers, other: Integers, k: int) -> Pairing:
    """Pairs the clusters one to one, so that as many rows as possible keep their cluster."""
    from scipy.optimize import linear_sum_assignment  # Slow to import, and seldom needed.

    overlap = np.bincount(labels * k + other, minlength=k * k).reshape(k, k)
    counterpart = linear_sum_assignment(overlap, maximize=True)[1]
    return Pairing(np.argsort(counterpart)[other], adjusted_rand_index(overlap))


def cluster_means(by_row: Floats, labels: Integers, k: int) -> Floats:
    """A site that serves no client has nothing to disagree about, and gets 1."""
    sizes = np.bincount(labels, minlength=k)
    return np.where(sizes > 0, np.bincount(labels, by_row, k) / np.maximum(sizes, 1), 1.0)


def adjusted_rand_index(overlap: Integers) -> float:
    """Hubert and Arabie's index of a contingency table: 1 for equal groupings, about 0 for unrelated ones."""
    both, first, second = _pairs(overlap), _pairs(overlap.sum(axis=1)), _pairs(overlap.sum(axis=0))
    if both == first == second:
        return 1.0
    by_chance = first * second / math.comb(int(overlap.sum()), 2)
    return (both - by_chance) / ((first + second) / 2 - by_chance)


def _pairs(counts: Integers) -> int:
    return int((counts * (counts - 1) // 2).sum())
