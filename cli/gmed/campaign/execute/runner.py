"""What a worker process does: hold one data set's distances, and run tasks on them."""

import gc
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numba.core.event import install_listener

from gmed.campaign.execute.compile_watch import CompileWatch
from gmed.campaign.execute.machine import environment
from gmed.campaign.execute.shared_arrays import SharedReader, SharedWriter
from gmed.campaign.execute.tasks import BoundTask, Data, Fault, Outcome, RunOutcome, RunTask, Task
from gmed.problems.medoids import describe_unserved
from gmed.runs.sidecars import thin
from kmedoids_core import Budget, Problem
from kmedoids_core.algorithms import Algorithm, get_algorithm
from kmedoids_core.costs import Floats
from kmedoids_core.solver import (
    CostTable,
    Settings,
    Solver,
    UnservedError,
    plain_matrix,
    table_bytes,
    table_fits,
    table_of,
)

_COMPILING_SHARE = 0.01
_STOP_REASONS = ("budget", "iterations", "stalled", "converged", "optimal", "gap")


class _Distances(NamedTuple):
    data: Data
    table: CostTable | None
    plain_matrix: Floats | None


class TaskRunner:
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
            self._bound(task, 1e-6)
            return 0.0
        solver = self._solver(task.max_memory)
        problem = solver.prepare(self._problem(task), self._settings(task), task.matrix_free)
        environment()
        clock = Budget()
        problem.objective(np.arange(problem.k))
        return clock.elapsed

    def perform(self, task: Task) -> Outcome:
        watch = CompileWatch(self._on_compiling)
        with install_listener(watch.KIND, watch):
            try:
                if isinstance(task, BoundTask):
                    return self._bound(task, task.seconds)
                outcome = self._run(task)
                # The warm-up missed some code. It is compiled now, so the same run gets its whole budget.
                return self._run(task) if watch.seconds > _COMPILING_SHARE * outcome.seconds else outcome
            except UnservedError as error:
                return Fault(describe_unserved(error, self._held.data.client_names))

    def _bound(self, task: BoundTask, seconds: float) -> float | Fault:
        try:
            return self._solver().bound(self._problem(task), seconds)
        except ValueError as error:  # The problem has no solution.
            return Fault(str(error))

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
        problem = task.choice.problem(held.data.costs, held.data.weights)
        if held.plain_matrix is not None:
            problem.distances = held.plain_matrix.view()
            problem.distances.flags.writeable = False
        return problem

    def _settings(self, task: RunTask) -> Settings:
        algorithm = self._algorithm(task)
        settings = Settings(
            algorithm, task.seconds, task.iterations, task.seed, gap=task.gap, parameters=task.parameters
        )
        # The report's bound is a task of its own, so a run spends nothing on one that it does not use.
        return settings if algorithm.gives_bound or task.gap is not None else replace(settings, bound=0.0)

    def _algorithm(self, task: RunTask) -> Algorithm:
        if task.plugin is None:
            return get_algorithm(task.algorithm)
        digest = task.plugin.digest + task.plugin.name
        if digest not in self._plugins:
            self._plugins[digest] = {algorithm.name: algorithm for algorithm in task.plugin.load()}
        return self._plugins[digest][task.algorithm]


def _distances(data: Data, writer: SharedWriter | None) -> _Distances:
    if not data.with_table:
        return _Distances(data, None, None)
    if not table_fits(data.costs):
        size = table_bytes(data.costs) / 2**30
        raise MemoryError(f"the distance matrix needs {size:.1f} GiB, which is not free")
    shared: dict[str, Any] = {"allocate": writer.allocate} if writer else {}
    table = table_of(Problem(data.costs, 1, weights=data.weights), **shared)
    return _Distances(data, table, plain_matrix(table, **shared) if data.with_plain_matrix else None)
