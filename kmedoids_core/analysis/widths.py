"""Rousseeuw's silhouette, computed in blocks: exact, or from a seeded sample for very many rows."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.nearest.groups import group_costs
from kmedoids_core.costs.nearest.placement import placement_of
from kmedoids_core.costs.nearest.within import TreePairFinder
from kmedoids_core.model.problem import Problem

LARGEST_EXACT = 20_000
SAMPLE_SIZE = 10_000
_LEAST_PER_CLUSTER = 20
_BLOCK_ENTRIES = 1 << 17
_MOST_SCANNED_CLUSTERS = 2000  # With more, a k-d tree is needed: every cluster adds rows to the sample.


@dataclass(frozen=True, eq=False)
class Silhouette:
    mean: float
    by_cluster: Floats
    by_row: Floats  # NaN for a row outside the sample.
    sample_size: int | None  # None when exact.


class _Members(NamedTuple):
    """The rows that stand for each cluster in turn, and how much of its weight each stands for."""

    rows: Integers
    weights: Floats
    starts: Integers  # [cluster]
    # A drawn row meets itself among the draws, at no cost; its cluster's factor undoes that.
    corrections: Floats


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
    members = _choose_members(problem, labels, totals, sample, np.random.default_rng(seed))
    rows, weights, starts, corrections = members
    own, placement = labels[rows], placement_of(problem.costs)
    if len(totals) > _MOST_SCANNED_CLUSTERS and placement and TreePairFinder.suits(placement):
        sums, outside = group_costs(problem.costs, rows, weights, own)
    else:
        sums, outside = _scan(problem, members, own, totals)
    companions = totals[own] - np.minimum(problem.weights[rows], 1.0)
    with np.errstate(divide="ignore", invalid="ignore"):
        inside = sums * corrections[own] / companions
        widths = (outside - inside) / np.maximum(inside, outside)
    widths = np.where((companions > 0) & (inside != outside), widths, 0.0)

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
) -> _Members:
    """A small cluster whole; from a large one, draws with replacement in proportion to weight."""
    least = int(np.clip(sample // len(totals), 2, _LEAST_PER_CLUSTER))
    order, sizes = np.argsort(labels, kind="stable"), np.bincount(labels)
    draws = np.maximum(least, np.rint(sample * totals / totals.sum())).astype(np.int64)
    is_drawn = (draws < sizes) & (sample < problem.n)
    counts, ends = np.where(is_drawn, draws, sizes), np.cumsum(sizes)
    starts, whole = np.cumsum(counts) - counts, ~np.repeat(is_drawn, counts)
    rows = np.empty(len(whole), np.int64)
    rows[whole] = order[~np.repeat(is_drawn, sizes)]
    for cluster in np.flatnonzero(is_drawn).tolist():
        group, start, count = (
            order[ends[cluster] - sizes[cluster] : ends[cluster]],
            starts[cluster],
            draws[cluster],
        )
        running = problem.weights[group].cumsum() if totals[cluster] else np.arange(1, len(group) + 1)
        rows[start : start + count] = group[(running / running[-1]).searchsorted(rng.random(count), "right")]
    weights = np.where(whole, problem.weights[rows], np.repeat(totals / draws, counts))
    return _Members(rows, weights, starts, np.where(is_drawn, draws / (draws - 1), 1.0))


def _scan(problem: Problem, members: _Members, own: Integers, totals: Floats) -> tuple[Floats, Floats]:
    """Each member's weighted sum of costs to its own cluster, and its least mean cost to another."""
    rows, weights = members.rows, members.weights
    costs_of, inside, outside = problem.costs.costs_to(rows), np.empty(len(rows)), np.empty(len(rows))
    weighted, step = bool((weights != 1).any()), max(8, _BLOCK_ENTRIES // len(rows))
    for part in (slice(start, start + step) for start in range(0, len(rows), step)):
        costs = costs_of(rows[part])
        sums = np.add.reduceat(costs * weights if weighted else costs, members.starts, axis=1)
        at_home = np.arange(len(sums)), own[part]
        means = np.divide(sums, totals, out=np.full(sums.shape, np.inf), where=totals > 0)
        means[at_home] = np.inf
        inside[part], outside[part] = sums[at_home], means.min(axis=1)
    return inside, outside
