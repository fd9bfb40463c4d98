"""The lower bound against its formula, brute force and published optima."""

import math

import numpy as np
import pytest

from gmed.data.loading import load
from gmed.data.published import known_value
from kmedoids_core import Problem, solve
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.bounds import dense
from kmedoids_core.costs.table import build_table
from kmedoids_core.model.proof import UnsoundBoundError
from kmedoids_core.search.proving import prove
from kmedoids_core.solver import Settings, Solver
from tests.core.cases import brute_force, make_case, make_rectangle


def plain_bound(case, multipliers):
    problem = case.problem
    reduced = np.minimum(0, problem.weights[:, None] * case.exact - multipliers[:, None]).sum(axis=0)
    free = np.sort(np.delete(reduced, problem.fixed))[: problem.k - len(problem.fixed)]
    return math.fsum([*multipliers, *reduced[problem.fixed], *free])


@pytest.mark.parametrize("seed", range(200))
def test_the_bound_never_exceeds_the_brute_force_optimum(seed):
    case = make_case(seed, (1, 15), 5)
    assert 0 <= prove(case.problem).value <= brute_force(case)


@pytest.mark.parametrize("work", [1, 1e8])
@pytest.mark.parametrize("seed", range(60))
def test_the_bound_is_what_its_multipliers_prove(seed, work):
    case = make_case(seed, (100, 160), 90, 60) if seed >= 45 else make_case(seed)
    bound = prove(case.problem, work=work)
    proven = plain_bound(case, bound.multipliers)
    if case.problem.table.whole:
        assert proven * (1 - 1e-6) <= bound.value <= math.ceil(proven)
    else:
        assert proven * (1 - 1e-6) <= bound.value <= proven


def test_most_small_problems_are_proven():
    cases = [make_case(seed, (5, 15), 5) for seed in range(50)]
    assert sum(prove(case.problem).value >= brute_force(case) * (1 - 2e-7) for case in cases) >= 40


@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam"])
@pytest.mark.parametrize(("name", "optimum"), [("ionosphere-350", 2607.20992), ("ionosphere", 2610.11757)])
def test_a_proof_ends_the_search(name, optimum, algorithm):
    result = solve(load(name).values, 10, metric="manhattan", algorithm=algorithm, budget=600)
    assert (result.optimal, result.stop_reason) == (True, "optimal")
    assert result.objective == pytest.approx(optimum, abs=5e-6)


def test_the_bound_can_be_turned_off():
    result = solve(load("ionosphere").values, 10, metric="manhattan", bound=0, iterations=20)
    assert (result.lower_bound, result.optimal) == (None, False)


def assert_below_known_values(dataset, ks, work):
    space = dataset.problem().costs
    table = build_table(space)
    for k in ks:
        known = known_value(dataset.digest, k, dataset.metric)
        assert 0.9 * known.value < prove(Problem(space, k, table), work=work).value <= known.value + 5e-6


@pytest.mark.parametrize("number", range(1, 41))
def test_the_bound_is_below_the_or_library_optima(number, public_file):
    public_file(f"pmed{number}.txt")
    dataset = load(f"pmed{number}")
    assert_below_known_values(dataset, [dataset.k], 2e8)


@pytest.mark.parametrize(
    ("name", "file", "ks"),
    [
        ("fl1400", "fl1400.tsp", [5, 10, 20, 50, 100, 200, 300, 400, 500]),
        ("pcb3038", "pcb3038.tsp", [5, 10, 20, 50, 100, 150, 200, 300, 400, 500]),
        ("mopsi-joensuu", "MopsiLocations2012-Joensuu.txt", [20, 300]),
        ("chess", None, [50]),
    ],
)
def test_the_bound_is_below_the_other_known_values(name, file, ks, public_file):
    if file:
        public_file(file)
    assert_below_known_values(load(name), ks, 4e8)


def test_the_bound_grows_with_the_search_that_it_accompanies():
    chess = load("chess").values
    short, long = (
        solve(chess, 50, metric="sqeuclidean", algorithm="fasterpam", iterations=starts)
        for starts in (1, 100)
    )
    assert 0 < short.lower_bound < long.lower_bound < long.objective


def test_one_medoid_is_proven_without_a_search():
    result = solve(np.random.default_rng(0).random((8000, 2)), 1)
    assert (result.optimal, result.iterations) == (True, 0)


@pytest.mark.parametrize("seed", range(80))
def test_separate_sites_against_brute_force(seed):
    case = make_rectangle(seed)
    optimum, proof = brute_force(case), prove(case.problem)
    assert 0 <= proof.value <= optimum
    assert proof.value <= math.ceil(plain_bound(case, proof.multipliers))
    for name in ("hybrid", "fasterpam"):
        result = Solver().solve(case.problem, Settings(get_algorithm(name)))
        assert result.objective == pytest.approx(optimum, rel=2e-7)


@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam", "pam"])
def test_a_bound_that_is_too_high_is_an_error_and_no_proof(algorithm, monkeypatch):
    monkeypatch.setattr(dense, "_SHRINK", 1.5)
    with pytest.raises(UnsoundBoundError, match="above the objective"):
        solve(np.random.default_rng(0).random((60, 2)), 4, algorithm=algorithm)


@pytest.mark.parametrize("seed", range(30))
def test_tiny_costs_beside_ordinary_ones_leave_the_bound_sound(seed):
    rng = np.random.default_rng(seed)
    costs = rng.random((9, 9)) * 10.0 ** -rng.integers(38, 46) * (1 - np.eye(9))
    costs[:4, 4:] = costs[4:, :4] = 1.0
    optimum = min(costs[:, [a, b]].min(axis=1).sum() for a in range(4) for b in range(4, 9))
    result = solve(costs, 2, metric="precomputed")
    assert result.proof.value <= optimum
    assert result.objective == pytest.approx(optimum, rel=2e-7, abs=0)


@pytest.mark.parametrize("algorithm", ["hybrid", "fasterpam", "pam-vns1"])
def test_a_search_stops_at_the_gap_that_was_asked_for(algorithm):
    X = np.random.default_rng(1).integers(0, 2, (300, 30))
    result = solve(X, 12, metric="hamming", algorithm=algorithm, gap=0.1)
    assert result.stop_reason == "gap"
    assert 0 < result.gap <= 0.1


@pytest.mark.parametrize("bound", [0, 0.2])
def test_only_a_bound_makes_optimal_the_reason_for_stopping(bound):
    result = solve([0, 1, 5], 1, algorithm="pam", bound=bound)
    assert (result.stop_reason == "optimal") == result.optimal == bool(bound)
