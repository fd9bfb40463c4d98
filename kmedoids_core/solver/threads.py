"""Searching on several cores: one independent search a thread, on one shared table."""

from collections.abc import Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem

_PROGRESS_INTERVAL = 0.05


def search_on_threads(
    algorithm: Algorithm,
    problem: Problem,
    budget: Budget,
    seeds: np.random.SeedSequence,
    parameters: Mapping[str, Any],
) -> Integers:
    """The best of `problem.threads` searches. The first is the one that a single thread would make."""

    def search(own: Budget, seed: np.random.SeedSequence) -> Integers:
        return algorithm.function(problem, own, np.random.default_rng(seed), **parameters)

    if budget.seconds is None and budget.iteration_limit is not None:
        return search(budget, seeds)  # There a seed must give the same medoids at any number of jobs.
    seconds = budget.seconds and max(budget.remaining, 1e-6)
    budgets = [Budget(seconds, budget.iteration_limit) for _ in range(problem.threads)]
    for own in budgets:
        own.tracker.proof, own.tracker.target_gap = budget.tracker.proof, budget.tracker.target_gap
        own.tracker.ceiling = budget.tracker.ceiling
    # Without a clock, only the first search may end the others, or the winner of a tie would be a race.
    deciders = budgets if seconds else budgets[:1]
    with ThreadPoolExecutor(len(budgets)) as pool:
        try:
            futures = list(
                map(pool.submit, [search] * len(budgets), budgets, [seeds, *seeds.spawn(len(budgets) - 1)])
            )
            running = set(futures)
            while running and not any(own.stop_reason in ("optimal", "gap") for own in deciders):
                running = wait(running, _PROGRESS_INTERVAL, FIRST_COMPLETED).not_done
                budget.record(min(own.best for own in budgets))
        finally:
            for own in budgets:  # After a proof, an error or Ctrl-C.
                own.finish("budget")
    answers = [future.result() for future in futures]
    is_decided = budgets[0].stop_reason in ("optimal", "gap")
    best = 0 if is_decided else int(np.argmin([problem.objective(answer) for answer in answers]))
    budget.record(budgets[best].best)
    for own in budgets:
        budget.tick(own.iterations)
        if own.tracker.proof:
            budget.tracker.record_proof(own.tracker.proof)
    budget.finish(budgets[best].stop_reason or "converged")
    return answers[best]
