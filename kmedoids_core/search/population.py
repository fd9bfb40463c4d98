"""A small population of swap-optimal solutions, renewed by fresh ones instead of mutation."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Integers
from kmedoids_core.bounds.dense import DenseBound
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap import descent
from kmedoids_core.local.swap.offspring import breed, new_offspring
from kmedoids_core.local.swap.recombine import absorb
from kmedoids_core.local.swap.search import QUOTA, SwapSearch, medoids_of, objective_of
from kmedoids_core.local.swap.state import Solution, lanes_of, new_solution
from kmedoids_core.model.budget import Budget
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE, POPULATION

_NO_LIMIT = 1 << 62

# The search pauses every few milliseconds. True is a pause at which any limit may end it, not only the clock.
Pauses = Iterator[bool]


def evolve(
    table: CostTable,
    k: int,
    fixed: ArrayLike,
    start: ArrayLike | None,
    budget: Budget,
    rng: np.random.Generator,
    *,
    work_limit: float = math.inf,
    bound_share: float = DEFAULT_BOUND_SHARE,
) -> Integers:
    """The best k candidates found, never worse than `start`."""
    search = PopulationSearch(table, k, fixed, start, budget, rng, bound_share=bound_share)
    search.advance(work_limit, until_stalled=budget.open_ended and work_limit == math.inf)
    budget.finish("converged" if search.finished else "stalled")
    return search.best


def warm_up(table: CostTable) -> None:
    """Compile or load every kernel of `evolve`."""
    search = SwapSearch(table, min(3, len(table.rows)), [], np.random.default_rng(0))
    search.reset()
    search.descend()
    solution, offspring = search.solution, new_offspring(table)
    DenseBound(table, search.fixed, search.incumbent()).advance(1)
    breed(table, solution, search.worklist, offspring, np.array([solution.chosen]), 0, 0, 0)
    absorb(table, solution, solution, search.worklist, offspring.parts)


class PopulationSearch:
    """A search that can be taken up again. All numbers are candidate numbers of the table.

    It tells `budget` of its solutions, bounds and children, and obeys it, but never finishes it for lack of
    progress. After the first `advance`, `best` and `objective` are set, and so is `bound` if it has a share.
    """

    def __init__(
        self,
        table: CostTable,
        k: int,
        fixed: ArrayLike,
        start: ArrayLike | None,
        budget: Budget,
        rng: np.random.Generator,
        *,
        bound_share: float = DEFAULT_BOUND_SHARE,
    ) -> None:
        self.table, self.budget, self.rng, self.bound_share = table, budget, rng, bound_share
        self.search = SwapSearch(table, k, fixed, rng)
        self.offspring = new_offspring(table)
        self.members: list[Solution] = []
        self.bound: DenseBound | None = None
        self.best: Integers = self.search.fixed
        self.objective = math.inf
        self.finished = False  # No better solution exists, and the bound has converged.
        self._milestone, self._work_at_milestone = math.inf, 0
        self._reported_bound = -math.inf
        self._offered: list[Integers] = []
        self._pauses = self._run(start)
        budget.patience = math.inf

    @property
    def work(self) -> int:
        return self.search.work + (self.bound.work if self.bound else 0)

    def advance(self, work: float = math.inf, until_stalled: bool = False) -> None:
        """Search for about `work` more, or until the budget is exhausted, or the default stop if asked."""
        limit = self.work + work
        for may_stop in self._pauses:
            if not may_stop:
                if self.budget.out_of_time():
                    break
            elif self.work >= limit or (until_stalled and self._stalled()):
                self.budget.exhausted()
                break
            elif self.budget.exhausted():
                break
        self._report_bound()

    def offer(self, medoids: ArrayLike) -> None:
        """The next fresh start. It must hold the fixed medoids, and is completed at random to k."""
        self._offered.append(np.array(medoids, np.int64))

    def _stalled(self) -> bool:
        return self.work - self._work_at_milestone > POPULATION.stall_work_a_client * len(self.table.weights)

    def _run(self, start: ArrayLike | None) -> Pauses:
        search = self.search
        search.reset(start)
        yield from self._descend(search.solution, descent.EXHAUSTIVE)
        if self.bound_share:
            self.bound = DenseBound(search.table, search.fixed, search.incumbent())
            yield from self._raise_bound()
        if search.has_one_local_optimum or self.objective == 0:
            while self.bound and not self.bound.converged:
                yield from self._raise_bound()
            self.finished = True
            return
        for generation in itertools.count(1):
            # Every second individual gets more time, every fourth yet more, and so on.
            patience = POPULATION.patience * (search.k + 10) * (generation & -generation).bit_length()
            yield from self._breed(search.solution, self.members, math.ceil(patience))
            yield from self._admit(search.solution)
            yield True
            search.reset(self._fresh_start())
            yield from self._descend(search.solution, descent.ANYWHERE)

    def _fresh_start(self) -> Integers | None:
        if self._offered:
            return self.search.completed_at_random(self._offered.pop())
        if self.bound is None or self.bound.steps < POPULATION.bound_steps_to_seed or self.rng.random() < 0.5:
            return None
        return self.search.completed_at_random(self.bound.sample(self.rng))

    def _admit(self, individual: Solution) -> Pauses:
        """Cross the individual with the best member, and let it replace the worst."""
        members = self.members
        if members:
            yield from self._cross(*sorted([members[0], individual], key=objective_of))
        objective = objective_of(individual)
        if all(abs(objective_of(each) - objective) > 1e-9 * objective for each in members):
            members.append(individual)
            members.sort(key=objective_of)
            self.search.solution = (
                members.pop() if len(members) > POPULATION.size else new_solution(self.table)
            )

    def _cross(self, better: Solution, other: Solution) -> Pauses:
        absorb(self.table, better, other, self.search.worklist, self.offspring.parts)
        yield from self._descend(better, descent.ANYWHERE)
        differences = int(np.bitwise_count(better.chosen ^ other.chosen).sum())
        if differences:
            yield from self._breed(better, [other], differences, with_bound=False)
        yield from self._descend(better, descent.EXHAUSTIVE)

    def _breed(
        self, parent: Solution, mates: list[Solution], patience: int, with_bound: bool = True
    ) -> Pauses:
        """Have children until `patience` perturbations in a row gain nothing."""
        budget, search, progress = self.budget, self.search, self.offspring.progress[0]
        progress["failures"] = 0
        while progress["failures"] < patience:
            while self.bound and not self.bound.converged and self.bound.work < self.bound_share * self.work:
                yield from self._raise_bound()
            donors = [mate.chosen for mate in mates]
            if self.bound and with_bound:
                donors += [
                    lanes_of(self.bound.sample(self.rng), len(parent.chosen))
                ] * POPULATION.bound_donors
            rows = np.array(donors or [parent.chosen])
            allowed = (budget.iteration_limit or _NO_LIMIT) - budget.iterations
            finished = False
            while not finished:
                limits = allowed, patience, search.work + QUOTA
                finished = breed(self.table, parent, search.worklist, self.offspring, rows, *limits)
                budget.tick(int(progress["children"]))
                progress["children"] = allowed = 0  # A further call only finishes the child under way.
                self._note(parent)
                yield True

    def _descend(self, solution: Solution, scope: int) -> Pauses:
        search = self.search
        while not descent.descend(self.table, solution, search.worklist, scope, search.work + QUOTA):
            if self.budget.out_of_time():
                self._note(solution)
                yield False
        self._note(solution)
        yield False

    def _note(self, solution: Solution) -> None:
        objective = objective_of(solution) * self.table.unit
        if objective < self.objective * (1 - descent.TOLERANCE):
            self.best, self.objective = medoids_of(solution), objective
            if objective < self._milestone * (1 - POPULATION.stall_gain):
                self._milestone, self._work_at_milestone = objective, self.work
            if self.bound:
                self.bound.aim_at(objective)
        self.budget.record(self.objective)

    def _raise_bound(self) -> Pauses:
        assert self.bound
        self.bound.advance(min(QUOTA, 2000 * len(self.table.weights)))
        self._report_bound()
        yield True

    def _report_bound(self) -> None:
        if self.bound and self.bound.value > self._reported_bound:
            self._reported_bound = self.bound.value
            self.budget.tracker.record_proof(self.bound.proof())
