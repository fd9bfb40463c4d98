"""The matrix-free search against its targets, beside OneBatchPAM on the same number of threads.

    python -m benchmarks.large [CASE ...] [--threads N] [--seed S]

Every measurement is a child process of its own, whose peak memory includes the interpreter and the data.
Our time is that of a whole `solve` call: checking the data, searching, and labelling every row. Both
sides first solve a small part of the data untimed, so that neither pays for imports or compilation.
"""

import argparse
import multiprocessing
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks.memory import GIB, peak_gib
from benchmarks.targets import Verdicts, report
from gmed.data.catalog import MissingData
from gmed.data.loading import load
from kmedoids_core import Problem, solve
from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs import cost_source

SEARCH_SHARE = 0.7  # Of the peer's time; the rest is left for our set-up and labels.


class Instance(NamedTuple):
    data: str
    k: int
    metric: str = "euclidean"


class Measure(NamedTuple):
    objective: float
    seconds: float
    peak: float
    matrix_free: bool

    def __str__(self) -> str:
        return f"objective {self.objective:.10g}, {self.seconds:.2f} s, {self.peak:.2f} GiB"


def values_of(data: str) -> Floats:
    """A catalog data set, or `points:N` or `vectors:N`: seeded Gaussian clusters of uneven sizes."""
    kind, _, size = data.partition(":")
    if not size:
        return load(data).values
    rng = np.random.default_rng(0)
    if kind == "points":
        centres, spread = rng.random((150, 2)), 0.025
    else:
        centres, spread = rng.normal(size=(300, 384)), 1.0
    shares = rng.dirichlet(np.full(len(centres), 2.0))
    return rng.normal(centres[rng.choice(len(centres), int(size), p=shares)], spread)


def _measure(instance: Instance, threads: int, seed: int, options: dict[str, Any] | None) -> Measure:
    """Our search with `options`, or without them the peer's."""
    values, k, metric = values_of(instance.data), instance.k, instance.metric
    with threadpool_limits(threads):
        if options is None:
            from onebatch import OneBatchPAM

            narrow = values.astype(np.float32)  # The type that it computes in.
            peer = OneBatchPAM(k, distance=metric, n_jobs=threads, random_state=seed)
            peer.fit(narrow[:2000])
            started = time.perf_counter()
            medoids, matrix_free = peer.fit(narrow).medoid_indices_, True
        else:
            for max_memory in (None, 1 << 20):
                solve(values[:2000], k, metric=metric, iterations=1, bound=0, max_memory=max_memory)
            started = time.perf_counter()
            result = solve(values, k, metric=metric, seed=seed, jobs=threads, bound=0, **options)
            medoids, matrix_free = result.medoids, result.matrix_free
        seconds = time.perf_counter() - started
    peak = peak_gib()
    return Measure(
        Problem(cost_source(values, metric), len(medoids)).objective(medoids), seconds, peak, matrix_free
    )


@dataclass
class Bench:
    threads: int
    seed: int

    def peer(self, instance: Instance) -> Measure:
        return self._in_child("onebatch", instance, None)

    def ours(self, instance: Instance, **options: Any) -> Measure:
        return self._in_child(f"gmed {options or '(default stop)'}", instance, options)

    def _in_child(self, who: str, instance: Instance, options: dict[str, Any] | None) -> Measure:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
            measure = child.submit(_measure, instance, self.threads, self.seed, options).result()
        print(f"  {instance.data}, k = {instance.k}, {who}: {measure}", flush=True)
        return measure


def in_peers_time(bench: Bench, instance: Instance) -> Verdicts:
    peer = bench.peer(instance)
    ours = bench.ours(instance, budget=round(SEARCH_SHARE * peer.seconds, 2))
    yield (
        ours.objective < peer.objective,
        f"a lower objective than the peer's: {ours.objective / peer.objective - 1:+.2%}",
    )
    yield ours.seconds <= peer.seconds, f"within the peer's time: {ours.seconds / peer.seconds:.2f} of it"


def million(bench: Bench) -> Verdicts:
    bench.peer(Instance("points:100000", 100))
    small, large = (bench.ours(Instance(f"points:{n}", 100)) for n in (100_000, 1_000_000))
    ratio = large.seconds / small.seconds
    yield ratio <= 12, f"ten times the points in at most 12 times the time: {ratio:.1f}"
    yield large.peak < 2, f"under 2 GiB: {large.peak:.2f}"


def against_dense(bench: Bench) -> Verdicts:
    instance = Instance("usa13509", 100)
    bench.peer(instance)
    dense = bench.ours(instance, budget=30)
    free = bench.ours(instance, budget=30, max_memory=GIB // 2)  # Less than its matrix needs.
    yield free.matrix_free and not dense.matrix_free, "one run on each path"
    excess = free.objective / dense.objective - 1
    yield excess <= 1e-3, f"matrix-free within 0.1% of dense: {excess:+.4%}"


CASES: dict[str, Callable[[Bench], Verdicts]] = {
    "birch-peer": lambda bench: in_peers_time(bench, Instance("birch1", 100)),
    "million": million,
    "vectors": lambda bench: in_peers_time(bench, Instance("vectors:50000", 200, "cosine")),
    "usa": against_dense,
}


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"any of {', '.join(CASES)}; by default all")
    parser.add_argument("--threads", type=int, default=1)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for name in set(arguments.cases) - set(CASES):
        parser.error(f"unknown case {name!r}")
    all_met = True
    for name in arguments.cases or CASES:
        print(f"{name}, {arguments.threads} thread(s)", flush=True)
        all_met &= report(CASES[name](Bench(arguments.threads, arguments.seed)), MissingData)
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
