"""Warnings about data that is probably not what its metric takes it for."""

import re
from typing import Any

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs.metric_names import GIVEN
from kmedoids_core.costs.reading.triangles import is_blank_above

_STRIP = 128
_ROUND_OFF = 1e-5
_ENDS = 12  # Limits and summaries stand among the first or the last rows.
_NOT_DATA = re.compile(
    r"[lu]sl|(low|high|lower|upper) ?limit|(grand )?total|mean|average|st?d ?dev|std", re.I
)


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


def frame_warnings(frame: Any) -> list[str]:
    """About what the command line would leave out of a file. A caller's rows and columns all count."""
    messages = [
        f"Column {name!r} looks like a saved index, but is used as data. Read the file with index_col=0."
        for name in frame.columns[:1]
        if name == "Unnamed: 0"
    ]
    ends = dict.fromkeys([*frame.index[:_ENDS], *frame.index[-_ENDS:]])
    if rows := [name for name in ends if isinstance(name, str) and _NOT_DATA.fullmatch(name.strip())]:
        messages.append(
            f"The rows {rows} look like limits or summaries, but are used as data. Drop them if so."
        )
    return messages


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
