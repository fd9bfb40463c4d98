"""How many sites each part should open, if they are to open k between them at the least cost."""

import numpy as np

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core._support.jit import kernel


@kernel(allocates=True)
def cheapest_counts(
    tables: Floats, starts: Integers, k: int, price: float, enough: float, counts: Integers
) -> float:
    """The least sum of one entry a part, whose places sum to `k`; or `enough`, if that is less.

    The table of part p is at `starts[p]:starts[p + 1]`. Below `enough`, the places are written to `counts`.
    Any `price` gives the same answer. Near the worth of one more site, it leaves few entries in question.
    """
    parts, excess, base = len(counts), np.empty(len(tables)), -price * k
    for part in range(parts):
        least = np.inf
        for entry in range(starts[part], starts[part + 1]):
            excess[entry] = tables[entry] + price * (entry - starts[part])
            least = min(least, excess[entry])
        for entry in range(starts[part], starts[part + 1]):
            excess[entry] -= least
        base += least
    slack = enough - base
    if not slack > 0:
        return enough
    lowest, spans, spare, ahead = np.zeros(parts, np.int64), np.zeros(parts, np.int64), k, 0
    for part in range(parts):
        first, last = starts[part], starts[part + 1] - 1
        while excess[first] >= slack:
            first += 1
        while excess[last] >= slack:
            last -= 1
        lowest[part], spans[part] = first - starts[part], last - first
        spare, ahead = spare - lowest[part], ahead + spans[part]
    if not 0 <= spare <= ahead:
        return enough

    # sums[s] is the least excess at which the parts so far open s sites above their lowest counts.
    sums, rows = np.full(spare + 1, np.inf), np.zeros(parts + 1, np.int64)
    for part in range(parts):
        rows[part + 1] = rows[part] + (spare + 1 if spans[part] else 0)
    choices, sums[0] = np.zeros(rows[parts], np.int32), 0.0
    behind = 0
    for part in range(parts):
        ahead, behind = ahead - spans[part], behind + spans[part]
        for total in range(min(spare, behind) if spans[part] else -1, max(spare - ahead, 0) - 1, -1):
            least = np.inf
            for more in range(min(spans[part], total) + 1):
                value = sums[total - more] + excess[starts[part] + lowest[part] + more]
                if value < least:
                    least, choices[rows[part] + total] = value, more
            sums[total] = least
    if not sums[spare] < slack:
        return enough
    value = base + sums[spare]
    for part in range(parts - 1, -1, -1):
        more = choices[rows[part] + spare] if spans[part] else 0
        counts[part], spare = lowest[part] + more, spare - more
    return value


@kernel
def best_price(tables: Floats, starts: Integers, k: int, price: float, step: float) -> float:
    """About the price, sought from `price` on, at which the parts would open `k` sites by themselves."""
    low, high = -np.inf, np.inf
    for _ in range(24):
        opened = 0
        for part in range(len(starts) - 1):
            least, count = np.inf, 0
            for place in range(starts[part + 1] - starts[part]):
                if tables[starts[part] + place] + price * place < least:
                    least, count = tables[starts[part] + place] + price * place, place
            opened += count
        if opened == k:
            break
        low, high, step = (price, high, 2 * step) if opened > k else (low, price, 2 * step)
        price = low + step if high == np.inf else high - step if low == -np.inf else (low + high) / 2
    return price


def near_ties(tables: list[Floats], price: float, margin: float) -> list[tuple[int, int]]:
    """The tables' entries within `margin` of their cheapest at `price`, as part and count, nearest first."""
    if not tables:
        return []
    lengths = [len(table) for table in tables]
    starts, parts = np.cumsum([0, *lengths[:-1]]), np.repeat(np.arange(len(tables)), lengths)
    counts = np.arange(len(parts)) - starts[parts]
    values = np.concatenate(tables) + price * counts
    excess = values - np.minimum.reduceat(values, starts)[parts]
    near = np.flatnonzero(excess < margin)
    near = near[np.argsort(excess[near], kind="stable")]
    return list(zip(parts[near].tolist(), counts[near].tolist(), strict=True))
