"""The two phases of Kaufman and Rousseeuw's PAM. Ties fall as they do in R's `cluster::pam`."""

from typing import Any

import numpy as np

from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.descent import ANYWHERE, best_swap
from kmedoids_core.local.swap.state import NONE, Solution, Worklist, dequeue
from kmedoids_core.local.swap.update import add, drop, settle_gains

# The pass over the medoids that is under way, the best swap that it has seen, and the swaps made so far.
SURVEY = np.dtype(
    [(name, "i8") for name in ("slot", "medoid", "candidate", "swaps", "most_swaps")] + [("saving", "f8")]
)


@kernel
def build(table: CostTable, solution: Solution, worklist: Worklist, k: int, work_limit: int) -> bool:
    """Add the most gainful candidate, of equals the last row, until there are k. False if cut short."""
    while solution.totals[0].count < k:
        if worklist.counters[0].work >= work_limit or not settle_gains(table, solution, worklist, work_limit):
            return False
        best, most = NONE, -np.inf
        for candidate in range(len(table.rows)):
            gain = solution.gain[candidate]
            better = gain > most or (gain == most and table.rows[candidate] > table.rows[best])
            if better and solution.slot[candidate] == NONE:
                best, most = candidate, gain
        add(table, solution, worklist, best)
        worklist.counters[0].work += len(table.rows)
    return True


@kernel
def descend_steepest(
    table: CostTable, solution: Solution, worklist: Worklist, survey: Any, work_limit: int
) -> bool:
    """Make the best swap until none gains, or `most_swaps` (unless 0) are made. False if cut short."""
    best, counters, rows = survey[0], worklist.counters[0], table.rows
    while counters.work < work_limit and settle_gains(table, solution, worklist, work_limit):
        if best.slot == solution.totals[0].count:
            if best.saving == 0:
                return True
            add(table, solution, worklist, best.candidate)
            drop(table, solution, worklist, best.medoid)
            best.slot, best.saving = 0, 0.0
            while counters.head < counters.tail:
                dequeue(worklist)
            best.swaps += 1
            if best.swaps == best.most_swaps:
                return True
            continue
        medoid = np.int64(solution.medoids[best.slot])
        if not worklist.fixed[medoid]:
            candidate, saving = best_swap(table, solution, worklist, medoid, np.int64(ANYWHERE), work_limit)
            if counters.medoid != NONE:
                return False
            if candidate != NONE and saving >= best.saving:
                earlier = (rows[candidate], rows[medoid]) < (rows[best.candidate], rows[best.medoid])
                if saving > best.saving or earlier:
                    best.medoid, best.candidate, best.saving = medoid, candidate, saving
        best.slot += 1
    return False
