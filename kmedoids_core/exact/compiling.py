"""The exact solver's kernels, compiled or loaded before any clock starts."""

import math
from functools import cache

import numpy as np

from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.costs.nearest.within import pair_finder
from kmedoids_core.exact import root
from kmedoids_core.exact.counts import best_price, cheapest_counts
from kmedoids_core.exact.table_search import suits_a_working_set
from kmedoids_core.exact.tree import Numbering, Shared, Tree
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import Node
from kmedoids_core.search.matrix_free.compiling import compile_matrix_free


def compile_prover(problem: Problem) -> None:
    if suits_a_working_set(problem):
        compile_matrix_free(problem)
    list(pair_finder(problem.costs).pairs(np.arange(1), np.ones(1)))  # Its kernels depend on the data.
    _compile_tree()


@cache
def _compile_tree() -> None:
    tiny = Problem(MatrixCosts(np.arange(12.0).reshape(3, 4) % 5, clients_are_sites=False), 2)
    pricing = root.price(tiny, np.ones(3), math.inf, 1.0, bool)
    listed, sites = root.list_problem(tiny, pricing, np.full(3, 9.0), 1.0, bool)
    start = pricing.status, pricing.multipliers, np.zeros(4), 0.0, Node(b"", sites, sites)
    tree = Tree(listed, Numbering(np.arange(3), sites), Shared(1.0, math.inf), *start)
    tree.cutoff = 99.0
    tree.advance()
    table = np.zeros(2), np.array([0, 2]), 1
    cheapest_counts(*table, best_price(*table, 0.0, 1.0), 1.0, np.zeros(1, np.int64))
