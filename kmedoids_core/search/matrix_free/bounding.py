"""When a matrix-free search gives the lower bound its turns, and what it says if there is none."""

import math
from collections.abc import Callable

import numpy as np

from kmedoids_core._support.arrays import Integers
from kmedoids_core.bounds.sparse.proof import proof_of
from kmedoids_core.bounds.working_set import WorkingSetBound
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.nearest.within import pricing_work
from kmedoids_core.costs.neighbour_builder import NeighbourBuilder
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import OPTIMAL_GAP
from kmedoids_core.search.matrix_free.assignment import find_nearest
from kmedoids_core.search.matrix_free.parameters import MATRIX_FREE
from kmedoids_core.search.matrix_free.workers import Workers


class Bounding:
    """Under a time budget alone its `share` is one of the time. Otherwise it is one of the counted work,
    so that a seed gives the same bound on every machine."""

    def __init__(
        self,
        problem: Problem,
        workers: Workers,
        share: float,
        builder: Callable[[Integers], NeighbourBuilder],
    ) -> None:
        self.problem, self.workers, self.budget, self.share = problem, workers, workers.budget, share
        self.bound: WorkingSetBound | None = None
        self._builder, self._is_timed = builder, self.budget.seconds and not self.budget.iteration_limit
        self.work, self._seconds = 0, 0.0  # Spent from the share.
        self._is_wanted, self._is_measured = share > 0, False
        # The seconds and the work of all rounds, after a guess that steadies the first.
        self._clocked = np.array([MATRIX_FREE.seconds_per_work, 1.0]) * 1e8
        self._pass_work = pricing_work(problem.costs, problem.k)

    @property
    def rounds(self) -> int:
        return self.bound.rounds if self.bound else 0

    def has_taken(self, steps: int) -> bool:
        return self.bound is not None and (self.bound.steps >= steps or self.bound.converged)

    def guide(self, medoids: Integers, nearest: Nearest, seconds: float = math.inf) -> None:
        """A round that the search needs for itself. It counts as search, and its bound comes free."""
        work = seconds / self._seconds_per_work() if self._is_timed else math.inf
        self.workers.count(self._round(medoids, nearest, work))

    def keep_in_step(self, medoids: Integers, nearest: Nearest, is_last: bool = False) -> None:
        """As many rounds as are due. The first starts from `medoids`, and all clients' `nearest`."""
        while self.share and not self._is_done():
            due, left = self._allowance(is_last)
            if not self._is_measured and due >= self._pass_work / MATRIX_FREE.pass_doubt:
                self._measure(medoids, nearest)
            wanted = self.bound.round_work if self.bound else MATRIX_FREE.first_round * self._pass_work
            if left < self._pass_work * (1.5 if self.bound else 1) or due < min(wanted, left):
                return
            if not (self._is_timed or is_last) and due < wanted:
                return
            # What would be too little for another round is all spent in this one.
            started, is_final = self.budget.elapsed, left < 2 * wanted and (self._is_timed or is_last)
            self.work += self._round(medoids, nearest, left, is_final)
            self._seconds += self.budget.elapsed - started

    def finish(self, medoids: Integers) -> None:
        """Spend what is left of the share, once the search has ended by itself."""
        if not self.share or self.budget.out_of_time() or self._is_done():
            return
        if self._allowance(True)[1] >= self._pass_work / (1 if self._is_measured else MATRIX_FREE.pass_doubt):
            nearest = find_nearest(self.problem.costs, np.arange(self.problem.n), medoids, self.workers)
            self.keep_in_step(medoids, nearest, is_last=True)

    def prove_trivially(self, medoids: Integers, objective: float) -> None:
        """With no choice of medoids or nothing to pay, each client's own cost is its multiplier."""
        problem = self.problem
        if self._is_wanted:
            costs = problem.weights * (problem.assign(medoids)[1] if objective else 0.0)
            # No medoid gains anything, and no other site can be chosen.
            self.budget.tracker.record_proof(
                proof_of(costs, np.zeros(problem.k), problem.k, medoids[:0], False)
            )

    def explain(self) -> None:
        """Say why there is no bound, if one was wanted."""
        if self.share and self.budget.tracker.proof is None:
            seconds = self._pass_work * self._seconds_per_work()
            enough = max(MATRIX_FREE.first_round * seconds / self.share, 3 * self.budget.elapsed)
            self.budget.tracker.notes.append(
                "There is no lower bound: the search left too little time for one pass over the pairs, "
                f"which takes about {_rounded_up(seconds)} s. "
                f"A budget of about {_rounded_up(enough)} s would give one."
            )

    def _is_done(self) -> bool:
        gap, target = self.budget.tracker.gap, self.budget.tracker.target_gap
        is_close = gap is not None and gap <= max(target - OPTIMAL_GAP / 2, OPTIMAL_GAP / 2)
        return is_close or (self.bound is not None and self.bound.converged)

    def _new_bound(self, medoids: Integers, nearest: Nearest) -> WorkingSetBound:
        rng = np.random.default_rng(0)  # Its own, so that the search draws the same with a bound or none.
        return WorkingSetBound(self.problem, self._builder(nearest.first), medoids, nearest, rng)

    def _measure(self, medoids: Integers, nearest: Nearest) -> None:
        """How much a tree rules out depends on the data, so a sample tells better than a formula."""
        started = self.budget.elapsed
        self._pass_work, self._is_measured = self._new_bound(medoids, nearest).pricing_work, True
        self._seconds += self.budget.elapsed - started

    def _round(self, medoids: Integers, nearest: Nearest, work: float, is_final: bool = False) -> int:
        deadline = self.budget.elapsed + work * self._seconds_per_work()
        bound = self.bound = self.bound or self._new_bound(medoids, nearest)
        started = self.budget.elapsed

        def work_left(spent: int) -> float:
            """A round that is cut off before its pricing ends proves nothing, so the clock is followed."""
            if not self._is_timed:
                return work - spent - bound.pricing_work
            now = self.budget.elapsed
            return (deadline - now) / self._seconds_per_work(now - started, spent) - 1.1 * bound.pricing_work

        proof = bound.advance(self.budget.best, work_left, is_final)
        if self._is_wanted:
            self.budget.tracker.record_proof(proof)
        self._pass_work, self._is_measured = bound.pricing_work, True
        self._clocked += self.budget.elapsed - started, bound.round_work
        return bound.round_work

    def _allowance(self, is_last: bool) -> tuple[float, float]:
        """The work that is due by now, and the most that will ever be."""
        budget, share = self.budget, self.share
        if budget.open_ended and budget.tracker.target_gap and is_last:  # The gap is what was asked for.
            return math.inf, math.inf
        if not (self._is_timed and budget.seconds):
            due = max(self.workers.work, MATRIX_FREE.least_search) * share / (1 - share) - self.work
            if is_last and self.bound is None:  # A short search would otherwise have no bound at all.
                lent = MATRIX_FREE.least_search_for_one * share / (1 - share)
                due = max(due, min(lent, MATRIX_FREE.first_round * self._pass_work))
            return due, due
        left = min(share * budget.seconds - self._seconds, 0.8 * budget.remaining)
        due = left if is_last else min(MATRIX_FREE.bound_pace * share * budget.elapsed - self._seconds, left)
        return due / self._seconds_per_work(), left / self._seconds_per_work()

    def _seconds_per_work(self, more_seconds: float = 0.0, more_work: int = 0) -> float:
        return float((self._clocked[0] + more_seconds) / (self._clocked[1] + more_work))


def _rounded_up(seconds: float) -> str:
    unit = 10.0 ** math.floor(math.log10(max(seconds, 0.1)))
    return f"{math.ceil(seconds / unit) * unit:.10g}"
