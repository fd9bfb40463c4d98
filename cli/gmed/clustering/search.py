"""From data and settings to a described solution: each k, its silhouette, and the stability of the best."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from gmed.clustering.settings import SearchSettings
from gmed.clustering.terminal import Progress
from gmed.data.loading import Dataset
from gmed.errors import Failure, InputError
from kmedoids_core import Problem, Result
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.api import DEFAULT_BOUND_SHARE, Solver
from kmedoids_core.arrays import Integers
from kmedoids_core.distances.memory import LARGEST_DENSE
from kmedoids_core.distances.space import Space
from kmedoids_core.silhouette import Silhouette, silhouette
from kmedoids_core.stability import Stability, stability


class Trial(NamedTuple):
    """What is kept of each k that was tried."""

    k: int
    objective: float
    lower_bound: float | None
    optimal: bool
    silhouette: float | None


@dataclass(frozen=True)
class Clustering:
    dataset: Dataset
    space: Space
    settings: SearchSettings
    result: Result
    silhouette: Silhouette | None
    trials: list[Trial]
    stability: Stability | None

    @property
    def k(self) -> int:
        return len(self.result.medoids)


def cluster(dataset: Dataset, settings: SearchSettings) -> Clustering:
    space = dataset.space()
    with Progress() as progress:
        try:
            _refuse_bad_settings(space, settings)
            result, widths, trials = _best_k(space, settings, progress)
            agreement = _stability(space, result, settings, progress)
        except ValueError as error:
            raise InputError(f"{dataset.name}: {error}") from error
        except MemoryError:
            raise Failure(f"{dataset.name}: out of memory; give a lower --max-memory") from None
        except KeyboardInterrupt:
            raise KeyboardInterrupt(f"Interrupted ({progress}). No file was written.") from None
    return Clustering(dataset, space, settings, result, widths, trials, agreement)


def _refuse_bad_settings(space: Space, settings: SearchSettings) -> None:
    if settings.init is not None and len(settings.ks) > 1:
        raise ValueError("--init is a whole solution, so it needs one k and not a range")
    Problem(space, settings.ks[0], None, settings.fixed, settings.init)
    get_algorithm(settings.algorithm).check_fits(space, settings.max_memory)


def _best_k(
    space: Space, settings: SearchSettings, progress: Progress
) -> tuple[Result, Silhouette | None, list[Trial]]:
    """The solution with the best mean silhouette; in a tie, the one with fewer clusters."""
    progress.stage("preparing distances")
    solver = Solver(space, settings.max_memory, settings.jobs)
    trials: list[Trial] = []
    best_score = -math.inf
    if solver.matrix_free and get_algorithm(settings.algorithm).matrix_free:
        crowded = space.n > LARGEST_DENSE
        cause = f"there are over {LARGEST_DENSE} rows" if crowded else "it would not fit the memory allowed"
        progress.note(f"Note: searching matrix-free, without a distance matrix, because {cause}.")
    for k in settings.ks:
        progress.stage(f"searching with k = {k}")
        result = solver.solve(
            k, seed=settings.seed, init=settings.init, fixed=settings.fixed, **_effort(settings, progress)
        )
        progress.stage(f"silhouette of k = {k}")
        widths = silhouette(space, result.labels, settings.seed)
        score = widths.mean if widths else -math.inf
        if not trials or score > best_score:
            best, best_score = (result, widths), score
        trials.append(
            Trial(k, result.objective, result.lower_bound, result.optimal, widths.mean if widths else None)
        )
    return *best, trials


def _stability(
    space: Space, result: Result, settings: SearchSettings, progress: Progress
) -> Stability | None:
    runs = settings.stability_runs
    if not runs:
        return None
    numbers = iter(range(1, runs + 1))

    def search(resample: Space, fixed: Integers, seed: int) -> Integers:
        progress.stage(f"resample {next(numbers)} of {runs}")
        solver = Solver(resample, settings.max_memory, settings.jobs)
        return solver.solve(
            len(result.medoids), seed=seed, fixed=fixed, **_effort(settings, progress)
        ).medoids

    return stability(space, result.labels, search, runs, settings.seed, settings.fixed)


def _effort(settings: SearchSettings, progress: Progress) -> dict[str, Any]:
    return {
        "algorithm": settings.algorithm,
        "budget": settings.budget,
        "iterations": settings.iterations,
        "bound": DEFAULT_BOUND_SHARE if settings.bound is None else settings.bound,
        "progress": progress.update,
    }
