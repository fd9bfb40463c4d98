"""The paper's two tests, two-sided, with every degenerate case decided before scipy sees it."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from scipy import stats

from gmed.report.stats.equality import compare, equal, midranks
from gmed.report.stats.summary import summarise

_EXACT_BELOW = 50


class Significance(NamedTuple):
    p: float
    direction: int  # -1 if the first sample is the lower one, 1 if it is the higher one, else 0.
    used: int  # The values, or the non-zero differences, that the test used.

    def verdict(self, alpha: float) -> int:
        """The direction if it is significant, else 0."""
        return self.direction if self.p < alpha else 0


def welch(first: Sequence[float], second: Sequence[float]) -> Significance | None:
    """Welch's t-test, or None if a sample has no deviation to estimate."""
    a, b = summarise(first), summarise(second)
    if a.std is None or b.std is None:
        return None
    direction, count = compare(a.mean, b.mean), len(first) + len(second)
    if direction == 0:
        return Significance(1.0, 0, count)
    unit = max(a.std, b.std)
    if unit == 0:
        return Significance(0.0, direction, count)
    # In units of the larger deviation, whose fourth power could otherwise overflow or vanish.
    test = stats.ttest_ind_from_stats(
        (a.mean - b.mean) / unit, a.std / unit, len(first), 0.0, b.std / unit, len(second), equal_var=False
    )
    return Significance(float(test.pvalue), direction, count)


def signed_rank(first: Mapping[int, float], second: Mapping[int, float]) -> Significance | None:
    """Wilcoxon's test as R 4.2 does it, on objectives by run number. None if no run number is shared."""
    pairs = [(first[run], second[run]) for run in sorted(first.keys() & second.keys())]
    if not pairs:
        return None
    unequal = [(a, b) for a, b in pairs if not equal(a, b)]
    if not unequal:
        return Significance(1.0, 0, 0)
    ranks = midranks([abs(a - b) for a, b in unequal], [max(abs(a), abs(b)) for a, b in unequal])
    signed = [math.copysign(rank, a - b) for rank, (a, b) in zip(ranks, unequal, strict=True)]
    exact = len(set(ranks)) == len(pairs) < _EXACT_BELOW  # As many ranks as pairs: no zero and no tie.
    test = stats.wilcoxon(signed, correction=True, method="exact" if exact else "asymptotic")
    return Significance(float(test.pvalue), compare(sum(signed), 0.0), len(unequal))


def fewest_differences(alpha: float) -> int:
    """How many non-zero differences the signed-rank test needs before it can reach `alpha`."""

    def least_p(count: int) -> float:
        # All differences on one side: either all distinct, or all tied, which shrinks the variance most.
        z = (count * (count + 1) - 2) / ((count + 1) * math.sqrt(count))
        return min(2.0 ** (1 - count), math.erfc(z / math.sqrt(2)))

    return next(count for count in itertools.count(1) if least_p(count) < alpha)
