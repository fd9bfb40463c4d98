"""Costs from the caller's own function of two rows."""

import copy
import logging
import math
import time
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.memory import available_bytes
from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.validation import CellError

_LOG = logging.getLogger("kmedoids_core")
_LOG_SECONDS = 5.0
_SYMMETRY = 1e-12  # The two directions of a pair may differ by this share: the round-off of a sum.
_ROUND_OFF = 1e-12  # So far below zero is zero, as with 1 - cosine for two equal rows.


class FunctionCosts(CostSource):
    """`function(client, site)` is called when a cost is first needed, and never twice for one pair.

    Where the clients are the sites, it is called for one half of the matrix, and in reverse for one pair of
    each row. Only if one of those differs is the other half computed.
    """

    metric = "function"

    def __init__(
        self,
        function: Callable[[Any, Any], Any],
        rows: Sequence[Any],
        sites: Sequence[Any] | None = None,
        on_progress: Callable[[], None] | None = None,
    ) -> None:
        self.function, self.rows, self._on_progress = function, rows, on_progress
        self.sites, self.clients_are_sites = (rows, True) if sites is None else (sites, False)
        self.values = rows if isinstance(rows, np.ndarray) else np.empty((len(rows), 0))
        self._calls, self._logged = 0, 0.0
        needed = 8 * self.n * self.n_sites
        if needed > 1 << 24 and needed > available_bytes():
            raise ValueError(
                f"the function's costs for {self.n} by {self.n_sites} pairs need {needed / 2**30:.1f} GiB of "
                "memory, which is not free: give fewer candidates with sites="
            )

    @property
    def n_sites(self) -> int:
        return len(self.sites)

    @cached_property
    def forbids_pairs(self) -> bool:  # type: ignore[override]
        return self._matrix.forbids_pairs

    @cached_property
    def whole(self) -> bool:  # type: ignore[override]
        return self._matrix.whole

    def costs_to(self, sites: ArrayLike) -> Callable[[Integers], Floats]:
        return self._matrix.costs_to(sites)

    def largest_cost(self) -> float:
        return self._matrix.largest_cost()

    def subset(self, clients: ArrayLike) -> Self:
        kept, part = np.asarray(clients, np.intp), copy.copy(self)
        part.rows, part.values = [self.rows[row] for row in kept], self.values[kept]
        part.sites = part.rows if self.clients_are_sites else self.sites
        part._matrix = self._matrix.subset(kept)
        return part

    def at_sites(self, sites: Integers) -> Callable[[Any], Floats]:
        return FunctionCosts(self.function, [], [copy.copy(self.sites[site]) for site in sites])._of_new

    def _of_new(self, rows: Sequence[Any]) -> Floats:
        return FunctionCosts(self.function, rows, self.sites)._rectangle()

    @cached_property
    def _matrix(self) -> MatrixCosts:
        return MatrixCosts(
            self._square() if self.clients_are_sites else self._rectangle(), self.clients_are_sites
        )

    def _rectangle(self) -> Floats:
        costs = np.empty((self.n, self.n_sites))
        for row in range(self.n):
            costs[row] = self._call(row, range(self.n_sites), costs.size)
        return costs

    def _square(self) -> Floats:
        n, half = self.n, self.n * (self.n - 1) // 2
        costs = np.zeros((n, n))
        for row in range(n - 1):
            costs[row, row + 1 :] = costs[row + 1 :, row] = self._call(row, range(row + 1, n), half + n - 1)
        rows = np.arange(1, n)
        partners = np.random.default_rng(0).integers(rows)
        probes = [self._call(row, [int(partners[row - 1])], half + n - 1)[0] for row in range(1, n)]
        if not np.allclose(probes, costs[rows, partners], rtol=_SYMMETRY, atol=0):
            costs[rows, partners] = probes
            for row in range(2, n):
                others = [site for site in range(row) if site != partners[row - 1]]
                costs[row, others] = self._call(row, others, 2 * half)
        return costs

    def _call(self, row: int, sites: Sequence[int], total: int) -> list[float]:
        """The costs of one row. Progress is told after each."""
        function, client, costs = self.function, self.rows[row], []
        for site in sites:
            try:
                answer = function(client, self.sites[site])
            except Exception as error:
                raise self._fault(row, site, f"raised {type(error).__name__}: {error}") from error
            cost = _as_cost(answer)
            if not cost >= -_ROUND_OFF:
                raise self._fault(row, site, f"returned {_describe(answer, cost)}")
            costs.append(max(cost, 0.0))
        self._calls += len(costs)
        if self._on_progress:
            self._on_progress()
        if self._calls == total or time.monotonic() > self._logged + _LOG_SECONDS:
            self._logged = time.monotonic()
            _LOG.info("the metric has been called for %d of %d pairs", self._calls, total)
        return costs

    def _fault(self, row: int, site: int, what: str) -> CellError:
        return CellError(
            row, None, f"and {'row' if self.clients_are_sites else 'site'} {site}: the metric {what}"
        )


def _as_cost(answer: Any) -> float:
    if isinstance(answer, float):
        return answer
    try:
        value = np.asarray(answer).item() if hasattr(answer, "shape") else answer
        return math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan


def _describe(answer: Any, cost: float) -> str:
    if cost < 0:
        return f"the negative cost {cost:g}"
    return "NaN" if isinstance(answer, float | np.floating) else f"{answer!r:.60}, which is not a number"
