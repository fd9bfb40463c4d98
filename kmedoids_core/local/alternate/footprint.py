"""Sums of costs over a set of points. The table's order keeps a cluster within few blocks."""

import numpy as np

from kmedoids_core._support import lanes
from kmedoids_core._support.arrays import BLOCK, Floats, Integers
from kmedoids_core._support.jit import kernel
from kmedoids_core.local.alternate.state import Footprint

LARGEST_COST = np.finfo(np.float32).max


@kernel
def lay_out(points: Integers, weights: Floats, footprint: Footprint) -> int:
    """Make `footprint` that of `points`, which ascend. Returns its number of blocks."""
    count, last = 0, -1
    for point in points:
        block = point // BLOCK
        footprint.blocks[count] = block  # Kept only if the block is new; a branch here is unpredictable.
        count += block != last
        last = block
    clear(footprint.weights, footprint.blocks[:count])
    for point in points:
        footprint.weights[np.uint32(point)] = weights[np.uint32(point)]
    return count


@kernel(inline=True)
def clear(values: Floats, blocks: Integers) -> None:
    for block in blocks:
        lanes.store(values, block, lanes.spread(0.0))


@kernel(inline=True)
def cost_of_serving(row: Floats, upcoming: Floats, blocks: Integers, weights: Floats) -> float:
    """The weighted sum of a candidate's `row` over a footprint. The `upcoming` row is fetched meanwhile."""
    running = lanes.spread(0.0)
    # The padding is infinite, and infinity times no weight is NaN.
    ceiling = lanes.spread(np.float32(LARGEST_COST))
    for block in blocks:
        lanes.prefetch(upcoming, block)
        cost = lanes.widen(lanes.minimum(lanes.load(row, block), ceiling))
        running = lanes.add_product(running, cost, lanes.load(weights, block))
    return lanes.total(running)


@kernel(inline=True)
def charge(row: Floats, weight: float, blocks: Integers, sums: Floats) -> None:
    """Add a point's weighted `row` to the sums of all candidates in `blocks`."""
    factor = lanes.spread(weight)
    for block in blocks:
        cost = lanes.widen(lanes.load(row, block))
        lanes.store(sums, block, lanes.add_product(lanes.load(sums, block), cost, factor))
