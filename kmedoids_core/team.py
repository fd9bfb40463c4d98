"""Searching on several cores: one independent search a thread, on one shared table."""

import dataclasses
import math
import time
from collections.abc import Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from typing import Any

import numpy as np

from kmedoids_core.algorithms.entry import Algorithm
from kmedoids_core.budget import Budget
from kmedoids_core.problem import Problem
from kmedoids_core.result import Result, with_bound
from kmedoids_core.runner import run_algorithm

_PROGRESS_INTERVAL = 0.05


def run_team(
    algorithm: Algorithm,
    problem: Problem,
    limits: Budget,
    seeds: np.random.SeedSequence,
    parameters: Mapping[str, Any],
    jobs: int,
) -> Result:
    """The best of `jobs` searches. The first is the one that a single job would make."""
    if limits.seconds is None and limits.iteration_limit is not None:
        # Under an iteration limit, a seed must give the same medoids at any number of jobs.
        return run_algorithm(algorithm, problem, limits, seeds, parameters)
    budgets = [Budget(limits.seconds, limits.iteration_limit) for _ in range(jobs)]
    # Without a clock, only the first search may end the others, or the winner of a tie would be a race.
    deciders = budgets if limits.seconds else budgets[:1]
    started = time.perf_counter()
    with ThreadPoolExecutor(jobs) as pool:
        try:
            futures = []
            for budget, seed in zip(budgets, [seeds, *seeds.spawn(jobs - 1)], strict=True):
                budget.bound = limits.bound
                futures.append(pool.submit(run_algorithm, algorithm, problem, budget, seed, parameters))
            running = set(futures)
            while running and not any(budget.stop_reason == "optimal" for budget in deciders):
                running = wait(running, _PROGRESS_INTERVAL, FIRST_COMPLETED).not_done
                least = min(budget.best for budget in budgets)
                if limits.on_record and least < math.inf:
                    limits.on_record(time.perf_counter() - started, least)
        finally:
            for budget in budgets:  # After a proof, an error or Ctrl-C.
                budget.finish("budget")
    results = [future.result() for future in futures]
    if results[0].stop_reason == "optimal":
        return results[0]
    tightest = max(
        (each.bound for each in budgets if each.bound), key=lambda bound: bound.value, default=None
    )
    best = with_bound(min(results, key=lambda result: result.objective), tightest)
    return dataclasses.replace(
        best,
        seconds=max(result.seconds for result in results),
        iterations=sum(result.iterations for result in results),
        stop_reason="optimal" if best.optimal else best.stop_reason,
    )
