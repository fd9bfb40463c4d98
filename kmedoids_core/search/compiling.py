"""The kernels of the searches on a table, compiled or loaded before any clock starts."""

from functools import cache

import numpy as np

from kmedoids_core._support.arrays import BLOCK
from kmedoids_core._support.compiling import KernelCall, compiling_aside
from kmedoids_core.bounds import volume
from kmedoids_core.bounds.dense import DenseBound
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.table import CostTable, build_table
from kmedoids_core.local.swap import descent, update
from kmedoids_core.local.swap.offspring import breed, new_offspring
from kmedoids_core.local.swap.perturb import perturb
from kmedoids_core.local.swap.recombine import absorb
from kmedoids_core.local.swap.search import SwapSearch
from kmedoids_core.local.swap.state import Incumbent


@cache
def compile_search(population: bool) -> None:
    """The swap descent and the bound, and if asked the population search."""
    calls = _calls()
    # Each process gets about half of the time, in an order in which it finds the other's kernels ready.
    aside = ["ascend", *["perturb"] * population, "reset"]
    own = ["descend", *["absorb", "breed"] * population]
    with compiling_aside([calls[name] for name in aside], then=_compile_table):
        for name in own:
            calls[name].compile()
    for name in aside:
        calls[name].compile()
    _compile_table()


def _compile_table() -> None:
    build_table(PointCosts([0, 1], "euclidean"))


@cache
def is_compiled() -> bool:
    """Whether the default search was in the cache when this was first asked."""
    return _calls()["breed"].is_compiled


def _calls() -> dict[str, KernelCall]:
    """Only the arguments' types matter, so making them needs no kernel."""
    side = np.zeros((1, BLOCK), np.float32), np.zeros((1, 1), np.uint16), np.zeros((1, 1), np.float32)
    numbers, ones = np.zeros(1, np.int64), np.ones(1)
    table = CostTable(*side, *side, ones, numbers, numbers, numbers, 1.0, False)
    search, offspring = SwapSearch(table, 1, [], np.random.default_rng(0)), new_offspring(table)
    solution, worklist = search.solution, search.worklist
    dual = DenseBound(table, search.fixed, Incumbent(numbers, 1.0, numbers, ones, ones, 0.0)).dual
    return {
        "reset": KernelCall(update.reset, (table, solution, worklist, numbers)),
        "descend": KernelCall(descent.descend, (table, solution, worklist, 0, 0)),
        "ascend": KernelCall(volume.ascend, (table, dual, 0.0, 0)),
        "perturb": KernelCall(perturb, (table, solution, worklist, solution.chosen, numbers)),
        "absorb": KernelCall(absorb, (table, solution, solution, worklist, offspring.parts)),
        "breed": KernelCall(breed, (table, solution, worklist, offspring, side[1], 0, 0, 0)),
    }
