"""Separate sites: Kochetov's hard problems, San Francisco, and a proof against PySAL's spopt.

    python -m benchmarks.sites [kochetov] [proofs] [sf] [spopt] [listed] [--proof-seconds S]

The first three read their files from GMED_DATA; the others draw their problems. Every time covers the whole
job from arrays in memory, on one thread, after compilation.
"""

import argparse
import importlib
import math
import multiprocessing
import os
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from benchmarks.harness import timed, verdict
from benchmarks.memory import peak_gib
from gmed.data.dataset import Dataset
from gmed.data.loading import load
from gmed.data.published import known_value
from kmedoids_core import Result, solve
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.solver import Settings, Solver, UnservedError

KOCHETOV = ("332PM_GapA", "331PM_GapB", "333PM_GapC", "334Pm-Chess", "1PM_FP_11", "1PM_FP_17")
SEARCH_SECONDS, PROOF_SECONDS, PEER_SECONDS = 3, 60, 900
SAN_FRANCISCO = "SF_network_distance_candidateStore_16_censusTract_205_new.csv"
SPOPTS_MEAN_DISTANCE = 2982.126858
CLIENTS, SITES, K, LEAST_SPEED_UP = 2000, 200, 20, 20
LISTED_CLIENTS, LISTED_SITES, LISTED_EACH, LISTED_K, LISTED_GIB = 100_000, 20_000, 20, 3000, 1.0


def cpu_seconds() -> float:
    """With the child processes that have ended, as one of the peer's solvers is such a process."""
    return time.process_time() + sum(os.times()[2:4])


def optimum_of(name: str) -> float:
    dataset = load(name)
    known = known_value(dataset.digest, dataset.k or 0, dataset.metric)
    if not known:
        sys.exit(f"{name} has no known value")
    return known.value


def search(dataset: Dataset, k: int, algorithm: str, seconds: float) -> Result | None:
    """None if no solution that serves everyone was found."""
    try:
        return Solver().solve(dataset.problem(k), Settings(get_algorithm(algorithm), seconds))
    except UnservedError:
        return None


def on_kochetov(algorithm: str, seconds: float) -> dict[str, Result | None]:
    results = {}
    for name in KOCHETOV:
        dataset = load(name)
        search(dataset, dataset.k or 0, algorithm, 0.01)
        cpu = cpu_seconds()
        elapsed, result = timed(search, dataset, dataset.k or 0, algorithm, seconds)
        results[name], line = result, "no solution"
        if result:
            line = (
                f"{result.objective:g} after {result.seconds_to_best:.2f} s, bound {result.lower_bound}, "
                f"{result.nodes} nodes, {'proven' if result.optimal else 'not proven'}"
            )
        print(
            f"{name:<12} {algorithm}, optimum {optimum_of(name):g}: {line}; ended at {elapsed:.2f} s "
            f"({cpu_seconds() - cpu:.2f} s of CPU)",
            flush=True,
        )
    return results


def kochetov() -> list[str]:
    results = on_kochetov("hybrid", SEARCH_SECONDS)
    missed = [name for name, result in results.items() if not result or result.objective != optimum_of(name)]
    return [f"{name}: not the optimum within {SEARCH_SECONDS} s" for name in missed]


def proofs(seconds: float) -> list[str]:
    found = {name: result for name, result in on_kochetov("exact", seconds).items() if result}
    print(f"{sum(each.optimal for each in found.values())} of {len(KOCHETOV)} proven in {seconds:g} s each")
    unsound = [name for name, result in found.items() if (result.lower_bound or 0) > optimum_of(name)]
    return [f"{name}: a bound above the published optimum" for name in unsound]


def sf() -> list[str]:
    dataset = load(SAN_FRANCISCO, pairs=("DestinationName", "name", "distance"), weights="demand")
    result = search(dataset, 4, "exact", PROOF_SECONDS)
    mean = result.objective / dataset.problem().weights.sum() if result else math.inf
    proven = bool(result and result.optimal)
    print(f"San Francisco, k = 4: mean distance {mean:.6f}, {'proven' if proven else 'not proven'}")
    return [] if proven and abs(mean - SPOPTS_MEAN_DISTANCE) < 1e-6 else ["San Francisco: not spopt's value"]


def peer(clients: Any, sites: Any, weights: Any, solver: Any) -> tuple[float, float]:
    """The objective, infinite unless it is proven, and the solver's own seconds."""
    from pulp import LpSolutionOptimal
    from spopt.locate import PMedian

    costs = cdist(clients, sites)
    model = PMedian.from_cost_matrix(costs, weights, p_facilities=K)
    try:
        seconds, _ = timed(model.solve, solver, False)  # False: without its lists of who is served where.
    except RuntimeError:  # Its way to say that the time ran out.
        return math.inf, solver.timeLimit
    chosen = [site for site, variable in enumerate(model.fac_vars) if variable.value() > 0.5]
    proven = model.problem.sol_status == LpSolutionOptimal
    return float(weights @ costs[:, chosen].min(axis=1)) if proven else math.inf, seconds


