"""One attempt to improve a group of clusters with the dense engine."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.search import SwapSearch
from kmedoids_core.model.budget import Budget
from kmedoids_core.search.matrix_free.assignment import Assignment
from kmedoids_core.search.matrix_free.centring import settle
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.regions import cut_region
from kmedoids_core.search.matrix_free.sampling import thin
from kmedoids_core.search.matrix_free.summary import choose_candidates, summarise_points
from kmedoids_core.search.matrix_free.tables import region_table, table_height, table_side
from kmedoids_core.search.matrix_free.workers import Workers
from kmedoids_core.search.population import evolve


class Subproblem(NamedTuple):
    group: Integers  # Movable slots.
    entries: int  # Of the table, at most.
    effort: float = 0.0  # The dense hybrid's work for each entry; zero for one swap descent.
    afresh: bool = False  # Ignore the present medoids.
    pool: Integers | None = None  # Only these rows, and the present medoids, are candidates.


class Proposal(NamedTuple):
    medoids: Integers  # For the group's slots.
    gain: float  # As a share of the region's cost. Negative if they are worse.


class _Share(Budget):
    """The budget of a dense search inside a larger one: the same deadline, but a record of its own."""

    def __init__(self, workers: Workers) -> None:
        super().__init__()
        self.workers = workers

    def out_of_time(self) -> bool:
        if self.workers.stopped():
            self.finish("budget")
        return super().out_of_time()


def attempt(state: Assignment, subproblem: Subproblem, rng: np.random.Generator) -> Proposal:
    """Solve a table that stands for the group's region, then judge the answer on all the region's points."""
    size = len(subproblem.group)
    region = cut_region(state, subproblem.group)
    present, before = region.medoids[:size], region.objective
    if not before > 0:
        return Proposal(present, 0.0)
    candidates, is_complete = _candidates(region, subproblem, rng)
    if len(candidates) <= size:
        return Proposal(present, 0.0)
    count = table_height(state.space, subproblem.entries, len(candidates))
    table = region_table(region, *summarise_points(region, candidates, count, rng), candidates)
    start = None if subproblem.afresh else np.flatnonzero(np.isin(table.rows, present))
    chosen = table.rows[_solve(table, size, start, subproblem.effort, state.workers, rng)]
    medoids = region.medoids.copy()
    medoids[:size][~np.isin(present, chosen)] = np.setdiff1d(chosen, present)
    if np.array_equal(medoids, region.medoids):
        return Proposal(present, 0.0)
    if len(region.rows) > 3 * MATRIX_FREE.validation_rows * size:
        medoids, gain = _validate_on_sample(region, medoids, MATRIX_FREE.validation_rows * size, rng)
        if gain <= MATRIX_FREE.subproblem_tolerance:
            return Proposal(medoids[:size], min(gain, 0.0))
    region.commit(region.plan(medoids))
    if not (is_complete and len(region.rows) <= count):
        settle(region, MATRIX_FREE.subproblem_tolerance, rival=before)
    return Proposal(region.medoids[:size], 1 - region.objective / before)


def _validate_on_sample(
    region: Assignment, medoids: Integers, count: int, rng: np.random.Generator
) -> Proposal:
    """Centre and judge `medoids` on a sample, which spares most answers the passes over a huge region."""
    points, weights = thin(region.weights, region.nearest.first_cost, count, rng)
    sample = replace(region, rows=region.rows[points], weights=weights, nearest=region.nearest.at(points))
    settle(sample, MATRIX_FREE.subproblem_tolerance)  # The present medoids may fit the sample's noise too.
    before = sample.objective
    sample.commit(sample.plan(medoids))
    settle(sample, MATRIX_FREE.subproblem_tolerance, rival=before)
    return Proposal(sample.medoids, 1 - sample.objective / before if before else 0.0)


def _candidates(
    region: Assignment, subproblem: Subproblem, rng: np.random.Generator
) -> tuple[Integers, bool]:
    """The rows that the table offers, and whether those are all the group's members."""
    size, side = len(subproblem.group), table_side(region.space, subproblem.entries)
    members = np.flatnonzero(region.nearest.first < size)
    region.workers.check()
    if subproblem.pool is None:
        rows = choose_candidates(region, members, side, rng)
    else:
        rows = subproblem.pool[np.isin(subproblem.pool, region.rows[members], kind="table")][-(side // 2) :]
    rows = np.setdiff1d(rows, region.medoids[size:])
    # Centred medoids beat sampled rows on that alone, so they would draw a fresh search back to themselves.
    if not subproblem.afresh or len(rows) < 2 * size:
        rows = np.union1d(rows, region.medoids[:size])
    return rows, subproblem.pool is None and len(members) <= side


def _solve(
    table: CostTable,
    k: int,
    start: Integers | None,
    effort: float,
    workers: Workers,
    rng: np.random.Generator,
) -> Integers:
    workers.check()
    if k == 1:
        totals = np.einsum("ij,j->i", table.by_candidate[:, : len(table.weights)], table.weights)
        return totals.argmin(keepdims=True)
    none_fixed = np.empty(0, np.int64)
    workers.count((15 + effort) * table.by_point.size + MATRIX_FREE.least_work)
    if effort:
        work = max(effort * table.by_point.size, MATRIX_FREE.least_work)
        chosen = evolve(table, k, none_fixed, start, _Share(workers), rng, work_limit=work)
    else:
        search = SwapSearch(table, k, none_fixed, rng)
        search.reset(start)
        search.descend(workers.stopped)
        chosen = search.medoids
    workers.check()
    return np.asarray(chosen)
