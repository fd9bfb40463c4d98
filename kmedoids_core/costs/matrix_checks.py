"""What a matrix of costs must obey."""

import numpy as np

from kmedoids_core._support.arrays import Floats
from kmedoids_core.costs.validation import CellError

NO_ALLOWED_SITE = "has no allowed site, so no solution can serve it"

# What a float32 `1 - similarity` can be off by, however small the distances. A file forgets the type.
_UNIT_ROUND_OFF = 16 * float(np.finfo(np.float32).eps)
_LARGEST_SHARE = 0.01  # Of the largest distance. More than this is a value, whatever the type.


def check_costs(costs: Floats) -> None:
    """Clients by sites, read literally: none empty or negative, and a finite one for each client."""
    _refuse_empty(costs, "write inf to forbid a pair")
    _refuse_below(costs, 0.0, "cost")
    for row in np.flatnonzero(costs.min(axis=1) == np.inf)[:1]:
        raise CellError(int(row), None, NO_ALLOWED_SITE)


def check_distances(costs: Floats, precision: float = 0.0) -> None:
    """Square, non-negative and zero on the diagonal, the last two up to round-off."""
    if costs.shape[0] != costs.shape[1]:
        raise ValueError(
            f"a precomputed matrix must be square, but has shape {costs.shape}. "
            "If its rows are clients and its columns are sites, use the metric 'costs'"
        )
    _refuse_empty(costs, "only a whole half or the diagonal may be blank. Write inf to forbid a pair")
    diagonal = np.diagonal(costs)
    if np.allclose(diagonal, 1.0, atol=max(1e-8, 4 * precision)):
        raise ValueError(
            "the precomputed matrix has ones on its diagonal, so it looks like similarities: "
            "convert it to distances, such as 1 - similarity. To read it as it is, use the metric 'costs'"
        )
    tolerance = round_off(costs, precision)
    # 1e-15 serves a matrix that is all round-off, such as that of equal rows.
    _refuse_below(costs, -max(tolerance, 1e-15), "distance")
    for row in np.flatnonzero(diagonal > max(tolerance, 1e-15))[:1]:
        raise CellError(
            int(row),
            int(row),
            f"the diagonal must be zero, not {diagonal[row]:g}. To read it as it is, use the metric 'costs'",
        )


def check_new_costs(costs: Floats) -> None:
    _refuse_empty(costs, "write inf to forbid a pair")
    _refuse_below(costs, -max(round_off(costs), _UNIT_ROUND_OFF, 1e-6 * _largest(costs)), "distance")


def round_off(costs: Floats, precision: float = 0.0) -> float:
    """How far from zero a distance may lie and still mean zero."""
    largest = _largest(costs)
    of_the_type = max(4 * precision, 1e-12) * max(largest, 1.0)
    tolerance = max(of_the_type, _UNIT_ROUND_OFF)
    # 1 - x is a multiple of half the precision. That marks round-off even where all rows are nearly equal.
    if (
        precision
        and not (np.nan_to_num([*np.diagonal(costs), min(costs.min(), 0)]) % (precision / 2)).any()
        and largest < 1
    ):
        return tolerance
    return min(tolerance, _LARGEST_SHARE * largest)


def _largest(costs: Floats) -> float:
    largest = costs.max(initial=0.0)
    return float(largest if np.isfinite(largest) else costs.max(where=np.isfinite(costs), initial=0.0))


def _refuse_empty(costs: Floats, advice: str) -> None:
    if np.isnan(costs.max()):
        row, column = divmod(int(costs.argmax()), costs.shape[1])
        raise CellError(row, column, f"the value is empty (NaN): {advice}")


def _refuse_below(costs: Floats, least: float, what: str) -> None:
    row, column = divmod(int(costs.argmin()), costs.shape[1])
    if costs[row, column] < least:
        # The second sentence is scikit-learn's, for which its users' tools look.
        cause = f"the {what} {costs[row, column]:g} is negative. Negative values in data cannot be costs"
        raise CellError(row, column, cause)
