"""One swap descent against `kmedoids.fasterpam`: the same random starts, one thread, in turns."""

import statistics
import sys

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.harness import catalog_problem, peer_descent, peer_matrix, show, timed, verdict
from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.table import CostTable, build_table
from kmedoids_core.local.swap.search import SwapSearch

CASES = [("chess", 50, 4), ("mopsi-joensuu", 300, 4), ("mopsi-joensuu", 20, 2)]  # With the speed-up wanted.
STARTS = 40
SET_UPS = 5


def own_descent(table: CostTable, start: Integers) -> Integers:
    search = SwapSearch(table, len(start), [], np.random.default_rng(0))
    search.reset(table.positions[start])
    search.descend()
    return table.rows[search.medoids]


def own_set_up(points: Floats, metric: str) -> CostTable:
    return build_table(cost_source(points, metric))


def peer_set_up(points: Floats, metric: str) -> Floats:
    return cdist(points, points, metric).astype(np.float32).T


def main() -> int:
    searches, set_ups, misses = [], [], []
    for name, k, wanted in CASES:
        problem = catalog_problem(name, k)
        matrix, figures = peer_matrix(problem), []
        starts = [np.random.default_rng(seed).choice(problem.n, k, replace=False) for seed in range(STARTS)]
        own_descent(problem.table, starts[0])
        for start in starts:
            seconds, medoids = timed(own_descent, problem.table, start)
            peer_seconds, result = timed(peer_descent, matrix, start)
            figures.append(
                (seconds, peer_seconds, problem.objective(medoids), problem.objective(result.medoids))
            )
        own, peer = np.median(figures, axis=0)[:2]
        mean, peer_mean = np.mean(figures, axis=0)[2:]
        searches.append(
            [
                name,
                k,
                f"{1e3 * own:.1f}",
                f"{1e3 * peer:.1f}",
                f"{peer / own:.1f}",
                f"{mean:.7g}",
                f"{peer_mean:.7g}",
            ]
        )
        own_table, peer_table = (
            statistics.median(timed(set_up, problem.costs.values, problem.metric)[0] for _ in range(SET_UPS))
            for set_up in (own_set_up, peer_set_up)
        )
        whole = (peer_table + peer) / (own_table + own)
        set_ups.append([name, k, f"{1e3 * own_table:.0f}", f"{1e3 * peer_table:.0f}", f"{whole:.1f}"])
        if peer / own < wanted:
            misses.append(f"{name}, k = {k}: less than {wanted} times as fast")
        if mean > peer_mean * (1 + 1e-9):
            misses.append(f"{name}, k = {k}: a worse mean objective")
        if whole < 1:
            misses.append(f"{name}, k = {k}: slower from raw points")
    headers = ["data", "k", "gmed ms", "peer ms"]
    title = f"One swap descent: median time and mean objective of {STARTS} starts"
    show(title, searches, [*headers, "speed-up", "gmed objective", "peer objective"])
    show(
        f"Set-up from raw points, median of {SET_UPS}", set_ups, [*headers, "speed-up of set-up plus descent"]
    )
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main())
