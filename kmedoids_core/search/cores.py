"""The opening of a search among large clusters: population searches on cores of the likeliest candidates.

Few members of a large cluster could be its medoid, and a table of only those is searched many times as fast.
"""

import math
from functools import cache

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers, best_of_each, padded
from kmedoids_core._support.jit import kernel
from kmedoids_core._support.threads import Mapper, thread_map
from kmedoids_core.bounds.dense import first_radii
from kmedoids_core.costs.table import CostTable, build_partial_table, narrowed_table
from kmedoids_core.local.swap.search import SwapSearch
from kmedoids_core.local.swap.state import Incumbent
from kmedoids_core.local.swap.update import BLOCK_WORK, POINT_WORK, prefetch_block_list, spread_savings
from kmedoids_core.model.budget import Budget
from kmedoids_core.search.parameters import CORES
from kmedoids_core.search.population import Opening, PopulationSearch, breeders_for

_PIECES = 8  # Of a pass over the points, whatever the threads, so that its sums are the same.


def core_size(table: CostTable, k: int) -> int | None:
    """None where a core would not pay."""
    sites = len(table.rows)
    size = padded(max(int(CORES.share * sites), CORES.candidates_a_medoid * k))
    pays = k > 1 and size <= CORES.largest_share * sites and table.by_point.size >= CORES.least_entries
    return size if pays else None


def core_bytes(table: CostTable, size: int) -> int:
    """A core is held twice, once transposed, and each has its lists of blocks."""
    return 9 * size * len(table.weights)


def compile_cores(table: CostTable) -> None:
    add_gains(table, np.zeros(1), np.arange(0), np.zeros(1))
    _compile_narrowing()


@cache
def _compile_narrowing() -> None:
    with thread_map(1) as mapper:
        narrowed_table(
            build_partial_table(np.ones((1, 1)), np.ones(1), np.arange(1), 1.0), np.arange(1), mapper
        )


def open_on_cores(
    table: CostTable,
    k: int,
    fixed: Integers,
    start: Integers | None,
    budget: Budget,
    rng: np.random.Generator,
    size: int,
    threads: int = 1,
) -> Opening | None:
    """Search cores of `size` candidates, each chosen in the light of the last, while that gains.

    None if the table's order already spares a search nearly all the candidates, as it does in the plane.
    """
    search, entries = SwapSearch(table, k, fixed, rng), table.by_point.size
    search.reset(start)
    best, work = search.incumbent(), 0
    radii, some = best.nearest_cost, slice(None, None, 1 + len(table.weights) // 256)
    if (table.point_floors[some] < radii[some, None]).mean() < CORES.least_blocks_read:
        return None
    budget.record(search.objective)
    for turn in range(CORES.most_cores):
        with thread_map(threads) as mapper:
            gains, pass_work = _gains(table, radii, _while_in_time(mapper, budget))
            core = _likeliest(gains, best.medoids, size, spread=turn == 0)
            narrow = narrowed_table(table, core, _while_in_time(mapper, budget))
        if budget.out_of_time():  # The core is unfinished.
            break
        population = PopulationSearch(
            narrow,
            k,
            np.searchsorted(core, fixed),
            np.searchsorted(core, best.medoids),
            budget,
            rng,
            bound_share=0,
            threads=threads,
            breeders=breeders_for(budget, threads),
        )
        population.advance((CORES.later_work if turn else CORES.first_work) * entries)
        work += pass_work + population.work + CORES.table_work * size * len(table.weights)
        before, best = best.objective, _incumbent(narrow, core, population.best, rng)
        del population, narrow
        is_late = budget.out_of_time() or budget.elapsed > CORES.time_share * (budget.seconds or math.inf)
        if is_late or (turn and not best.objective < before * (1 - CORES.gain)):
            break
        radii = first_radii(table.weights, best)[0]
    return Opening(best, work)


def _while_in_time(mapper: Mapper, budget: Budget) -> Mapper:
    """A mapper that leaves pieces undone, with the answer None, once time is up."""
    return lambda function, pieces: mapper(
        lambda each: None if budget.out_of_time() else function(each), pieces
    )


def _gains(table: CostTable, radii: Floats, mapper: Mapper) -> tuple[Floats, int]:
    """What each candidate would save the points in whose radius it lies, and the work of finding that."""
    pieces = np.array_split(np.arange(len(radii)), _PIECES)
    gains = np.zeros((_PIECES, table.by_point.shape[1]))
    work = mapper(lambda piece: add_gains(table, radii, pieces[piece], gains[piece]), range(_PIECES))
    return gains.sum(axis=0)[: len(table.rows)], sum(filter(None, work))


def _likeliest(gains: Floats, medoids: Integers, size: int, spread: bool) -> Integers:
    """The medoids, and the candidates with the most gain: if `spread`, within each run of neighbours.

    The gains of a poor solution are all where it serves worst, so its core must be spread.
    """
    count = size - len(medoids)
    if not spread:
        gains[medoids] = math.inf
        return np.sort(np.argsort(-gains, kind="stable")[:size])
    runs = np.arange(len(gains)) * count // len(gains)
    return np.union1d(medoids, best_of_each(runs, gains))


def _incumbent(narrow: CostTable, core: Integers, medoids: Integers, rng: np.random.Generator) -> Incumbent:
    """In the whole table's numbers."""
    search = SwapSearch(narrow, len(medoids), medoids, rng)
    search.reset(medoids)
    search.descend()  # With every medoid fixed, this only sums the gains.
    found = search.incumbent()
    return found._replace(medoids=core[found.medoids], nearest=core[found.nearest])


@kernel
def add_gains(table: CostTable, radii: Floats, points: Integers, gains: Floats) -> int:
    work, last = 0, len(radii) - 1
    for point in points:
        prefetch_block_list(table, min(point + 4, last))
        radius, weight = np.float32(radii[point]), table.weights[point]
        read = spread_savings(table, point, min(point + 2, last), np.float32(0), radius, weight, gains)
        work += POINT_WORK + BLOCK_WORK * read
    return work
