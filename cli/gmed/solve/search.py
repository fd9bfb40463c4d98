"""From data and settings to a described solution: each k, its silhouette, and the stability of the best."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from gmed.data.loading import Dataset
from gmed.errors import Failure, InputError
from gmed.solve.settings import SearchSettings
from gmed.solve.terminal import Progress
from kmedoids_core import Problem, Result
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.analysis import Silhouette, Stability, silhouette, stability
from kmedoids_core.costs import Integers
from kmedoids_core.solver import (
    DEFAULT_BOUND_SHARE,
    LARGEST_DENSE,
    Settings,
    Solver,
    Tracker,
    runs_matrix_free,
)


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
    problem: Problem
    settings: SearchSettings
    result: Result
    silhouette: Silhouette | None
    trials: list[KSummary]
    stability: Stability | None

    @property
    def k(self) -> int:
        return len(self.result.medoids)


def cluster(dataset: Dataset, settings: SearchSettings) -> Clustering:
    data = dataset.problem()
    with Progress() as progress:
        try:
            problem, result, widths, trials = _best_k(data, settings, progress)
            agreement = _stability(problem, result, settings, progress)
        except ValueError as error:
            raise InputError(f"{dataset.name}: {error}") from error
        except MemoryError:
            raise Failure(f"{dataset.name}: out of memory; give a lower --max-memory") from None
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"Interrupted ({progress}). No file was written.") from None
    return Clustering(dataset, problem, settings, result, widths, trials, agreement)


def _best_k(
    data: Problem, settings: SearchSettings, progress: Progress
) -> tuple[Problem, Result, Silhouette | None, list[KSummary]]:
    """The solution with the best mean silhouette; in a tie, the one with fewer clusters."""
    if settings.init is not None and len(settings.ks) > 1:
        raise ValueError("--init is a whole solution, so it needs one k and not a range")
    problems = (
        Problem(data.costs, k, None, settings.fixed, settings.init, weights=data.weights) for k in settings.ks
    )
    search = _search_settings(settings, settings.seed)
    trials: list[KSummary] = []
    best_score = -math.inf
    for problem in problems:
        if not trials:
            if runs_matrix_free(problem, search.algorithm, settings.max_memory):
                crowded = data.n > LARGEST_DENSE
                cause = (
                    f"there are over {LARGEST_DENSE} rows"
                    if crowded
                    else "it would not fit the memory allowed"
                )
                progress.note(f"Note: searching matrix-free, without a distance matrix, because {cause}.")
            solver = Solver(settings.jobs, settings.max_memory)
        k = problem.k
        progress.stage(f"searching with k = {k}")
        result = solver.solve(problem, search, _tracker(progress))
        progress.stage(f"silhouette of k = {k}")
        widths = silhouette(problem, result.labels, settings.seed)
        score = widths.mean if widths else -math.inf
        if not trials or score > best_score:
            best, best_score = (problem, result, widths), score
        trials.append(
            KSummary(k, result.objective, result.lower_bound, result.optimal, widths.mean if widths else None)
        )
    return *best, trials


def _stability(
    problem: Problem, result: Result, settings: SearchSettings, progress: Progress
) -> Stability | None:
    runs = settings.stability_runs
    if not runs:
        return None
    numbers = iter(range(1, runs + 1))

    def search(resample: Problem, seed: int) -> Integers:
        progress.stage(f"resample {next(numbers)} of {runs}")
        solver = Solver(settings.jobs, settings.max_memory)
        return solver.solve(resample, _search_settings(settings, seed), _tracker(progress)).medoids

    return stability(problem, result.labels, search, runs, settings.seed)


def _search_settings(settings: SearchSettings, seed: int) -> Settings:
    bound = DEFAULT_BOUND_SHARE if settings.bound is None else settings.bound
    return Settings(get_algorithm(settings.algorithm), settings.budget, settings.iterations, seed, bound)


def _tracker(progress: Progress) -> Tracker:
    return Tracker(lambda seconds, tracker: progress.update(seconds, tracker.best))
