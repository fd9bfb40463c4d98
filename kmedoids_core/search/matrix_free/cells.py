"""Merging points in few dimensions into compact cells, each stood for by its centre of mass."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.search.matrix_free.workers import Workers


class Cells(NamedTuple):
    centres: Floats
    masses: Floats
    members: Integers  # Of each cell, the point nearest its centre.


class _Tree(NamedTuple):
    """Cell c holds the points order[starts[c]:stops[c]]."""

    order: Integers
    starts: Integers
    stops: Integers
    centres: Floats
    masses: Floats
    errors: Floats  # Roughly the weighted distance from a cell's points to its centre.
    widest: Integers


def merge_into_cells(points: Floats, weights: Floats, count: int, workers: Workers) -> Cells:
    """At most `count` cells, by cutting the worst ones across their widest column. Weights are positive."""
    starts, stops, widest = np.zeros((3, count), np.int64)
    centres = np.zeros((count, points.shape[1]))
    tree = _Tree(np.arange(len(points)), starts, stops, centres, np.zeros(count), np.zeros(count), widest)
    stops[0], used = len(points), 1
    _measure(points, weights, tree, 0)
    while used < count and tree.errors.any():
        workers.check()
        worst = np.argsort(-tree.errors[:used], kind="stable")[: min(1 + used // 2, count - used)]
        used = _cut(points, weights, tree, worst, used)
    members = np.empty(used, np.int64)
    _most_central(points, tree, members)
    return Cells(centres[:used], tree.masses[:used], members)


@kernel
def _measure(points: Floats, weights: Floats, tree: _Tree, cell: int) -> None:
    members = tree.order[tree.starts[cell] : tree.stops[cell]]
    mass = spread = largest = 0.0
    for column in range(points.shape[1]):
        origin = points[members[0], column]  # Keeps the sums small, and a cell of copies exactly flat.
        mass = first = second = 0.0
        for point in members:
            offset = points[point, column] - origin
            mass += weights[point]
            first += weights[point] * offset
            second += weights[point] * offset * offset
        tree.centres[cell, column] = origin + first / mass
        variance = max(second / mass - (first / mass) ** 2, 0.0)
        spread += variance
        if variance > largest:
            largest, tree.widest[cell] = variance, column
    tree.masses[cell], tree.errors[cell] = mass, mass * np.sqrt(spread)


@kernel
def _cut(points: Floats, weights: Floats, tree: _Tree, cells: Integers, used: int) -> int:
    order = tree.order
    for cell in cells:
        start, stop, column = tree.starts[cell], tree.stops[cell], tree.widest[cell]
        middle, threshold = start, tree.centres[cell, column]
        for i in range(start, stop):
            point = order[i]
            order[i], order[middle] = order[middle], point
            middle += points[point, column] < threshold
        if start < middle < stop:
            tree.stops[cell], tree.starts[used], tree.stops[used] = middle, middle, stop
            _measure(points, weights, tree, cell)
            _measure(points, weights, tree, used)
            used += 1
        else:
            tree.errors[cell] = 0.0
    return used


@kernel
def _most_central(points: Floats, tree: _Tree, members: Integers) -> None:
    for cell in range(len(members)):
        least, members[cell] = np.inf, tree.order[tree.starts[cell]]
        for point in tree.order[tree.starts[cell] : tree.stops[cell]]:
            gap = 0.0
            for column in range(points.shape[1]):
                gap += (points[point, column] - tree.centres[cell, column]) ** 2
            if gap < least:
                least, members[cell] = gap, point
