"""One p-median problem, as an algorithm receives it."""

import copy
import numbers
from collections.abc import Iterable
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs.nearest.choice import nearest_medoids
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.table import CostTable, plain_matrix
from kmedoids_core.costs.validation import as_weights


class Problem:
    """Choose `k` sites, among them all of `fixed`, to serve `n` weighted clients at the least `objective`.

    k-medoids is the case in which the clients are the sites. `init`, if given, is a whole first solution.
    The solver adds a `table`, unless the search is matrix-free, and says what the search may use.
    """

    def __init__(
        self,
        costs: CostSource,
        k: int,
        table: CostTable | None = None,
        fixed: ArrayLike | None = (),
        init: ArrayLike | None = None,
        *,
        weights: ArrayLike | None = None,
        threads: int = 1,
        max_memory: int | None = None,
    ) -> None:
        self.costs, self._table, self.threads, self.max_memory = costs, table, threads, max_memory
        self.weights = _read_only(as_weights(weights, costs.n))
        self.k = check_k(k, costs)
        self.fixed = check_sites(() if fixed is None else fixed, costs, "fixed medoid")
        if len(self.fixed) > self.k:
            raise ValueError(f"there are {len(self.fixed)} fixed medoids, but k = {self.k}")
        self.init: Integers | None = None
        if init is not None:
            given = check_sites(init, costs, "starting medoid")
            self.init = np.concatenate([given, np.setdiff1d(self.fixed, given)])
            if len(self.init) != self.k:
                also = " with the fixed ones" if len(self.fixed) else ""
                raise ValueError(f"init gives {len(self.init)} starting medoids{also}, but k = {self.k}")

    @property
    def n(self) -> int:
        return self.costs.n

    @property
    def n_sites(self) -> int:
        return self.costs.n_sites

    @property
    def metric(self) -> str:
        return self.costs.metric

    @property
    def points(self) -> Floats:
        return _read_only(self.costs.values)

    @cached_property
    def is_whole(self) -> bool:
        """Whether every weighted cost is known to be a whole number."""
        return self.costs.whole and not (self.weights % 1).any()

    @property
    def matrix_free(self) -> bool:
        return self._table is None

    @property
    def table(self) -> CostTable:
        if self._table is None:
            raise ValueError(f"this problem of {self.n} rows has no distance matrix")
        return self._table

    @cached_property
    def distances(self) -> Floats:
        """Entry [i, j] is the cost of serving client i from site j: float32, unless out of its range."""
        return _read_only(plain_matrix(self.table))

    def prepared(self, table: CostTable | None, threads: int = 1, max_memory: int | None = None) -> Self:
        """The same problem, with what a search of it may use."""
        twin = copy.copy(self)
        twin._table, twin.threads, twin.max_memory = table, threads, max_memory
        return twin

    def without_forbidden_pairs(self) -> "Problem":
        """The problem that a search is given: this one, unless penalties must stand for some pairs."""
        if not self.costs.forbids_pairs:
            return self
        return Problem(PenalisedCosts(self.costs, self.weights), self.k, None, self.fixed, self.init)

    def assign(self, medoids: ArrayLike) -> tuple[Integers, Floats]:
        """Each client's place in `medoids`, and its unweighted cost there.

        A tie goes to the lowest site, except that a medoid is always in its own cluster.
        """
        sites = np.asarray(medoids, np.intp)
        order = np.argsort(sites)
        nearest, distances = nearest_medoids(self.costs, sites[order])
        labels = order[nearest]
        if self.costs.clients_are_sites:
            labels[sites], distances[sites] = np.arange(len(sites)), 0.0
        return labels, distances

    def objective(self, medoids: ArrayLike) -> float:
        """The exact weighted sum of each client's cost at its nearest medoid."""
        return self.total(self.assign(medoids)[1])

    def total(self, distances: Floats) -> float:
        # Not a dot product, whose rounding would depend on the number of BLAS threads.
        return float((self.weights * distances).sum()) if np.isfinite(distances).all() else np.inf


def check_k(k: Any, costs: CostSource) -> int:
    if not _is_whole(k) or not 1 <= k <= costs.n_sites:
        count = "rows, n = " if costs.clients_are_sites else "sites, "
        raise ValueError(f"k = {k!r} is not a whole number from 1 to the number of {count}{costs.n_sites}")
    return int(k)


def check_whole(name: str, value: Any, least: int) -> int:
    if not _is_whole(value) or value < least:
        raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)


def check_sites(sites: Any, costs: CostSource, what: str) -> Integers:
    """Distinct site numbers, in the order given."""
    kind, last = "row" if costs.clients_are_sites else "site", costs.n_sites - 1
    if hasattr(sites, "tolist"):
        sites = sites.tolist()
    if not isinstance(sites, Iterable) or isinstance(sites, str):
        raise ValueError(f"{what}s must be a list of {kind} numbers, not {sites!r}")
    seen: dict[int, None] = {}
    for site in sites:
        if not _is_whole(site):
            raise ValueError(f"{what} {site!r} is not a {kind} number")
        number = int(site)
        if not 0 <= number <= last:
            raise ValueError(f"{what} {number} is out of range: {kind}s are numbered 0 to {last}")
        if number in seen:
            raise ValueError(f"{what} {number} is repeated")
        seen[number] = None
    return np.array(list(seen), np.int64)


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view
