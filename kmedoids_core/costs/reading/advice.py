"""Warnings about data that is probably not what its metric takes it for."""

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs.metric_names import GIVEN
from kmedoids_core.costs.reading.triangles import is_blank_above

_STRIP = 128
_ROUND_OFF = 1e-5


def data_warnings(values: Floats, metric: str, metric_given: bool) -> list[str]:
    if metric == "haversine" and values.size and 0 < np.abs(values).max() <= np.pi:
        return [
            "All coordinates are within ±π, so they look like radians, but haversine takes degrees. "
            "If they are radians, multiply them by 180/π."
        ]
    if not metric_given and metric not in GIVEN and _looks_like_distances(values):
        return [
            "The table looks like a distance matrix (square, symmetric or triangular, with a zero diagonal), "
            "but is clustered as coordinates. Give the metric 'precomputed' to read it as distances, "
            f"or {metric!r} to confirm."
        ]
    return []


def has_distance_layout(values: Floats) -> bool:
    """Square, with a zero diagonal and nothing negative, up to round-off."""
    if values.ndim != 2 or values.shape[0] != values.shape[1] or len(values) < 3:
        return False
    tolerance = _ROUND_OFF * values.max()
    return bool(
        tolerance > 0 and np.abs(np.diagonal(values)).max() <= tolerance and values.min() >= -tolerance
    )


def _looks_like_distances(values: Floats) -> bool:
    if not has_distance_layout(values):
        return False
    tolerance = _ROUND_OFF * values.max()
    strips = (slice(start, start + _STRIP) for start in range(0, len(values), _STRIP))
    symmetric = all(np.abs(values[rows] - values[:, rows].T).max() <= tolerance for rows in strips)
    return symmetric or is_blank_above(values) or is_blank_above(values.T)
