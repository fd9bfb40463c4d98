"""Two coordinates for each row, for drawing."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kmedoids_core.costs import CostSource, Floats, Integers

_LANDMARKS = 500
_BLOCK_ROWS = 2000
# Under these metrics the columns themselves show which rows are close.
_SPATIAL = ("euclidean", "sqeuclidean", "seuclidean", "manhattan", "chebyshev", "minkowski", "haversine")


class Projection(NamedTuple):
    points: Floats  # [row, axis]
    axis_names: tuple[str, str]
    aspect: float | None  # The length of a unit of y over that of x; None to fill the frame.


def project(
    source: CostSource, rows: Integers, column_names: Sequence[str], rng: np.random.Generator
) -> Projection:
    """The columns themselves where there are at most two, and otherwise a map that keeps distances."""
    if not source.metric.startswith(_SPATIAL) or source.values.shape[1] > 2:
        return Projection(_classical_scaling(source, rows, rng), ("scaling axis 1", "scaling axis 2"), 1.0)
    values = source.values[rows]
    if source.metric == "haversine":
        shrinkage = max(0.1, float(np.cos(np.radians(values[:, 0].mean()))))
        return Projection(values[:, ::-1], (column_names[1], column_names[0]), 1 / shrinkage)
    if values.shape[1] == 1:
        return Projection(np.column_stack([values[:, 0], rows]), (column_names[0], "row"), None)
    spans = np.ptp(values, axis=0)
    comparable = spans.max() < 5 * spans.min()
    return Projection(values, (column_names[0], column_names[1]), 1.0 if comparable else None)


def _classical_scaling(source: CostSource, rows: Integers, rng: np.random.Generator) -> Floats:
    """Classical multidimensional scaling of some landmark rows, and the others placed among them."""
    landmarks = rng.permutation(rows)[:_LANDMARKS]
    unit = float(source.between(landmarks, landmarks).max()) or 1.0
    power = (
        1 if source.metric in ("sqeuclidean", "cosine", "correlation") else 2
    )  # Those are squares already.

    def squares(block: Integers) -> Floats:
        costs = source.between(block, landmarks)
        if source.metric == "precomputed":
            costs = (costs + source.between(landmarks, block).T) / 2
        return (costs / unit) ** power

    among = squares(landmarks)
    means = among.mean(axis=0)
    spreads, directions = np.linalg.eigh((means + means[:, None] - among - means.mean()) / 2)
    axes = np.zeros((len(landmarks), 2))
    for axis, (spread, direction) in enumerate(zip(spreads[::-1][:2], directions.T[::-1], strict=False)):
        if spread > 1e-9:
            axes[:, axis] = direction * np.sign(direction[np.abs(direction).argmax()]) / np.sqrt(spread)
    blocks = np.array_split(rows, -(-len(rows) // _BLOCK_ROWS))
    return np.concatenate([(means - squares(block)) @ axes / 2 for block in blocks]) * unit ** (power / 2)
