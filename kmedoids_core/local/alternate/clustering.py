"""Algorithm 1: assign each point to its nearest medoid, move each medoid to its cluster's best member."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.alternate.assign import assign, replace_medoids, weighted_total
from kmedoids_core.local.alternate.state import Floors, new_groups, new_instance, new_sums, new_two_nearest
from kmedoids_core.local.alternate.sums import begin_update, move_medoids, new_update, update_sums

Rows = tuple[int, ...]  # A set of medoids, as ascending data rows.


class OutOfTime(Exception):
    """The clock ended a move. Of the clustering, only the medoids can still be trusted."""


class Clusters:
    """A set of medoids of any size, and its clusters. A change of medoids costs only what it reaches.

    `medoids` holds positions in the table, in the order of their data rows.
    """

    def __init__(
        self, table: CostTable, fixed: Sequence[int] = (), out_of_time: Callable[[], bool] = lambda: False
    ) -> None:
        n = len(table.rows)
        self.costs = new_instance(table, table.positions[list(fixed)])
        self.assignment = new_two_nearest(n)
        self.sums = new_sums(n)
        self.members = new_groups(n)
        self.medoids: Integers = np.empty(0, np.int32)
        self._floors = Floors(table.point_blocks, table.point_floors)
        self._update = new_update(n)
        self._positions = table.positions.astype(np.int32)
        self._unit = table.unit
        self._out_of_time = out_of_time
        self._saved: tuple[Rows, list[Any]] = ((), [])

    @property
    def rows(self) -> Rows:
        return tuple(self.costs.rows[self.medoids].tolist())

    @property
    def objective(self) -> float:
        return self._unit * weighted_total(self.costs.weights, self.assignment.distance)

    def positions_of(self, rows: Rows) -> Integers:
        return self._positions.take(rows)

    def place(self, medoids: Integers) -> None:
        """Step 3: make these the medoids, and assign the points."""
        replace_medoids(self.costs, self.assignment, self.medoids, medoids)
        self.medoids = medoids
        self.complete(assign, self.costs, self._floors, self.assignment, medoids)

    def improve(self) -> None:
        """Steps 4 and 5, from the medoids in place."""
        while self.step():
            pass

    def step(self) -> bool:
        """Move each medoid once, and assign the points again. False if none moved."""
        self._sum_clusters()
        moved = np.empty_like(self.medoids)
        if not move_medoids(self.costs, self.sums, self.members, self.medoids, moved):
            return False
        self.place(moved[self.costs.rows[moved].argsort()])
        return True

    def return_to(self, rows: Rows) -> None:
        """Place `rows` as the base of the next change. Coming back to the same base is a mere copy."""
        state = (*self.assignment, *self.sums)
        if self._saved[0] == rows:
            self.medoids = self.positions_of(rows)
            for array, saved in zip(state, self._saved[1], strict=True):
                array[:] = saved
        else:
            self.place(self.positions_of(rows))
            self._sum_clusters()
            self._saved = (rows, [array.copy() for array in state])

    def complete(self, sliced_kernel: Callable[..., bool], *arguments: Any) -> None:
        """Call a kernel until it is done, looking at the clock before each slice."""
        self.check_time()
        while not sliced_kernel(*arguments):
            self.check_time()

    def check_time(self) -> None:
        if self._out_of_time():
            raise OutOfTime

    def _sum_clusters(self) -> None:
        begin_update(self.assignment, self.sums, self.members, self._update, self.medoids)
        self.complete(update_sums, self.costs, self.sums, self.members, self._update, self.medoids)
