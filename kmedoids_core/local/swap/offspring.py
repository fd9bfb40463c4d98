"""Children of one solution: perturb it in a few places, descend, and keep the parts that gained."""

from typing import Any, NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.descent import (
    ANYWHERE,
    NEARBY,
    TOLERANCE,
    best_candidate,
    cheapest_medoid,
    descend,
)
from kmedoids_core.local.swap.parameters import SWAP
from kmedoids_core.local.swap.perturb import perturb
from kmedoids_core.local.swap.recombine import Parts, absorb, new_parts
from kmedoids_core.local.swap.state import (
    Solution,
    Worklist,
    copy_solution,
    forget,
    new_solution,
    random_below,
)
from kmedoids_core.local.swap.update import add, drop

READY, CHILD_DESCENDS, PARENT_DESCENDS = range(3)
_PROGRESS = np.dtype(
    [
        ("stage", "i8"),
        ("children", "i8"),
        ("failures", "i8"),  # Perturbations tried since the last gain.
        ("before", "f8"),  # The parent's objective when this child began.
    ]
)


class Offspring(NamedTuple):
    progress: Any  # One record.
    child: Solution
    parts: Parts
    newcomers: Integers


def new_offspring(table: CostTable) -> Offspring:
    return Offspring(
        np.zeros(1, _PROGRESS), new_solution(table), new_parts(table), np.empty(SWAP.most_borrowed, np.int64)
    )


@kernel(inline=True)
def _make_child(
    table: CostTable, parent: Solution, worklist: Worklist, offspring: Offspring, donor: Integers
) -> None:
    counters, k = worklist.counters[0], parent.totals[0].count
    copy_solution(parent, offspring.child, worklist)
    counters.home = parent.totals[0].signature  # Most children fall back, and then need no second look.
    for _ in range(k):
        perturb(table, offspring.child, worklist, donor, offspring.newcomers)
        offspring.progress[0].failures += 1
        if counters.tail - counters.head >= SWAP.disturbed_share * k:
            break


@kernel
def breed(
    table: CostTable,
    parent: Solution,
    worklist: Worklist,
    offspring: Offspring,
    donors: Integers,
    child_limit: int,
    patience: int,
    work_limit: int,
) -> bool:
    """Improve `parent` with children of it and of `donors`, which are rows like `Solution.chosen`.

    False if the work ran out in the middle of a child: the next call then goes on from there.
    """
    progress, child, k = offspring.progress[0], offspring.child, parent.totals[0].count
    while True:
        if progress.stage == READY:
            if (
                progress.children >= child_limit
                or progress.failures >= patience
                or worklist.counters[0].work >= work_limit
            ):
                return True
            _make_child(table, parent, worklist, offspring, donors[random_below(worklist, len(donors))])
            progress.stage, progress.before = CHILD_DESCENDS, parent.totals[0].objective
        while progress.stage == CHILD_DESCENDS:
            if not descend(table, child, worklist, np.int64(NEARBY), work_limit + SWAP.grace_work):
                return False
            surplus = child.totals[0].count - k
            if surplus > 0:
                drop(table, child, worklist, cheapest_medoid(table, child, worklist))
            elif surplus < 0:
                add(
                    table,
                    child,
                    worklist,
                    best_candidate(table, child, worklist, -np.inf, np.int64(ANYWHERE))[0],
                )
            else:
                forget(worklist)
                absorb(table, parent, child, worklist, offspring.parts)
                progress.stage = PARENT_DESCENDS
        gained = parent.totals[0].objective < progress.before * (1 - TOLERANCE)
        if not descend(table, parent, worklist, ANYWHERE if gained else NEARBY, work_limit + SWAP.grace_work):
            return False
        if parent.totals[0].objective < progress.before * (1 - TOLERANCE):
            progress.failures = 0
        progress.children += 1
        progress.stage = READY
