"""The one place where costs, an algorithm, a budget and a bound are put together.

This is also the command line's front door to the rest of the library.
"""

from kmedoids_core._support.arrays import aligned_empty
from kmedoids_core._support.containers import container_cores
from kmedoids_core._support.memory import available_bytes
from kmedoids_core._support.names import unknown_name
from kmedoids_core.costs.table import CostTable, plain_matrix, table_bytes
from kmedoids_core.model.problem import check_k
from kmedoids_core.model.proof import OPTIMAL_GAP
from kmedoids_core.model.result import UnservedError
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE
from kmedoids_core.solver.assembly import Solver
from kmedoids_core.solver.prepare import LARGEST_DENSE, runs_matrix_free, table_fits, table_of
from kmedoids_core.solver.settings import Settings

__all__ = [
    "DEFAULT_BOUND_SHARE",
    "LARGEST_DENSE",
    "OPTIMAL_GAP",
    "CostTable",
    "Settings",
    "Solver",
    "Tracker",
    "UnservedError",
    "aligned_empty",
    "available_bytes",
    "check_k",
    "container_cores",
    "plain_matrix",
    "runs_matrix_free",
    "table_bytes",
    "table_fits",
    "table_of",
    "unknown_name",
]
