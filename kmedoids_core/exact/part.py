"""One part of a split: a bound for each count of its sites, raised by a tree where that is needed."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core.bounds.diving import dive, draw_push
from kmedoids_core.bounds.sparse.problem import ListProblem, primal_value, sum_gains
from kmedoids_core.exact.node import round_off
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.exact.tree import Numbering, Runner, Shared, Tree, in_turn
from kmedoids_core.model.proof import Node, Part, pack

_DIVE_WORK = 500_000  # Python's own.


@dataclass(eq=False, slots=True)
class Case:
    """The part with some count of its sites open."""

    objective: float
    solution: Integers  # In the whole problem's numbers.
    planted_gap: float = math.inf  # Of the solution that the tree started from, if it did.
    dives: int = 0
    diving_credit: float = 0.0  # The work that dives may still take.


class PartBounds:
    """`one` is a true cost of 1 in units, if the whole problem's costs are whole numbers."""

    def __init__(
        self,
        problem: ListProblem,
        numbering: Numbering,
        shared: Shared,
        start: tuple[Floats, Floats, Flags],
        one: float | None,
        tolerance: float,
    ) -> None:
        """`start` holds the multipliers, the shares, and the sites of a good solution."""
        self.problem, self.numbering, self._shared = problem, numbering, shared
        self._multipliers, self._shares, self._incumbent = start
        is_whole = one is not None and not ((problem.caps % one).any() or (problem.bonuses % one).any())
        self._one = one if is_whole else None
        self.tolerance = 0.999 * self._one if self._one else tolerance
        self.cases: dict[int, Case] = {}
        self.trees: dict[int, Tree] = {}  # [count]
        self._changes: list[bytes] = []
        self._floors = np.full(len(problem.bonuses) + 1, -np.inf)  # [count]: without trees
        self.table = self._floors.copy()
        self._gains = self._bound_all_counts(self._multipliers)
        self._first_floors = self._floors
        self._relaxed_count, self._probed = round(self._shares.sum()), set[int]()

    def record(self) -> Part:
        return Part(self.numbering.sites, self.numbering.clients, self._changes.copy(), list(self.trees))

    def case(self, count: int) -> Case:
        if count not in self.cases:
            solutions = [np.zeros(len(self._gains)) for _ in range(2)]
            for solution, liked in zip(solutions, (self._incumbent, self._shares), strict=True):
                solution[np.lexsort((self._gains, liked))[::-1][:count]] = 1.0
            values = [primal_value(self.problem, solution) for solution in solutions]
            best = solutions[values[1] < values[0]]
            self.cases[count] = Case(min(values), self.numbering.sites[best > 0])
        return self.cases[count]

    def is_solved(self, count: int) -> bool:
        return self.table[count] >= self.case(count).objective - self.tolerance

    def raise_bound(self, count: int, by: float, run: Runner = in_turn) -> int:
        """Work towards a bound `by` higher, or the optimum if that is lower. Returns the work done."""
        if self._shared.stop[0]:
            return 0
        case, wanted = self.case(count), self._rounded_up(self.table[count] + by)
        if probed := self._probe_towards(count):
            return probed
        # A finished tree was cut off for a lower aim.
        if count not in self.trees or self.trees[count].finished:
            self.trees[count], case.planted_gap = self._plant(count, self._shares), math.inf
        elif (gap := case.objective - self._floors[count]) < EXACT.replanting * case.planted_gap:
            # Shares that start whole stay so wherever the solution is optimal, so no branch is wasted there.
            self.trees[count] = self._plant(count, np.isin(self.numbering.sites, case.solution))
            case.planted_gap = gap
        tree = self.trees[count]
        aim = wanted - self.tolerance if self._one else wanted
        tree.cutoff, before = min(tree.cutoff, case.objective - self.tolerance, aim), tree.work
        while not (tree.finished or self._shared.stop[0]) and tree.work - before < EXACT.part_work:
            tree.advance(run)
        if tree.objective < case.objective:
            case.objective, case.solution = tree.objective, tree.solution
        self.table[count], work = self._rounded_up(max(tree.bound, self._floors[count])), tree.work - before
        if not tree.finished:
            case.diving_credit += EXACT.diving * work / math.sqrt(1 + case.dives / EXACT.eager_dives)
            while case.diving_credit > 0 and not self.is_solved(count):
                work += self._dive(count)
        return work

    def _dive(self, count: int) -> int:
        """Seek a solution. Where ties abound, as on a grid, a tree's nodes stay too fractional to round."""
        case, root = self.cases[count], self.trees[count].root.found
        rng, case.dives = np.random.default_rng([count, case.dives]), case.dives + 1
        push, noise = draw_push(abs(np.sort(self._gains)[-max(count, 1)]), len(self._gains), rng)
        bonuses = self.problem.bonuses + noise
        problem, is_open = self.problem._replace(k=count, bonuses=bonuses), np.zeros(len(bonuses))
        start = is_open > 0, root.multipliers, root.shares.astype(np.float64)
        try:
            sites, work = dive(problem, *start, push, rng, self._check)
        except InterruptedError:
            case.diving_credit = 0.0
            return 0
        is_open[sites] = 1.0
        if len(sites) == count and (value := primal_value(self.problem, is_open)) < case.objective:
            case.objective, case.solution = value, self.numbering.sites[sites]
        case.diving_credit -= work + _DIVE_WORK
        return work + _DIVE_WORK

    def _check(self) -> None:
        if self._shared.stop[0]:
            raise InterruptedError

    def _probe_towards(self, count: int) -> int:
        """The relaxation is convex in the count, so multipliers for a near count bound those beyond it."""
        distance = count - self._relaxed_count
        steps = (1 << power for power in range(abs(distance).bit_length()) if abs(distance) > 1 << power)
        counts = (self._relaxed_count + (step if distance > 0 else -step) for step in steps)
        probe = next((each for each in counts if each not in self._probed), None)
        if probe is None:
            return 0
        self._probed.add(probe)
        tree = self._plant(probe, self._shares)
        tree.cutoff = self.case(probe).objective + 1
        if root := tree.refined_root():
            self._bound_all_counts(np.minimum(root.found.multipliers, self.problem.caps))
        return root.found.work if root else 1

    def _bound_all_counts(self, multipliers: Floats) -> Floats:
        """Returns the sites' gains."""
        gains, paid = np.empty(len(self.problem.bonuses)), multipliers.sum()
        sum_gains(self.problem, multipliers, gains)
        saved = np.append(0.0, np.cumsum(np.sort(gains)[::-1]))
        bounds = paid - saved - round_off(len(multipliers), 1.0, 0.0) * (paid + saved)
        self._floors = np.maximum(self._floors, bounds)
        self.table = np.maximum(self.table, self._rounded_up(bounds))
        self._changes.append(pack(multipliers - self.problem.caps))
        return gains

    def _plant(self, count: int, shares: Floats | Flags) -> Tree:
        status, nothing = np.zeros(len(self._gains), np.int8), self.numbering.sites[:0]
        top = Node(pack(np.zeros(len(self._multipliers))), nothing, nothing)
        start = status, self._multipliers, shares.astype(np.float64), float(self._first_floors[count])
        tree = Tree(self.problem._replace(k=count), self.numbering, self._shared, *start, top)
        tree.tolerance = self.tolerance
        return tree

    def _rounded_up(self, bound: Any) -> Any:
        return np.ceil(bound / self._one) * self._one if self._one else bound
