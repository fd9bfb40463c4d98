"""The lower bound against its formula, brute force and published optima."""

import math

import numpy as np
import pytest

from gmed.data.loading import load
from gmed.data.published import known_value
from kmedoids_core import Problem, solve
from kmedoids_core.bounds.prove import prove
from kmedoids_core.distances.table import build_table
from tests.core.cases import brute_force, make_case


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
    space = dataset.space()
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
