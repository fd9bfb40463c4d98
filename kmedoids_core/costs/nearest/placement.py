"""Where a source's clients and sites lie, if they have coordinates."""

from typing import NamedTuple

from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.sites import SiteCosts
from kmedoids_core.costs.source import CostSource


class Placement(NamedTuple):
    """Client i is row i of `space`, and site j is row `first_site` + j."""

    space: PointCosts
    first_site: int

    @property
    def columns(self) -> int:
        return self.space.coordinates.shape[1]


def placement_of(source: CostSource) -> Placement | None:
    if isinstance(source, SiteCosts) and isinstance(source.stacked, PointCosts):
        return Placement(source.stacked, source.n)
    return Placement(source, 0) if isinstance(source, PointCosts) else None
