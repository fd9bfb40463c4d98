"""A lower bound without a table, by column generation.

A round solves the relaxation on lists over a working set of sites, then prices every site against the costs
themselves. Only that pricing gives the bound, so nothing is assumed about a site or a pair that was left out.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.bounds.sparse.problem import ListProblem
from kmedoids_core.bounds.sparse.proof import proof_of
from kmedoids_core.bounds.sparse.reduction import reduce
from kmedoids_core.bounds.sparse.steps import ascend, new_iterate
from kmedoids_core.costs.nearest.listed import listed_pairs
from kmedoids_core.costs.nearest.scan import STEP_WORK, Nearest
from kmedoids_core.costs.nearest.within import pass_work
from kmedoids_core.costs.neighbour_builder import NeighbourBuilder
from kmedoids_core.costs.neighbour_table import NeighbourTable
from kmedoids_core.model.problem import Problem
from kmedoids_core.model.proof import Proof


@dataclass(frozen=True)
class WorkingSetParameters:
    first_price: float = 0.85  # Of a low loss among the first medoids, which bounds the true price above.
    first_steps: int = 96  # Early multipliers move far, so their lists and sites are soon out of date.
    most_steps: int = 384  # By then a round's lists and its pricing are a small part of it.
    most_ascents: int = 12  # On fresh lists each, for as long as they cost less than
    ascent_passes: float = 1.5  # this many times the pricing to come.
    # Between them a sample of the clients tells which sites to list. It proves nothing.
    sample_stride: int = 10
    least_sample: int = 200  # Clients for each medoid.
    # A site whose gain is within a margin of the price may be needed next. Gains move most in the first
    # rounds, and in small clusters, where one row makes much of a gain.
    margin: float = 0.02
    first_margin: float = 0.2
    margin_rows: float = 2.5
    growth: float = 2.4  # Pairs listed for each within the multipliers, to leave them room to rise.
    pair_work: float = 200.0  # Of a listed pair: to sort it, and for the first steps.
    least_pairs: int = 30  # For each client, however little work is left. Fewer would mislead the steps.
    balance: float = 0.1  # The first multipliers are about this far out, relative to themselves.
    least_share: float = 1e-3  # Less is the trace of an earlier iterate.
    least_gain: float = 0.005  # Of the gap. A round that closes less has stalled,
    stalled_rounds: int = 4  # and as sites come and go, it takes several to tell.


WORKING_SET = WorkingSetParameters()


class WorkingSetBound:
    """Starts from a solution. `multipliers` are by point of the builder; `shares` and `gains` by site."""

    def __init__(
        self,
        problem: Problem,
        builder: NeighbourBuilder,
        medoids: Integers,
        nearest: Nearest,
        rng: np.random.Generator,
    ) -> None:
        self.problem, self.builder, self.rng, self._medoids = problem, builder, rng, medoids
        radii, self.price = _first_radii(problem, medoids, nearest)
        self.multipliers = builder.weights * np.minimum(radii[builder.clients], builder.all_sites().ceiling)
        self.shares, self.gains = np.zeros(problem.n_sites), np.full(problem.n_sites, self.price)
        self.shares[medoids] = 1.0
        self.proof: Proof | None = None
        self.rounds = self.steps = self.work = self.round_work = self._listing_work = self._stalled = 0
        stride = max(1, problem.n // 128)
        self.pricing_work = self._price(stride)[1] * stride + 100 * problem.n_sites
        self._balance, self._best = WORKING_SET.balance, -math.inf

    @property
    def converged(self) -> bool:
        return self._stalled >= WORKING_SET.stalled_rounds or (self.problem.k == 1 and self.rounds > 0)

    def radii(self) -> Floats:
        """Just past each multiplier, in unweighted cost, and positive."""
        weights = self.builder.weights
        with np.errstate(over="ignore"):
            radii = np.divide(self.multipliers, weights, out=np.zeros(len(weights)), where=weights > 0)
        return np.nextafter(radii + 0.02 * self.multipliers.sum() / weights.sum(), np.inf)

    def priorities(self, margin: float) -> Floats:
        """Negative for a site without a share that lacks over `margin` of the price in gain."""
        lead = np.divide(self.gains, self.price, out=np.ones(len(self.gains)), where=self.price > 0)
        lead += margin - 1
        priority = np.where(lead < 0, -1.0, lead + 0.02 * self.rng.exponential(size=len(lead)))
        priority[self.shares > WORKING_SET.least_share] = np.inf
        priority[self.problem.fixed] = np.inf
        return priority

    def rounded(self) -> Integers | None:
        """The relaxation's solution, if it is nearly a whole one."""
        sites = np.flatnonzero(self.shares > 0.5)
        return sites if len(sites) == self.problem.k else None

    def advance(self, objective: float, work_left: Callable[[int], float], is_final: bool = False) -> Proof:
        """One round. Returns the best proof so far.

        `work_left` tells from the round's work so far how much more may come before its pricing. A round
        that `is_final` uses that up, however cheap the pricing is.
        """
        problem, before = self.problem, self.work
        wanted = math.inf if is_final else WORKING_SET.ascent_passes * self.pricing_work
        stride = min(WORKING_SET.sample_stride, problem.n // (problem.k * WORKING_SET.least_sample))

        def left() -> float:
            return work_left(self.work - before)

        for turn in range(WORKING_SET.most_ascents if problem.k > 1 else 0):
            spent = self.work - before
            if spent * (1 + 0.7 / max(turn, 1)) > wanted or left() <= 3 * self._listing_work:
                break
            if stride > 2 and (turn or not self.rounds) and self.pricing_work < stride * left() / 3:
                self.gains, work = self._price(stride)
                self.work += work
            self._ascend(self._table(left()), left)
        self.gains, work = self._price(1)
        self.pricing_work = work + 100 * problem.n_sites
        self.work += self.pricing_work
        if problem.k == 1 and not len(problem.fixed):  # Every site is inside every radius: this one is best.
            self.shares = (np.arange(problem.n_sites) == self.gains.argmax()).astype(np.float64)
        self.rounds, self.round_work = self.rounds + 1, self.work - before
        return self._prove(objective)

    def _price(self, stride: int) -> tuple[Floats, int]:
        """Every site's gain, judged by one client in `stride`, and the work."""
        builder, part = self.builder, slice(int(self.rng.integers(stride)) if stride > 1 else 0, None, stride)
        finder = builder.all_sites()
        before = finder.work
        gains = finder.gains(
            builder.clients[part], builder.weights[part], self.multipliers[part], builder.check
        )
        return stride * gains, finder.work - before

    def _table(self, work: float) -> NeighbourTable:
        """Small enough to be found and to take some steps on within `work`."""
        problem, builder, built = self.problem, self.builder, self.builder.work
        margin = WORKING_SET.margin + WORKING_SET.first_margin / max(self.rounds, 1)
        priority = self.priorities(margin + WORKING_SET.margin_rows * problem.k / problem.n)
        priority[self._medoids] = np.inf
        all_pairs = WORKING_SET.growth * problem.n * problem.n_sites / problem.k
        pair_work = WORKING_SET.pair_work + pass_work(problem.costs, problem.k, problem.n_sites) / all_pairs
        most_pairs = max(work / pair_work, WORKING_SET.least_pairs * problem.n)
        table = builder.table(priority, self.radii(), WORKING_SET.growth, most_pairs)
        self._listing_work = builder.work - built
        self.work += self._listing_work
        return table

    def _ascend(self, table: NeighbourTable, work_left: Callable[[], float]) -> None:
        lists = list_problem(table, self.problem.k)
        status = np.isin(table.sites, self.problem.fixed).astype(np.int8)
        left = reduce(lists, status, np.full(len(table.reach), np.inf), table.reach)
        self.builder.check()
        sites = table.sites[left.sites]
        state = new_iterate(left.problem, self.multipliers[left.clients], self.shares[sites], self._balance)
        progress, before = state.progress[0], self.work + 5 * len(table.costs)
        steps = min(WORKING_SET.first_steps + self.steps // 2, WORKING_SET.most_steps)
        self.work = before
        while progress["steps"] < steps and 0 < left.problem.k < len(sites) and work_left() > 0:
            self.builder.check()
            ascend(left.problem, state, int(progress["work"]) + STEP_WORK)
            self.work = before + 2 * int(progress["work"])  # It counts a half of ours.
        self.multipliers = left.caps
        self.multipliers[left.clients] = state.best_multipliers
        self.shares[:] = 0.0
        self.shares[sites], self.shares[self.problem.fixed] = state.best_shares, 1.0
        self.price = max(float(progress["price"]), 0.0)
        self._balance = min(
            max(float(progress["balance"]), 0.1 * WORKING_SET.balance), 3 * WORKING_SET.balance
        )
        self.steps += int(progress["steps"])

    def _prove(self, objective: float) -> Proof:
        problem, multipliers = self.problem, np.empty(self.problem.n)
        multipliers[self.builder.clients] = self.multipliers
        whole = problem.is_whole
        value = proof_of(multipliers, self.gains, problem.k, problem.fixed, False).value
        gained = value - self._best > WORKING_SET.least_gain * (objective - value)
        self._stalled = 0 if gained else self._stalled + 1
        if self.proof is None or value > self._best:
            self._best, self.proof = value, proof_of(multipliers, self.gains, problem.k, problem.fixed, whole)
        return self.proof


def list_problem(table: NeighbourTable, k: int) -> ListProblem:
    return ListProblem(
        table.starts, table.candidates, table.costs, table.reach, np.zeros(len(table.sites)), 0.0, k
    )


def _first_radii(problem: Problem, medoids: Integers, nearest: Nearest) -> tuple[Floats, float]:
    """Radii at which every medoid gains the same, and that gain: a guess at the price of a medoid."""
    near = nearest.first_cost
    if problem.k == 1:  # With every site inside every radius, the bound is exact.
        return np.full(problem.n, 4 * near.max() + 2 * problem.costs.whole), 0.0
    room = nearest.second_cost - near
    if listed_pairs(problem.costs):  # A penalty says nothing about the costs nearby.
        room = np.minimum(room, 2 * np.median(near) + near)
    losses = np.bincount(nearest.first, problem.weights * room, len(medoids))
    price = WORKING_SET.first_price * float(np.quantile(losses[losses > 0], 0.1)) if losses.any() else 0.0
    shares = np.divide(price, losses, out=np.ones(len(losses)), where=losses > price)
    return near + room * shares[nearest.first], price
