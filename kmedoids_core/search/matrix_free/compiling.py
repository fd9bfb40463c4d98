"""Compiling or loading what a matrix-free search needs, by running each step on made-up points."""

from functools import cache

import numpy as np

from kmedoids_core.costs.nearest.groups import group_costs
from kmedoids_core.costs.nearest.placement import placement_of
from kmedoids_core.costs.nearest.product_gains import ProductPairFinder
from kmedoids_core.costs.nearest.products import ProductFinder, suits_products
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.nearest.tree import TreeFinder
from kmedoids_core.costs.nearest.within import pair_finder
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.compiling import compile_search
from kmedoids_core.search.matrix_free.assignment import find_nearest
from kmedoids_core.search.matrix_free.choice import lists_fit, needs_lists, suits_lists
from kmedoids_core.search.matrix_free.lists import strategies as on_lists
from kmedoids_core.search.matrix_free.lists.descent import Descent
from kmedoids_core.search.matrix_free.progress import Progress
from kmedoids_core.search.matrix_free.search import fasterpam, hybrid
from kmedoids_core.search.matrix_free.workers import Workers


def compile_matrix_free(problem: Problem) -> None:
    placement, one = placement_of(problem.costs), np.arange(1)
    _compile_bound()
    if needs_lists(problem) or lists_fit(problem):
        _compile_lists()
    find_nearest(problem.costs, one, one, Workers(Budget()))
    list(pair_finder(problem.costs, one).pairs(one, np.ones(1)))
    if placement is None:
        return
    space = placement.space
    space.between([0], [0])
    _compile_trees()
    # An array that may not be written is another type to the compiler. Tables always use a writable copy.
    for writable in {True, space.coordinates.flags.writeable}:
        if not suits_lists(problem, Budget(1e-9)):  # A longer budget, or none, only favours lists.
            _compile_clusters(writable)
        if suits_products(space):
            _compile_products(writable)


def _made_up(shape: tuple[int, int], writable: bool = True) -> PointCosts:
    values = np.random.default_rng(0).random(shape)
    values.flags.writeable = writable
    return PointCosts(values, "euclidean")


def _miniature() -> Progress:
    """A problem that the relaxation does not solve at once."""
    return Progress(
        Problem(_made_up((200, 2)), 30), Workers(Budget()), np.random.default_rng(0), 0.0, 1 << 20
    )


@cache
def _compile_bound() -> None:
    descent = Descent(progress := _miniature())
    progress.bounding.guide(descent.medoids, descent.nearest)


@cache
def _compile_lists() -> None:
    on_lists.warm_up(_miniature())


@cache
def _compile_trees() -> None:
    space, rows = _made_up((200, 2)), np.arange(200)
    TreeFinder(space, rows).find(rows, Nearest.empty(len(rows)))
    group_costs(space, rows, np.ones(len(rows)), rows // 2)  # It walks a tree of pairs too.


@cache
def _compile_clusters(writable: bool) -> None:
    compile_search(population=True)
    space, rng = _made_up((600, 2), writable), np.random.default_rng(0)
    hybrid(Problem(space, 1), Budget(), rng)
    fasterpam(Problem(space, 8, max_memory=1), Budget(iterations=1), rng)


@cache
def _compile_products(writable: bool) -> None:
    rows = np.arange(4)
    space = _made_up((4, 2), writable)
    ProductFinder(space, rows).find(rows, Nearest.empty(len(rows)))
    ProductPairFinder(space, rows).gains(rows, np.ones(4), np.ones(4), bool)
