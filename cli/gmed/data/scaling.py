"""Putting columns on one scale."""

from collections.abc import Sequence

import numpy as np

from gmed.data.table import Floats
from gmed.errors import InputError

SCALES = ("none", "standard", "range")
_UNSCALABLE_METRICS = ("precomputed", "haversine", "jaccard")


def check_scale(scale: str, metric: str) -> None:
    if scale not in SCALES:
        raise InputError(f"unknown scale {scale!r}: choose from {', '.join(SCALES)}")
    if scale != "none" and metric in _UNSCALABLE_METRICS:
        raise InputError(f"scale {scale} would destroy the meaning of the values under the {metric} metric")


def scaled(values: Floats, scale: str, categorical: Sequence[int] = ()) -> Floats:
    """Constant columns become zero. Empty cells stay empty, and categories keep their codes."""
    if scale == "none":
        return values
    # Halving first, and going through 0..1, keeps differences and squares of huge values finite.
    low, high = np.fmin.reduce(values) / 2, np.fmax.reduce(values) / 2
    result = values / 2
    result -= low
    result /= np.where(high > low, high - low, 1.0)
    if scale == "standard":
        result -= np.nanmean(result, axis=0)
        deviation = np.nanstd(result, axis=0)
        result /= np.where(deviation > 0, deviation, 1.0)
    result[:, list(categorical)] = values[:, list(categorical)]
    return result
