"""From a fractional solution of the relaxation to a whole one, everywhere at once.

Each stage pays the sites a bonus in proportion to their shares, and lets the relaxation answer. Leaders so
grow at their rivals' expense, and neighbours adapt. Sites that have settled are taken out of the problem.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core.bounds.sparse.problem import ListProblem, sum_gains
from kmedoids_core.bounds.sparse.reduction import CLOSED, OPEN, reduce
from kmedoids_core.bounds.sparse.steps import NOW, ascend, new_iterate
from kmedoids_core.costs.nearest.scan import STEP_WORK


@dataclass(frozen=True)
class DivingParameters:
    # The first bonus, as a share of a site's price. The best differs from region to region, so it is drawn.
    pushes: tuple[float, float] = (0.002, 0.015)
    noise: float = 0.5  # Of the push: a random bonus, which picks another of the many optimal relaxations.
    steps: int = 24  # Of a stage: enough for a change to reach the neighbouring clusters.
    most_stages: int = 40
    acceleration: float = 1.3  # Of the bonus from stage to stage, so that stubborn regions settle too.
    unevenness: float = 0.3  # Of the bonus, to break ties and make each dive its own.
    balance: float = 0.1  # Multipliers have to move about this much, relative to themselves.
    settled: float = 0.999  # A site with this share in two stages is opened,
    hopeless: float = 0.1  # and one with none is closed if it lacks this share of the price.


DIVING = DivingParameters()


def log_uniform(limits: tuple[float, float], rng: np.random.Generator) -> float:
    return math.exp(rng.uniform(*np.log(limits)))


def draw_push(price: float, n_sites: int, rng: np.random.Generator) -> tuple[float, Floats]:
    """The `push` of one dive, and a random bonus for each site."""
    push = price * log_uniform(DIVING.pushes, rng)
    return push, rng.normal(0, DIVING.noise * push, n_sites)


def dive(
    problem: ListProblem,
    opened: Flags,
    multipliers: Floats,
    shares: Floats,
    push: float,
    rng: np.random.Generator,
    check: Callable[[], object],
) -> tuple[Integers, int]:
    """About k sites, all of `opened` among them, and the work. `push` is the first bonus for a share."""
    sites, final, status, work = np.arange(len(shares)), shares.copy(), opened.astype(np.int8), 0
    for stage in range(DIVING.most_stages):
        check()
        final[sites[status == OPEN]] = 1.0
        left = reduce(problem, status, np.full(len(multipliers), np.inf), problem.caps)
        work += 5 * len(problem.costs) + 60 * (len(multipliers) + len(sites))
        problem, sites, multipliers = left.problem, sites[left.sites], multipliers[left.clients]
        if not 0 < problem.k < len(sites):
            break
        before = final[sites]
        state = new_iterate(problem, multipliers, before, DIVING.balance)
        progress = state.progress[0]
        while progress["steps"] < DIVING.steps:
            check()
            ascend(problem, state, int(progress["work"]) + STEP_WORK)
        work += 2 * int(progress["work"])
        final[sites] = shares = state.sites[NOW]
        multipliers, price, gains = state.clients[NOW], float(progress["price"]), np.empty(len(sites))
        if not (np.abs(shares - 0.5) < 0.4).any():
            break
        sum_gains(problem, multipliers, gains)
        status = np.zeros(len(sites), np.int8)
        status[(np.minimum(shares, before) > DIVING.settled) & (stage > 0)] = OPEN
        status[(shares == 0) & (gains < price - DIVING.hopeless * abs(price))] = CLOSED
        problem.bonuses[:] += push * shares * rng.normal(1, DIVING.unevenness, len(sites))
        push *= DIVING.acceleration
    return np.flatnonzero(opened | (final > 0.5)), work
