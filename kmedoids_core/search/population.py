"""A small population of swap-optimal solutions, renewed by fresh ones instead of mutation.

Breeders and the bound work in rounds of counted work, and learn of each other only between rounds. So
the answer depends on the number of breeders, but not on the threads that run them or on their speed.
"""

import math
import weakref
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from kmedoids_core._support.arrays import Integers
from kmedoids_core._support.threads import Mapper, thread_map
from kmedoids_core.bounds.dense import DenseBound
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.descent import TOLERANCE
from kmedoids_core.local.swap.search import QUOTA, SwapSearch
from kmedoids_core.local.swap.state import Incumbent, Solution
from kmedoids_core.model.budget import Budget
from kmedoids_core.search.breeder import Breeder, after_admission
from kmedoids_core.search.default_stop import DefaultStop, Phase
from kmedoids_core.search.parameters import DEFAULT_BOUND_SHARE, POPULATION

_NO_LIMIT = 1 << 62


class Opening(NamedTuple):
    """What an earlier search of the same table reached."""

    best: Incumbent
    work: int


def breeders_for(budget: Budget, threads: int) -> int:
    """Only under a clock does their number, and so the answer, depend on the threads."""
    return POPULATION.default_breeders if budget.open_ended else 1 if budget.iteration_limit else threads


def evolve(
    table: CostTable,
    k: int,
    fixed: ArrayLike,
    start: ArrayLike | None,
    budget: Budget,
    rng: np.random.Generator,
    *,
    work_limit: float = math.inf,
    bound_share: float = DEFAULT_BOUND_SHARE,
) -> Integers:
    """The best k candidates found on one thread, never worse than `start`."""
    search = PopulationSearch(table, k, fixed, start, budget, rng, bound_share=bound_share)
    search.advance(work_limit, until_stalled=budget.open_ended and work_limit == math.inf)
    return search.finish()


