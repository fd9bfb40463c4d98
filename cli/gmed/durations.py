"""Time budgets as people write them."""

import math
import re

from gmed.errors import InputError

_SECONDS_PER_UNIT = {"": 1.0, "ms": 0.001, "s": 1.0, "sec": 1.0, "m": 60.0, "min": 60.0, "h": 3600.0}
_DURATION = re.compile(r"\s*(\+?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*([a-z]*)\s*")


def parse_duration(value: object) -> float:
    """Seconds in `60`, `1e-1`, `500ms`, `60 s`, `2m` or `1h`."""
    match = _DURATION.fullmatch(str(value).lower())
    if match and match[2] in _SECONDS_PER_UNIT:
        # Rounded so that 700ms and 0.7s are one budget.
        seconds = float(f"{float(match[1]) * _SECONDS_PER_UNIT[match[2]]:.12g}")
        if 0 < seconds < math.inf:
            return seconds
    raise InputError(f"{value!r} is not a positive duration such as 60, 500ms, 5s, 2m or 1h")
