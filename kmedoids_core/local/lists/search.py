"""The search on neighbour lists as plain Python sees it. All numbers are those of the table."""

import copy
import math
from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core.costs.neighbour_table import NeighbourTable, by_site, even_spans
from kmedoids_core.local.lists import sweeps
from kmedoids_core.local.lists.crossover import Served
from kmedoids_core.local.lists.update import COUNT, RANDOM, WORK, ListSolution, assign_points

_QUOTA = 4_000_000  # Work between two looks at the clock.
_TOLERANCE = 1e-12  # A swap must save this share of the costs in the sums, or round-off could make it cycle.


class ListSearch:
    """One solution, in which a point with no medoid in its list pays `beyond`. `check` may raise."""

    def __init__(
        self, table: NeighbourTable, k: int, fixed: Flags, beyond: Floats, check: Callable[[], object] = bool
    ) -> None:
        self.table, self.k, self.fixed, self.check = table, k, fixed, check
        n, m = len(table.reach), len(table.sites)
        self.solution = ListSolution(
            *(table, by_site(table, check), beyond, np.zeros(3, np.int64), np.zeros(m, np.bool_)),
            *(np.empty((n, 2), np.int32), np.empty((n, 2)), np.zeros(m + 1), np.zeros(m + 1)),
        )
        self.solution.counters[WORK] = 8 * len(table.costs)
        self._point_spans, self._site_spans = (
            even_spans(table.starts),
            even_spans(self.solution.by_site.starts),
        )

    @property
    def work(self) -> int:
        return int(self.solution.counters[WORK])

    @property
    def medoids(self) -> Integers:
        return np.flatnonzero(self.solution.chosen)

    @property
    def objective(self) -> float:
        return float(self.solution.costs[:, 0].sum())

    @property
    def outside(self) -> Integers:
        """The points with no medoid in their list. If there are none, the objective is exact."""
        return np.flatnonzero(self.solution.nearest[:, 0] == len(self.table.sites))

    def served(self) -> Served:
        solution = self.solution
        nearest = np.where(
            solution.nearest[:, 0] < len(solution.chosen), solution.nearest[:, 0], np.int32(-1)
        )
        return Served(solution.chosen.copy(), nearest, solution.costs[:, 0].copy())

    def marginal_price(self) -> float:
        """Roughly what a medoid is worth: between the highest gains and the lowest losses."""
        losses = self.solution.loss[self.medoids]
        return (max(float(self.gains().max()), 0.0) + min(float(losses.min()), self.objective)) / 2

    def twin(self) -> "ListSearch":
        """Another search on the same lists. It means nothing until it is reset."""
        twin, own = copy.copy(self), ListSolution._fields[3:]
        twin.solution = self.solution._replace(
            **{name: np.zeros_like(getattr(self.solution, name)) for name in own}
        )
        return twin

    def reset(self, medoids: Integers) -> None:
        """Any number of medoids, the fixed ones among them."""
        solution = self.solution
        solution.chosen[:], solution.counters[COUNT] = False, len(medoids)
        solution.chosen[medoids] = True
        solution.loss[:] = np.where(np.append(self.fixed, True), np.inf, 0.0)
        for start, stop in self._point_spans:
            self.check()
            assign_points(solution, start, stop)

    def sweep(self) -> int:
        """One pass of eager swaps. Returns their number: if 0, no swap at all gains."""
        solution, medoids, place = self.solution, self.medoids, np.zeros(1, np.int64)
        spare = medoids[np.argsort(solution.loss[medoids], kind="stable")]
        tolerance, swaps = _TOLERANCE * float(solution.costs[:, 0].sum() + solution.costs[:, 1].max()), 0
        for start, stop in self._site_spans:
            step = max(1, (stop - start) // 8)  # Swaps cost several times as much as reading the lists.
            for first in range(start, stop, step):
                self.check()
                swaps += sweeps.swap_sweep(solution, spare, place, tolerance, first, min(first + step, stop))
        solution.counters[WORK] += 100 * len(medoids) + 3 * len(solution.costs)
        return swaps

    def descend(self, most_sweeps: float = math.inf) -> None:
        while most_sweeps > 0 and self.sweep():
            most_sweeps -= 1

    def anneal(self, candidates: Integers, price: float, heats: Floats, rng: np.random.Generator) -> None:
        """A pass over `candidates` at each temperature. The count of medoids may then be off."""
        self.solution.counters[RANDOM] = rng.integers(1 << 62)
        for heat in heats:
            tilt, done = heat / math.sqrt(len(candidates) / 16 + 1), 0
            while done < len(candidates):
                self.check()
                limit = self.work + _QUOTA
                done += sweeps.anneal_sweep(
                    self.solution, candidates[done:], self.k, price, tilt, heat, limit
                )

    def mend_count(self) -> None:
        """Drop the cheapest medoids or add the best candidates until there are k."""
        solution = self.solution
        while (surplus := int(solution.counters[COUNT]) - self.k) > 0:
            self.check()
            medoids = np.flatnonzero(solution.chosen & ~self.fixed)
            cheapest = medoids[np.argsort(solution.loss[medoids], kind="stable")]
            level = solution.loss[cheapest[surplus - 1]]
            sweeps.drop_cheapest(solution, cheapest, level, self.k)
        while (missing := self.k - int(solution.counters[COUNT])) > 0:
            gains = self.gains()
            best = np.argsort(-gains, kind="stable")
            level = gains[best[missing - 1]]
            sweeps.add_best(solution, best[: np.count_nonzero(gains >= level)], level, self.k)

    def gains(self) -> Floats:
        """What adding each candidate would save; minus infinity for a medoid."""
        gains = np.empty(len(self.table.sites))
        for start, stop in self._site_spans:
            self.check()
            sweeps.fill_gains(self.solution, gains, start, stop)
        return gains
