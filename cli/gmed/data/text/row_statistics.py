"""Whether a row's numbers are what its label says: the sum of the other rows, their mean, and so on."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gmed.data.table import Floats
from gmed.data.text import labels
from gmed.data.text.cells import read_number

_MOST_COLUMNS = 60
_DECIMALS = re.compile(r"[.,](\d+)(?:[eE]([-+]?\d{1,2}))?\D*$")
# A row of totals often holds the mean where a sum makes no sense. Programs differ on dividing by n - 1.
_FORMULAS: dict[str, Callable[[Floats], list[float]]] = {
    labels.SUM: lambda v: [v.sum(), v.mean()],
    labels.MEAN: lambda v: [v.mean()],
    labels.MEDIAN: lambda v: [float(np.median(v))],
    labels.DEVIATION: lambda v: [v.std(), v.std(ddof=len(v) > 1)],
    labels.VARIANCE: lambda v: [v.var(), v.var(ddof=len(v) > 1)],
    labels.COUNT: lambda v: [len(v)],
    labels.MINIMUM: lambda v: [v.min()],
    labels.MAXIMUM: lambda v: [v.max()],
    labels.RANGE: lambda v: [np.ptp(v)],
    labels.OTHER_STATISTIC: lambda v: np.percentile(v, [25, 75]).tolist(),
}


class Claim(NamedTuple):
    """One cell of the row, beside the values of the other rows in its column."""

    readings: list[float]  # One for each decimal mark that makes sense of it.
    last_digit: float
    values: Floats

    def equals(self, value: float) -> bool:
        slack = self.last_digit * 0.51 + 1e-9 * abs(value)
        return any(abs(reading - value) <= slack for reading in self.readings)


def claims_of(cells: list[str], numbers: Floats, columns: list[int], more: list[Floats]) -> list[Claim]:
    """`numbers` are the other rows, and `more` further ones."""
    claims = []
    for column in columns[:_MOST_COLUMNS]:
        number = read_number(cells[column]) if column < len(cells) else None
        values = np.append(numbers[:, column], [row[column] for row in more])
        values = values[np.isfinite(values)]
        if number and len(values):
            decimals = _DECIMALS.search(cells[column])
            digit = 10.0 ** (int(decimals[2] or 0) - len(decimals[1])) if decimals else 0.0
            readings = [value for value in number[:2] if isinstance(value, float)]
            claims.append(Claim(readings, digit / (100 if number.unit == "%" else 1), values))
    return claims


def telling(claims: list[Claim]) -> list[Claim]:
    """A cell that repeats a constant column is what any row of data would hold."""
    return [claim for claim in claims if np.ptp(claim.values) or not claim.equals(claim.values[0])]


def share_that_holds(kind: str, claims: list[Claim]) -> float:
    if kind not in _FORMULAS or not claims:
        return 0.0
    claims = telling(claims) or claims
    with np.errstate(all="ignore"):
        return sum(any(map(claim.equals, _FORMULAS[kind](claim.values))) for claim in claims) / len(claims)


def lies_outside(side: str, claims: list[Claim]) -> bool:
    if side == labels.UPPER:
        return bool(claims) and all(claim.readings[0] >= claim.values.max() for claim in claims)
    return bool(claims) and all(claim.readings[0] <= claim.values.min() for claim in claims)


def is_like_a_sum(claims: list[Claim]) -> bool:
    """Nearer to the sum than to any one row, as the total of a larger or rounded table is."""
    with np.errstate(all="ignore"):
        large = sum(
            2 * abs(claim.readings[0]) > np.abs(claim.values).max() + abs(claim.values.sum())
            and abs(claim.readings[0]) > np.abs(claim.values).max()
            for claim in claims
        )
    return 2 * large >= len(claims) > 0


def is_like_a_mean(claims: list[Claim]) -> bool:
    """As near to the mean as a weighted or rounded one is."""
    with np.errstate(all="ignore"):
        return bool(claims) and all(
            abs(claim.readings[0] - claim.values.mean())
            <= max(claim.values.std() / 2, 0 if claim.last_digit else 0.5)
            for claim in claims
        )
