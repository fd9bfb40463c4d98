"""From a problem and settings to a result. `solve`, `KMedoids`, `gmed solve` and `gmed run` all come here."""

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.penalised import PenalisedCosts
from kmedoids_core.costs.table import CostTable
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem, check_whole
from kmedoids_core.model.result import Result
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.search.compiling import compile_search
from kmedoids_core.search.cores import compile_cores, core_size
from kmedoids_core.search.proving import prove
from kmedoids_core.solver.bounding import search_with_bound
from kmedoids_core.solver.path import matrix_free_reason
from kmedoids_core.solver.prepare import table_of, warm_up
from kmedoids_core.solver.run import result_of
from kmedoids_core.solver.settings import Settings
from kmedoids_core.solver.threads import search_on_threads


class Solver:
    """Solves problems that share their costs and weights, so that it builds their `table` only once."""

    def __init__(self, jobs: int = 1, max_memory: int | None = None, table: CostTable | None = None) -> None:
        self.jobs = check_whole("jobs", jobs, least=1)
        self.max_memory = None if max_memory is None else check_whole("max_memory", max_memory, least=1)
        self._table = table

    def prepare(self, problem: Problem, settings: Settings, matrix_free: bool | None = None) -> Problem:
        """Do all that is not timed. `matrix_free` is for a caller that has asked `runs_matrix_free`."""
        algorithm = settings.algorithm
        if matrix_free is None:
            has_table = self._table is not None and not algorithm.matrix_free
            matrix_free = not has_table and matrix_free_reason(problem, settings, self.max_memory) is not None
        if not matrix_free:
            if algorithm.gives_bound or settings.bound:  # First, while the table's memory is still free.
                compile_search(population=algorithm.gives_bound)
            if self._table is None or (self._table.error and not settings.allows_approximate_table):
                self._table = None
                self._table = table_of(problem, self.jobs, approximate=settings.allows_approximate_table)
            if algorithm.gives_bound and core_size(self._table, problem.k):
                compile_cores(self._table)
        table = None if matrix_free else self._table
        problem = problem.without_forbidden_pairs().prepared(table, self.jobs, self.max_memory)
        warm_up(algorithm, problem, settings.arguments)
        return problem

    def solve(
        self,
        problem: Problem,
        settings: Settings,
        tracker: Tracker | None = None,
        matrix_free: bool | None = None,
    ) -> Result:
        """A caller that gives a new `tracker` can follow the search, and read it after an interrupt."""
        searched, algorithm = self.prepare(problem, settings, matrix_free), settings.algorithm
        seeds = np.random.SeedSequence(None if settings.seed is None else int(settings.seed))
        budget = Budget(settings.budget, settings.iterations, tracker=tracker)
        budget.tracker.target_gap = float(settings.gap or 0.0)
        budget.tracker.bound_share = float(settings.bound)
        if isinstance(searched.costs, PenalisedCosts):
            budget.tracker.ceiling = searched.costs.ceiling

        def search() -> Integers:
            if self.jobs > 1 and algorithm.builtin and not (searched.matrix_free or algorithm.uses_threads):
                return search_on_threads(algorithm, searched, budget, seeds, settings.arguments)
            return algorithm.function(searched, budget, np.random.default_rng(seeds), **settings.arguments)

        if _needs_a_separate_bound(searched, settings):
            medoids, seconds = search_with_bound(search, searched, budget, settings.bound)
        else:
            medoids, seconds = search(), budget.elapsed
        return result_of(
            medoids, problem.prepared(None if searched.matrix_free else self._table), budget, seconds
        )

    def bound(self, problem: Problem, seconds: float) -> float:
        """A lower bound on its own, from at most `seconds` of work."""
        self._table = self._table or table_of(problem, self.jobs)
        compile_search(population=False)
        searched = problem.without_forbidden_pairs().prepared(self._table)
        value = prove(searched, seconds).value
        if isinstance(searched.costs, PenalisedCosts) and value > searched.costs.ceiling:
            raise ValueError("no choice of sites serves every client")
        return value


def _needs_a_separate_bound(problem: Problem, settings: Settings) -> bool:
    return bool(settings.bound) and not (settings.algorithm.gives_bound or problem.matrix_free)
