"""The independent check of an algorithm's answer, and of the bound that came with it."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem, check_sites
from kmedoids_core.model.proof import OPTIMAL_GAP
from kmedoids_core.model.result import Result, UnservedError


def run_algorithm(
    algorithm: Algorithm,
    problem: Problem,
    budget: Budget,
    seed: int | np.random.SeedSequence,
    parameters: Mapping[str, Any] | None = None,
) -> Result:
    """One search of a prepared problem, and nothing around it."""
    rng = np.random.default_rng(seed)
    budget.start()
    answer = algorithm.function(problem, budget, rng, **(parameters or {}))
    return result_of(answer, problem, budget, budget.elapsed)


def result_of(answer: Any, problem: Problem, budget: Budget, seconds: float) -> Result:
    medoids = check_answer(answer, problem)
    labels, distances = problem.assign(medoids)
    objective, proof = problem.total(distances), budget.tracker.proof
    if objective == np.inf:
        proven = budget.stop_reason == "infeasible" or bool(proof and proof.value > budget.tracker.ceiling)
        raise UnservedError(np.flatnonzero(np.isinf(distances)), problem.k, proven)
    if proof:
        proof.check_against(objective)
    optimal = proof is not None and objective * (1 - OPTIMAL_GAP) <= proof.value
    reason = budget.stop_reason or "converged"
    trace = _ending_at(objective, budget.trace, seconds)
    return Result(
        medoids=medoids,
        labels=labels,
        distances=distances,
        objective=objective,
        lower_bound=min(proof.value, objective) if proof else None,  # They differ by round-off at most.
        multipliers=proof.multipliers if proof else None,
        proof=proof,
        optimal=optimal,
        seconds=seconds,
        seconds_to_best=trace[-1][0],
        iterations=budget.iterations,
        stop_reason="converged" if reason == "optimal" and not optimal else reason,  # Only a bound proves.
        matrix_free=problem.matrix_free,
        trace=trace,
        notes=tuple(budget.tracker.notes),
    )


def check_answer(answer: Any, problem: Problem) -> Integers:
    medoids = np.sort(check_sites(answer, problem.costs, "returned medoid"))
    if len(medoids) != problem.k:
        raise ValueError(f"the algorithm returned {len(medoids)} medoids, but k = {problem.k}")
    for site in np.setdiff1d(problem.fixed, medoids)[:1]:
        raise ValueError(f"the algorithm left out the fixed medoid {site}")
    return medoids


def _ending_at(
    objective: float, trace: list[tuple[float, float]], seconds: float
) -> list[tuple[float, float]]:
    """The trace up to the exact objective, which float32 sums in the search only approximate."""
    reached = next((when for when, value in trace if value <= objective * (1 + 1e-7)), seconds)
    return [*((when, value) for when, value in trace if when < reached), (reached, objective)]
