"""One node: raise its bound, round its multipliers, fix sites by reduced cost, and look for a solution."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Flags, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.round_off import sum_error
from kmedoids_core.bounds.sparse.problem import ListProblem, dual_value, primal_value, select, sum_gains
from kmedoids_core.bounds.sparse.reduction import CLOSED, OPEN, Reduction, reduce
from kmedoids_core.bounds.sparse.steps import NOW, ascend, new_iterate
from kmedoids_core.exact.branching import RULES, find_branches
from kmedoids_core.exact.parameters import EXACT
from kmedoids_core.exact.polish import polish

_ROUNDING_LOSS, _USUAL_PERIODS, _RULES = EXACT.rounding_loss, EXACT.periods, len(RULES)
_SLICE = 500_000  # Work between two looks at the flag.


class Effort(NamedTuple):
    periods: int
    precision: float
    balance: float
    polish: float  # Work on a solution, relative to that on the bound.


class Bounded(NamedTuple):
    value: float  # What `multipliers` prove.
    room: float  # The most that further steps could add.
    multipliers: Floats
    shares: Floats
    branches: Floats  # [rule]
    solution: Floats  # 1 for each site of the rounded shares.
    objective: float  # Its value.
    balance: float
    work: int


@kernel
def round_off(clients: int, paid: float, value: float) -> float:
    """Twice what a checker must allow for in a bound whose multipliers sum to `paid`."""
    return sum_error(clients) * (2 * paid + abs(value))


@kernel(allocates=True)
def bound_node(
    problem: ListProblem,
    status: Integers,
    radii: Floats,
    multipliers: Floats,
    shares: Floats,
    floor: float,
    cutoff: float,
    effort: Effort,
    stop: Flags,
) -> Bounded:
    """Start from the parent's multipliers, which proved `floor`. Fixings go into `status`.

    Another thread may set `stop[0]`. The answer is then weaker, but as sound as any.
    """
    n, m, branches = len(multipliers), len(status), np.zeros((_RULES, 3))
    ceilings, solution, typical = np.empty(n), np.zeros(m), multipliers.sum() / max(n, 1)
    # A client that pays `gap` more than its multiplier closes the node alone, so its list can end there.
    gap = np.ceil(max(cutoff - floor, 0.0) * 1.01 + 2)
    for client in range(n):
        usual = np.ceil(multipliers[client] / 2 + typical) if effort.periods <= _USUAL_PERIODS else gap
        ceilings[client] = multipliers[client] + min(gap, usual)
    left = reduce(problem, status, radii, ceilings)
    work, free = left.problem.starts[-1] * 4 + 20 * n + 10 * m, len(left.sites)
    if not 0 <= left.problem.k <= free:
        return Bounded(np.inf, 0.0, multipliers, shares, branches, solution, np.inf, effort.balance, work)

    state = new_iterate(
        left.problem, multipliers[left.clients], shares[left.sites].astype(np.float64), effort.balance
    )
    progress, periods = state.progress[0], 0
    while progress.lower < cutoff and periods < effort.periods and 0 < left.problem.k < free and not stop[0]:
        if ascend(left.problem, state, progress.work + _SLICE):
            periods += 1
            if progress.upper - progress.lower < effort.precision * (cutoff - progress.lower):
                break

    # A record does not keep its array alive, so it is read before the last use of `state`.
    lower, upper, balance, work = progress.lower, progress.upper, progress.balance, work + progress.work
    gains, scratch = np.empty(free), np.empty(free)
    value, last_in, first_out = _round(left, state.best_multipliers, lower, cutoff, gains, scratch)
    value -= round_off(n, left.caps.sum(), value)
    room, new_shares = upper - value, shares.copy()
    if value < cutoff:
        found = state.best_shares if room < 0.1 * (cutoff - value) else state.sites[NOW]
        for site in range(free):
            new_shares[left.sites[site]], scratch[site] = found[site], found[site] + 1e-9 * site / free
            if value + (last_in - gains[site]) >= cutoff and gains[site] < last_in:
                status[left.sites[site]] = CLOSED
            elif value + (gains[site] - first_out) >= cutoff and gains[site] > first_out:
                status[left.sites[site]] = OPEN
        find_branches(left, status, radii, found, branches)
        _keep_largest(scratch, left.problem.k)
        work += polish(left.problem, scratch, int(effort.polish * work))
        for site in range(m):
            solution[site] = status[site] == OPEN
        for site in range(free):
            solution[left.sites[site]] = scratch[site]
    objective = primal_value(problem, solution) if solution.sum() == problem.k and value < cutoff else np.inf
    return Bounded(value, room, left.caps, new_shares, branches, solution, objective, balance, work)


@kernel(allocates=True)
def _round(
    left: Reduction, best: Floats, lower: float, cutoff: float, gains: Floats, scratch: Floats
) -> tuple[float, float, float]:
    """Write whole multipliers over `left.caps`, with as many zero bits as the node can bear."""
    rounded, bearable = (
        np.empty(len(best)),
        (lower - cutoff) / 2 if lower >= cutoff else _ROUNDING_LOSS * (cutoff - lower),
    )
    step = 2.0 ** np.floor(np.log2(min(max(8 * bearable / max(len(best), 1), 1.0), 2.0**50)))
    while True:
        for client in range(len(best)):
            rounded[client] = min(np.rint(best[client] / step) * step, left.problem.caps[client])
            left.caps[left.clients[client]] = rounded[client]
        sum_gains(left.problem, rounded, gains)
        values = dual_value(left.problem, rounded, gains, scratch)
        if step == 1 or values[0] >= lower - bearable:
            return values
        step = max(step / 8, 1.0)


@kernel(allocates=True)
def _keep_largest(scores: Floats, count: int) -> None:
    """Write 1 over the largest scores, and 0 over the others."""
    ranked, least = scores.copy(), np.inf
    select(ranked, count)
    for place in range(count):
        least = min(least, ranked[place])
    for site in range(len(scores)):
        scores[site] = scores[site] >= least
