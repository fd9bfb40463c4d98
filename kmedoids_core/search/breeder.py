"""One thread's part in the population search: fresh individuals, each improved and then admitted."""

import itertools
import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.bounds.dense import Picks
from kmedoids_core.local.swap import descent
from kmedoids_core.local.swap.offspring import PARENT_DESCENDS, breed, new_offspring
from kmedoids_core.local.swap.recombine import absorb
from kmedoids_core.local.swap.search import QUOTA, SwapSearch, medoids_of, objective_of
from kmedoids_core.local.swap.state import Incumbent, Solution, lanes_of, new_solution
from kmedoids_core.search.parameters import POPULATION

Pauses = Iterator[None]  # One after each call of a kernel.


class Admission(NamedTuple):
    individual: Solution  # Never changed from now on, so that other threads may read it.
    replaced: Solution | None = None


def after_admission(members: list[Solution], admission: Admission) -> list[Solution]:
    """Best first. No two have the same objective, and the worst leaves a full population."""
    members, objective = (
        [each for each in members if each is not admission.replaced],
        objective_of(admission[0]),
    )
    if all(abs(objective_of(each) - objective) > 1e-9 * objective for each in members):
        members.append(admission.individual)
    return sorted(members, key=objective_of)[: POPULATION.size]


class Breeder:
    """During a `run` it changes nothing that another breeder reads. Between runs, its owner may set
    `members` and `picks`, add `starts`, and collect `admissions` and `children`."""

    def __init__(
        self, search: SwapSearch, start: Integers | None, on_gain: Callable[[float], object]
    ) -> None:
        self.search, self.table, self.rng = search, search.table, search.rng
        self.members: list[Solution] = []
        self.picks: Picks | None = None
        self.starts: list[Integers] = []
        self.admissions: list[Admission] = []
        self.children = 0
        self.first_optimum: Incumbent | None = None
        self.best: Integers = search.fixed
        self.objective = math.inf
        self._on_gain, self._offspring = on_gain, new_offspring(search.table)
        self._work_limit = self._child_limit = 0
        self._pauses = self._generations(start)

    def close(self) -> None:
        """The paused generator is in a cycle, which would keep the table alive until a collection."""
        self._pauses = iter(())

    def run(self, work: int, child_limit: int, out_of_time: Callable[[], bool]) -> None:
        """It also returns at its first local optimum, from which a bound can start."""
        self._work_limit, self._child_limit = self.search.work + work, child_limit
        first_optimum = self.first_optimum
        for _ in self._pauses:
            if self.search.work >= self._work_limit or self.children >= child_limit:
                return
            if self.first_optimum is not first_optimum or out_of_time():
                return

    def _generations(self, start: Integers | None) -> Pauses:
        search = self.search
        search.reset(start)
        for _ in self._descend(search.solution, descent.EXHAUSTIVE):
            self._note(search.solution)  # There must be an answer whenever time runs out.
            yield
        self.first_optimum = search.incumbent()
        yield
        for generation in itertools.count(1):
            # Every second individual gets more time, every fourth yet more, and so on.
            patience = POPULATION.patience * (search.k + 10) * (generation & -generation).bit_length()
            yield from self._breed(search.solution, None, math.ceil(patience))
            yield from self._admit(search.solution)
            search.solution = new_solution(self.table)
            search.reset(self._fresh_start())
            yield from self._descend(search.solution, descent.ANYWHERE)

    def _fresh_start(self) -> Integers | None:
        if self.starts:
            return self.search.completed_at_random(self.starts.pop())
        if self.picks is None or self.picks.steps < POPULATION.bound_steps_to_seed or self.rng.random() < 0.5:
            return None
        return self.search.completed_at_random(self.picks.sample(self.rng))

    def _admit(self, individual: Solution) -> Pauses:
        """Cross the individual with the best member, of which the better one takes the gains."""
        admissions = [Admission(individual)]
        if self.members and objective_of(individual) < objective_of(self.members[0]):
            yield from self._cross(individual, self.members[0])
        elif self.members:
            best, twin = self.members[0], new_solution(self.table)
            twin.memory[:] = best.memory
            yield from self._cross(twin, individual)
            admissions.insert(0, Admission(twin, replaced=best))
        for admission in admissions:
            self.members = after_admission(self.members, admission)
        self.admissions += admissions

    def _cross(self, better: Solution, other: Solution) -> Pauses:
        absorb(self.table, better, other, self.search.worklist, self._offspring.parts)
        yield from self._descend(better, descent.ANYWHERE)
        differences = int(np.bitwise_count(better.chosen ^ other.chosen).sum())
        if differences:
            yield from self._breed(better, other, differences)
        yield from self._descend(better, descent.EXHAUSTIVE)

    def _breed(self, parent: Solution, mate: Solution | None, patience: int) -> Pauses:
        """Have children, of `mate` or of any donor, until `patience` perturbations in a row gain nothing."""
        worklist, progress = self.search.worklist, self._offspring.progress[0]
        progress["failures"] = 0
        while progress["failures"] < patience:
            donors = np.array(self._donors(parent) if mate is None else [mate.chosen])
            allowed, finished = self._child_limit - self.children, False
            while not finished:
                limits = allowed, patience, self._next_pause()
                finished = breed(self.table, parent, worklist, self._offspring, donors, *limits)
                self.children += int(progress["children"])
                progress["children"] = allowed = 0  # A further call only finishes the child under way.
                if progress["stage"] != PARENT_DESCENDS:
                    self._note(parent)
                yield

    def _donors(self, parent: Solution) -> list[Integers]:
        donors = [member.chosen for member in self.members]
        if self.picks:
            donors += [lanes_of(self.picks.sample(self.rng), len(parent.chosen))] * POPULATION.bound_donors
        return donors or [parent.chosen]

    def _descend(self, solution: Solution, scope: int) -> Pauses:
        while not descent.descend(self.table, solution, self.search.worklist, scope, self._next_pause()):
            yield
        self._note(solution)

    def _next_pause(self) -> int:
        return min(self.search.work + QUOTA, self._work_limit)

    def _note(self, solution: Solution) -> None:
        objective = objective_of(solution) * self.table.unit
        if objective < self.objective * (1 - descent.TOLERANCE):
            self.best, self.objective = medoids_of(solution), objective
            self._on_gain(objective)
