"""The population search: resuming it, its threads, and its default stop."""

import gc
import weakref

import numpy as np
import pytest

from kmedoids_core import Budget, solve
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.table import build_table
from kmedoids_core.search.default_stop import DefaultStop, Phase
from kmedoids_core.search.parameters import STOP
from kmedoids_core.search.population import PopulationSearch


@pytest.fixture(scope="module")
def table():
    return build_table(cost_source(np.random.default_rng(0).integers(0, 2, (400, 30)), "hamming"))


def searching(table, seed=0, **options):
    return PopulationSearch(table, 20, [7], None, Budget(), np.random.default_rng(seed), **options)


@pytest.mark.parametrize("breeders", [1, 3])
def test_a_search_goes_on_where_it_paused(table, breeders):
    search, objectives = searching(table, breeders=breeders, threads=breeders), []
    for _ in range(8):
        before = search.work
        search.advance(5e6)
        assert 5e6 <= search.work - before < 1e7
        assert 7 in search.best
        assert table.by_point[:, search.best].min(axis=1).sum() == pytest.approx(search.objective, rel=1e-6)
        objectives.append(search.objective)
    assert objectives == sorted(objectives, reverse=True)
    assert search.bound.value < objectives[-1] < objectives[0]
    assert search.budget.stop_reason is None


def test_an_offered_start_is_taken_up(table):
    long, short = searching(table), searching(table, 1)
    long.advance(1e8)
    short.advance(1)
    assert short.objective > long.objective
    short.offer(long.best)
    short.advance(5e6)
    assert short.objective <= long.objective


def test_breeders_share_one_population_and_one_bound(table):
    search = searching(table, breeders=2, threads=2)
    search.advance(4e7)
    first, second = search._breeders
    assert len(first.members) > 2
    assert first.members is second.members
    assert first.picks is second.picks
    assert search.bound.work == pytest.approx(0.2 * search.work, rel=0.2)


def test_threads_under_a_time_budget_stop_on_a_proof():
    result = solve(np.random.default_rng(0).random((200, 2)), 5, budget=600, jobs=3)
    assert result.stop_reason == "optimal"


def test_a_search_lets_go_of_its_table_without_a_collection(table):
    own = table._replace(weights=table.weights.copy())
    weights = weakref.ref(own.weights)
    gc.disable()
    try:
        searching(own, breeders=2, threads=2).advance(5e6)
        del own
        assert weights() is None
    finally:
        gc.enable()


def end_of(n, objective, bound, patient=False):
    stop = DefaultStop(n, n, patient)
    works = range(100_000, 10**10, 100_000)
    return next(work for work in works if stop.phase(work, objective(work), bound(work)) is Phase.OVER)


def test_the_default_stop_waits_for_gains_and_for_a_proof_but_not_for_ever():
    n, flat, far = 3000, lambda work: 1.0, lambda work: 0.95
    stalled = end_of(n, flat, lambda work: None)
    assert stalled == pytest.approx(STOP.least_work * n**2, rel=0.01)
    assert end_of(n, lambda work: 1 / work, lambda work: None) == pytest.approx(
        STOP.most_work * n**2, rel=0.01
    )
    assert stalled < end_of(n, flat, far) < 1.5 * stalled
    assert 2 * stalled < end_of(n, flat, lambda work: 1 - 1e-6) <= end_of(n, flat, flat) < 4 * stalled
    assert end_of(n, flat, lambda work: 0.5) == pytest.approx(STOP.most_work * n**2, rel=0.01)
    assert end_of(n, flat, far, patient=True) > 20 * stalled
