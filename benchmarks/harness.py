"""What the benchmarks share: problems, timers, the peer at its best, and the verdict."""

import sys
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from tabulate import tabulate

from benchmarks import peer
from gmed.data.loading import load
from gmed.data.published import known_value
from kmedoids_core._support.arrays import Floats
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs.table import build_table
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.result import Result
from kmedoids_core.solver.prepare import warm_up
from kmedoids_core.solver.run import run_algorithm


def timed(action: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    started = time.perf_counter()
    result = action(*arguments)
    return time.perf_counter() - started, result


def catalog_problem(name: str, k: int) -> Problem:
    space = load(name).problem().costs
    return Problem(space, k, build_table(space))


def known_objective(name: str, k: int) -> float | None:
    dataset = load(name)
    known = known_value(dataset.digest, k, dataset.metric)
    return known.value if known else None


def run_own(name: str, problem: Problem, budget: Budget, seed: int) -> Result:
    warm_up(get_algorithm(name), problem)
    return run_algorithm(get_algorithm(name), problem, budget, seed)


def peer_matrix(problem: Problem) -> Floats:
    """float32 and column-major, on which the peer is fastest. Every benchmark's costs are symmetric."""
    rows, matrix = np.arange(problem.n), np.empty((problem.n, problem.n), np.float32)
    costs_of = problem.costs.costs_to(rows)
    for start in range(0, problem.n, 256):
        matrix[start : start + 256] = costs_of(rows[start : start + 256])
    return matrix.T


def peer_restarts(problem: Problem, matrix: Floats, seconds: float, seed: int) -> float:
    *_, (_, medoids) = peer.restarts(matrix, problem.k, seconds, seed)
    return problem.objective(medoids)


def show(title: str, rows: Iterable[Sequence[Any]], headers: Sequence[str]) -> None:
    print(f"\n{title}\n\n{tabulate(rows, headers, disable_numparse=True)}", flush=True)


def verdict(misses: Sequence[str]) -> int:
    """The exit code: 1 if a target was missed."""
    for miss in misses:
        print(f"MISSED {miss}", file=sys.stderr)
    return 1 if misses else 0
