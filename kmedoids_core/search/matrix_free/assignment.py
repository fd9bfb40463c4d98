"""A solution with each point's two nearest medoids, kept exact as medoids move."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.nearest.choice import choose_finder
from kmedoids_core.costs.nearest.scan import Nearest, offer
from kmedoids_core.costs.points import PointCosts, as_points
from kmedoids_core.costs.source import CostSource
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.matrix_free.workers import Workers, spans

_SAFE, _IN_REACH, _ORPHANED = range(3)
_LEAST_GAIN = 1e-12  # Relative. Less may be round-off, and accepting it could cycle.


def find_nearest(space: CostSource, rows: Integers, medoids: Integers, workers: Workers) -> Nearest:
    nearest = Nearest.empty(len(rows))
    if len(rows):
        finder = choose_finder(space, medoids, len(rows))
        workers.map(lambda part: finder.find(rows[part], nearest.at(part)), spans(len(rows), finder.step))
        workers.count(len(rows) * (finder.row_work + 20) + 50_000)
    return nearest


class Change(NamedTuple):
    """What moving some medoids would do."""

    medoids: Integers
    points: Integers  # Those whose two nearest medoids may differ afterwards.
    nearest: Nearest  # Theirs.
    gain: float


@dataclass(eq=False)
class Assignment:
    """Some or all rows of `space`, served by `medoids`.

    A point is a place in `rows`, and a slot is a place in `medoids`. Both hold row numbers of the space.
    """

    space: PointCosts
    workers: Workers
    rows: Integers
    weights: Floats
    medoids: Integers
    movable: Flags
    nearest: Nearest
    on_change: Callable[["Assignment"], None] | None = None
    objective: float = field(init=False)
    unsettled: Flags = field(init=False)  # Slots whose cluster changed since it was last centred.

    def __post_init__(self) -> None:
        self.unsettled = np.ones(len(self.medoids), bool)
        self._add_up()

    @classmethod
    def of_all(cls, problem: Problem, medoids: Integers, workers: Workers) -> "Assignment":
        space, rows = as_points(problem.costs), np.arange(problem.n)
        nearest = find_nearest(space, rows, medoids, workers)
        return cls(
            space,
            workers,
            rows,
            np.array(problem.weights),
            medoids,
            ~np.isin(medoids, problem.fixed),
            nearest,
        )

    def plan(self, medoids: Integers) -> Change:
        """The exact effect of these medoids in place of the present ones, slot by slot."""
        moved = medoids != self.medoids
        slots = np.flatnonzero(moved)
        status = np.empty(len(self.rows), np.int8)
        _classify(self.nearest, moved, self._reach(medoids[slots]), status)
        if 2 * len(slots) > len(medoids):
            status[status == _IN_REACH] = _ORPHANED
        orphans, others = np.flatnonzero(status == _ORPHANED), np.flatnonzero(status == _IN_REACH)
        points = np.concatenate([orphans, others])
        nearest = find_nearest(self.space, self.rows[orphans], medoids, self.workers)
        if len(others):
            offers = find_nearest(self.space, self.rows[others], medoids[slots], self.workers)
            merged = self.nearest.at(others)
            _merge(merged, offers, slots)
            nearest = Nearest._make(np.concatenate(pair) for pair in zip(nearest, merged, strict=True))
        gain = _gain(self.weights, self.nearest.first_cost, points, nearest.first_cost)
        return Change(medoids, points, nearest, gain)

    def commit(self, change: Change) -> None:
        self.workers.check()
        self.unsettled |= change.medoids != self.medoids
        _apply(self.nearest, change.points, change.nearest, self.unsettled)
        self.medoids = change.medoids
        self._add_up()
        if self.on_change:
            self.on_change(self)

    def improve(self, medoids: Integers) -> float:
        """Take `medoids` if they are distinct and better. Returns the gain, or zero."""
        if np.array_equal(medoids, self.medoids) or len(np.unique(medoids)) < len(medoids):
            return 0.0
        change = self.plan(medoids)
        if not change.gain > _LEAST_GAIN * self.objective:
            return 0.0
        self.commit(change)
        return change.gain

    def clusters(self) -> Callable[[int], Integers]:
        """A function from a slot to its points, good until the next change."""
        starts = np.zeros(len(self.medoids) + 2, np.int64)
        points = np.empty(len(self.rows), np.int64)
        _group(self.nearest.first, starts, points)
        return lambda slot: points[starts[slot] : starts[slot + 1]]

    def cluster_sums(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self.nearest.first, values, len(self.medoids)), np.float64)

    def cluster_sizes(self) -> Integers:
        return np.bincount(self.nearest.first, minlength=len(self.medoids))

    def cluster_costs(self) -> Floats:
        return self.cluster_sums(self.weights * self.nearest.first_cost)

    def removal_losses(self) -> Floats:
        """What dropping each medoid alone would cost; infinite for one that may not move. Needs k > 1."""
        extra = self.weights * (self.nearest.second_cost - self.nearest.first_cost)
        return np.where(self.movable, self.cluster_sums(extra), np.inf)

    def _add_up(self) -> None:
        self.objective = float((self.weights * self.nearest.first_cost).sum())

    def _reach(self, newcomers: Integers) -> Floats:
        """For each slot: a point of it whose two costs sum to less than this has no use for a newcomer.

        That is the triangle inequality, loosened for the costs that only nearly obey it.
        """
        geometry = self.space.geometry
        is_fractional = geometry.formula == pairwise.POWER and geometry.power < 1
        if is_fractional or geometry.formula == pairwise.GOWER or not len(newcomers):
            return np.zeros(len(self.medoids))
        gaps = find_nearest(self.space, self.medoids, newcomers, self.workers).first_cost * (1 - 1e-6)
        if geometry.formula == pairwise.SQUARED:
            return gaps / 2
        return gaps - 2 if geometry.formula == pairwise.FLOORED else gaps


@kernel
def _classify(nearest: Nearest, moved: Flags, reach: Floats, status: Integers) -> None:
    for i in range(len(status)):
        first, second = np.uint64(nearest.first[i]), np.uint64(nearest.second[i])
        in_reach = nearest.first_cost[i] + nearest.second_cost[i] >= reach[first]
        status[i] = _ORPHANED if moved[first] | moved[second] else (_IN_REACH if in_reach else _SAFE)


@kernel
def _merge(nearest: Nearest, offers: Nearest, slots: Integers) -> None:
    for i in range(len(nearest.first)):
        offer(nearest, i, slots[offers.first[i]], offers.first_cost[i])
        offer(nearest, i, slots[offers.second[i]], offers.second_cost[i])


@kernel
def _gain(weights: Floats, old_costs: Floats, points: Integers, new_costs: Floats) -> float:
    total = 0.0
    for i in range(len(points)):
        total += weights[points[i]] * (old_costs[points[i]] - new_costs[i])
    return total


@kernel
def _apply(nearest: Nearest, points: Integers, new: Nearest, unsettled: Flags) -> None:
    for i in range(len(points)):
        point = points[i]
        if nearest.first[point] != new.first[i]:
            unsettled[nearest.first[point]] = unsettled[new.first[i]] = True
        nearest.first[point], nearest.first_cost[point] = new.first[i], new.first_cost[i]
        nearest.second[point], nearest.second_cost[point] = new.second[i], new.second_cost[i]


@kernel
def _group(labels: Integers, starts: Integers, points: Integers) -> None:
    """A counting sort. `starts` comes in zeroed, and two longer than there are labels."""
    for i in range(len(labels)):
        starts[labels[i] + 2] += 1
    for label in range(2, len(starts)):
        starts[label] += starts[label - 1]
    for i in range(len(labels)):
        points[starts[labels[i] + 1]] = i
        starts[labels[i] + 1] += 1
