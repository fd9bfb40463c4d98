"""From a caller's data and the name of a metric to a source of costs."""

from collections.abc import Sequence
from typing import Any

from kmedoids_core.costs.matrix import MatrixCosts
from kmedoids_core.costs.metrics import canonical_metric
from kmedoids_core.costs.points import PointCosts
from kmedoids_core.costs.source import CostSource


def cost_source(X: Any, metric: str = "euclidean", categorical: Sequence[int] | None = None) -> CostSource:
    metric = canonical_metric(metric)
    if metric != "gower" and categorical is not None and len(categorical):
        raise ValueError(f"categorical columns need the gower metric, not {metric}")
    return MatrixCosts(X) if metric == "precomputed" else PointCosts(X, metric, categorical)
