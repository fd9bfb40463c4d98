"""A restarted primal-dual method on the saddle function sum(multipliers) - shares . gains(multipliers).

Each step moves the sites' shares along their extrapolated gains and projects them so that they sum to k,
then gives each client the multiplier that is best against those shares, held back by its step size. Step
sizes are set client by client and site by site, as in Pock and Chambolle's preconditioning; restarts and
the balance between the two sides follow Applegate and others' PDLP.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.sparse.problem import ListProblem, dual_value, primal_value, sum_gains


@dataclass(frozen=True)
class PrimalDualParameters:
    period: int = 24  # Steps between two evaluations, which cost about three steps.
    first_balance: float = 0.01  # A good start is about this close, relative to each multiplier.
    least_balance: float = 1e-6  # Below it the multipliers could not answer a change of the problem.
    restart_gap: float = 0.3  # Restart once the gap has fallen to this share of that at the last restart,
    restart_age: float = 0.36  # or once this share of all steps has been taken since.
    contention: float = 0.99  # A site with this share of the price in gains may soon be needed.
    idle_share: float = 0.1  # The other sites get steps as if they had this much of the average share.


PRIMAL_DUAL = PrimalDualParameters()
_PERIOD, _LEAST_BALANCE = PRIMAL_DUAL.period, PRIMAL_DUAL.least_balance
_RESTART_GAP, _RESTART_AGE = PRIMAL_DUAL.restart_gap, PRIMAL_DUAL.restart_age
_CONTENTION, _IDLE_SHARE = PRIMAL_DUAL.contention, PRIMAL_DUAL.idle_share
_PAIR_WORK, _CLIENT_WORK, _SITE_WORK = 1, 10, 4  # In the unit of the swap engine's work.

PROGRESS = np.dtype(
    [
        ("lower", "f8"),  # The best bound so far.
        ("upper", "f8"),  # The least value of any shares so far.
        ("price", "f8"),  # Of one more site, at the last projection.
        ("balance", "f8"),  # Lengthens the multipliers' steps and shortens the shares'.
        ("gap", "f8"),  # At the last restart.
        ("steps", "i8"),
        ("averaged", "i8"),  # Steps since the last restart.
        ("work", "i8"),
    ]
)


class Iterate(NamedTuple):
    progress: Any  # One record.
    best_multipliers: Floats  # Those of `lower`.
    best_shares: Floats  # Those of `upper`.
    clients: Floats  # [row, client]
    sites: Floats  # [row, site]


# Rows of `clients` and `sites`.
NOW, _SUM, _ANCHOR, _STEP, _SCRATCH, _GAINS, _OLD_GAINS, _MEAN_GAINS, _MEAN = range(9)


@kernel(allocates=True)
def new_iterate(problem: ListProblem, multipliers: Floats, shares: Floats, balance: float) -> Iterate:
    """A start from any multipliers and shares. With no choice of sites left, it is the answer."""
    n, m = len(multipliers), len(shares)
    state = Iterate(np.zeros(1, PROGRESS), np.empty(n), np.empty(m), np.zeros((5, n)), np.zeros((9, m)))
    progress, clients, sites = state.progress[0], state.clients, state.sites
    for client in range(n):
        first, cap = problem.starts[client], problem.caps[client]
        cheapest = problem.costs[first] if first < problem.starts[client + 1] else cap
        wanted = cap if problem.k == 0 else cheapest if problem.k == m else multipliers[client]
        start = min(max(wanted, cheapest), cap)
        clients[NOW, client] = state.best_multipliers[client] = start
    progress.work = sum_gains(problem, clients[NOW], sites[_GAINS])
    progress.lower, progress.price, _ = dual_value(problem, clients[NOW], sites[_GAINS], sites[_SCRATCH])
    for site in range(m):
        sites[NOW, site] = state.best_shares[site] = shares[site]
        sites[_OLD_GAINS, site] = sites[_GAINS, site]
    progress.upper, progress.gap, progress.balance = np.inf, np.inf, balance
    if 0 < problem.k < m:
        _begin_anew(problem, state)
        return state
    for site in range(m):
        state.best_shares[site] = problem.k / m
    progress.upper = progress.lower
    return state


@kernel
def _begin_anew(problem: ListProblem, state: Iterate) -> None:
    """Size each step by how far its variable is likely to move, against all that it touches."""
    progress, clients, sites = state.progress[0], state.clients, state.sites
    n, m, mobility = clients.shape[1], sites.shape[1], sites[_SCRATCH]
    level, contenders, mean = progress.price - (1 - _CONTENTION) * abs(progress.price), 1, 0.0
    for site in range(m):
        contenders += sites[_GAINS, site] >= level
    for site in range(m):
        fair = problem.k / contenders if sites[_GAINS, site] >= level else _IDLE_SHARE * problem.k / m
        mobility[site] = np.sqrt(sites[NOW, site]) + min(fair, 1.0)
        sites[_ANCHOR, site], sites[_SUM, site], sites[_STEP, site] = sites[NOW, site], 0.0, 0.0
    for client in range(n):
        mean += clients[NOW, client] / n
    if not mean > 0:
        for client in range(n):
            mean += problem.caps[client] / n
    mean = mean if mean > 0 else 1.0
    for client in range(n):
        multiplier, pair, pull = clients[NOW, client], problem.starts[client], 0.0
        scale = multiplier + 0.01 * mean
        while pair < problem.starts[client + 1] and problem.costs[pair] <= multiplier + 0.02 * scale:
            sites[_STEP, problem.sites[pair]] += scale
            pull += mobility[problem.sites[pair]]
            pair += 1
        clients[_STEP, client] = progress.balance * scale / max(pull, 1.0)
        clients[_ANCHOR, client], clients[_SUM, client] = multiplier, 0.0
    for site in range(m):
        load = sites[_STEP, site] if sites[_STEP, site] > 0 else mean
        sites[_STEP, site] = mobility[site] / (progress.balance * load)
    progress.averaged = 0


@kernel(fastmath=True)
def _find_price(wishes: Floats, steps: Floats, k: int, price: float) -> float:
    """The price at which clip(wishes - price * steps, 0, 1) sums to k, by Newton's method in a bracket."""
    low, high, leap = -np.inf, np.inf, 0.0
    for _ in range(200):
        excess, slope = -float(k), 0.0
        for site in range(len(wishes)):
            share = wishes[site] - price * steps[site]
            excess += min(max(share, 0.0), 1.0)
            slope += steps[site] if (share > 0) & (share < 1) else 0.0
        if abs(excess) < 1e-9:
            break
        low, high = (price, high) if excess > 0 else (low, price)
        leap = 4 * leap if leap else 1e-3 * abs(price) + 0.1 / steps[0]
        guess = price + (excess / slope if slope > 0 else leap if excess > 0 else -leap)
        guess = guess if low < guess < high else (low + high) / 2
        if not low < guess < high:  # Round-off leaves nothing between them.
            break
        price = guess
    return price


