"""How soon `hybrid` reaches what restarts of `kmedoids.fasterpam` reach in 15 s. One thread each.

The time is read from the run's trace afterwards: the solver is not told the target.
"""

import math
import statistics
import sys

from benchmarks.harness import catalog_problem, peer_matrix, peer_restarts, run_own, show, verdict
from kmedoids_core.model.budget import Budget

CASES = [("chess", 50), ("mopsi-joensuu", 300), ("pcb3038", 100), ("pcb3038", 500)]
PEER_SECONDS, OWN_SECONDS, SEEDS, WANTED = 15, 1, 5, 100


def main() -> int:
    rows, misses = [], []
    for name, k in CASES:
        problem = catalog_problem(name, k)
        matrix, targets, times = peer_matrix(problem), [], []
        for seed in range(SEEDS):
            targets.append(peer_restarts(problem, matrix, PEER_SECONDS, seed))
            trace = run_own("hybrid", problem, Budget(OWN_SECONDS), seed).trace
            times.append(next((when for when, value in trace if value <= targets[-1] * (1 + 1e-9)), math.inf))
        seconds = statistics.median(times)
        rows.append(
            [
                name,
                k,
                f"{statistics.median(targets):.7g}",
                f"{1e3 * seconds:.1f}",
                f"{PEER_SECONDS / seconds:.0f}",
            ]
        )
        if PEER_SECONDS / seconds < WANTED:
            misses.append(f"{name}, k = {k}: less than {WANTED} times sooner")
    headers = ["data", "k", f"peer after {PEER_SECONDS} s", "hybrid ms", "times sooner"]
    show(f"Search time to the peer's result, median of {SEEDS} seeds", rows, headers)
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main())
