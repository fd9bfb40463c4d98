"""Children of one solution: change it at a few sites, descend, and keep the parts that gained."""

from typing import Any, NamedTuple

import numpy as np

from kmedoids_core.arrays import Integers
from kmedoids_core.distances.table import CostTable
from kmedoids_core.jit import kernel
from kmedoids_core.moves.descent import ANYWHERE, NEARBY, TOLERANCE, best_candidate, cheapest_medoid, descend
from kmedoids_core.moves.recombine import Parts, absorb, new_parts
from kmedoids_core.moves.sites import MOST_NEWCOMERS, change_one_site
from kmedoids_core.moves.state import Agenda, Solution, copy_solution, forget, new_solution, random_below
from kmedoids_core.moves.update import add, drop

# Many sites share a child's fixed cost, but sites that touch are judged as one.
_DISTURBED_SHARE = 0.15
_GRACE = 1_000_000  # Work allowed past the limit, so that most calls end between two children.

_READY, _CHILD_DESCENDS, _PARENT_DESCENDS = range(3)
_TALLY = np.dtype(
    [
        ("stage", "i8"),
        ("children", "i8"),
        ("fruitless", "i8"),  # Sites tried since the last gain.
        ("before", "f8"),  # The parent's objective when this child began.
    ]
)


class Nursery(NamedTuple):
    tally: Any  # One record.
    child: Solution
    parts: Parts
    newcomers: Integers


def new_nursery(table: CostTable) -> Nursery:
    return Nursery(
        np.zeros(1, _TALLY), new_solution(table), new_parts(table), np.empty(MOST_NEWCOMERS, np.int64)
    )


@kernel(inline=True)
def _conceive(table: CostTable, parent: Solution, agenda: Agenda, nursery: Nursery, donor: Integers) -> None:
    counters, k = agenda.counters[0], parent.totals[0].count
    copy_solution(parent, nursery.child, agenda)
    counters.home = parent.totals[0].signature  # Most children fall back, and then need no second look.
    for _ in range(k):
        change_one_site(table, nursery.child, agenda, donor, nursery.newcomers)
        nursery.tally[0].fruitless += 1
        if counters.tail - counters.head >= _DISTURBED_SHARE * k:
            break


@kernel
def breed(
    table: CostTable,
    parent: Solution,
    agenda: Agenda,
    nursery: Nursery,
    donors: Integers,
    child_limit: int,
    patience: int,
    work_limit: int,
) -> bool:
    """Improve `parent` with children of it and of `donors`, which are rows like `Solution.chosen`.

    False if the work ran out in the middle of a child: the next call then goes on from there.
    """
    tally, child, k = nursery.tally[0], nursery.child, parent.totals[0].count
    while True:
        if tally.stage == _READY:
            if (
                tally.children >= child_limit
                or tally.fruitless >= patience
                or agenda.counters[0].work >= work_limit
            ):
                return True
            _conceive(table, parent, agenda, nursery, donors[random_below(agenda, len(donors))])
            tally.stage, tally.before = _CHILD_DESCENDS, parent.totals[0].objective
        while tally.stage == _CHILD_DESCENDS:
            if not descend(table, child, agenda, np.int64(NEARBY), work_limit + _GRACE):
                return False
            surplus = child.totals[0].count - k
            if surplus > 0:
                drop(table, child, agenda, cheapest_medoid(table, child, agenda))
            elif surplus < 0:
                add(
                    table, child, agenda, best_candidate(table, child, agenda, -np.inf, np.int64(ANYWHERE))[0]
                )
            else:
                forget(agenda)
                absorb(table, parent, child, agenda, nursery.parts)
                tally.stage = _PARENT_DESCENDS
        gained = parent.totals[0].objective < tally.before * (1 - TOLERANCE)
        if not descend(table, parent, agenda, ANYWHERE if gained else NEARBY, work_limit + _GRACE):
            return False
        if parent.totals[0].objective < tally.before * (1 - TOLERANCE):
            tally.fruitless = 0
        tally.children += 1
        tally.stage = _READY