class PopulationSearch:
    """A search that can be taken up again. All numbers are candidate numbers of the table.

    It tells `budget` of its solutions, bounds and children, and obeys it, but never finishes it for lack of
    progress. After the first `advance`, `best` and `objective` are set, and so is `bound` if it has a share
    and time did not run out. A limit on iterations is only exact with one breeder.
    """

    def __init__(
        self,
        table: CostTable,
        k: int,
        fixed: ArrayLike,
        start: ArrayLike | None,
        budget: Budget,
        rng: np.random.Generator,
        *,
        bound_share: float = DEFAULT_BOUND_SHARE,
        threads: int = 1,
        breeders: int = 1,
        opening: Opening | None = None,
    ) -> None:
        self.table, self.budget, self.bound_share, self.threads = table, budget, bound_share, threads
        first = SwapSearch(table, k, fixed, rng)
        self._fixed, self._has_one_local_optimum = first.fixed, first.has_one_local_optimum
        # Without a clock, a breeder's gain must not end another's run at a moment that depends on speed.
        on_gain = budget.record if budget.seconds is not None else float
        self._breeders = [Breeder(first, None if start is None else np.asarray(start), on_gain)]
        for seed in rng.integers(1 << 63, size=0 if first.has_one_local_optimum else breeders - 1):
            self._breeders.append(
                Breeder(SwapSearch(table, k, fixed, np.random.default_rng(seed)), None, on_gain)
            )
        for breeder in self._breeders:
            weakref.finalize(self, breeder.close)
        self._members: list[Solution] = []
        patient = bool(budget.tracker.target_gap)
        self._default_stop = DefaultStop(len(table.weights), len(table.rows), patient, opening is not None)
        self._reported_bound = -math.inf
        self._earlier_work = opening.work if opening else 0
        self.bound = DenseBound(table, first.fixed, opening.best) if opening and bound_share else None
        self.best: Integers = opening.best.medoids if opening else first.fixed
        self.objective = opening.best.objective * table.unit if opening else math.inf
        budget.patience = math.inf

    @property
    def work(self) -> int:
        searched = self._earlier_work + sum(each.search.work for each in self._breeders)
        return searched + (self.bound.work if self.bound else 0)

    @property
    def finished(self) -> bool:
        """No better solution exists, and the bound has converged."""
        if self.bound and self.table.error and self.bound.meets_target:  # No more can be learnt from it.
            return self._has_started()
        return self._is_solved() and (self.bound is None or self.bound.converged)

    def finish(self) -> Integers:
        """Give the budget a reason for stopping, unless it has one. Returns `best`."""
        self.budget.finish("converged" if self.finished else "stalled")
        return self.best

    def advance(self, work: float = math.inf, until_stalled: bool = False) -> None:
        """Search for about `work` more, or until the budget is exhausted, or the default stop if asked."""
        limit, share = self.work + work, self.bound_share
        with thread_map(min(self.threads, len(self._breeders))) as mapper:
            while not self.finished:
                self._default_stop.has_answer = self.objective <= self.budget.tracker.ceiling
                end = min(limit, self._default_stop.search_ends_at) if until_stalled else limit
                self._run_round(mapper, share, end - self.work if self._has_started() else math.inf)
                if self.budget.out_of_time():
                    return
                if not self._has_started():
                    continue
                if self.budget.exhausted() or self.work >= limit:
                    return
                if until_stalled and not self._is_solved():
                    phase = self._default_stop.phase(
                        self.work, self.objective, self.bound.table_value if self.bound else None
                    )
                    if phase is Phase.OVER:
                        return
                    share = max(self.bound_share, POPULATION.proof_share if phase is Phase.PROOF else 0)

    def offer(self, medoids: ArrayLike) -> None:
        """The next fresh start. It must hold the fixed medoids, and is completed at random to k."""
        self._breeders[0].starts.append(np.array(medoids, np.int64))

    def _has_started(self) -> bool:
        """Whether the given start has reached a local optimum, and a bound its first value."""
        return self._breeders[0].first_optimum is not None and (self.bound is None or self.bound.steps > 0)

    def _is_solved(self) -> bool:
        is_best = self._has_one_local_optimum or self.objective == 0
        return is_best and self._breeders[0].first_optimum is not None

    def _run_round(self, mapper: Mapper, share: float, work_left: float) -> None:
        breeders, count, budget, bound = self._breeders, len(self._breeders), self.budget, self.bound
        # Short at first, so that an easy problem ends at once. Threads lose less to long ones.
        shortest = min(
            QUOTA, POPULATION.round_work_a_row * min(len(self.table.weights), len(self.table.rows))
        )
        longest = QUOTA if count == 1 else POPULATION.longest_round
        each = int(max(shortest, min(longest, self.work / 4 / count, work_left / count)))
        allowances, bound_work = [each] * count, 0
        if bound and not bound.converged:
            due = int(share * (self.work + each * count)) - bound.work
            bound_work = each if self._is_solved() or not bound.steps else min(max(due, 0), each)
        allowances[-1] -= bound_work
        if bound_work == each and share * count > 1:  # One thread cannot give the bound its share,
            # so the others pause, unless they have threads and time of their own.
            allowances[:-1] = [each if budget.seconds else each // 4] * (count - 1)
        children = (budget.iteration_limit or _NO_LIMIT) - budget.iterations

        def run(place: int) -> None:
            if place == count - 1 and bound:
                _in_quotas(bound.advance, bound_work, lambda: bound.converged or budget.out_of_time())
            if allowances[place] and children > 0 and not self._is_solved():
                breeders[place].run(allowances[place], children, budget.out_of_time)

        mapper(run, range(len(breeders)))
        self._exchange()

    def _exchange(self) -> None:
        for breeder in self._breeders:
            if breeder.objective < self.objective * (1 - TOLERANCE):
                self.best, self.objective = breeder.best, breeder.objective
            for admission in breeder.admissions:
                self._members = after_admission(self._members, admission)
            self.budget.tick(breeder.children)
            breeder.admissions, breeder.children = [], 0
            if self.bound_share and self.bound is None and breeder.first_optimum:
                self.bound = DenseBound(self.table, self._fixed, breeder.first_optimum)
        self.budget.record(self.objective)
        picks = self.bound.picks() if self.bound and self.bound.steps else None
        for breeder in self._breeders:
            breeder.members, breeder.picks = self._members, picks
        if self.bound:
            if self.bound.outgrown_by(self.objective):
                fresh = SwapSearch(self.table, len(self.best), self._fixed, np.random.default_rng(0))
                fresh.reset(self.best)
                if fresh.descend(self.budget.out_of_time):
                    self.bound.restart(fresh.incumbent())
            self.bound.aim_at(self.objective)
            if self.bound.value > self._reported_bound:
                self._reported_bound = self.bound.value
                self.budget.tracker.record_proof(self.bound.proof())


def _in_quotas(advance: Callable[[int], None], work: int, is_over: Callable[[], bool]) -> None:
    for done in range(0, work, QUOTA):
        if done and is_over():
            return
        advance(min(QUOTA, work - done))
