"""Algorithm 1 against `kmedoids.alternating`, and the time of one search by Algorithms 3, 4 and 5.

Run as `python -m benchmarks.alternating`. Both sides use one thread, the same starts and a ready matrix.
The exit code is 1 if a target is missed.
"""

import statistics
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

import kmedoids
import numpy as np
from tabulate import tabulate

from benchmarks.harness import timed
from gmed.data.catalog import MissingData
from gmed.data.loading import load
from kmedoids_core.algorithms.paper.neighbourhoods import add_all, add_each, add_subsets
from kmedoids_core.algorithms.paper.search import Search
from kmedoids_core.algorithms.registry import get_algorithm
from kmedoids_core.costs.table import build_table
from kmedoids_core.local.alternate.clustering import Rows
from kmedoids_core.model.budget import Budget
from kmedoids_core.model.problem import Problem
from kmedoids_core.solver.prepare import warm_up

DATASETS = {"chess": 50, "mopsi-joensuu": 20}
REPEATS = 10
LEAST_SPEED_UP = 10
LONGEST_SEARCH = 0.3  # Seconds, for Algorithms 3 and 4.


def new_search(problem: Problem, seed: int = 0) -> Search:
    return Search(problem, Budget(), np.random.default_rng(seed))


def algorithm_1(problem: Problem, start: Rows) -> Rows:
    return new_search(problem).improve(start).medoids


def summary(problem: Problem, runs: list[tuple[float, Any]]) -> tuple[float, float]:
    """Median seconds and mean objective. The objectives differ where the two sides break ties differently."""
    seconds, solutions = zip(*runs, strict=True)
    return statistics.median(seconds), statistics.mean(map(problem.objective, solutions))


def peer_at_its_best(problem: Problem, starts: list[Rows]) -> tuple[float, float, str]:
    def descend(matrix: Any, start: Rows) -> Any:
        return kmedoids.alternating(matrix, np.array(start), max_iter=1000).medoids

    rows, layouts = np.arange(problem.n), []
    exact = problem.costs.between(rows, rows)
    for dtype in ("float32", "float64"):
        for order, arrange in (("C", np.ascontiguousarray), ("Fortran", np.asfortranarray)):
            matrix = arrange(exact, dtype)
            runs = [timed(partial(descend, matrix, start)) for start in starts]
            layouts.append((*summary(problem, runs), f"{dtype}, {order}"))
    return min(layouts)


def search_seconds(problem: Problem, neighbourhood: Callable[[Search, Rows, Rows], Any]) -> float:
    """Each search is the first of its run, so it remembers nothing."""
    seconds = []
    for seed in range(REPEATS):
        search = new_search(problem, seed)
        first, second = (search.improve(search.start()).medoids for _ in range(2))
        seconds.append(timed(partial(neighbourhood, search, first, second))[0])
    return statistics.median(seconds)


def main() -> int:
    descents, searches, misses = [], [], []
    for name, k in DATASETS.items():
        try:
            space = load(name).problem().costs
        except MissingData as error:
            misses.append(f"{name} was not measured: {error}")
            continue
        problem = Problem(space, k, build_table(space))
        warm_up(get_algorithm("pam-vns1"), problem)
        starts = [new_search(problem, seed).start() for seed in range(REPEATS)]
        seconds, objective = summary(
            problem, [timed(partial(algorithm_1, problem, start)) for start in starts]
        )
        peer_seconds, peer_objective, layout = peer_at_its_best(problem, starts)
        speed_up = peer_seconds / seconds
        descents.append(
            [name, k, 1e3 * seconds, 1e3 * peer_seconds, layout, speed_up, objective, peer_objective]
        )
        each, union, subsets = (
            search_seconds(problem, search) for search in (add_each, add_all, add_subsets)
        )
        searches.append([name, k, each, union, subsets])
        if speed_up < LEAST_SPEED_UP:
            misses.append(f"{name}: Algorithm 1 is less than {LEAST_SPEED_UP} times as fast as the peer")
        if max(each, union) > LONGEST_SEARCH:
            misses.append(f"{name}: a search by Algorithm 3 or 4 takes more than {LONGEST_SEARCH} s")
    headers = [
        "data",
        "k",
        "gmed ms",
        "peer ms",
        "peer's layout",
        "speed-up",
        "gmed objective",
        "peer objective",
    ]
    print(f"Algorithm 1 against kmedoids.alternating: median time and mean objective of {REPEATS} starts\n")
    print(tabulate(descents, headers, floatfmt=".1f"))
    print(f"\nSeconds for one search, median of {REPEATS}\n")
    print(tabulate(searches, ["data", "k", "Algorithm 3", "Algorithm 4", "Algorithm 5"], floatfmt=".3f"))
    for miss in misses:
        print(f"MISSED {miss}", file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
