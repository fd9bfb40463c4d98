"""The true value of multipliers that were found on a table with an error."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.bounds.round_off import sum_error
from kmedoids_core.costs.source import CostSource
from kmedoids_core.costs.table import CostTable
from kmedoids_core.model.proof import Proof

_ROWS = 64  # Candidates at a time.


def repriced(table: CostTable, costs: CostSource, radii: Floats, k: int, fixed: Integers) -> Proof:
    """The bound of `radii`, by point and in the table's unit, on the true costs.

    The table limits each candidate's gain from above, so only those near the k best need their true costs.
    """
    n, least_share = len(radii), 1 - table.error - 2.0**-22
    radii, weights = radii.astype(np.float64), table.weights
    gains = np.concatenate(
        [
            _gains(radii, table.by_candidate[start : start + _ROWS, :n] * np.float32(least_share), weights)
            for start in range(0, len(table.rows), _ROWS)
        ]
    )
    is_true, is_fixed = np.zeros(len(gains), bool), np.isin(np.arange(len(gains)), fixed)
    while True:
        ranking = np.lexsort((-gains, ~is_fixed))
        if is_true[ranking[:k]].all():
            break
        doubtful = ranking[~is_true[ranking]][:_ROWS]
        true_costs = costs.between(table.clients, table.rows[doubtful]).T / table.unit
        gains[doubtful], is_true[doubtful] = _gains(radii, true_costs, weights), True
    multipliers, round_off = weights * radii, sum_error(n)
    value = multipliers.sum() * (1 - round_off) - gains[ranking[:k]].sum() * (1 + round_off)
    return Proof(float(value) * table.unit, multipliers[np.argsort(table.clients)] * table.unit)


def _gains(radii: Floats, costs: Floats, weights: Floats) -> Floats:
    return (np.maximum(radii - costs, 0.0) * weights).sum(axis=1)
