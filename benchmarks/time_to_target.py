"""When restarts of `kmedoids.fasterpam` reach their best, and when `hybrid` reaches that value.

    python -m benchmarks.time_to_target [PEER_SECONDS]

One thread each, from raw points: both times count set-up. Ours is read from the run's trace afterwards, so
the solver is not told the target.
"""

import math
import statistics
import sys
from functools import partial

from threadpoolctl import threadpool_limits

from benchmarks import peer
from benchmarks.harness import show, timed, verdict
from benchmarks.tables import points_of
from gmed.data.loading import load
from kmedoids_core import Problem, solve
from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs import cost_source

TUNED_ON = [("chess", 50), ("mopsi-joensuu", 300), ("pcb3038", 100)]
HELD_OUT = [("winequality", 30), ("page-blocks", 200)]
SEEDS, OWN_SHARE = 5, 0.2  # Of the peer's budget.


def race(points: Floats, metric: str, k: int, seconds: float, seed: int) -> tuple[float, float, float]:
    """The peer's best objective, and the seconds at which it and we reached that."""
    set_up, matrix = timed(peer.fast_matrix, points, metric)
    *_, (reached, medoids) = peer.restarts(matrix, k, seconds, seed)
    del matrix
    target = Problem(cost_source(points, metric), k).objective(medoids)
    whole, result = timed(partial(solve, points, k, metric=metric, budget=OWN_SHARE * seconds, seed=seed))
    own = next((when for when, value in result.trace if value <= target * (1 + 1e-7)), math.inf)
    return target, set_up + reached, whole - result.seconds + own


def main(seconds: float) -> int:
    rows, misses = [], []
    threadpool_limits(1)
    for name, k in TUNED_ON + HELD_OUT:
        if is_tuned_on := (name, k) in TUNED_ON:
            dataset = load(name)
            points, metric = dataset.values, dataset.metric
        else:
            points, metric = points_of(name), "euclidean"
        solve(points[:1500], 5, metric=metric, budget=0.01)  # Loads the kernels.
        races = [race(points, metric, k, seconds, seed) for seed in range(SEEDS)]
        target, peer_seconds, own = map(statistics.median, zip(*races, strict=True))
        sooner = statistics.median(theirs / ours for _, theirs, ours in races)
        missed = sum(ours == math.inf for *_, ours in races)
        figures = f"{target:.7g}", f"{peer_seconds:.2f}", f"{own:.3f}", f"{sooner:.1f}", missed
        rows.append([name, k, "yes" if is_tuned_on else "no", *figures])
        if sooner < 1:
            misses.append(f"{name}, k = {k}: later than the peer")
    headers = ["data", "k", "tuned on", "peer's best", "peer s", "hybrid s", "times sooner", "not reached"]
    show(f"Time to the best of {seconds:g} s of the peer's restarts, median of {SEEDS} seeds", rows, headers)
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main(float(sys.argv[1]) if sys.argv[1:] else 5))
