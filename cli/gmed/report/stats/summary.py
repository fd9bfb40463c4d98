"""The four figures of a table row."""

import statistics
from collections.abc import Sequence
from typing import NamedTuple

from gmed.report.stats.equality import equal


class Summary(NamedTuple):
    min: float
    mean: float
    median: float
    std: float | None  # Sample deviation; None for a single value.


def summarise(values: Sequence[float]) -> Summary:
    # `statistics` sums exactly: thirty equal values have that very value as their mean.
    std = None
    if len(values) > 1:
        std = 0.0 if equal(min(values), max(values)) else statistics.stdev(values)
    return Summary(min(values), statistics.mean(values), statistics.median(values), std)
