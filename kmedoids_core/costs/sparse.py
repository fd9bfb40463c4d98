"""Costs between the rows of a sparse matrix, which is never made dense."""

import copy
import math
from collections.abc import Callable
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import (
    CellError,
    as_floats,
    as_table,
    check_shape,
    is_frame,
    is_sparse,
    is_whole,
    not_finite,
)

SPARSE_METRICS = ("euclidean", "sqeuclidean", "cosine", "manhattan", "jaccard")

# A cost is the two rows' sizes less what they share. Below this share of the sizes, that difference has
# lost too many digits, and the pair is priced again column by column.
_CANCELLED = 1 / 64


class Compressed(NamedTuple):
    """Line i has `values` at the ascending `places`, from `starts[i]` to `starts[i + 1]`."""

    starts: Integers
    places: Integers
    values: Floats


def is_wide_sparse_frame(data: Any) -> bool:
    """A DataFrame of sparse columns that, made dense, would be larger than the table of its distances."""
    if not (is_frame(data) and 2 * data.shape[1] > data.shape[0]):
        return False
    return all(
        hasattr(dtype, "fill_value") and str(dtype.fill_value) in ("0", "0.0", "False")
        for dtype in set(data.dtypes)
    )


def as_sparse(data: Any) -> Any:
    """A checked float64 CSR copy, with sorted columns and no stored zero."""
    from scipy.sparse import csr_array

    if is_wide_sparse_frame(data):
        data = data.sparse.to_coo()
    if not is_sparse(data):
        return csr_array(as_table(data))
    check_shape(data.shape)
    rows = csr_array(data, copy=True)
    rows.data = as_floats(rows.data, "the data")
    rows.sum_duplicates()
    rows.eliminate_zeros()
    for entry in np.flatnonzero(~np.isfinite(rows.data))[:1]:
        row = int(np.searchsorted(rows.indptr, entry, side="right")) - 1
        raise not_finite(row, rows.indices[entry], rows.data[entry])
    return rows


class SparseCosts(CostSource):
    """Each row meets only the sites with which it shares a column."""

    symmetric = True

    def __init__(self, X: Any, metric: str) -> None:
        if metric not in SPARSE_METRICS:
            raise ValueError(
                f"a sparse matrix needs one of the metrics {', '.join(SPARSE_METRICS)}, not {metric}: "
                "choose one of them, or pass X.toarray()"
            )
        self.metric, self._given = metric, as_sparse(X)
        self._squared = metric not in ("manhattan", "jaccard")
        self._index()
        self.whole = metric in ("manhattan", "sqeuclidean") and is_whole(self._given.data)

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        columns = np.array(sites, np.int64)
        by_column = _compressed(self._embedded[columns].tocsc())

        def costs_of(clients: Integers) -> Floats:
            rows, costs = np.array(clients, np.int64), np.empty((len(clients), len(columns)))
            _fill(self._squared, self._rows, self._sizes, by_column, rows, columns, costs)
            if self.metric == "jaccard":
                # The sizes count the shared columns twice, and the costs count the others once.
                union = (self._sizes[rows, None] + self._sizes[columns] + costs) / 2
                return costs / np.maximum(union, 1.0)
            if self.metric == "euclidean":
                np.sqrt(costs, out=costs)
            return np.multiply(costs, self._factor, out=costs)

        return costs_of

    def from_new(self, X: Any, sites: ArrayLike) -> Floats:
        from scipy.sparse import vstack

        new, targets = as_sparse(X), self._given[np.asarray(sites, np.intp)]
        if new.shape[1] != targets.shape[1]:
            raise ValueError(f"expected {targets.shape[1]} columns, not {new.shape[1]}")
        both, n = SparseCosts(vstack([new, targets]), self.metric), new.shape[0]
        return both.between(np.arange(n), np.arange(n, both.n))

    def subset(self, clients: ArrayLike) -> Self:
        part = copy.copy(self)
        part._given = self._given[np.asarray(clients, np.intp)]
        part._index()
        return part

    def _index(self) -> None:
        given, n = self._given, self._given.shape[0]
        self.values = np.empty((n, 0))
        owners = np.repeat(np.arange(n), np.diff(given.indptr))
        values, self._factor = _embed(given.data, owners, n, self.metric)
        used, places = np.unique(given.indices, return_inverse=True)  # Hashed terms leave most columns empty.
        self._embedded = type(given)((values, places, given.indptr), shape=(n, max(1, len(used))))
        self._rows = _compressed(self._embedded)
        self._sizes = np.bincount(owners, values * values if self._squared else np.abs(values), n).astype(
            float
        )


