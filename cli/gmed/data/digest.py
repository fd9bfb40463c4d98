"""Identifying data by its values, whatever file they came from."""

import hashlib
from collections.abc import Sequence

import numpy as np

from gmed.data.pairs import PairCosts
from gmed.data.table import Floats

_BLOCK = 1 << 18


def digest_values(
    values: Floats, weights: Floats | None = None, categorical: Sequence[int] = (), scale: str = "none"
) -> str:
    """`values` are unscaled, since the last bit of a mean may differ between machines.

    Run files and certificates store this digest, so its definition must never change.
    """
    rows, columns = values.shape
    categories = ",".join(map(str, categorical))
    state = hashlib.sha256(f"{rows}x{columns};{categories};{scale};".encode())
    for array in (values,) if weights is None else (values, weights):
        flat = array.reshape(-1)
        for start in range(0, len(flat), _BLOCK):
            block = flat[start : start + _BLOCK] + 0.0  # Turns -0.0 into 0.0.
            block[np.isnan(block)] = np.nan  # NaN has many bit patterns.
            state.update(block.astype("<f8", copy=False).tobytes())
    return state.hexdigest()[:32]


def digest_with_sites(of_clients: str, sites: Floats) -> str:
    return hashlib.sha256(f"sites;{of_clients};{digest_values(sites)}".encode()).hexdigest()[:32]


def digest_pairs(pairs: PairCosts, weights: Floats | None = None) -> str:
    listed = digest_values(np.column_stack([pairs.clients, pairs.sites, pairs.costs]), weights)
    return hashlib.sha256(f"pairs;{pairs.shape[0]}x{pairs.shape[1]};{listed}".encode()).hexdigest()[:32]
