"""The work of `hybrid`'s default stop on each path: about nanoseconds, but from the problem alone.

The constants are fitted to tables of 2 to 384 columns, and are right within a factor of about two.
"""

from kmedoids_core.costs import table_tiles
from kmedoids_core.costs.nearest.scan import pair_work
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.search.matrix_free.lists.parameters import LISTS

_PLANE = 3  # Up to this many columns, a k-d tree finds neighbours at next to no cost.


def work_with_table(costs: PointCosts, k: int) -> float:
    """It grows with the entries. Many medoids gain for longer."""
    columns = costs.coordinates.shape[1]
    pricing = 0.016 * columns if costs.geometry.formula in table_tiles.PRODUCTS else pair_work(costs) / 2
    return costs.n**2 * (10 + pricing + 6 * min(1, k / 300))


def work_without_table(costs: PointCosts, k: int) -> float:
    """Lists grow with the rows and the clusters' size. The search on clusters grows with their number."""
    columns, size = costs.coordinates.shape[1], costs.n / k
    if size <= LISTS.small_cluster:
        return costs.n * (25_000 + 3500 * size) * (1 if columns <= _PLANE else (columns / 2) ** 1.2)
    return (2.5e9 + 1e8 * k) * (1 if columns <= _PLANE else 2.5) + 2500 * costs.n * pair_work(costs)
