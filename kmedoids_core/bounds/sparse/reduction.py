"""The smaller problem that is left once some sites are open or closed."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.bounds.sparse.problem import ListProblem

FREE, OPEN, CLOSED = 0, 1, 2


class Reduction(NamedTuple):
    problem: ListProblem  # On the free sites. Its k may be out of range, and then nothing is left to choose.
    sites: Integers  # The free sites.
    clients: Integers  # Those that still have a choice. For the others, the cap is the best multiplier.
    caps: Floats  # Of all clients.


@kernel(allocates=True)
def reduce(problem: ListProblem, status: Integers, radii: Floats, ceilings: Floats) -> Reduction:
    """A client with a finite radius must be served within it. `ceilings` lower the caps, to shorten lists."""
    n, m = len(problem.caps), len(status)
    places, sites, bonuses = np.empty(m, np.int32), np.empty(m, np.int64), np.empty(m)
    free, k, constant = 0, problem.k, problem.constant
    for site in range(m):
        if status[site] == FREE:
            places[site], sites[free], bonuses[free] = free, site, problem.bonuses[site]
            free += 1
        elif status[site] == OPEN:
            k, constant = k - 1, constant - problem.bonuses[site]
    starts, clients = np.zeros(n + 1, np.int64), np.empty(n, np.int64)
    all_caps, caps = np.empty(n), np.empty(n)
    listed, costs = np.empty(len(problem.sites) + 1, np.int32), np.empty(len(problem.sites) + 1)
    count = end = 0
    for client in range(n):
        cap = ceilings[client] if radii[client] < np.inf else min(ceilings[client], problem.caps[client])
        begin, limit = end, min(cap, radii[client])
        for pair in range(np.uint64(problem.starts[client]), np.uint64(problem.starts[client + 1])):
            listed_site, cost = np.uint32(problem.sites[pair]), problem.costs[pair]
            if cost >= limit:
                break
            if status[listed_site] == OPEN:
                cap = cost
                break
            listed[np.uint64(end)], costs[np.uint64(end)] = places[listed_site], cost
            end += status[listed_site] == FREE
        while end > begin and costs[end - 1] >= cap:
            end -= 1
        all_caps[client] = cap
        if end - begin > 1:
            clients[count], caps[count], starts[count + 1] = client, cap, end
            count += 1
            continue
        if end > begin:
            bonuses[listed[begin]] += cap - costs[begin]
        constant, end = constant + cap, begin
    left = ListProblem(
        starts[: count + 1], listed[:end], costs[:end], caps[:count], bonuses[:free], constant, k
    )
    return Reduction(left, sites[:free], clients[:count], all_caps)


def without_closed(problem: ListProblem, status: Integers) -> ListProblem:
    """The same numbering, with shorter lists."""
    kept = np.flatnonzero(status[problem.sites] != CLOSED)
    starts = np.searchsorted(kept, problem.starts)
    return problem._replace(starts=starts, sites=problem.sites[kept], costs=problem.costs[kept])