def spopt() -> list[str]:
    import pulp

    importlib.import_module("spopt.locate")  # It takes seconds, which are no part of the job.
    warnings.simplefilter("ignore", DeprecationWarning)
    rng = np.random.default_rng(0)
    clients, sites, weights = rng.random((CLIENTS, 2)), rng.random((SITES, 2)), rng.integers(1, 101, CLIENTS)

    def own() -> Result:
        return solve(clients, K, sites=sites, weights=weights, algorithm="exact")

    own()
    cpu = cpu_seconds()
    seconds, result = timed(own)
    own_cpu, peer_cpus = cpu_seconds() - cpu, []
    print(f"{CLIENTS} clients, {SITES} sites, k = {K}, uniform in a square, weights 1 to 100")
    print(
        f"gmed exact: {result.objective:.6f} in {seconds:.3f} s ({own_cpu:.3f} of CPU), {result.nodes} nodes",
        flush=True,
    )
    misses = [] if result.optimal else ["exact gave no proof"]
    times: list[float] = []
    # The peer keeps its solvers' default gaps, which are looser than gmed's.
    for kind in (pulp.HiGHS, pulp.PULP_CBC_CMD):
        # Only the faster counts, so the second may give up once it has lost.
        solver = kind(msg=False, threads=1, timeLimit=min([PEER_SECONDS, *times]))
        cpu = cpu_seconds()
        whole, (objective, solving) = timed(peer, clients, sites, weights, solver)
        peer_cpus.append(cpu_seconds() - cpu)
        print(
            f"spopt, {kind.name}: {objective:.6f} in {whole:.1f} s ({peer_cpus[-1]:.1f} s of CPU), "
            f"{solving:.1f} s of it solving",
            flush=True,
        )
        times.append(whole)
        if objective < result.objective * (1 - 1e-6):
            misses.append(f"{kind.name} beat a solution that gmed proved optimal")
    print(
        f"gmed is {min(times) / seconds:.0f} times as fast as the faster of the two, "
        f"and {min(peer_cpus) / own_cpu:.0f} times by CPU time"
    )
    return misses + [f"less than {LEAST_SPEED_UP} times as fast"] * (min(times) < LEAST_SPEED_UP * seconds)


def on_listed_pairs(algorithm: str) -> float:
    """Each client is allowed its nearest sites. Prints one line, and returns the process's peak in GiB."""
    rng = np.random.default_rng(0)
    clients, sites = rng.random((LISTED_CLIENTS, 2)), rng.random((LISTED_SITES, 2))
    costs, nearest = KDTree(sites).query(clients, LISTED_EACH)
    starts = np.arange(0, costs.size + 1, LISTED_EACH)
    pairs = csr_array((costs.ravel(), nearest.ravel(), starts), shape=(LISTED_CLIENTS, LISTED_SITES))
    weights, cpu = rng.integers(1, 101, LISTED_CLIENTS), cpu_seconds()
    seconds, result = timed(
        lambda: solve(pairs, LISTED_K, metric="costs", weights=weights, algorithm=algorithm)
    )
    print(
        f"{algorithm:<12} {costs.size} listed pairs: {result.objective:.2f}, bound {result.lower_bound}, "
        f"{seconds:.1f} s ({cpu_seconds() - cpu:.1f} s of CPU), peak {peak_gib():.2f} GiB",
        flush=True,
    )
    return peak_gib()


def listed() -> list[str]:
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        peaks = {name: pool.apply(on_listed_pairs, [name]) for name in ("hybrid", "pam-classic")}
    return [f"{name} on listed pairs: above {LISTED_GIB} GiB" for name in peaks if peaks[name] > LISTED_GIB]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*")
    parser.add_argument("--proof-seconds", type=float, default=PROOF_SECONDS)
    arguments = parser.parse_args()
    parts: dict[str, Callable[[], list[str]]] = {
        "kochetov": kochetov,
        "proofs": lambda: proofs(arguments.proof_seconds),
        "sf": sf,
        "spopt": spopt,
        "listed": listed,
    }
    if unknown := [name for name in arguments.names if name not in parts]:
        parser.error(f"{unknown[0]} is not one of {', '.join(parts)}")
    return verdict([miss for name in arguments.names or parts for miss in parts[name]()])


if __name__ == "__main__":
    sys.exit(main())
