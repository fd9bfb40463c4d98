"""The six genetic algorithms: one loop, and a crossover each. All are reconstructions from an outline."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from kmedoids_core.algorithms.paper.neighbourhoods import add_all, add_each, add_subsets
from kmedoids_core.algorithms.paper.search import Search, is_better
from kmedoids_core.local.alternate.clustering import Rows
from kmedoids_core.local.eliminate.elimination import Scored
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem


class Variant(NamedTuple):
    crossover: Callable[[Search, Rows, Rows], Scored]
    improves_newcomers: bool = True


def genetic_algorithm(variant: Variant, problem: Problem, budget: Budget, rng: np.random.Generator) -> Rows:
    return Search(problem, budget, rng).run(lambda search: evolve(search, variant))


def evolve(search: Search, variant: Variant) -> None:
    newcomer = search.improve if variant.improves_newcomers else search.evaluate
    population: list[Scored] = []
    children = 0
    while not search.budget.exhausted():
        if len(population) < population_size(children):
            population.append(search.offer(newcomer(search.start())))
            continue
        mother, father = _two_members(search, population)
        child = search.offer(
            variant.crossover(search, population[mother].medoids, population[father].medoids)
        )
        children += 1
        search.budget.tick()
        if all(child.medoids != member.medoids for member in population):
            one, other = _two_members(search, population)
            loser = one if is_better(population[other], population[one]) else other
            population[loser] = child


def population_size(children: int) -> int:
    return min(50, max(20, math.ceil(math.sqrt(1 + children))))


def shuffle_pool(search: Search, mother: Rows, father: Rows) -> Scored:
    """Random medoids of both parents. One that they share is in the pool twice."""
    pool = search.rng.permutation(mother + father).tolist()
    distinct = list(dict.fromkeys(search.fixed + pool))
    return search.improve(tuple(sorted(distinct[: search.k])))


def mix_positions(search: Search, mother: Rows, father: Rows) -> Scored:
    """Each position from either parent. Positions count the medoids that are not fixed, by row."""
    child = set(search.fixed)
    one, other = ([row for row in parent if row not in child] for parent in (mother, father))
    child.update(np.where(search.rng.random(len(one)) < 0.5, one, other).tolist())
    while len(child) < search.k:
        child.add(int(search.rng.integers(search.n)))
    return search.improve(tuple(sorted(child)))


def _two_members(search: Search, population: list[Scored]) -> list[int]:
    return search.rng.permutation(len(population))[:2].tolist()


VARIANTS = {
    "ga-full": Variant(add_all),
    "ga-one": Variant(add_each),
    "gagh": Variant(add_subsets, improves_newcomers=False),
    "gagh-ls": Variant(add_subsets),
    "ga-fix": Variant(shuffle_pool),
    "ga-classical": Variant(mix_positions),
}