def _embed(values: Floats, owners: Integers, n: int, metric: str) -> tuple[Floats, float]:
    """The values whose squared or absolute differences are summed, and the factor on the result."""
    if metric == "jaccard":
        return np.ones(len(values)), 1.0
    if metric == "cosine":
        largest = np.zeros(n)
        np.maximum.at(largest, owners, np.abs(values))
        for row in np.flatnonzero(largest == 0)[:1]:
            raise CellError(int(row), None, "is all zeros, so it has no cosine distance")
        values = values / largest[owners]
        return values / np.sqrt(np.bincount(owners, values * values))[owners], 0.5
    size = float(np.abs(values).max(initial=0.0))
    exponent, degree = math.frexp(size)[1], 2 if metric == "sqeuclidean" else 1
    if abs(exponent * degree) > 900:
        raise ValueError(f"values that reach {size:.3g} are out of range for {metric}: rescale them")
    if abs(exponent) <= 100:
        return values, 1.0
    return values / 2.0**exponent, 2.0 ** (exponent * degree)  # Exact, and keeps the squares in range.


def _compressed(matrix: Any) -> Compressed:
    return Compressed(matrix.indptr.astype(np.int64), matrix.indices.astype(np.uint32), matrix.data)


@kernel(inline=True)
def _column_by_column(squared: bool, rows: Compressed, first: int, second: int) -> float:
    i, j, total = rows.starts[first], rows.starts[second], 0.0
    i_end, j_end = rows.starts[first + 1], rows.starts[second + 1]
    while i < i_end or j < j_end:
        in_first = j == j_end or (i < i_end and rows.places[i] <= rows.places[j])
        in_second = i == i_end or (j < j_end and rows.places[j] <= rows.places[i])
        gap = (rows.values[i] if in_first else 0.0) - (rows.values[j] if in_second else 0.0)
        total += gap * gap if squared else abs(gap)
        i += in_first
        j += in_second
    return total


@kernel
def _fill(
    squared: bool,
    rows: Compressed,
    sizes: Floats,
    by_column: Compressed,
    clients: Integers,
    sites: Integers,
    out: Floats,
) -> None:
    """out[i, j] = the sum of the squared or absolute differences of rows clients[i] and sites[j]."""
    for i in range(len(clients)):
        client, shared = clients[i], out[i]
        for j in range(len(shared)):
            shared[j] = 0.0
        for entry in range(rows.starts[client], rows.starts[client + 1]):
            a, column = rows.values[entry], np.int64(rows.places[entry])
            start, stop = by_column.starts[column], by_column.starts[column + 1]
            places, values = by_column.places[start:stop], by_column.values[start:stop]
            if squared:
                for other in range(len(places)):
                    shared[places[other]] += a * values[other]
            else:
                sign, size = math.copysign(1.0, a), abs(a)
                for other in range(len(places)):
                    shared[places[other]] += min(size, max(sign * values[other], 0.0))
        for j in range(len(shared)):
            both = sizes[client] + sizes[sites[j]]
            shared[j] = both - 2 * shared[j]
            if shared[j] < _CANCELLED * both:
                shared[j] = _column_by_column(squared, rows, client, sites[j])
