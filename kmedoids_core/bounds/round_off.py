"""What every bound gives up for the round-off of its sums."""

from numba.extending import register_jitable


@register_jitable  # type: ignore[untyped-decorator]
def sum_error(clients: int) -> float:
    """As a share of the terms. It is twice what `gmed verify` deducts, so no claim outruns its check."""
    return 2 * (clients + 1000) * 2.0**-52