@kernel(fastmath=True)
def _step(problem: ListProblem, state: Iterate) -> None:
    progress, clients, sites = state.progress[0], state.clients, state.sites
    shares, gains, old_gains, steps = sites[NOW], sites[_GAINS], sites[_OLD_GAINS], sites[_STEP]
    share_sums, multipliers, multiplier_sums, strides = (
        sites[_SUM],
        clients[NOW],
        clients[_SUM],
        clients[_STEP],
    )
    for site in range(len(shares)):
        shares[site] += steps[site] * (2 * gains[site] - old_gains[site])
    price = progress.price = _find_price(shares, steps, problem.k, progress.price)
    for site in range(len(shares)):
        shares[site] = min(max(shares[site] - price * steps[site], 0.0), 1.0)
        share_sums[site] += shares[site]
        old_gains[site], gains[site] = gains[site], problem.bonuses[site]
    costs, listed, read, one = problem.costs, problem.sites, np.uint64(0), np.uint64(1)
    for client in range(len(multipliers)):
        first, stop = np.uint64(problem.starts[client]), np.uint64(problem.starts[client + 1])
        pair, stride = first, strides[client]
        multiplier = multipliers[client] + stride
        while pair < stop and costs[pair] < multiplier:
            multiplier -= stride * shares[np.uint32(listed[pair])]
            pair += one
        if pair > first:
            multiplier = max(multiplier, costs[pair - one])
        multipliers[client] = multiplier = min(multiplier, problem.caps[client])
        multiplier_sums[client] += multiplier
        for inside in range(first, pair):
            gains[np.uint32(listed[inside])] += multiplier - costs[inside]
        read += pair - first
    progress.steps += 1
    progress.averaged += 1
    progress.work += _PAIR_WORK * np.int64(read) + _CLIENT_WORK * len(multipliers) + _SITE_WORK * len(shares)


