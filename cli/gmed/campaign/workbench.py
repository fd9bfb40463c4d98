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
from kmedoids_core.algorithms.registry import Algorithm, get_algorithm
from kmedoids_core.arrays import Floats, aligned_empty
from kmedoids_core.bounds import prove
from kmedoids_core.budget import Budget
from kmedoids_core.distances.memory import table_bytes, table_fits
from kmedoids_core.distances.space import Space
from kmedoids_core.distances.table import CostTable, build_table
from kmedoids_core.problem import Problem
from kmedoids_core.runner import run_algorithm, warm_up

_COMPILING_SHARE = 0.01
_STOP_REASONS = ("budget", "iterations", "stalled", "converged", "optimal")


class _Distances(NamedTuple):
    space: Space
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
            prove.warm_up()
            return 0.0
        problem = self._problem(task)
        warm_up(self._algorithm(task), problem, task.parameters)
        environment()
        clock = Budget()
        problem.objective(np.arange(task.k))
        return clock.elapsed

    def perform(self, task: Task) -> RunOutcome | float:
        watch = CompileWatch(self._on_compiling)
        with install_listener(watch.KIND, watch):
            if isinstance(task, BoundTask):
                return float(
                    prove.prove(Problem(self._held.space, task.k, self._held.table), task.seconds).value
                )
            outcome = self._run(task)
            # The warm-up missed some code. It is compiled now, so the same run gets its whole budget.
            return self._run(task) if watch.seconds > _COMPILING_SHARE * outcome.seconds else outcome

    def _run(self, task: RunTask) -> RunOutcome:
        budget = Budget(task.seconds, task.iterations)
        result = run_algorithm(self._algorithm(task), self._problem(task), budget, task.seed, task.parameters)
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

    def _problem(self, task: RunTask) -> Problem:
        """A new one for each run, so that no run profits from what another left on it."""
        space, table, plain_matrix = self._held
        problem = Problem(space, task.k, None if task.matrix_free else table, max_memory=task.max_memory)
        if task.plugin and plain_matrix is not None:
            problem.distances = plain_matrix.view()
            problem.distances.flags.writeable = False
        return problem

    def _algorithm(self, task: RunTask) -> Algorithm:
        if task.plugin is None:
            return get_algorithm(task.algorithm)
        digest = task.plugin.digest + task.plugin.name
        if digest not in self._plugins:
            self._plugins[digest] = {algorithm.name: algorithm for algorithm in task.plugin.load()}
        return self._plugins[digest][task.algorithm]


def _distances(data: Data, writer: SharedWriter | None) -> _Distances:
    space = Space(data.values, data.metric, data.weights, data.categorical)
    if not data.with_table:
        return _Distances(space, None, None)
    if not table_fits(space):
        raise MemoryError(
            f"the distance matrix needs {table_bytes(space) / 2**30:.1f} GiB, which is not free"
        )
    allocate = writer.allocate if writer else aligned_empty
    table = build_table(space, allocate=allocate)
    if not data.with_plain_matrix:
        return _Distances(space, table, None)
    # The values of Problem.distances, built once for all workers and runs.
    plain = allocate((space.n, space.n), np.float32 if table.unit == 1.0 else np.float64)
    for row, position in enumerate(table.positions):
        plain[row] = table.by_point[position, table.positions].astype(plain.dtype) * table.unit
    return _Distances(space, table, plain)
