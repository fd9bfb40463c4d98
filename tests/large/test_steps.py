import numpy as np
import pytest

from kmedoids_core.costs import cost_source
from kmedoids_core.model.budget import Budget
from kmedoids_core.search.matrix_free.cells import merge_into_cells
from kmedoids_core.search.matrix_free.centring import centre_once, settle
from kmedoids_core.search.matrix_free.regions import cut_region, nearest_slots
from kmedoids_core.search.matrix_free.relocation import relocate
from kmedoids_core.search.matrix_free.sampling import thin
from kmedoids_core.search.matrix_free.tables import region_table
from kmedoids_core.search.matrix_free.workers import Workers
from tests.large.samples import (
    METRICS,
    assignment,
    blobs,
    slow_objective,
    slow_two_nearest,
    some_weights,
    space_for,
)


def check_exact(state):
    space, points = state.space, np.arange(len(state.rows))
    _, first_cost, _, second_cost = slow_two_nearest(space, state.rows, state.medoids)
    costs = space.between(state.rows, state.medoids)
    np.testing.assert_array_equal(
        [state.nearest.first_cost, costs[points, state.nearest.first]], [first_cost] * 2
    )
    np.testing.assert_array_equal(
        [state.nearest.second_cost, costs[points, state.nearest.second]], [second_cost] * 2
    )
    assert (state.nearest.first != state.nearest.second).all()
    assert state.objective == pytest.approx(state.weights @ first_cost)


@pytest.mark.parametrize("metric", METRICS)
def test_moves_keep_the_assignment_exact(metric):
    rng = np.random.default_rng(0)
    space = space_for(metric, rng, 500)
    state = assignment(space, np.arange(30), weights=some_weights(rng, 500))
    for count in (1, 1, 2, 5, 20, 30, 1):
        medoids, before = state.medoids.copy(), state.objective
        medoids[rng.choice(30, count, replace=False)] = rng.permutation(np.setdiff1d(range(500), medoids))[
            :count
        ]
        change = state.plan(medoids)
        assert change.gain == pytest.approx(
            before - slow_objective(space, medoids, state.weights), abs=1e-9 * before
        )
        state.commit(change)
        check_exact(state)


def test_clusters_and_their_losses():
    rng = np.random.default_rng(1)
    space = space_for("manhattan", rng, 300)
    state = assignment(space, np.arange(9), [8], some_weights(rng, 300))
    members, losses = state.clusters(), state.removal_losses()
    for slot in range(8):
        np.testing.assert_array_equal(members(slot), np.flatnonzero(state.nearest.first == slot))
        assert losses[slot] == pytest.approx(
            slow_objective(space, np.delete(state.medoids, slot), state.weights) - state.objective
        )
    assert losses[8] == np.inf


@pytest.mark.parametrize("metric", METRICS)
def test_centring_comes_close_to_the_best_member(metric):
    rng = np.random.default_rng(2)
    space, weights = space_for(metric, rng, 1500), some_weights(rng, 1500)
    totals = weights @ space.between(range(1500), range(1500))
    state = assignment(space, [totals.argmax()], weights=weights)
    while centre_once(state):
        state.unsettled[:] = True
    exact = metric in ("sqeuclidean", "cosine", "correlation", "euclidean")
    assert state.objective == pytest.approx(totals.min(), rel=1e-9 if exact else 0.01)


def test_relocation_reaches_uncovered_clusters():
    rng = np.random.default_rng(3)
    values = np.repeat(np.arange(8.0) * 100, 50) + rng.random(400)
    state = assignment(cost_source(values, "euclidean"), np.arange(8), fixed=[0])
    while relocate(state, rng):
        check_exact(state)
    assert sorted(state.medoids // 50) == list(range(8))
    assert state.medoids[0] == 0


@pytest.mark.parametrize("metric", METRICS)
def test_the_whole_gains_at_least_what_a_region_gains(metric):
    rng = np.random.default_rng(4)
    state = assignment(space_for(metric, rng, 600), np.arange(25), [3, 4], some_weights(rng, 600))
    group = nearest_slots(state, 0, 6)
    assert group[0] == 0
    assert not {3, 4} & set(group)
    region = cut_region(state, group)
    check_exact(region)
    before = region.objective
    settle(region, 0.0)
    medoids = state.medoids.copy()
    medoids[group] = region.medoids[:6]
    assert state.improve(medoids) >= (before - region.objective) * (1 - 1e-9) > 0


@pytest.mark.parametrize("columns", [2, 40])
def test_a_region_table_prices_solutions_as_the_region_does(columns):
    rng = np.random.default_rng(5)
    state = assignment(cost_source(blobs(rng, 500, columns), "euclidean"), np.arange(20))
    region = cut_region(state, nearest_slots(state, 0, 5))
    table = region_table(region, state.space.coordinates[region.rows], region.weights, region.rows)
    chosen = rng.choice(len(table.rows), 5, replace=False)
    exact = state.space.between(region.rows, [*table.rows[chosen], *region.medoids[5:]]).min(axis=1).sum()
    assert table.weights @ table.by_point[:, chosen].min(axis=1) * table.unit == pytest.approx(
        exact, rel=1e-3
    )


def test_cells_equal_plain_recursive_cuts():
    rng = np.random.default_rng(6)
    points, weights = blobs(rng, 900, 3), rng.random(900) + 0.1

    def centre(cell):
        return np.average(points[cell], axis=0, weights=weights[cell])

    def variances(cell):
        return np.average((points[cell] - centre(cell)) ** 2, axis=0, weights=weights[cell])

    slow = [np.arange(900)]
    while len(slow) < 40:
        errors = np.array([weights[cell].sum() * variances(cell).sum() ** 0.5 for cell in slow])
        for place in np.argsort(-errors)[: min(1 + len(slow) // 2, 40 - len(slow))]:
            cell = slow[place]
            low = (points[cell] < centre(cell))[:, variances(cell).argmax()]
            slow[place] = cell[low]
            slow.append(cell[~low])
    cells = merge_into_cells(points, weights, 40, Workers(Budget()))
    np.testing.assert_allclose(cells.centres, [centre(cell) for cell in slow])
    np.testing.assert_allclose(cells.masses, [weights[cell].sum() for cell in slow])
    assert list(cells.members) == [
        cell[((points[cell] - centre(cell)) ** 2).sum(axis=1).argmin()] for cell in slow
    ]


def test_copies_share_one_cell():
    points = np.repeat([[0.1, 0.7], [0.3, 0.2], [1e9, 0.2]], 50, axis=0)
    assert list(merge_into_cells(points, np.ones(150), 20, Workers(Budget())).masses) == [50, 50, 50]


def test_a_thinned_sample_is_unbiased_and_skips_zero_weights():
    rng = np.random.default_rng(7)
    weights, costs, values = (
        rng.random(2000) * (rng.random(2000) < 0.7),
        rng.pareto(1.5, 2000),
        rng.random(2000),
    )
    samples = [thin(weights, costs, 100, rng) for _ in range(300)]
    assert all(len(places) <= 100 and weights[places].all() for places, _ in samples)
    assert np.mean([mass @ values[places] for places, mass in samples]) == pytest.approx(
        weights @ values, rel=0.02
    )