@kernel
def _judge(problem: ListProblem, state: Iterate, multipliers: Floats, gains: Floats, shares: Floats) -> float:
    """Keep whichever side is the best so far. Returns the gap between them."""
    progress = state.progress[0]
    lower, upper = (
        dual_value(problem, multipliers, gains, state.sites[_SCRATCH])[0],
        primal_value(problem, shares),
    )
    if lower > progress.lower:
        progress.lower = lower
        for client in range(len(multipliers)):
            state.best_multipliers[client] = multipliers[client]
    if upper < progress.upper:
        progress.upper = upper
        for site in range(len(shares)):
            state.best_shares[site] = shares[site]
    return upper - lower


@kernel
def _review(problem: ListProblem, state: Iterate) -> None:
    """Judge the iterate and the average since the last restart, and restart from the better if it is due."""
    progress, clients, sites = state.progress[0], state.clients, state.sites
    for client in range(clients.shape[1]):
        clients[_SCRATCH, client] = min(clients[_SUM, client] / progress.averaged, problem.caps[client])
    for site in range(sites.shape[1]):
        sites[_MEAN, site] = sites[_SUM, site] / progress.averaged
    read = sum_gains(problem, clients[_SCRATCH], sites[_MEAN_GAINS])
    progress.work += (
        2 * (_PAIR_WORK * read + _CLIENT_WORK * clients.shape[1]) + 5 * _SITE_WORK * sites.shape[1]
    )
    mean_gap = _judge(problem, state, clients[_SCRATCH], sites[_MEAN_GAINS], sites[_MEAN])
    gap = _judge(problem, state, clients[NOW], sites[_GAINS], sites[NOW])
    if min(gap, mean_gap) > _RESTART_GAP * progress.gap and progress.averaged < _RESTART_AGE * progress.steps:
        return
    progress.gap, dual_move, primal_move = min(gap, mean_gap), 0.0, 0.0
    for client in range(clients.shape[1]):
        clients[NOW, client] = clients[_SCRATCH if mean_gap < gap else NOW, client]
        dual_move += (clients[NOW, client] - clients[_ANCHOR, client]) ** 2 / clients[_STEP, client]
    for site in range(sites.shape[1]):
        if mean_gap < gap:
            sites[NOW, site] = sites[_MEAN, site]
            sites[_GAINS, site] = sites[_OLD_GAINS, site] = sites[_MEAN_GAINS, site]
        primal_move += (sites[NOW, site] - sites[_ANCHOR, site]) ** 2 / sites[_STEP, site]
    change = min(max((dual_move / primal_move) ** 0.25, 0.25), 4.0) if primal_move > 0 else 2.0
    progress.balance = min(max(progress.balance * change, _LEAST_BALANCE), 10.0)
    _begin_anew(problem, state)


@kernel
def ascend(problem: ListProblem, state: Iterate, work_limit: int) -> bool:
    """Step until the next evaluation, and return True; or until the work runs out."""
    progress = state.progress[0]
    while progress.work < work_limit and 0 < problem.k < state.sites.shape[1]:
        _step(problem, state)
        if progress.steps % _PERIOD == 0:
            _review(problem, state)
            return True
    return False
