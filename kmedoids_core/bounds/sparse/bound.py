"""A lower bound on neighbour lists that can be raised a little at a time."""

import math

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core.bounds.sparse.problem import ListProblem, sum_gains
from kmedoids_core.bounds.sparse.reduction import OPEN, reduce
from kmedoids_core.bounds.sparse.steps import PRIMAL_DUAL, ascend, new_iterate
from kmedoids_core.costs.neighbours import NeighbourLists
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import Proof


class SparseBound:
    """No multiplier exceeds its client's weighted reach, so the pairs that are left out cannot matter.

    `multipliers` and `shares` (one a site, summing to k) are any start, such as those of an earlier bound.
    """

    def __init__(
        self,
        problem: Problem,
        lists: NeighbourLists,
        multipliers: Floats,
        shares: Floats,
        balance: float = PRIMAL_DUAL.first_balance,
    ) -> None:
        weights = problem.weights
        self._whole = problem.is_whole
        costs = (
            lists.costs * np.repeat(weights, np.diff(lists.starts)) if (weights != 1).any() else lists.costs
        )
        self._reach = weights * lists.reach
        self._all = ListProblem(
            lists.starts, lists.sites, costs, self._reach, np.zeros(problem.n_sites), 0.0, problem.k
        )
        self._status = np.zeros(problem.n_sites, np.int8)
        self._status[problem.fixed] = OPEN
        self._left = left = reduce(self._all, self._status, np.full(problem.n, np.inf), self._reach)
        self._state = new_iterate(left.problem, multipliers[left.clients], shares[left.sites], balance)
        self._progress = self._state.progress[0]

    @property
    def work(self) -> int:
        return int(self._progress["work"])

    @property
    def steps(self) -> int:
        return int(self._progress["steps"])

    @property
    def balance(self) -> float:
        return float(self._progress["balance"])

    @property
    def room(self) -> float:
        """The most by which further steps on these lists could raise the bound."""
        return float(self._progress["upper"] - self._progress["lower"])

    @property
    def multipliers(self) -> Floats:
        multipliers = self._left.caps.copy()
        multipliers[self._left.clients] = self._state.best_multipliers
        return multipliers

    @property
    def shares(self) -> Floats:
        """An estimate of the linear relaxation's solution."""
        shares = self._status.astype(np.float64)
        shares[self._left.sites] = self._state.best_shares
        return shares

    def gains(self) -> Floats:
        """Each site's gain. What it lacks of the k-th largest is its reduced cost."""
        gains = np.empty(len(self._status))
        sum_gains(self._all, self.multipliers, gains)
        return gains

    def at_reach(self) -> Flags:
        """The clients whose list holds their multiplier back."""
        return (self.multipliers >= self._reach * (1 - 1e-3)) & (self._reach > 0)

    def advance(self, work: int) -> None:
        """At least one step. The bound changes only at an evaluation, every few dozen steps."""
        limit = self.work + max(work, 1)
        while ascend(self._left.problem, self._state, limit):
            pass

    def proof(self) -> Proof:
        multipliers, fixed = self.multipliers, np.flatnonzero(self._status)
        return proof_of(multipliers, self.gains(), self._all.k, fixed, self._whole)


def proof_of(multipliers: Floats, gains: Floats, k: int, fixed: Integers, whole: bool) -> Proof:
    """The bound that `multipliers` prove, given every site's gain under them, less all possible round-off."""
    free = np.sort(np.delete(gains, fixed))
    saved, paid = gains[fixed].sum() + free[len(free) - (k - len(fixed)) :].sum(), multipliers.sum()
    value = float(paid - saved - 2 * (len(multipliers) + 1000) * np.finfo(float).eps * (paid + saved))
    if not value > 0:
        return Proof(0.0, np.zeros_like(multipliers))
    return Proof(float(math.ceil(value)) if whole else value, multipliers)
