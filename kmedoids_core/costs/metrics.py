"""Each metric as a map from rows to coordinates, and a formula on those coordinates."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs import pairwise
from kmedoids_core.costs.validation import CellError
from kmedoids_core.costs.whitening import fit_whitening

EARTH_RADIUS_KM = 6371.0088

_NORMS = {
    "euclidean": pairwise.EUCLIDEAN,
    "sqeuclidean": pairwise.SQUARED,
    "manhattan": pairwise.ABSOLUTE,
    "chebyshev": pairwise.LARGEST,
    "euclidean-floor": pairwise.FLOORED,
}


@dataclass(frozen=True)
class Geometry:
    """A metric fitted to one table of values."""

    embed: Callable[[Floats], Floats]
    formula: int
    factor: float = 1.0
    power: float = 0.0

    def costs(self, sources: Floats, targets_by_column: Floats) -> Floats:
        """Costs from each row of `sources` to each column of `targets_by_column`, both embedded."""
        out = np.empty((len(sources), targets_by_column.shape[1]))
        if self.formula == pairwise.POWER:
            pairwise.fill_power(self.power, self.factor, sources, targets_by_column, out)
        elif self.formula in (pairwise.JACCARD, pairwise.GOWER):
            pairwise.fill_ratio(self.formula, sources, targets_by_column, out)
        else:
            pairwise.fill_folded(self.formula, self.factor, sources, targets_by_column, out)
        return out


def fit_geometry(metric: str, values: Floats, categorical: Sequence[int]) -> Geometry:
    """The geometry of a canonical `metric` that has a formula here."""
    if metric in ("cosine", "correlation"):
        # Half the squared distance of unit vectors, which unlike 1 - dot product keeps small angles exact.
        return Geometry(partial(_directions, metric=metric), pairwise.SQUARED, 0.5)
    if metric == "haversine":
        return Geometry(_on_sphere, pairwise.ARC, 2 * EARTH_RADIUS_KM)
    if metric == "hamming":
        return Geometry(np.asarray, pairwise.UNEQUAL, 1 / values.shape[1])
    if metric == "jaccard":
        return Geometry(_presence, pairwise.JACCARD)
    if metric in ("seuclidean", "mahalanobis"):
        return Geometry(fit_whitening(values, metric), pairwise.EUCLIDEAN)
    if metric == "gower":
        levels = {column: np.unique(values[:, column]) for column in categorical}
        low, high = np.fmin.reduce(values), np.fmax.reduce(values)
        span = np.where(high > low, high - low, 1.0)
        return Geometry(partial(_gower_coordinates, low=low, span=span, levels=levels), pairwise.GOWER)
    return _fit_norm(metric, values)


def _fit_norm(metric: str, values: Floats) -> Geometry:
    half_span = float((values.max(axis=0) / 2 - values.min(axis=0) / 2).max())
    exponent = math.frexp(half_span)[1]
    degree = 2 if metric == "sqeuclidean" else 1
    if abs(exponent * degree) > 900:
        raise ValueError(f"values that span {2 * half_span:.3g} are out of range for {metric}: rescale them")
    # Scaling by a power of two is exact, and keeps squares from overflowing or vanishing.
    scale = 2.0**exponent if abs(exponent) > 100 else 1.0
    embed = partial(_divided, scale=scale)
    if metric in _NORMS:
        return Geometry(embed, _NORMS[metric], scale**degree)
    return Geometry(embed, pairwise.POWER, scale, float(metric.partition(":")[2]))


def _divided(values: Floats, scale: float) -> Floats:
    return values if scale == 1.0 else values / scale


def _presence(values: Floats) -> Floats:
    return (values != 0).astype(np.float64)


def _directions(values: Floats, metric: str) -> Floats:
    centred = metric == "correlation"
    high, low = values.max(axis=1), values.min(axis=1)
    size = high - low if centred else np.maximum(high, -low)
    if not size.all():
        fault = "has one value throughout" if centred else "is all zeros"
        raise CellError(int(np.argmin(size)), None, f"{fault}, so it has no {metric} distance")
    vectors = values - values.mean(axis=1, keepdims=True) if centred else values.copy()
    vectors /= size[:, None]
    vectors /= np.sqrt(np.einsum("ij,ij->i", vectors, vectors))[:, None]
    return vectors


def _on_sphere(values: Floats) -> Floats:
    if values.shape[1] != 2:
        raise ValueError(f"haversine needs 2 columns, latitude and longitude, not {values.shape[1]}")
    for column, (name, limit) in enumerate((("latitude", 90), ("longitude", 360))):
        for row in np.flatnonzero(np.abs(values[:, column]) > limit)[:1]:
            raise CellError(int(row), column, f"{values[row, column]:g} is not a {name} in degrees")
    latitude, longitude = np.radians(values).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])


def _gower_coordinates(values: Floats, low: Floats, span: Floats, levels: dict[int, Floats]) -> Floats:
    """Numbers scaled to 0..1 and categories at least 1 apart: a column's term is then min(gap, 1)."""
    empty = np.isnan(values)
    for row in np.flatnonzero(empty.all(axis=1))[:1]:
        raise CellError(int(row), None, "is empty throughout")
    coordinates = (values - low) / span
    for column, known in levels.items():
        codes = values[:, column]
        coordinates[:, column] = np.where(np.isin(codes, known), np.searchsorted(known, codes), -1)
    coordinates[empty] = np.nan
    return coordinates
