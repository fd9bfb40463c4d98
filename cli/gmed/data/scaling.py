"""Putting columns on one scale."""

from collections.abc import Sequence

import numpy as np

from gmed.data.table import Floats
from gmed.errors import InputError

SCALES = ("none", "standard", "range")
_UNSCALABLE_METRICS = ("precomputed", "costs", "haversine", "jaccard")


def check_scale(scale: str, metric: str) -> None:
    if scale not in SCALES:
        raise InputError(f"unknown scale {scale!r}: choose from {', '.join(SCALES)}")
    if scale != "none" and metric in _UNSCALABLE_METRICS:
        raise InputError(f"scale {scale} would destroy the meaning of the values under the {metric} metric")


def scaled(values: Floats, scale: str, categorical: Sequence[int] = (), like: Floats | None = None) -> Floats:
    """Constant columns become zero. Empty cells stay empty, and categories keep their codes.

    With `like`, the values get the shift and the factor that this other table would get.
    """
    if scale == "none":
        return values
    model = values if like is None else like
    # Halving first, and going through 0..1, keeps differences and squares of huge values finite.
    low, high = np.fmin.reduce(model) / 2, np.fmax.reduce(model) / 2
    result = values / 2
    result -= low
    result /= np.where(high > low, high - low, 0.5)
    if scale == "standard":
        ranged = result if like is None else scaled(like, "range")
        mean = np.nanmean(ranged, axis=0)
        result -= mean
        deviation = np.nanstd(result if like is None else ranged - mean, axis=0)
        result /= np.where(deviation > 0, deviation, 1.0)
    result[:, list(categorical)] = values[:, list(categorical)]
    return result
