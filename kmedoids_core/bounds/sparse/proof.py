"""The bound that multipliers prove."""

import math

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.bounds.round_off import sum_error
from kmedoids_core.model.proof import Proof


def proof_of(multipliers: Floats, gains: Floats, k: int, fixed: Integers, whole: bool) -> Proof:
    """The bound that `multipliers` prove, given every site's gain under them, less all possible round-off."""
    free = np.sort(np.delete(gains, fixed))
    saved, paid = gains[fixed].sum() + free[len(free) - (k - len(fixed)) :].sum(), multipliers.sum()
    value = float(paid - saved - sum_error(len(multipliers)) * (paid + saved))
    if not value > 0:
        return Proof(0.0, np.zeros_like(multipliers))
    return Proof(float(math.ceil(value)) if whole else value, multipliers)
