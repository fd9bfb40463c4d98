"""What a worker process does: hold one data set's distances, and run tasks on them."""

import gc
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numba.core.event import install_listener

from gmed.campaign.compile_watch import CompileWatch
from gmed.campaign.machine import environment
from gmed.campaign.shared_arrays import SharedReader, SharedWriter
from gmed.campaign.tasks import BoundTask, Data, RunOutcome, RunTask, Task
from gmed.runs.sidecars import thin
from kmedoids_core import Budget, Problem
from kmedoids_core.algorithms import Algorithm, get_algorithm
from kmedoids_core.costs import CostSource, Floats, cost_source
from kmedoids_core.solver import (
    DEFAULT_BOUND_SHARE,
    CostTable,
    Settings,
    Solver,
    aligned_empty,
    plain_matrix,
    table_bytes,
    table_fits,
    table_of,
)

_COMPILING_SHARE = 0.01
_STOP_REASONS = ("budget", "iterations", "stalled", "converged", "optimal", "gap")


class _Distances(NamedTuple):
    costs: CostSource
    weights: Floats | None
    table: CostTable | None
    plain_matrix: Floats | None


class Workbench:
    _held: _Distances

    def __init__(self, on_compiling: Callable[[bool], None]) -> None:
        self._on_compiling = on_compiling
        self._plugins: dict[str, dict[str, Algorithm]] = {}

    def build(self, data: Data) -> None:
        """Compute the distances for this worker alone."""
        self._let_go()
        self._held = _distances(data, None)

    def share(self, data: Data, descriptor: int) -> bytes:
        """Compute the distances into a shared file. Empty if the system refuses a file of that size."""
        self._let_go()
        writer = SharedWriter(descriptor)
        try:
            return writer.describe(_distances(data, writer))
        except OSError:
            return b""

    def attach(self, descriptor: int, description: bytes) -> None:
        self._let_go()
        self._held = SharedReader(descriptor, description).load()

    def prepare(self, task: Task) -> float:
        """Do all that must not be timed. Returns the seconds that scoring an answer takes."""
        if isinstance(task, BoundTask):
            self._solver().bound(self._problem(task), 1e-6)
            return 0.0
        solver = self._solver(task.max_memory)
        problem = solver.prepare(self._problem(task), self._settings(task), task.matrix_free)
        environment()
        clock = Budget()
        problem.objective(np.arange(task.k))
        return clock.elapsed

    def perform(self, task: Task) -> RunOutcome | float:
        watch = CompileWatch(self._on_compiling)
        with install_listener(watch.KIND, watch):
            if isinstance(task, BoundTask):
                return self._solver().bound(self._problem(task), task.seconds)
            outcome = self._run(task)
            # The warm-up missed some code. It is compiled now, so the same run gets its whole budget.
            return self._run(task) if watch.seconds > _COMPILING_SHARE * outcome.seconds else outcome

    def _run(self, task: RunTask) -> RunOutcome:
        solver = self._solver(task.max_memory)
        result = solver.solve(self._problem(task), self._settings(task), matrix_free=task.matrix_free)
        return RunOutcome(
            medoids=tuple(result.medoids.tolist()),
            objective=float(result.objective),
            seconds=float(result.seconds),
            seconds_to_best=float(result.seconds_to_best),
            iterations=int(result.iterations),
            stop_reason=result.stop_reason if result.stop_reason in _STOP_REASONS else "converged",
            lower_bound=None if task.plugin else result.lower_bound,
            trace=thin(result.trace),
            environment=environment(),
        )

    def _let_go(self) -> None:
        if vars(self).pop("_held", None):
            gc.collect()  # A search may have left the old matrix in a reference cycle.

    def _solver(self, max_memory: int | None = None) -> Solver:
        return Solver(max_memory=max_memory, table=self._held.table)

    def _problem(self, task: Task) -> Problem:
        """A new one for each run, so that no run profits from what another left on it."""
        held = self._held
        problem = Problem(held.costs, task.k, weights=held.weights)
        if held.plain_matrix is not None:
            problem.distances = held.plain_matrix.view()
            problem.distances.flags.writeable = False
        return problem

    def _settings(self, task: RunTask) -> Settings:
        algorithm = self._algorithm(task)
        bound = (
            DEFAULT_BOUND_SHARE if algorithm.gives_bound else 0.0
        )  # The report's bound is a task of its own.
        return Settings(algorithm, task.seconds, task.iterations, task.seed, bound, None, task.parameters)

    def _algorithm(self, task: RunTask) -> Algorithm:
        if task.plugin is None:
            return get_algorithm(task.algorithm)
        digest = task.plugin.digest + task.plugin.name
        if digest not in self._plugins:
            self._plugins[digest] = {algorithm.name: algorithm for algorithm in task.plugin.load()}
        return self._plugins[digest][task.algorithm]


def _distances(data: Data, writer: SharedWriter | None) -> _Distances:
    costs = cost_source(data.values, data.metric, data.categorical)
    if not data.with_table:
        return _Distances(costs, data.weights, None, None)
    if not table_fits(costs):
        raise MemoryError(
            f"the distance matrix needs {table_bytes(costs) / 2**30:.1f} GiB, which is not free"
        )
    allocate = writer.allocate if writer else aligned_empty
    table = table_of(Problem(costs, 1, weights=data.weights), allocate=allocate)
    plain = (
        plain_matrix(table, allocate) if data.with_plain_matrix else None
    )  # Once for all workers and runs.
    return _Distances(costs, data.weights, table, plain)
