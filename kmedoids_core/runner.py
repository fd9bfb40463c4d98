"""Running one algorithm once: untimed warm-up, the search, and an independent check of its answer."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.arrays import Integers
from kmedoids_core.budget import Budget
from kmedoids_core.distances.space import Space
from kmedoids_core.distances.table import build_table
from kmedoids_core.problem import Problem, check_rows
from kmedoids_core.result import Result, with_bound

_warmed: set[tuple[Any, ...]] = set()


def warm_up(algorithm: Algorithm, problem: Problem, parameters: Mapping[str, Any] | None = None) -> None:
    """Compile or load all that a run needs, by running the algorithm on a miniature."""
    if not algorithm.builtin and not problem.matrix_free:
        _ = problem.distances
    key = (algorithm.function, problem.matrix_free, problem.metric, repr(parameters))
    if key in _warmed and not problem.matrix_free:  # There the kernels depend on the data's shape.
        return
    _warmed.add(key)
    problem.space.between([0], [0])
    space = Space(np.random.default_rng(0).random((60, 2)), "euclidean")
    miniature = Problem(space, 6, None if problem.matrix_free else build_table(space))
    if algorithm.warm_up:
        algorithm.warm_up(problem if problem.matrix_free else miniature)
    elif algorithm.builtin:
        algorithm.function(miniature, Budget(iterations=4), np.random.default_rng(0), **(parameters or {}))


def run_algorithm(
    algorithm: Algorithm,
    problem: Problem,
    budget: Budget,
    seed: int | np.random.SeedSequence,
    parameters: Mapping[str, Any] | None = None,
) -> Result:
    rng = np.random.default_rng(seed)
    budget.start()
    answer = algorithm.function(problem, budget, rng, **(parameters or {}))
    seconds = budget.elapsed
    medoids = _check_answer(answer, problem)
    labels, distances = problem.space.assign(medoids)
    objective = problem.space.total(distances)
    trace = _ending_at(objective, budget.trace, seconds)
    result = Result(
        medoids=medoids,
        labels=labels,
        distances=distances,
        objective=objective,
        seconds=seconds,
        seconds_to_best=trace[-1][0],
        iterations=budget.iterations,
        stop_reason=budget.stop_reason or "converged",
        matrix_free=problem.matrix_free,
        trace=trace,
    )
    result = with_bound(result, budget.bound)
    if result.stop_reason == "optimal" and budget.bound and not result.optimal:
        return replace(result, stop_reason="converged")  # It met the bound in stored costs only.
    return result


def _check_answer(answer: Any, problem: Problem) -> Integers:
    medoids = np.sort(check_rows(answer, problem.n, "returned medoid"))
    if len(medoids) != problem.k:
        raise ValueError(f"the algorithm returned {len(medoids)} medoids, but k = {problem.k}")
    for row in np.setdiff1d(problem.fixed, medoids)[:1]:
        raise ValueError(f"the algorithm left out the fixed medoid {row}")
    return medoids


def _ending_at(
    objective: float, trace: list[tuple[float, float]], seconds: float
) -> list[tuple[float, float]]:
    """The trace up to the exact objective, which float32 sums in the search only approximate."""
    reached = next((when for when, value in trace if value <= objective * (1 + 1e-7)), seconds)
    return [*((when, value) for when, value in trace if when < reached), (reached, objective)]
