"""A sparse matrix of costs: its stored entries, zeros included, are the allowed pairs."""

import zlib
from typing import Any

import numpy as np

from kmedoids_core.costs.listed import PairTable
from kmedoids_core.costs.validation import CellError, as_floats, check_shape, is_sparse

_ROUND_OFF = 2e-6  # On the diagonal, of the largest distance.


class PairLayout:
    """Reads one list of pairs, and then those of new rows."""

    def __init__(self, clients_are_sites: bool) -> None:
        self._clients_are_sites = clients_are_sites
        self._checksum: int | None = None

    def learn(self, X: Any) -> PairTable:
        table = stored_pairs(X)
        if not self._clients_are_sites:
            return table
        self._checksum = _checksum(table)
        return _completed(table)

    def read(self, X: Any) -> Any:
        """New rows are read literally. Only the learnt matrix itself has mirrored pairs and a diagonal."""
        if not is_sparse(X):
            return X
        table = stored_pairs(X)
        return _completed(table) if _checksum(table) == self._checksum else table


def stored_pairs(X: Any) -> PairTable:
    check_shape(X.shape)
    if X.format in ("bsr", "dia"):
        raise ValueError(f"the sparse format {X.format} cannot tell a cost of 0 from no pair: use coo or csr")
    stored = X.tocoo()  # Unlike other conversions, this does not add up a pair that is listed twice.
    order = np.lexsort((stored.col, stored.row))
    clients, sites, costs = stored.row[order], stored.col[order], as_floats(stored.data, "the costs")[order]
    for entry in np.flatnonzero(~(costs >= 0))[:1]:
        fault = f"the cost {costs[entry]:g} is negative" if costs[entry] < 0 else "the value is empty (NaN)"
        raise CellError(int(clients[entry]), int(sites[entry]), fault)
    repeats = np.flatnonzero((clients[1:] == clients[:-1]) & (sites[1:] == sites[:-1]))
    for entry in repeats[costs[repeats] != costs[repeats + 1]][:1]:
        cause = f"the pair is listed twice, with costs {costs[entry]:.15g} and {costs[entry + 1]:.15g}"
        raise CellError(int(clients[entry]), int(sites[entry]), cause)
    clients, sites, costs = (np.delete(each, repeats) for each in (clients, sites, costs))
    return PairTable(clients.astype(np.int64), sites.astype(np.int64), costs + 0.0, X.shape)


def _completed(table: PairTable) -> PairTable:
    """One direction stands for both, unless both are listed, and each row serves itself for nothing."""
    clients, sites, costs, (n, n_sites) = table
    if n != n_sites:
        raise ValueError(
            f"a precomputed matrix must be square, but has shape {table.shape}. "
            "If its rows are clients and its columns are sites, use the metric 'costs'"
        )
    tolerance = _ROUND_OFF * min(1.0, costs.max(where=np.isfinite(costs), initial=0.0))
    for entry in np.flatnonzero((clients == sites) & (costs > tolerance))[:1]:
        row = int(clients[entry])
        raise CellError(row, row, f"the diagonal must be zero, not {costs[entry]:g}")
    keys = np.concatenate([np.arange(n) * (n + 1), clients * n + sites, sites * n + clients])
    keys, first = np.unique(keys, return_index=True)
    return PairTable(keys // n, keys % n, np.concatenate([np.zeros(n), costs, costs])[first], table.shape)


def _checksum(table: PairTable) -> int:
    checksum = sum(table.shape)
    for column in (table.clients, table.sites, table.costs):
        checksum = zlib.crc32(column.data, checksum)
    return checksum
