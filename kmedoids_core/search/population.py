"""A small population of swap-optimal solutions, renewed by fresh ones instead of mutation."""

import itertools
import math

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

DEFAULT_BOUND_SHARE = 0.2
_POPULATION = 6
_PATIENCE = 0.5  # Fruitless sites for each medoid, before a newcomer counts as grown.
_MATURE_STEPS = 150  # From then on the bound's picks are better starts than random ones.
_FRUITLESS_WORK_A_POINT = 200_000  # What a search with no budget spends on finding nothing.
_FRUITFUL = 2e-5  # A smaller gain does not prolong such a search.
_NO_LIMIT = 1 << 62


class _Over(Exception):
    """The budget is spent."""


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
    evolution = _Evolution(SwapSearch(table, k, fixed, rng), budget, work_limit, bound_share)
    try:
        evolution.run(start)
    except _Over:
        evolution.report_bound()
    return evolution.best


def warm_up(table: CostTable) -> None:
    """Compile or load every kernel of `evolve`."""
    search = SwapSearch(table, min(3, len(table.rows)), [], np.random.default_rng(0))
    search.reset()
    search.descend()
    solution, offspring = search.solution, new_offspring(table)
    DenseBound(table, search.fixed, search.incumbent()).advance(1)
    breed(table, solution, search.worklist, offspring, np.array([solution.chosen]), 0, 0, 0)
    absorb(table, solution, solution, search.worklist, offspring.parts)


class _Evolution:
    def __init__(self, search: SwapSearch, budget: Budget, work_limit: float, bound_share: float) -> None:
        self.search, self.budget, self.work_limit, self.bound_share = search, budget, work_limit, bound_share
        self.table, self.rng = search.table, search.rng
        self.offspring = new_offspring(self.table)
        self.members: list[Solution] = []
        self.relaxation: DenseBound | None = None
        self.best: Integers = search.fixed
        self.least = math.inf
        self.milestone, self.work_at_milestone = math.inf, 0
        self.reported_bound = -math.inf
        budget.patience = math.inf

    def run(self, start: ArrayLike | None) -> None:
        search = self.search
        search.reset(start)
        self._descend(search.solution, descent.EXHAUSTIVE)
        if self.bound_share:
            self.relaxation = DenseBound(search.table, search.fixed, search.incumbent())
            self._raise_bound()
        if search.has_one_local_optimum or self.least == 0:
            self._prove_only()
        for generation in itertools.count(1):
            # Every second newcomer gets more time, every fourth yet more, and so on.
            patience = math.ceil(_PATIENCE * (search.k + 10) * (generation & -generation).bit_length())
            self._breed(search.solution, self.members, patience)
            self._admit(search.solution)
            self._check()
            search.reset(self._fresh_start())
            self._descend(search.solution, descent.ANYWHERE)

    def _fresh_start(self) -> Integers | None:
        if self.relaxation is None or self.relaxation.steps < _MATURE_STEPS or self.rng.random() < 0.5:
            return None
        return self.search.completed_at_random(self.relaxation.sample(self.rng))

    def _admit(self, newcomer: Solution) -> None:
        """Cross the newcomer with the best member, and let it replace the worst."""
        members = self.members
        if members:
            best = members[0]
            if objective_of(newcomer) < objective_of(best):
                self._cross(newcomer, best)
            else:
                self._cross(best, newcomer)
        if all(
            abs(objective_of(each) - objective_of(newcomer)) > 1e-9 * objective_of(newcomer)
            for each in members
        ):
            members.append(newcomer)
            members.sort(key=objective_of)
            self.search.solution = members.pop() if len(members) > _POPULATION else new_solution(self.table)

    def _cross(self, better: Solution, other: Solution) -> None:
        absorb(self.table, better, other, self.search.worklist, self.offspring.parts)
        self._descend(better, descent.ANYWHERE)
        differences = int(np.bitwise_count(better.chosen ^ other.chosen).sum())
        if differences:
            self._breed(better, [other], differences, with_bound=False)
        self._descend(better, descent.EXHAUSTIVE)

    def _breed(self, parent: Solution, mates: list[Solution], patience: int, with_bound: bool = True) -> None:
        """Have children until `patience` sites in a row gain nothing."""
        budget, search, progress = self.budget, self.search, self.offspring.progress[0]
        progress["fruitless"] = 0
        while progress["fruitless"] < patience:
            self._keep_bound_in_step()
            donors = [mate.chosen for mate in mates]
            if self.relaxation and with_bound:
                suggested = lanes_of(self.relaxation.sample(self.rng), len(parent.chosen))
                donors += [suggested] * (_POPULATION // 2)
            rows = np.array(donors or [parent.chosen])
            allowed = (budget.iteration_limit or _NO_LIMIT) - budget.iterations
            finished = False
            while not finished:
                limits = allowed, patience, search.work + QUOTA
                finished = breed(self.table, parent, search.worklist, self.offspring, rows, *limits)
                budget.tick(int(progress["children"]))
                progress["children"] = allowed = 0  # A further call only finishes the child under way.
                self._note(parent)
                self._check()

    def _descend(self, solution: Solution, scope: int) -> None:
        search = self.search
        while not descent.descend(self.table, solution, search.worklist, scope, search.work + QUOTA):
            if self.budget.out_of_time():
                break
        self._note(solution)
        if self.budget.out_of_time():
            raise _Over

    def _note(self, solution: Solution) -> None:
        objective = objective_of(solution) * self.table.unit
        if objective < self.least * (1 - descent.TOLERANCE):
            self.best, self.least = medoids_of(solution), objective
            if objective < self.milestone * (1 - _FRUITFUL):
                self.milestone, self.work_at_milestone = objective, self._work()
            if self.relaxation:
                self.relaxation.aim_at(objective)
        self.budget.record(self.least)

    def _work(self) -> int:
        return self.search.work + (self.relaxation.work if self.relaxation else 0)

    def _check(self) -> None:
        work, budget = self._work(), self.budget
        fruitless = work - self.work_at_milestone > _FRUITLESS_WORK_A_POINT * len(self.table.weights)
        if work >= self.work_limit or (budget.open_ended and fruitless and self.work_limit == math.inf):
            budget.finish("stalled")
        if budget.exhausted():
            raise _Over

    def _keep_bound_in_step(self) -> None:
        while self.relaxation and not self.relaxation.converged:
            if self.relaxation.work >= self.bound_share * self._work():
                return
            self._raise_bound()

    def _raise_bound(self) -> None:
        assert self.relaxation
        self.relaxation.advance(min(QUOTA, 2000 * len(self.table.weights)))
        self.report_bound()
        self._check()

    def _prove_only(self) -> None:
        """The solution is the best there is, so all that is left is to show it."""
        while self.relaxation and not self.relaxation.converged:
            self._raise_bound()
        self.budget.finish("converged")
        raise _Over

    def report_bound(self) -> None:
        if self.relaxation and self.relaxation.value > self.reported_bound:
            self.reported_bound = self.relaxation.value
            self.budget.tracker.record_proof(self.relaxation.proof())
