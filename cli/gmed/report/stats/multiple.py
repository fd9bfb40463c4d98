"""Statistics for many comparisons at once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from gmed.report.stats.equality import midranks


class Friedman(NamedTuple):
    mean_ranks: list[float]
    statistic: float
    p: float


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's step-down adjustment. A test that could not be made stays None and does not count."""
    made = sorted((p, place) for place, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    highest = 0.0
    for done, (p, place) in enumerate(made):
        highest = max(highest, min(1.0, (len(made) - done) * p))
        adjusted[place] = highest
    return adjusted


def chance_of_lower(first: Sequence[float], second: Sequence[float]) -> float:
    """Vargha and Delaney's A: how often a value of `first` is below one of `second`, a tie counting half."""
    second_rank_sum = sum(midranks([*first, *second])[len(first) :])
    return (second_rank_sum / len(second) - (len(second) + 1) / 2) / len(first)


def friedman(scores: Sequence[Sequence[float]]) -> Friedman:
    """Friedman's test, corrected for ties, on a row of scores per problem. The lowest score has rank 1.

    scipy's refuses two algorithms, and divides by zero when every problem is a tie.
    """
    ranks = np.array([midranks(row) for row in scores])
    algorithms = ranks.shape[1]
    centred = ranks - (algorithms + 1) / 2
    spread = float((centred**2).sum())
    statistic = (algorithms - 1) * float((centred.sum(axis=0) ** 2).sum()) / spread if spread else 0.0
    return Friedman(ranks.mean(axis=0).tolist(), statistic, float(stats.chi2.sf(statistic, algorithms - 1)))
