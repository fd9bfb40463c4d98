"""Algorithms 3, 4 and 5: three ways to search around a solution with the medoids of a second one."""

import math
from collections.abc import Iterable

from kmedoids_core.algorithms.paper.search import Search, is_better
from kmedoids_core.local.alternate.clustering import Rows
from kmedoids_core.local.eliminate.elimination import Scored


def add_each(search: Search, first: Rows, second: Rows) -> Scored:
    """Algorithm 3."""
    return _best(search.eliminate(first, (medoid,)) for medoid in second)


def add_all(search: Search, first: Rows, second: Rows) -> Scored:
    """Algorithm 4."""
    return search.eliminate(first, second)


def add_subsets(search: Search, first: Rows, second: Rows) -> Scored:
    """Algorithm 5."""
    size = subset_size(search.k, len(second), search.rng.random())
    subsets = (search.rng.permutation(second)[:size].tolist() for _ in range(max(1, search.k - size)))
    return _best(search.eliminate(first, tuple(subset)) for subset in subsets)


def subset_size(k: int, available: int, draw: float) -> int:
    """The paper's r, for a `draw` from [0, 1). The limits matter for a small k or second solution."""
    return max(1, min(math.floor((k / 2 - 2) * draw**2) + 2, available))


def _best(solutions: Iterable[Scored]) -> Scored:
    """The first of the best, whatever the round-off."""
    best = Scored(math.inf, ())
    for solution in solutions:
        if is_better(solution, best):
            best = solution
    return best
