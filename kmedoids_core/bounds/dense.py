"""A lower bound that can be raised a little at a time, and the solutions that it suggests."""

import math
from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import BLOCK, Floats, Integers, padded
from kmedoids_core.bounds import volume
from kmedoids_core.bounds.parameters import VOLUME
from kmedoids_core.bounds.repricing import repriced
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.table import CostTable
from kmedoids_core.local.swap.search import QUOTA
from kmedoids_core.local.swap.state import Incumbent, lanes_of
from kmedoids_core.model.proof import Proof

# A stored cost is within 2**-24 of the true one. Shrinking every multiplier by as much makes up for it.
_SHRINK = 1 - 2.0**-24 - 1e-12


class Picks(NamedTuple):
    """How often a bound had picked each candidate after some of its steps."""

    fixed: Integers
    k: int
    cumulative_shares: Floats
    steps: int

    def sample(self, rng: np.random.Generator) -> Integers:
        """At most k candidates, each as likely as its share.

        Equal strides along the table's order give each region close to its due number.
        """
        strides = rng.random() + np.arange(self.k - len(self.fixed))
        drawn = np.searchsorted(self.cumulative_shares, strides, side="right")
        return np.union1d(self.fixed, drawn[drawn < len(self.cumulative_shares)])


class DenseBound:
    """Starts from the costs of a good solution. Values are in true units."""

    def __init__(self, table: CostTable, fixed: Integers, start: Incumbent) -> None:
        self.table, self._fixed = table, fixed
        self._start_from(start, 0)

    def outgrown_by(self, objective: float) -> bool:
        """Whether the start was so much worse, as with a client unserved, that its radii never recover."""
        return 2 * self.value < objective < self._first_objective * self.table.unit / 2

    def restart(self, start: Incumbent) -> None:
        self._start_from(start, self.work)

    def _start_from(self, start: Incumbent, work: int) -> None:
        table, fixed, self._first_objective = self.table, self._fixed, start.objective
        medoids, n, width = start.medoids, len(table.weights), padded(len(table.rows))
        radius, scale = first_radii(table.weights, start)
        progress = np.zeros(1, volume.PROGRESS)
        progress["value"] = progress["checkpoint"] = -np.inf
        progress["target"], progress["fixed"], progress["work"] = start.objective, len(fixed), work
        progress["step_factor"], progress["blend"] = VOLUME.first_step_factor, VOLUME.first_blend
        self._progress = progress[0]
        self.dual = volume.Dual(
            progress=progress,
            centre=np.zeros(n, np.float32),
            radius=radius.astype(np.float32),
            scale=scale,
            shortage=np.zeros(n, np.float32),
            direction=np.zeros(n),
            gain=np.zeros(width),
            share=np.zeros(len(table.rows)),
            picks=np.concatenate([fixed, np.setdiff1d(medoids, fixed)]),
            picked=lanes_of(medoids, width // BLOCK),
        )

    @property
    def work(self) -> int:
        return int(self._progress["work"])

    @property
    def steps(self) -> int:
        return int(self._progress["steps"])

    @property
    def meets_target(self) -> bool:
        return bool(self._progress["value"] >= self._enough())

    @property
    def converged(self) -> bool:
        return self._progress["step_factor"] < VOLUME.least_step_factor or self.meets_target

    @property
    def table_value(self) -> float:
        """No bound, but what `value` would be if the table had no error."""
        return self.value * _SHRINK / (_SHRINK - self.table.error)

    @property
    def value(self) -> float:
        value = max(0.0, float(self._progress["value"])) * self.table.unit * (_SHRINK - self.table.error)
        return float(math.ceil(value * (1 - 1e-9))) if self.table.whole else value

    def aim_at(self, objective: float) -> None:
        """Tell it of a solution, whose objective sizes the steps."""
        self._progress["target"] = min(self._progress["target"], objective / self.table.unit)

    def advance(self, work: int = QUOTA) -> None:
        volume.ascend(self.table, self.dual, self._enough(), self.work + work)

    def proof(self) -> Proof:
        """For a table of the whole data."""
        multipliers = self.table.weights * self.dual.centre * (self.table.unit * (_SHRINK - self.table.error))
        if self._progress["value"] <= 0:
            multipliers[:] = 0.0
        return Proof(self.value, multipliers[np.argsort(self.table.clients)])

    def last_proof(self, costs: CostSource) -> Proof:
        """As `proof`. But where the table's error is half the gap or more, the true `costs` decide."""
        error, progress = self.table.error, self._progress
        if not (error and progress["value"] > progress["target"] * (1 - error)):
            return self.proof()
        fixed = self.dual.picks[: progress["fixed"]]
        return repriced(self.table, costs, self.dual.centre, len(self.dual.picks), fixed)

    def picks(self) -> Picks:
        fixed = self.dual.picks[: self._progress["fixed"]]
        shares = self.dual.share.copy()
        shares[fixed] = 0.0
        return Picks(fixed, len(self.dual.picks), np.cumsum(shares), self.steps)

    def sample(self, rng: np.random.Generator) -> Integers:
        return self.picks().sample(rng)

    def _enough(self) -> float:
        """The value, in the table's unit, that proves the target optimal."""
        target = float(self._progress["target"])
        enough = target * (1 - 1e-8)
        if self.table.whole:
            enough = min(enough, (target - 0.999 / self.table.unit) * (1 + 1e-7))
        return enough


def first_radii(weights: Floats, start: Incumbent) -> tuple[Floats, Floats]:
    """Radii at which every medoid gains the same, and each point's step size.

    That gain lies between the best outsider's and the least loss of a medoid. Where clusters are far apart,
    these radii are often a proof already.
    """
    n, cluster, near, objective = len(weights), start.nearest, start.nearest_cost, start.objective
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        room = np.where(weights > 0, np.fmin(start.second_cost - near, objective / weights), 0.0)
        # A point with no second site allowed would take its cluster's whole slack: it gets its fellows' most.
        is_alone, most = start.second_cost - near > objective / weights, np.zeros(cluster.max() + 1)
        np.maximum.at(most, cluster, np.where(is_alone, 0.0, room))
        room = np.where(is_alone & (most[cluster] > 0), most[cluster], room)
        room = np.minimum(room, np.finfo(np.float32).max / 1e6)
        loss = np.bincount(cluster, weights * room)[cluster]
        gain = max(start.best_gain, math.sqrt(start.best_gain) * math.sqrt(loss.min()))
        slack = room * np.fmin(1.0, gain / loss)
    if len(start.medoids) == 1:
        # With every candidate in every radius the bound is exact, but wider radii only add round-off.
        slack = room * min(1.0, 1000 / n)
    radius = near + slack
    return radius, np.where(weights > 0, radius + 1e-3 * objective / weights.sum(), 0.0)
