"""Rousseeuw's silhouette, computed in blocks: exact, or from a seeded sample for very many rows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.model.problem import Problem

LARGEST_EXACT = 20_000
SAMPLE_SIZE = 10_000
_LEAST_PER_CLUSTER = 20
_BLOCK_ENTRIES = 1 << 17


@dataclass(frozen=True, eq=False)
class Silhouette:
    mean: float
    by_cluster: Floats
    by_row: Floats  # NaN for a row outside the sample.
    sample_size: int | None  # None when exact.


class _Members(NamedTuple):
    """The rows that stand for one cluster, and how much of its weight each stands for."""

    rows: Integers
    weights: Floats
    # A drawn row meets itself among the draws, at no cost; this factor undoes that.
    correction: float


def silhouette(
    problem: Problem, labels: Integers, seed: int = 0, sample: int | None = None
) -> Silhouette | None:
    """The silhouette of clusters 0..k-1, none of them empty; None unless two of them carry weight.

    It needs a finite cost between any two rows, so it is also None with separate sites or forbidden pairs.
    A row of whole weight w counts as w equal rows. A row alone in its cluster scores 0, as in R.
    About `sample` rows are used: by default all of them up to LARGEST_EXACT, and SAMPLE_SIZE above.
    """
    if not problem.costs.clients_are_sites or problem.costs.forbids_pairs:
        return None
    totals = np.bincount(labels, problem.weights).astype(np.float64)
    if np.count_nonzero(totals) < 2:
        return None
    if sample is None:
        sample = problem.n if problem.n <= LARGEST_EXACT else SAMPLE_SIZE
    clusters = _choose_members(problem, labels, totals, sample, np.random.default_rng(seed))
    rows = np.concatenate([cluster.rows for cluster in clusters])
    weights = np.concatenate([cluster.weights for cluster in clusters])
    starts = np.cumsum([0] + [len(cluster.rows) for cluster in clusters[:-1]])
    corrections = np.array([cluster.correction for cluster in clusters])

    costs_of, widths = problem.costs.costs_to(rows), np.empty(len(rows))
    weighted = bool((weights != 1).any())
    step = max(8, _BLOCK_ENTRIES // len(rows))
    for start in range(0, len(rows), step):
        block = rows[start : start + step]
        costs = costs_of(block)
        sums = np.add.reduceat(costs * weights if weighted else costs, starts, axis=1)
        widths[start : start + step] = _widths(
            sums, labels[block], problem.weights[block], totals, corrections
        )

    by_row = np.full(problem.n, np.nan)
    by_row[rows] = widths
    cluster_sums = np.add.reduceat(weights * widths, starts)
    return Silhouette(
        mean=float(cluster_sums.sum() / totals.sum()),
        by_cluster=cluster_sums / np.where(totals > 0, totals, 1.0),
        by_row=by_row,
        sample_size=None if (corrections == 1).all() else len(rows),
    )


def _choose_members(
    problem: Problem, labels: Integers, totals: Floats, sample: int, rng: np.random.Generator
) -> list[_Members]:
    """A small cluster whole; from a large one, draws with replacement in proportion to weight."""
    least = int(np.clip(sample // len(totals), 2, _LEAST_PER_CLUSTER))
    groups = np.split(np.argsort(labels, kind="stable"), np.cumsum(np.bincount(labels))[:-1])
    clusters = []
    for rows, total in zip(groups, totals, strict=True):
        draws = max(least, round(sample * total / totals.sum()))
        if sample >= problem.n or draws >= len(rows):
            clusters.append(_Members(rows, problem.weights[rows], 1.0))
        else:
            drawn = rng.choice(rows, draws, p=problem.weights[rows] / total if total else None)
            clusters.append(_Members(drawn, np.full(draws, total / draws), draws / (draws - 1)))
    return clusters


def _widths(sums: Floats, own: Integers, weights: Floats, totals: Floats, corrections: Floats) -> Floats:
    """Each row's width, from `sums[row, cluster]`: its weighted costs to that cluster's members."""
    at_home = np.arange(len(own)), own
    companions = totals[own] - np.minimum(weights, 1.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        inside = sums[at_home] * corrections[own] / companions
        means = np.where(totals > 0, sums / totals, np.inf)
        means[at_home] = np.inf
        outside = means.min(axis=1)
        widths = (outside - inside) / np.maximum(inside, outside)
    return np.where((companions > 0) & (inside != outside), widths, 0.0)
