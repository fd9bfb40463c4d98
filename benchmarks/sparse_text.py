"""Sparse input: 10,000 documents by 100,000 terms must be solved within 1.5 GiB.

The documents are a stand-in, drawn from topics whose terms follow Zipf's law. Each metric runs in a process
of its own, whose peak resident memory covers everything: the imports, the data, the table and the search.

    python -m benchmarks.sparse_text [METRIC ...]
"""

import multiprocessing
import sys
import time
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from benchmarks.memory import peak_gib
from kmedoids_core import solve
from kmedoids_core.costs.sparse import SPARSE_METRICS

DOCUMENTS, TERMS, TOPICS, WORDS = 10_000, 100_000, 20, 200
LIMIT_GIB = 1.5


def documents() -> Any:
    """Word counts. Half of the words come from a ranking that all share, and half from the topic's own."""
    rng = np.random.default_rng(0)
    chances = 1 / np.arange(1, TERMS + 1)
    ranks = rng.choice(TERMS, (DOCUMENTS, WORDS), p=chances / chances.sum())
    rankings = np.array([rng.permutation(TERMS) for _ in range(TOPICS + 1)])
    topics = np.where(rng.random(ranks.shape) < 0.5, TOPICS, rng.integers(TOPICS, size=(DOCUMENTS, 1)))
    places = np.repeat(np.arange(DOCUMENTS), WORDS), rankings[topics, ranks].ravel()
    return csr_array((np.ones(ranks.size), places), shape=(DOCUMENTS, TERMS))


def measure(metric: str) -> float:
    """Prints one line, and returns the peak in GiB."""
    X = documents()
    started, cpu = time.perf_counter(), time.process_time()
    result = solve(X, TOPICS, metric=metric)
    seconds, cpu = time.perf_counter() - started, time.process_time() - cpu
    peak = peak_gib()
    print(
        f"{metric:12} {X.nnz} entries, peak {peak:.2f} GiB, {seconds:.1f} s ({cpu:.1f} s of CPU; "
        f"search {result.seconds:.1f} s), objective {result.objective:.6g}",
        flush=True,
    )
    return peak


def main() -> int:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        peaks = {metric: pool.apply(measure, [metric]) for metric in sys.argv[1:] or SPARSE_METRICS}
    misses = [metric for metric, peak in peaks.items() if peak > LIMIT_GIB]
    for metric in misses:
        print(f"MISSED {metric}: above {LIMIT_GIB} GiB", file=sys.stderr)
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main())
