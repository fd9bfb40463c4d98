"""`hybrid` against restarts of `kmedoids.fasterpam` at large k: 60 s and one thread each.

Usage: python -m benchmarks.large_k [SEEDS]
"""

import multiprocessing
import statistics
import sys
from typing import Any

from benchmarks.harness import catalog_problem, peer_matrix, peer_restarts, run_own, show, verdict
from benchmarks.memory import peak_gib
from kmedoids_core.model.budget import Budget

CASES = [("rl5934", 1000), ("usa13509", 2000)]
SECONDS, WANTED_PERCENT, MOST_GIB = 60, 0.45, 3


def own(name: str, k: int, seed: int) -> tuple[float, float, float]:
    """Objective, gap to the bound and peak GiB."""
    result = run_own("hybrid", catalog_problem(name, k), Budget(SECONDS), seed)
    return result.objective, result.gap or 0.0, peak_gib()


def peer(name: str, k: int, seed: int) -> float:
    problem = catalog_problem(name, k)
    return peer_restarts(problem, peer_matrix(problem), SECONDS, seed)


def main(seeds: int) -> int:
    rows, misses = [], []
    for name, k in CASES:
        # A process a run, for its peak memory. Both sides run at once, under the same load.
        with multiprocessing.get_context("spawn").Pool(2, maxtasksperchild=1) as pool:
            jobs: list[Any] = [
                [pool.apply_async(side, (name, k, seed)) for side in (own, peer)] for seed in range(seeds)
            ]
            objectives, gaps, peaks = zip(*(job.get() for job, _ in jobs), strict=True)
            peers = statistics.median(job.get() for _, job in jobs)
        objective = statistics.median(objectives)
        below = 100 * (1 - objective / peers)
        rows.append(
            [
                name,
                k,
                f"{objective:.0f}",
                f"{peers:.0f}",
                f"{below:.3f}",
                f"{100 * statistics.median(gaps):.4f}",
                f"{max(peaks):.2f}",
            ]
        )
        if below < WANTED_PERCENT or max(peaks) > MOST_GIB:
            misses.append(f"{name}: not {WANTED_PERCENT}% below the peer within {MOST_GIB} GiB")
    headers = ["data", "k", "hybrid", "peer", "% below", "% gap to bound", "peak GiB"]
    show(f"Large k, {SECONDS} s, median of {seeds} seeds", rows, headers)
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if sys.argv[1:] else 5))
