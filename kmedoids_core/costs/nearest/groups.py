"""Each row's mean cost to its own group of rows and to the nearest other, among very many small groups."""

from typing import NamedTuple

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.costs.nearest.choice import choose_finder
from kmedoids_core.costs.nearest.scan import Nearest
from kmedoids_core.costs.nearest.within import TreePairFinder
from kmedoids_core.costs.source import CostSource


class _Groups(NamedTuple):
    of_place: Integers
    weights: Floats  # [place]
    sizes: Integers  # [group], as are the rest
    totals: Floats
    seen: Integers  # The last three are zero between two rows.
    seen_weight: Floats
    sums: Floats


def group_costs(
    source: CostSource, rows: Integers, weights: Floats, groups: Integers
) -> tuple[Floats, Floats]:
    """Each row's weighted sum of costs to its own group, and its least mean cost to another.

    The source must suit a k-d tree. Groups are numbered from 0, and two at least must have weight.
    """
    finder, sizes, totals = TreePairFinder(source, rows), np.bincount(groups), np.bincount(groups, weights)
    pending = finder.tree.order
    scratch = np.zeros_like(sizes), np.zeros(len(sizes)), np.zeros(len(sizes))
    state = _Groups(groups[pending], weights[pending], sizes, totals.astype(np.float64), *scratch)
    members, found = rows[np.unique(groups, return_index=True)[1]][totals > 0], Nearest.empty(len(rows))
    choose_finder(source, members, len(rows)).find(rows, found)
    radii = 1.8 * found.second_cost
    radii[radii == 0] = radii[radii > 0].min(initial=1.0)
    answers = np.empty((len(rows), 2))
    while len(pending):
        reach, own, out = radii[pending], groups[pending], np.empty((len(pending), 2))
        for part, counts, places, costs in finder.pairs(rows[pending], reach):
            _judge(state, counts, places, costs, own[part], reach[part], out[part])
        answers[pending] = out
        pending = pending[np.isnan(out[:, 0])]
        radii[pending] *= 2
    return answers[:, 0], answers[:, 1]


@kernel
def _judge(
    state: _Groups,
    counts: Integers,
    places: Integers,
    costs: Floats,
    own: Integers,
    radii: Floats,
    out: Floats,
) -> None:
    """A member that was not found costs at least the radius. NaN where that leaves the answer open."""
    start = 0
    for row in range(len(counts)):
        stop, home = start + counts[row], own[row]
        for pair in range(start, stop):
            group, weight = state.of_place[places[pair]], state.weights[places[pair]]
            state.seen[group] += 1
            state.seen_weight[group] += weight
            state.sums[group] += weight * costs[pair]
        inside = state.sums[home] if state.seen[home] == state.sizes[home] else np.nan
        least, doubt = np.inf, radii[row]
        for pair in range(start, stop):
            group = state.of_place[places[pair]]
            total = state.totals[group]
            if group != home and total > 0 and state.seen[group] == state.sizes[group]:
                least = min(least, state.sums[group] / total)
            elif group != home and total > 0 and state.seen[group]:
                unseen = total - state.seen_weight[group]
                doubt = min(doubt, (state.sums[group] + unseen * radii[row]) / total)
            state.seen[group], state.seen_weight[group], state.sums[group] = 0, 0.0, 0.0
        out[row, 0], out[row, 1], start = inside if least <= doubt else np.nan, least, stop
