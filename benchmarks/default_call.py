"""`solve(X, k)` against the peer's whole job, from raw points: its matrix, then one `kmedoids.fasterpam`.

    python -m benchmarks.default_call [--seeds N] [TABLE ...]

The peer's matrix is timed twice: as scikit-learn's float32 `pairwise_distances`, which is what users write
and what the targets are set against, and as plain float32 products, the fastest way that we know.
Both sides take turns in one process, on one thread unless `jobs=2` is measured.
"""

import argparse
import statistics
import sys
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from sklearn.metrics import pairwise_distances
from threadpoolctl import threadpool_limits

from benchmarks import peer
from benchmarks.harness import show, timed, verdict
from benchmarks.tables import HELD_OUT, TUNED_ON, Case, points_of
from kmedoids_core import Problem, solve
from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs import cost_source

MEAN_RATIO, WORST_RATIO, DESCENT_RATIO = 1.0, 2.0, 0.5
ABOVE_RELEASE = 0.05  # Percent, on average.
SECOND_CORE, SECOND_CORE_ROWS = 1.5, 5000


class Figures(NamedTuple):
    """Median seconds, and mean objectives."""

    default: float
    two_jobs: float
    descent: float
    usual_peer: float
    fastest_peer: float
    objective: float
    peer_objective: float
    gap: float
    same_medoids: bool


def measure(case: Case, points: Floats, seeds: int) -> Figures:
    problem, times, values, same = Problem(cost_source(points, case.metric), case.k), [], [], True
    for seed in range(seeds):
        call = partial(solve, points, case.k, metric=case.metric, seed=seed)
        usual = timed(lambda: pairwise_distances(points.astype(np.float32), metric=case.metric))[0]
        fast, matrix = timed(peer.fast_matrix, points, case.metric)
        search, answer = timed(peer.descent, matrix, case.k, seed)
        del matrix
        (default, one), (two_jobs, two) = timed(call), timed(partial(call, jobs=2))
        descent = timed(partial(call, algorithm="fasterpam", iterations=1, bound=0))[0]
        times.append((default, two_jobs, descent, usual + search, min(usual, fast) + search))
        gap = 1 - (one.lower_bound or 0.0) / one.objective
        values.append((one.objective, problem.objective(answer.medoids), gap))
        same &= np.array_equal(one.medoids, two.medoids)
    return Figures._make([*np.median(times, axis=0), *np.mean(values, axis=0), same])


def ratios(each: Figures) -> list[float]:
    peers = each.usual_peer, each.fastest_peer
    return [own / other for own in (each.default, each.descent) for other in peers]


def percents(case: Case, each: Figures) -> list[float]:
    return [100 * (each.objective / other - 1) for other in (each.peer_objective, case.release)]


def report(title: str, found: dict[Case, Figures]) -> Iterator[str]:
    """Prints the table, and yields the missed targets."""
    rows = []
    for case, each in found.items():
        rows.append(
            [
                str(case),
                *(f"{seconds:.3f}" for seconds in (each.default, each.usual_peer, each.fastest_peer)),
                *(f"{ratio:.2f}" for ratio in ratios(each)),
                *(f"{percent:+.3f}" for percent in percents(case, each)),
                f"{100 * each.gap:.2f}",
                f"{each.default / each.two_jobs:.2f}",
            ]
        )
        if ratios(each)[0] > WORST_RATIO:
            yield f"{case}: more than {WORST_RATIO} times the peer's time"
        if each.objective > each.peer_objective * (1 + 1e-9):
            yield f"{case}: a mean objective above the peer's"
        if not each.same_medoids:
            yield f"{case}: other medoids with two jobs"
        if len(points_of(case.table)) >= SECOND_CORE_ROWS and each.default < SECOND_CORE * each.two_jobs:
            yield f"{case}: two jobs are less than {SECOND_CORE} times as fast"
    means = [statistics.geometric_mean(column) for column in zip(*map(ratios, found.values()), strict=True)]
    above = np.mean([percents(*item) for item in found.items()], axis=0)
    rows.append(["mean", "", "", "", *(f"{mean:.2f}" for mean in means), *(f"{each:+.3f}" for each in above)])
    headers = ["table, k", "default s", "usual\npeer s", "fastest\npeer s"]
    headers += [f"{own}\n/ {other}" for own in ("default", "descent") for other in ("usual", "fastest")]
    show(title, rows, [*headers, "% above\npeer", "% above\n0.1.0", "gap %", "jobs=2\nspeed-up"])
    if means[0] > MEAN_RATIO:
        yield f"{title}: the default call takes more than {MEAN_RATIO} times the peer's time"
    if means[2] > DESCENT_RATIO:
        yield f"{title}: one descent takes more than {DESCENT_RATIO} times the peer's time"
    if above[1] > ABOVE_RELEASE:
        yield f"{title}: more than {ABOVE_RELEASE}% above the default of 0.1.0"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*")
    parser.add_argument("--seeds", type=int, default=5)
    arguments, misses = parser.parse_args(), list[str]()
    threadpool_limits(1)
    for title, cases in (("Tuned on", TUNED_ON), ("Held out", HELD_OUT)):
        found = {}
        for case in cases:
            if not arguments.tables or case.table in arguments.tables:
                points = points_of(case.table)
                measure(case._replace(k=5), points[:1500], 1)  # Neither side pays for loading its code.
                found[case] = measure(case, points, arguments.seeds)
        misses += report(title, found) if found else []
    return verdict(misses)


if __name__ == "__main__":
    sys.exit(main())
