"""One k-medoids problem, as an algorithm receives it."""

import numbers
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core.arrays import Floats, Integers
from kmedoids_core.distances.space import Space
from kmedoids_core.distances.table import CostTable


class Problem:
    """Choose `k` of `n` rows, among them all of `fixed`, to minimise `objective`.

    `init`, if given, is a whole first solution. Without a `table` the problem is matrix-free, and its
    search computes costs on `threads` threads, in about `max_memory` bytes.
    """

    def __init__(
        self,
        space: Space,
        k: int,
        table: CostTable | None = None,
        fixed: ArrayLike | None = (),
        init: ArrayLike | None = None,
        *,
        threads: int = 1,
        max_memory: int | None = None,
    ) -> None:
        self.space = space
        self.threads = threads
        self.max_memory = max_memory
        self.k = check_k(k, space.n)
        self._table = table
        self.fixed = check_rows(() if fixed is None else fixed, space.n, "fixed medoid")
        if len(self.fixed) > self.k:
            raise ValueError(f"there are {len(self.fixed)} fixed medoids, but k = {self.k}")
        self.init: Integers | None = None
        if init is not None:
            given = check_rows(init, space.n, "starting medoid")
            self.init = np.concatenate([given, np.setdiff1d(self.fixed, given)])
            if len(self.init) != self.k:
                also = " with the fixed ones" if len(self.fixed) else ""
                raise ValueError(f"init gives {len(self.init)} starting medoids{also}, but k = {self.k}")

    @property
    def n(self) -> int:
        return self.space.n

    @property
    def metric(self) -> str:
        return self.space.metric

    @property
    def points(self) -> Floats:
        return _read_only(self.space.values)

    @property
    def weights(self) -> Floats:
        return _read_only(self.space.weights)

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
        """Entry [i, j] is the cost of serving row i from medoid j: float32, unless out of its range."""
        table = self.table
        costs = table.by_point[np.ix_(table.positions, table.positions)]
        return _read_only(costs if table.unit == 1.0 else costs.astype(np.float64) * table.unit)

    def objective(self, medoids: ArrayLike) -> float:
        """The exact weighted sum of each row's cost at its nearest medoid."""
        return self.space.objective(medoids)


def check_k(k: Any, n: int) -> int:
    whole = isinstance(k, numbers.Real) and not isinstance(k, bool) and k % 1 == 0
    if not whole or not 1 <= k <= n:
        raise ValueError(f"k = {k!r} is not a whole number from 1 to the number of rows, n = {n}")
    return int(k)


def check_rows(rows: Any, n: int, what: str) -> Integers:
    """Distinct row numbers, in the order given."""
    if hasattr(rows, "tolist"):
        rows = rows.tolist()
    if not isinstance(rows, Iterable) or isinstance(rows, str):
        raise ValueError(f"{what}s must be a list of row numbers, not {rows!r}")
    seen: dict[int, None] = {}
    for row in rows:
        if isinstance(row, bool) or not isinstance(row, numbers.Real) or row % 1 != 0:
            raise ValueError(f"{what} {row!r} is not a row number")
        number = int(float(row))
        if not 0 <= number < n:
            raise ValueError(f"{what} {number} is out of range: rows are numbered 0 to {n - 1}")
        if number in seen:
            raise ValueError(f"{what} {number} is repeated")
        seen[number] = None
    return np.array(list(seen), np.int64)


def _read_only(array: Floats) -> Floats:
    view = array.view()
    view.flags.writeable = False
    return view
