"""When two objectives are the same, and when one reaches a printed value."""

import math
from collections.abc import Sequence
from decimal import Decimal

RELATIVE_TOLERANCE = 1e-9


def equal(first: float, second: float) -> bool:
    return math.isclose(first, second, rel_tol=RELATIVE_TOLERANCE)


def compare(first: float, second: float) -> int:
    """-1, 0 or 1 as `first` is lower, equal up to round-off, or higher."""
    if equal(first, second):
        return 0
    return -1 if first < second else 1


def compare_to_printed(objective: float, printed: str) -> int:
    """Like `compare`, against all the values that would round to the `printed` digits."""
    value = float(printed)
    half_unit = 0.5 * 10.0 ** int(Decimal(printed).as_tuple().exponent)
    # Two units in the last place keep an objective exactly on the edge inside.
    if abs(objective - value) <= half_unit + 2 * math.ulp(value):
        return 0
    return compare(objective, value)


def midranks(values: Sequence[float], sizes: Sequence[float] | None = None) -> list[float]:
    """Ranks from 1, where values that differ by round-off share the mean of their ranks.

    A difference carries the round-off of the numbers it came from, so `sizes` can give their magnitudes.
    """
    magnitudes = [abs(size) for size in (values if sizes is None else sizes)]
    ties: list[list[int]] = []
    for place in sorted(range(len(values)), key=values.__getitem__):
        anchor = ties[-1][0] if ties else place
        tolerance = RELATIVE_TOLERANCE * max(magnitudes[anchor], magnitudes[place])
        if ties and values[place] - values[anchor] <= tolerance:
            ties[-1].append(place)
        else:
            ties.append([place])
    ranks = [0.0] * len(values)
    ranked = 0
    for tie in ties:
        for place in tie:
            ranks[place] = ranked + (len(tie) + 1) / 2
        ranked += len(tie)
    return ranks
