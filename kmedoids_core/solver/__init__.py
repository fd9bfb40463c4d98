"""The one place where costs, an algorithm, a budget and a bound are put together.

This is also the command line's front door to the rest of the library.
"""

from kmedoids_core._support.containers import container_cores
from kmedoids_core._support.memory import available_bytes
from kmedoids_core._support.names import unknown_name
from kmedoids_core.costs.table import CostTable, plain_matrix, table_bytes
from kmedoids_core.model.proof import OPTIMAL_GAP
from kmedoids_core.model.result import UnservedError
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE
from kmedoids_core.solver.assembly import Solver
from kmedoids_core.solver.compiling import compile_kernels
from kmedoids_core.solver.path import matrix_free_reason, runs_matrix_free, table_fits
from kmedoids_core.solver.prepare import table_of
from kmedoids_core.solver.settings import Settings

__all__ = [
    "DEFAULT_BOUND_SHARE",
    "OPTIMAL_GAP",
    "CostTable",
    "Settings",
    "Solver",
    "Tracker",
    "UnservedError",
    "available_bytes",
    "compile_kernels",
    "container_cores",
    "matrix_free_reason",
    "plain_matrix",
    "runs_matrix_free",
    "table_bytes",
    "table_fits",
    "table_of",
    "unknown_name",
]
