"""What a search returns."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from kmedoids_core.arrays import Floats, Integers

OPTIMAL_GAP = 2e-7  # A smaller gap counts as none: the search's float32 costs cannot resolve it.


class Bound(NamedTuple):
    """No solution costs less than `value`. The multipliers, one a row, prove it."""

    value: float
    multipliers: Floats


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A solution, with its objective recomputed from the data in float64."""

    medoids: Integers  # Sorted row numbers.
    labels: Integers = field(repr=False)  # Row i belongs to medoids[labels[i]].
    distances: Floats = field(repr=False)  # Each row's unweighted cost at its medoid.
    objective: float
    lower_bound: float | None = None
    multipliers: Floats | None = field(default=None, repr=False)  # The bound's proof, one a row.
    optimal: bool = False
    seconds: float
    seconds_to_best: float
    iterations: int
    stop_reason: str
    matrix_free: bool
    trace: list[tuple[float, float]] = field(repr=False)  # Seconds and objective at each gain.

    @property
    def gap(self) -> float | None:
        """The share of the objective that a better solution could save at most."""
        if self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.objective) if self.objective else 0.0


def with_bound(result: Result, bound: Bound | None) -> Result:
    if bound is None:
        return result
    return replace(
        result,
        lower_bound=min(bound.value, result.objective),
        multipliers=bound.multipliers,
        optimal=result.objective * (1 - OPTIMAL_GAP) <= bound.value,
    )
