"""Algorithm 6's steps, with scripted neighbourhoods."""

import pytest

from kmedoids_core.algorithms.paper import vns
from kmedoids_core.local.eliminate.elimination import Scored
from kmedoids_core.model.budget import Budget
from tests.paper.cases import new_search, random_problem, run

K = 3
I_MAX = 2 * K


def searches(monkeypatch, first_neighbourhood, gains=()):
    """The neighbourhood, first solution and second solution of each search. Those in `gains` succeed."""
    calls, seconds = [], iter(range(1000))

    def scripted(number):
        def neighbourhood(search, first, second):
            calls.append((number, first, second))
            return Scored(1 / len(calls), ("gain", len(calls))) if len(calls) in gains else Scored(1e9, ())

        return neighbourhood

    monkeypatch.setattr(vns, "NEIGHBOURHOODS", {number: scripted(number) for number in (1, 2, 3)})
    monkeypatch.setattr(vns, "second_solution", lambda *_: next(seconds))
    search = new_search(random_problem(0, "continuous", 40, K), budget=Budget(iterations=1000))
    vns.algorithm_6(search, first_neighbourhood, False)
    return list(zip(*calls, strict=True))


@pytest.mark.parametrize("order", [(1, 2, 3), (2, 3, 1), (3, 1, 2)])
def test_without_a_gain_each_neighbourhood_is_searched_2k_times(monkeypatch, order):
    numbers, _, seconds = searches(monkeypatch, order[0])
    assert list(numbers) == [number for number in order for _ in range(I_MAX)]
    # Step 10 returns to step 5, so a new neighbourhood begins with the last second solution.
    assert list(seconds) == [*range(6), *range(5, 11), *range(10, 16)]


def test_a_gain_resets_both_counts_and_keeps_the_second_solution(monkeypatch):
    numbers, firsts, seconds = searches(monkeypatch, 1, gains={9})
    assert list(numbers) == [1] * I_MAX + [2] * (3 + I_MAX) + [3] * I_MAX + [1] * I_MAX
    assert seconds[9] == seconds[8] != seconds[10]
    assert set(firsts[9:]) == {("gain", 9)}


@pytest.mark.parametrize(("n", "sizes"), [(40, {2, 3, 4, 5, 6}), (4, {2, 3, 4})])
def test_sizes_of_second_solutions(n, sizes):
    search = new_search(random_problem(0, "continuous", n, K))
    assert {len(vns.second_solution(search, True)) for _ in range(100)} == sizes
    assert {len(vns.second_solution(search, False)) for _ in range(10)} == {K}


def test_restart_spends_the_rest_of_the_budget():
    problem = random_problem(0, "continuous", 60, K)
    once = run("pam-vns1", problem, Budget(iterations=200))
    again = run("pam-vns1", problem, Budget(iterations=200), restart=True)
    assert (once.stop_reason, again.stop_reason) == ("stalled", "iterations")
    assert 3 * I_MAX <= once.iterations < again.iterations == 200
    assert again.objective <= once.objective
