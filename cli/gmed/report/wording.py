"""Numbers, counts and users' names as text."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from gmed.report.stats.equality import equal
from gmed.runs.record import digest_of

_SIGNIFICANT_DIGITS = 6
_SITES_SHOWN = 6


def shortened(text: str, length: int) -> str:
    """Cuts from the middle, since labels that share a beginning tend to differ at the end."""
    if len(text) <= length:
        return text
    tail = length // 3
    return f"{text[: length - tail - 1]}…{text[-tail:]}"


def objective_style(columns: Sequence[Sequence[float]]) -> Callable[[float], str]:
    """One number format for a table, with enough digits to tell each column's best from the rest."""
    size = max((abs(value) for column in columns for value in column), default=0.0)
    if size and not 1e-3 <= size < 1e12:
        kind, digits = "e", _SIGNIFICANT_DIGITS - 1
    else:
        kind, digits = "f", max(1, _SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(size or 1e3)))
    rivals = [(min(column), value) for column in columns for value in column if not equal(min(column), value)]
    for _ in range(4):
        if all(f"{best:.{digits}{kind}}" != f"{value:.{digits}{kind}}" for best, value in rivals):
            break
        digits += 1
    return lambda value: f"{value:.{digits}{kind}}"


def figure(value: float) -> str:
    """An objective that stands alone: six significant digits, or all those before the point."""
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:.{_SIGNIFICANT_DIGITS}g}"


def percent(share: float | None) -> str:
    """A gap in percent, without the sign %. Only a gap of nothing prints as zero."""
    if share is None:
        return ""
    value = 100 * share
    if value and not 0.0005 <= abs(value) < 1e6:
        return f"{value:.0e}"
    return f"{value:.3f}"


def seconds(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:.{1 if value >= 10 else 2 if value >= 0.1 else 3 if value >= 0.001 else 4}f}"


def p_value(p: float | None) -> str:
    if p is None:
        return ""
    return f"{p:.1e}" if 0 < p < 0.0001 else f"{p:.3g}"


def listed(items: Iterable[str], limit: int = 6) -> str:
    """`a, b and c`, ending in `and 5 more` past the limit."""
    names = list(items)
    if len(names) > limit:
        names[limit - 1 :] = [f"{len(names) - limit + 1} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def ranges(numbers: Iterable[int]) -> str:
    """`1 to 4, 6 and 7`. None is left out."""
    pieces: list[str] = []
    for _, group in groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0]):
        run = [number for _, number in group]
        pieces += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return listed(pieces, limit=len(pieces))


def site_list(sites: Sequence[int]) -> str:
    """A long list ends in a digest, so that two which start alike still differ."""
    if len(sites) <= _SITES_SHOWN:
        return " ".join(map(str, sites))
    return f"{sites[0]} and {len(sites) - 1} more #{digest_of(*sites)[:4]}"
