"""Separate sites: Kochetov's hard problems, San Francisco, and a proof against PySAL's spopt.

    python -m benchmarks.sites [kochetov] [proofs] [sf] [spopt]

The first three read their files from GMED_DATA. Every time covers the whole job from arrays in memory, on
one thread, after compilation.
"""

import math
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks.harness import timed, verdict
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
        elapsed, result = timed(search, dataset, dataset.k or 0, algorithm, seconds)
        results[name], line = result, "no solution"
        if result:
            line = (
                f"{result.objective:g} after {result.seconds_to_best:.2f} s, bound {result.lower_bound}, "
                f"{result.nodes} nodes, {'proven' if result.optimal else 'not proven'}"
            )
        print(
            f"{name:<12} {algorithm}, optimum {optimum_of(name):g}: {line}; ended at {elapsed:.2f} s",
            flush=True,
        )
    return results


def kochetov() -> list[str]:
    results = on_kochetov("hybrid", SEARCH_SECONDS)
    missed = [name for name, result in results.items() if not result or result.objective != optimum_of(name)]
    return [f"{name}: not the optimum within {SEARCH_SECONDS} s" for name in missed]


def proofs() -> list[str]:
    found = {name: result for name, result in on_kochetov("exact", PROOF_SECONDS).items() if result}
    print(
        f"{sum(each.optimal for each in found.values())} of {len(KOCHETOV)} proven in {PROOF_SECONDS} s each"
    )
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
        return math.inf, PEER_SECONDS
    chosen = [site for site, variable in enumerate(model.fac_vars) if variable.value() > 0.5]
    proven = model.problem.sol_status == LpSolutionOptimal
    return float(weights @ costs[:, chosen].min(axis=1)) if proven else math.inf, seconds


def spopt() -> list[str]:
    import pulp

    warnings.simplefilter("ignore", DeprecationWarning)
    rng = np.random.default_rng(0)
    clients, sites, weights = rng.random((CLIENTS, 2)), rng.random((SITES, 2)), rng.integers(1, 101, CLIENTS)

    def own() -> Result:
        return solve(clients, K, sites=sites, weights=weights, algorithm="exact")

    own()
    seconds, result = timed(own)
    print(f"{CLIENTS} clients, {SITES} sites, k = {K}, uniform in a square, weights 1 to 100")
    print(f"gmed exact: {result.objective:.6f} in {seconds:.3f} s, {result.nodes} nodes", flush=True)
    misses, times = [] if result.optimal else ["exact gave no proof"], []
    # The peer keeps its solvers' default gaps, which are looser than gmed's.
    for kind in (pulp.HiGHS, pulp.PULP_CBC_CMD):
        solver = kind(msg=False, threads=1, timeLimit=PEER_SECONDS)
        whole, (objective, solving) = timed(peer, clients, sites, weights, solver)
        print(
            f"spopt, {kind.name}: {objective:.6f} in {whole:.1f} s, {solving:.1f} s of it solving", flush=True
        )
        times.append(whole)
        if objective < result.objective * (1 - 1e-6):
            misses.append(f"{kind.name} beat a solution that gmed proved optimal")
    print(f"gmed is {min(times) / seconds:.0f} times as fast as the faster of the two")
    return misses + [f"less than {LEAST_SPEED_UP} times as fast"] * (min(times) < LEAST_SPEED_UP * seconds)


def main(names: list[str]) -> int:
    parts: dict[str, Callable[[], list[str]]] = {
        each.__name__: each for each in (kochetov, proofs, sf, spopt)
    }
    if unknown := [name for name in names if name not in parts]:
        sys.exit(f"{unknown[0]} is not one of {', '.join(parts)}")
    return verdict([miss for name in names or parts for miss in parts[name]()])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
