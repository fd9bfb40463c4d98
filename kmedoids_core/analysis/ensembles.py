"""Ensembles: one data set grouped under several metrics, and the rows on which they disagree."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.analysis.pairing import cluster_means, pair_up
from kmedoids_core.costs import canonical_metric
from kmedoids_core.costs.choice import Metric
from kmedoids_core.model.result import Result
from kmedoids_core.solver.api import solve

_MATRICES = ("precomputed", "costs")


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The groupings under several metrics, each paired up with the first, whose cluster numbers they take."""

    metrics: tuple[Metric, ...]
    results: tuple[Result, ...] = field(repr=False)  # As `solve` returns them, with their own numbering.
    labels: Integers = field(repr=False)  # [m, i] is the cluster of row i under metric m.
    rand_indices: Floats  # Of each grouping and the first, adjusted for chance.

    @property
    def agreement(self) -> Floats:
        """For each row, the share of the metrics that put it where the first does, the first included."""
        return (self.labels == self.labels[0]).mean(axis=0)

    @property
    def controversial(self) -> NDArray[np.bool_]:
        """For each row, whether any two metrics disagree on it."""
        return (self.labels != self.labels[0]).any(axis=0)

    @property
    def by_cluster(self) -> Floats:
        """The mean agreement in each cluster of the first grouping."""
        return cluster_means(self.agreement, self.labels[0], len(self.results[0].medoids))


def ensemble(X: Any, k: int, metrics: Iterable[Metric], **arguments: Any) -> Ensemble:
    """Group the rows of `X` into `k` clusters under each of two or more `metrics`, and compare the groupings.

    Parameters
    ----------
    X, k : as in `solve`.
    metrics : names or functions. The others' clusters take the numbers of the first's.
    **arguments : passed to `solve`, so a `budget` is spent once for each metric.

    Returns
    -------
    An `Ensemble`, with each metric's result and labels, and each row's agreement.

    Raises
    ------
    ValueError : for fewer than two different metrics, for `precomputed` or `costs`, and as `solve` does.

    Examples
    --------
    >>> found = ensemble([[0, 0], [0, 1], [9, 9], [9, 8]], 2, ["euclidean", "manhattan"])
    >>> found.controversial.tolist()
    [False, False, False, False]
    """
    if "metric" in arguments:
        raise ValueError("an ensemble takes a list of metrics, and no metric beside them")
    chosen = ensemble_metrics(metrics)
    return paired_results(chosen, [solve(X, k, metric=metric, **arguments) for metric in chosen])


def ensemble_metrics(metrics: Iterable[Metric]) -> tuple[Metric, ...]:
    """Each metric once, under its own name. A ValueError says why they make no ensemble."""
    if isinstance(metrics, str) or not isinstance(metrics, Iterable):
        raise ValueError(f"metrics must be a list such as ['euclidean', 'manhattan'], not {metrics!r}")
    named: list[Metric] = [canonical_metric(each) if isinstance(each, str) else each for each in metrics]
    chosen = tuple(dict.fromkeys(named))
    if matrix := next((each for each in chosen if each in _MATRICES), None):
        raise ValueError(f"an ensemble compares metrics on the same columns, but {matrix} takes a matrix")
    if len(chosen) < 2:
        only = f", not {chosen[0]} alone" if chosen else ""
        raise ValueError(f"an ensemble needs at least two different metrics{only}")
    return chosen


def paired_results(metrics: Sequence[Metric], results: Sequence[Result]) -> Ensemble:
    """The ensemble of solutions that are already at hand, one for each metric, with equal k."""
    first = results[0]
    pairings = [pair_up(first.labels, result.labels, len(first.medoids)) for result in results[1:]]
    return Ensemble(
        tuple(metrics),
        tuple(results),
        np.array([first.labels, *(pairing.labels for pairing in pairings)]),
        np.array([1.0, *(pairing.rand_index for pairing in pairings)]),
    )
