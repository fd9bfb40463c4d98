"""The choice between a table and none. Apart from free memory, it depends on the problem alone."""

from kmedoids_core._support.compiling import COMPILER_BYTES
from kmedoids_core._support.memory import available_bytes
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.costs.nearest.choice import has_finders
from kmedoids_core.costs.nearest.listed import listed_pairs
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.table import table_bytes
from kmedoids_core.model.problem import Problem
from kmedoids_core.search.compiling import is_compiled
from kmedoids_core.solver.estimates import work_with_table, work_without_table
from kmedoids_core.solver.settings import Settings

# Under a limit of time or iterations. It is part of a stored run's identity.
LARGEST_DENSE = 20_000
# Without a limit, the estimated work decides between these. A smaller table is quick whatever k is, and a
# larger one takes over 3.7 GiB.
_ROWS_BY_WORK = range(8001, 30_001)
_HEADROOM = 64 << 20  # For the search's own arrays.
_ENTRIES_A_LISTED_PAIR = 8  # A table's entries that take as much memory as one pair in the search's lists.
_SMALL_TABLE = 1 << 23  # Entries. Such a table is too small to be worth avoiding.


def table_fits(costs: CostSource, max_memory: int | None = None) -> bool:
    needed = table_bytes(costs)
    if max_memory is not None and needed > max_memory:
        return False
    if needed < _HEADROOM // 8:
        return True
    spare = available_bytes() - needed - _HEADROOM
    # Even a cache that holds the search may lack the few kernels that only large tables need.
    return spare >= COMPILER_BYTES or (spare >= COMPILER_BYTES // 2 and is_compiled())


def runs_matrix_free(problem: Problem, algorithm: Algorithm, max_memory: int | None = None) -> bool:
    """Whether a search under a limit goes without a table. Refuses at once what the algorithm cannot take."""
    return _reason(problem, algorithm, max_memory, by_work=False) is not None


def matrix_free_reason(problem: Problem, settings: Settings, max_memory: int | None = None) -> str | None:
    """Why the search goes without a table, to follow "because", or None if it has one. Refuses as above."""
    return _reason(problem, settings.algorithm, max_memory, settings.is_open_ended)


def _reason(problem: Problem, algorithm: Algorithm, max_memory: int | None, by_work: bool) -> str | None:
    costs = problem.costs
    if not (costs.clients_are_sites or algorithm.separate_sites):
        raise ValueError(
            f"{algorithm.name} moves a medoid among the members of its cluster, so it needs the clients "
            "to be the sites. Use hybrid, exact, fasterpam or pam-classic"
        )
    walks_lists = algorithm.listed_pairs and listed_pairs(costs) > 0 and costs.forbids_pairs
    needs_no_table = walks_lists or (algorithm.matrix_free and has_finders(costs))
    if by_work and algorithm.gives_bound and isinstance(costs, PointCosts):
        reason = _slower_with_table(costs, problem.k)
    else:
        reason = _too_large(costs)
    if needs_no_table and reason:
        return reason
    if table_fits(costs, max_memory):
        return None
    needed, allowed = (
        _size(table_bytes(costs)),
        _size(min(available_bytes(), max_memory or available_bytes())),
    )
    if needs_no_table:
        return f"the distance matrix needs {needed} of memory, and {allowed} may be used"
    advice = ""
    if has_finders(costs) or costs.metric == "precomputed":
        on_points = "" if has_finders(costs) else " on the points themselves"
        advice = f". Use hybrid or fasterpam{on_points}: they need no matrix"
    raise ValueError(
        f"{algorithm.name} needs {needed} of memory for the distance matrix of {costs.n} rows, "
        f"and may use {allowed}{advice}"
    )


def _slower_with_table(costs: PointCosts, k: int) -> str | None:
    if costs.n in _ROWS_BY_WORK:
        return "that takes less work" if work_without_table(costs, k) < work_with_table(costs, k) else None
    return f"there are over {_ROWS_BY_WORK[-1]} rows" if costs.n > _ROWS_BY_WORK[-1] else None


def _too_large(costs: CostSource) -> str | None:
    entries = costs.n * costs.n_sites
    if listed := listed_pairs(costs):
        is_sparse = listed * _ENTRIES_A_LISTED_PAIR < entries and entries > _SMALL_TABLE
        return "few of the pairs are listed" if is_sparse else None
    if entries <= LARGEST_DENSE**2:
        return None
    if costs.clients_are_sites:
        return f"there are over {LARGEST_DENSE} rows"
    return f"there are over {LARGEST_DENSE**2} pairs of a client and a site"


def _size(count: int) -> str:
    return f"{count / 2**30:.1f} GiB" if count >= 2**30 else f"{count / 2**20:.3g} MiB"
