"""TSPLIB's weights that no metric of gmed gives, as matrices. The formulas are those of its specification."""

from collections.abc import Callable

import numpy as np

from gmed.data.remarks import quoted
from gmed.data.table import Floats
from gmed.errors import InputError

_PI, _EARTH_RADIUS = 3.141592, 6378.388  # The specification's, on which its published tour lengths rest.
# Whether the entries fill the upper triangle row by row, and how far from the diagonal they start.
# Column by column through one triangle is row by row through the other.
_TRIANGLES = {
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), (True, 1)),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), (False, 1)),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), (True, 0)),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), (False, 0)),
}


def degrees(points: Floats) -> Floats:
    """The digits after the point are minutes."""
    whole = np.trunc(points)
    return whole + (points - whole) * 100 / 60


def _geographical(point: Floats, points: Floats) -> Floats:
    here, there = _PI * degrees(point) / 180, _PI * degrees(points) / 180
    across, along = np.cos(here - there).T[::-1]
    cosine = ((1 + across) * along - (1 - across) * np.cos(here[0] + there[:, 0])) / 2
    return np.floor(_EARTH_RADIUS * np.arccos(np.clip(cosine, -1, 1)) + 1)


_FORMULAS: dict[str, Callable[[Floats, Floats], Floats]] = {
    "ATT": lambda point, points: np.ceil(np.sqrt(((points - point) ** 2).sum(axis=1) / 10)),
    "MAN": lambda point, points: np.floor(np.abs(points - point).sum(axis=1) + 0.5),
    "MAX": lambda point, points: np.floor(np.abs(points - point).max(axis=1) + 0.5),
    "GEO": _geographical,
}


def weights_between(points: Floats, kind: str) -> Floats:
    matrix = np.empty((len(points), len(points)))
    for row, point in enumerate(points):
        matrix[row] = _FORMULAS[kind[:3]](point, points)
    np.fill_diagonal(matrix, 0)
    return matrix


def explicit_weights(entries: Floats, n: int, layout: str) -> Floats:
    """The diagonal is zero, whatever the file has there to keep a tour from staying put."""
    if layout != "FULL_MATRIX" and layout not in _TRIANGLES:
        raise InputError(
            f"EDGE_WEIGHT_FORMAT {quoted(layout)} is none of FULL_MATRIX, {', '.join(_TRIANGLES)}"
        )
    is_upper, offset = _TRIANGLES.get(layout, (True, 0))
    needed = n * n if layout == "FULL_MATRIX" else n * (n + 1) // 2 - offset * n
    if len(entries) != needed:
        raise InputError(f"{layout} of DIMENSION {n} has {needed} weights, but {len(entries)} follow")
    if layout == "FULL_MATRIX":
        matrix = entries.reshape(n, n)
    else:
        matrix = np.zeros((n, n))
        lower = np.tri(n, k=-offset, dtype=bool)
        matrix[lower.T if is_upper else lower] = entries
        matrix = matrix + matrix.T
    np.fill_diagonal(matrix, 0)
    return matrix
