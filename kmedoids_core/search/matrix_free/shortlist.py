"""The members of a cluster that may be its best medoid, found without trying every pair."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.nearest.scan import STEP_WORK, pair_work
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.search.matrix_free.blocks import BLOCK_ENTRIES, square_gaps, total_costs
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.sampling import draw_by_mass
from kmedoids_core.search.matrix_free.workers import Workers, spans

_ROUND = (pairwise.SQUARED, pairwise.EUCLIDEAN, pairwise.FLOORED, pairwise.ARC)


def shortlist(
    space: PointCosts,
    medoid: int,
    rows: Integers,
    weights: Floats,
    costs: Floats,
    length: int,
    workers: Workers,
) -> Integers:
    """About `length` of `rows`, whose `costs` at `medoid` are known. Some weight must be positive."""
    formula = space.geometry.formula
    if formula == pairwise.SQUARED:
        length = 2  # The row nearest the mean is the best; a second allows for round-off.
    if len(rows) <= length or len(rows) ** 2 * pair_work(space) <= MATRIX_FREE.all_pairs_work * length:
        return rows
    if formula in _ROUND:
        return rows[_least(_gaps_to_centre(space, medoid, rows, weights, workers), length)]
    # Steps of every size from the present medoid, and the winners of a race among rows from all over.
    by_cost = rows[_distinct_by_cost(space, rows, costs, workers)]
    ranks = np.unique(np.geomspace(1, len(by_cost), 3 * length).astype(np.int64)) - 1
    return np.union1d(by_cost[ranks], _race(space, by_cost, rows, weights, length, workers))


def _distinct_by_cost(space: PointCosts, rows: Integers, costs: Floats, workers: Workers) -> Integers:
    """Places in `rows`, cheapest first, without copies, which would crowd the other rows out."""
    places, columns = np.arange(len(rows)), space.coordinates.shape[1]
    if len(rows) > MATRIX_FREE.most_sorted:  # Keep the nearest, and a share of the rest.
        places = np.union1d(
            _least(costs, MATRIX_FREE.most_sorted // 2), places[:: 2 * len(rows) // MATRIX_FREE.most_sorted]
        )
    # Rows that differ almost never share a projection.
    direction, projections = np.sin(np.arange(1.0, columns + 1)), np.empty(len(places))
    for part in spans(len(places), BLOCK_ENTRIES // columns):
        workers.check()
        projections[part] = np.nan_to_num(space.coordinates[rows[places[part]]], nan=-0.7) @ direction
    places = places[np.unique(projections, return_index=True)[1]]
    return places[np.argsort(costs[places])]


def _least(values: Floats, count: int) -> Integers:
    return np.argpartition(values, count)[:count] if count < len(values) else np.arange(len(values))


def _race(
    space: PointCosts, entrants: Integers, rows: Integers, weights: Floats, length: int, workers: Workers
) -> Integers:
    """Each heat keeps a quarter of the entrants, and the next judges them on four times the rows."""
    entrants = entrants[:: math.ceil(len(entrants) / (64 * length))]
    judges = 64
    while len(entrants) > length:
        places, mass = draw_by_mass(weights, np.full(judges, 0.5))
        totals = total_costs(space, entrants, rows[places], mass, workers)
        entrants = entrants[_least(totals, max(length, len(entrants) // 4))]
        judges *= 4
    return entrants


def _gaps_to_centre(
    space: PointCosts, medoid: int, rows: Integers, weights: Floats, workers: Workers
) -> Floats:
    """Squared distances to the mean, or for unsquared costs to an estimate of the geometric median."""
    squared = space.geometry.formula == pairwise.SQUARED
    centre, gaps = space.coordinates[medoid].copy(), np.empty(len(rows))
    parts = spans(len(rows), STEP_WORK // (4 + len(centre)))
    for _ in range(1 if squared else MATRIX_FREE.weiszfeld_steps):
        shift, mass = np.zeros(len(centre)), 0.0
        for part in parts:
            workers.check()
            square_gaps(space.coordinates, rows[part], centre, gaps[part])
            mass += _pull(space.coordinates, rows[part], weights[part], gaps[part], squared, centre, shift)
        if mass > 0:
            centre += shift / mass
    for part in parts:
        workers.check()
        square_gaps(space.coordinates, rows[part], centre, gaps[part])
    return gaps


@kernel
def _pull(
    coordinates: Floats,
    rows: Integers,
    weights: Floats,
    gaps: Floats,
    squared: bool,
    centre: Floats,
    shift: Floats,
) -> float:
    """Add the rows' pull on `centre` to `shift`, and return their mass: one step of Weiszfeld's method."""
    mass = 0.0
    for i in range(len(rows)):
        if squared or gaps[i] > 0:
            point = coordinates[rows[i]]
            pull = weights[i] if squared else weights[i] / math.sqrt(gaps[i])
            for column in range(len(centre)):
                shift[column] += pull * (point[column] - centre[column])
            mass += pull
    return mass
