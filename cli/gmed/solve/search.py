"""From a plan to a described solution: each k, its silhouette, and how robust the best one is."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from gmed.data.dataset import Dataset
from gmed.errors import Failure, InputError
from gmed.problems.medoids import describe_unserved, medoid_names
from gmed.solve.planning import SearchPlan
from gmed.solve.terminal import ProgressLine
from kmedoids_core import Problem, Result
from kmedoids_core.analysis import Ensemble, Silhouette, Stability, paired_results, silhouette, stability
from kmedoids_core.costs import Integers
from kmedoids_core.solver import Settings, Solver, UnservedError, matrix_free_reason


class KSummary(NamedTuple):
    """What is kept of each k that was tried."""

    k: int
    objective: float
    lower_bound: float | None
    optimal: bool
    silhouette: float | None


@dataclass(frozen=True)
class Clustering:
    dataset: Dataset
    settings: Settings
    problem: Problem
    result: Result
    silhouette: Silhouette | None
    trials: list[KSummary]
    stability: Stability | None
    ensemble: Ensemble | None

    @property
    def k(self) -> int:
        return self.problem.k

    @property
    def separate_sites(self) -> bool:
        return not self.problem.costs.clients_are_sites

    @property
    def medoid_names(self) -> list[str] | None:
        """Of every row or site that could be a medoid."""
        return medoid_names(self.dataset, self.problem.costs)


def cluster(plan: SearchPlan) -> Clustering:
    dataset = plan.dataset
    with ProgressLine() as progress:
        searches = _Searches(plan, progress)
        try:
            problem, result, widths, trials = searches.best_k()
            robustness = searches.stability(problem, result), searches.ensemble(problem, result)
        except UnservedError as error:
            raise Failure(f"{dataset.name}: {describe_unserved(error, dataset.row_names)}") from None
        except ValueError as error:
            raise InputError(f"{dataset.name}: {error}") from error
        except MemoryError:
            raise Failure(f"{dataset.name}: out of memory; give a lower --max-memory") from None
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"Interrupted ({progress}). No file was written.") from None
    return Clustering(dataset, plan.settings, problem, result, widths, trials, *robustness)


class _Searches:
    def __init__(self, plan: SearchPlan, progress: ProgressLine) -> None:
        self._plan, self._progress = plan, progress

    def best_k(self) -> tuple[Problem, Result, Silhouette | None, list[KSummary]]:
        """The solution with the best mean silhouette; in a tie, the one with fewer clusters."""
        plan, solver = self._plan, self._solver()
        trials: list[KSummary] = []
        best_score = -math.inf
        for choice in plan.choices:
            problem, k = choice.problem(plan.data.costs, plan.data.weights), choice.k
            result = self._solve(f"searching with k = {k}", problem, solver, plan.settings)
            self._progress.stage(f"silhouette of k = {k}")
            widths = silhouette(problem, result.labels, plan.settings.seed or 0)
            score = widths.mean if widths else -math.inf
            if not trials or score > best_score:
                best, best_score = (problem, result, widths), score
            mean = widths.mean if widths else None
            trials.append(KSummary(k, result.objective, result.lower_bound, result.optimal, mean))
        return *best, trials

    def stability(self, problem: Problem, result: Result) -> Stability | None:
        settings, runs = self._plan.settings, self._plan.stability_runs
        if not runs:
            return None
        numbers = iter(range(1, runs + 1))

        def search(resample: Problem, seed: int) -> Integers:
            stage = f"resample {next(numbers)} of {runs}"
            return self._solve(stage, resample, self._solver(), replace(settings, seed=seed)).medoids

        return stability(problem, result.labels, search, runs, settings.seed or 0)

    def ensemble(self, problem: Problem, result: Result) -> Ensemble | None:
        plan, results = self._plan, [result]
        choice = replace(plan.choices[0], k=problem.k)
        for dataset in plan.further:
            other = choice.problem(dataset.problem().costs, dataset.weights)
            results.append(
                self._solve(f"searching under {dataset.metric}", other, self._solver(), plan.settings)
            )
        metrics = [each.metric for each in (plan.dataset, *plan.further)]
        return paired_results(metrics, results) if plan.further else None

    def _solver(self) -> Solver:
        return Solver(self._plan.jobs, self._plan.max_memory)

    def _solve(self, stage: str, problem: Problem, solver: Solver, settings: Settings) -> Result:
        if reason := matrix_free_reason(problem, settings, solver.max_memory):
            self._progress.note(f"Note: searching matrix-free, without a distance matrix, because {reason}.")
        if settings.algorithm.ends_with_proof and settings.budget is None:
            self._progress.note(
                "Note: there is no --budget, and a proof can take very long. "
                "Ctrl-C reports the objective and the bound so far."
            )
        with self._progress.following(stage) as tracker:
            return solver.solve(problem, settings, tracker)
