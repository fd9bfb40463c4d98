"""Children of the best solution, on the core: the sites that the relaxation does not rule out."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.bounds.diving import dive, draw_push, log_uniform
from kmedoids_core.bounds.working_set import list_problem
from kmedoids_core.local.lists.crossover import Served, best_mix
from kmedoids_core.search.matrix_free.lists.descent import Descent, list_search, search_radii
from kmedoids_core.search.matrix_free.lists.parameters import LISTS

DIVE = 0  # The other kinds of child anneal, each from one of the temperatures.


class Child(NamedTuple):
    served: Served
    work: int
    outrun: Integers  # The points whose lists were too short for it.


class Core:
    """One table, the best solution on it, and the relaxation's solution."""

    def __init__(self, start: Descent, stretch: Floats) -> None:
        """`stretch` lengthens each point's list. The relaxation must have had a round."""
        self.progress = progress = start.progress
        builder, nearest, bound = (
            progress.builder(start.nearest.first),
            start.nearest,
            progress.bounding.bound,
        )
        assert bound
        built, rows_part = builder.work, start.problem.k / start.problem.n
        priority = bound.priorities(min(LISTS.core_margin, LISTS.core_margin_rows * rows_part))
        radii = np.maximum(bound.radii() * stretch, nearest.first_cost[builder.clients])
        priority[start.medoids] = np.inf
        self.table = table = builder.table(priority, search_radii(builder, radii), LISTS.core_growth)
        self.search = list_search(progress, table)
        self.search.reset(np.flatnonzero(np.isin(table.sites, start.medoids)))
        self.best = self.search.served()
        self.relaxed = bound.multipliers, bound.shares[table.sites]
        self.price = bound.price or self.search.marginal_price()
        progress.workers.count(builder.work - built + self.search.work)

    def child(self, parent: Served, kind: int, sweeps: int, rng: np.random.Generator) -> Child:
        """Threads may call it at once."""
        search, work = self.search.twin(), 0
        if kind == DIVE:
            push, bonuses = draw_push(self.price, len(parent.chosen), rng)
            bonuses += self.price * log_uniform(LISTS.loyalties, rng) * parent.chosen
            problem = list_problem(self.table, search.k)._replace(bonuses=bonuses)
            medoids, work = dive(problem, search.fixed, *self.relaxed, push, rng, search.check)
            search.reset(medoids)
            outrun = search.outside
        else:
            search.reset(np.flatnonzero(parent.chosen))
            outrun, heat = search.outside[:0], self.price * LISTS.temperatures[kind - 1]
            search.anneal(
                np.arange(len(parent.chosen)), self.price, np.linspace(heat, heat / 10, sweeps), rng
            )
        search.mend_count()
        search.descend(2)
        return Child(search.served(), work + search.work, outrun)

    def child_from(self, medoids: Integers) -> Child:
        """A local optimum near any solution, whose sites need not all be in the core."""
        search = self.search.twin()
        search.reset(np.flatnonzero(np.isin(self.table.sites, medoids)))
        search.mend_count()
        search.descend(2)
        return Child(search.served(), search.work, search.outside[:0])

    def absorb(self, child: Child) -> float:
        """Take the parts of the child that gain. Returns the gain."""
        search, before = self.search, self.best.objective
        work = search.work
        search.reset(np.flatnonzero(best_mix(self.best, child.served, self.price)))
        if search.objective <= before:
            self.best = search.served()
            self.progress.note(self.table.sites[search.medoids], search.objective)
        self.progress.workers.count(child.work + 2 * (search.work - work))
        return before - self.best.objective
