"""An order of the rows in which neighbours share a block."""

import numpy as np

from kmedoids_core.arrays import Integers
from kmedoids_core.distances.space import Space


def locality_order(space: Space, rows: Integers, block: int) -> Integers:
    """`rows`, halved again and again between two distant members, at multiples of `block`.

    It uses nothing but costs, so it serves every metric.
    """
    if len(rows) <= block:
        return rows
    costs_of = space.costs_to(rows)
    # The first row is an end of the previous cut, or next to it, which makes it a fair place to start.
    one_end = costs_of(rows[:1])[0].argmax()
    from_one_end = costs_of(rows[one_end : one_end + 1])[0]
    other_end = from_one_end.argmax()
    side = from_one_end - costs_of(rows[other_end : other_end + 1])[0]
    rows = rows[np.argsort(side, kind="stable")]
    cut = -(-len(rows) // (2 * block)) * block
    return np.concatenate(
        [locality_order(space, rows[:cut], block), locality_order(space, rows[cut:], block)]
    )
