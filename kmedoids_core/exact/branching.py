"""Where to branch. Three rules each name a branch, and the tree learns which serves the problem best.

Closing one site changes little where a neighbour can take its place, as among points in the plane. Closing
all the sites within a radius of a client does, and so does insisting on one of them.
"""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.sparse.reduction import CLOSED, FREE, OPEN, Reduction
from kmedoids_core.exact.parameters import EXACT

SITE, WIDEST_BALL, CLEAREST_BALL = RULES = range(3)
SCORE, SUBJECT, RADIUS = range(3)  # Columns of the candidates. A score of 0 is no fractional branch.
_LEAST = EXACT.least_fraction


@kernel
def find_branches(left: Reduction, status: Integers, radii: Floats, shares: Floats, out: Floats) -> None:
    """Fill `out[rule]`. The site rule names a free site if there is any. `shares` are those of `left`."""
    problem = left.problem
    for rule in range(len(out)):
        out[rule, SCORE], out[rule, SUBJECT], out[rule, RADIUS] = 0.0, -1.0, 0.0
    best = -1.0
    for site in range(len(shares)):
        score = shares[site] * (1 - shares[site]) + 1e-3 * shares[site]
        if status[left.sites[site]] == FREE and score > best:
            best, out[SITE, SUBJECT] = score, left.sites[site]
            out[SITE, SCORE] = score if _LEAST < shares[site] < 1 - _LEAST else 0.0
    for client in range(len(left.clients)):
        stop, served, inner = problem.starts[client + 1], 0.0, 0.0
        cap = min(problem.caps[client], radii[left.clients[client]])
        for pair in range(problem.starts[client], stop + 1):
            state = OPEN if pair == stop else status[left.sites[problem.sites[pair]]]
            if state == CLOSED:
                continue
            share = 1.0 if state == OPEN else shares[problem.sites[pair]]
            if share > _LEAST / 2:
                outer = cap if pair == stop else problem.costs[pair]
                # Another party's costs may differ in their last digits, so a radius keeps clear of all.
                if served > _LEAST and outer - inner >= 4 + 1e-7 * outer:
                    score = (served * (1 - served)) ** 2 * (outer - inner)
                    for rule in (WIDEST_BALL, CLEAREST_BALL):
                        if score > out[rule, SCORE]:
                            out[rule, SCORE], out[rule, SUBJECT] = score, left.clients[client]
                            out[rule, RADIUS] = _radius_between(
                                problem.costs[problem.starts[client] : pair], inner, outer
                            )
                        score /= outer
                inner = outer
            served += share
            if served > 1 - _LEAST:
                break


@kernel
def _radius_between(costs: Floats, inner: float, outer: float) -> float:
    """The middle of the widest gap between `costs` in that range, with a liking for the outer ones."""
    best, radius, upper = 0.0, np.nan, outer
    for place in range(len(costs) - 1, -1, -1):
        lower = costs[place]
        if lower < inner:
            break
        score = (upper - lower) * (upper - inner) ** 2
        if score > best and upper - lower >= 4 + 1e-7 * upper:
            best, radius = score, (lower + upper) / 2
        upper = lower
    return radius
