"""What `exact` holds when it is stopped early, or is short of memory."""

import numpy as np
import pytest

from kmedoids_core import Budget, Problem, solve
from kmedoids_core.algorithms import get_algorithm
from kmedoids_core.bounds.working_set import WorkingSetBound
from kmedoids_core.costs import cost_source
from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.exact import prover
from kmedoids_core.exact.partition import Partition
from kmedoids_core.exact.tree import Tree
from kmedoids_core.model.tracker import Tracker
from kmedoids_core.sklearn import KMedoids
from kmedoids_core.solver import Settings, Solver
from tests.exact.support import checked_bound, grid_points, hard_costs, has_a_split, prove_from

COSTS, K = hard_costs(0, 90), 9
PROBLEM = Problem(MatrixCosts(COSTS), K)


def exact(**keywords):
    return solve(COSTS, K, metric="precomputed", algorithm="exact", **keywords)


@pytest.fixture(scope="module")
def whole():
    result = exact()
    assert result.optimal
    assert result.nodes > 200
    return result


def test_the_bound_rises_with_the_limit_and_each_is_checked(whole):
    results = [prove_from(whole.medoids, PROBLEM, Budget(iterations=nodes)) for nodes in (5, 30, 120)]
    bounds = [result.lower_bound for result in results]
    assert bounds[0] < bounds[1] < bounds[2] < whole.objective
    for result in results:
        assert (result.stop_reason, result.optimal) == ("iterations", False)
        assert checked_bound(PROBLEM, COSTS, result.proof) >= result.lower_bound


def test_each_earlier_stage_is_a_proof_of_its_own(whole):
    values = [stage.value for stage in whole.proof.stages]
    assert len(values) > 5
    assert values == sorted(values)
    for stage in whole.proof.stages:
        assert stage.value <= checked_bound(PROBLEM, COSTS, whole.proof, stage) <= whole.objective


def test_each_earlier_stage_of_a_split_is_a_proof_of_its_own(always_split):
    points = grid_points(0)
    costs = np.floor(np.linalg.norm(points[:, None] - points, axis=2))
    problem = Problem(MatrixCosts(costs), 21)
    result = prove_from(np.arange(21), problem)
    assert result.optimal
    assert has_a_split(result.proof)
    for stage in result.proof.stages:
        assert stage.value <= checked_bound(problem, costs, result.proof, stage) <= result.objective


@pytest.mark.parametrize("readings", [3, 30, 100, 300])
def test_a_clock_that_runs_out_anywhere_leaves_a_checked_bound(whole, readings):
    ticks = iter(range(10**9))
    result = prove_from(np.arange(K), PROBLEM, Budget(readings, clock=lambda: next(ticks)))
    assert result.lower_bound <= checked_bound(PROBLEM, COSTS, result.proof) <= whole.objective


@pytest.mark.parametrize("stage", ["_first_labels", "_with_their_fringes", "_set_caps", "merge_at_losses"])
def test_a_clock_that_runs_out_while_parts_are_made_stops_that_work(always_split, monkeypatch, stage):
    now, finished, work = [0.0], [], getattr(Partition, stage)

    def late(*arguments):
        now[0] = 2.0
        finished.append(work(*arguments))

    monkeypatch.setattr(Partition, stage, late)
    points = grid_points(0)
    costs = np.floor(np.linalg.norm(points[:, None] - points, axis=2))
    problem = Problem(MatrixCosts(costs), 21)
    result = prove_from(np.arange(21), problem, Budget(1.0, clock=lambda: now[0]))
    assert (now, finished, result.stop_reason) == ([2.0], [], "budget")
    assert result.lower_bound <= checked_bound(problem, costs, result.proof) <= result.objective


def test_a_gap_ends_the_run_early(whole):
    result = exact(gap=0.03)
    assert (result.stop_reason, result.optimal) == ("gap", False)
    assert 0 < result.gap <= 0.03
    assert result.nodes < whole.nodes


def test_progress_shows_a_bound_that_never_falls(whole):
    seen = []
    tracker = Tracker(lambda _, tracker: tracker.proof and seen.append(tracker.proof.value))
    prove_from(np.arange(K), PROBLEM, Budget(tracker=tracker))
    assert seen == sorted(seen)
    assert len(set(seen)) > 10
    assert seen[-1] == whole.objective


def test_short_of_memory_it_goes_depth_first_and_still_proves(whole, monkeypatch):
    monkeypatch.setattr(prover, "_LEAST_MEMORY", 1)
    sizes, advance = [], Tree.advance
    monkeypatch.setattr(Tree, "advance", lambda tree, *run: (advance(tree, *run), sizes.append(tree.bytes)))
    prove_from(whole.medoids, PROBLEM)
    unlimited, allowed = max(sizes), 400_000
    sizes.clear()
    result = prove_from(whole.medoids, PROBLEM, max_memory=allowed)
    assert (result.optimal, result.objective) == (True, whole.objective)
    assert max(sizes) < allowed < unlimited
    last = result.proof.stages[-1]  # The record ended early, but what it holds is true.
    assert last.value <= checked_bound(PROBLEM, COSTS, result.proof, last) < whole.objective


def test_threads_grow_the_same_tree(whole):
    result = exact(jobs=2)
    assert (result.nodes, result.medoids.tolist()) == (whole.nodes, whole.medoids.tolist())


def test_the_estimator_proves_too(whole):
    model = KMedoids(K, metric="precomputed", algorithm="exact").fit(COSTS)
    assert model.inertia_ == model.lower_bound_ == whole.objective


@pytest.mark.parametrize("k", [2, 12, 90])
def test_without_a_matrix_it_proves_the_same_optimum(k):
    points = np.random.default_rng(k).integers(0, 1000, (400, 2))
    costs = np.floor(np.linalg.norm(points[:, None] - points, axis=2))
    problem, settings = Problem(cost_source(points, "euclidean-floor"), k), Settings(get_algorithm("exact"))
    free, dense = (Solver().solve(problem, settings, matrix_free=each) for each in (True, False))
    assert (free.matrix_free, free.optimal, free.objective) == (True, True, dense.objective)
    assert checked_bound(problem, costs, free.proof) == dense.objective


def test_large_clusters_are_proven_on_a_working_set(tuned, monkeypatch):
    tuned(cheap_pairs=1000, opening_work_a_client=100)
    rounds, advance = [], WorkingSetBound.advance
    monkeypatch.setattr(WorkingSetBound, "advance", lambda *each: rounds.append(0) or advance(*each))
    points = np.random.default_rng(0).random((900, 2))
    problem, settings = Problem(cost_source(points), 7), Settings(get_algorithm("exact"))
    Solver().prepare(problem, settings)
    rounds.clear()
    result = Solver().solve(problem, settings)
    assert rounds
    costs = np.linalg.norm(points[:, None] - points, axis=2)
    assert checked_bound(problem, costs, result.proof) == pytest.approx(result.objective, rel=2e-7)
