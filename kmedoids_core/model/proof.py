"""Why no solution can cost less than some value."""

from dataclasses import dataclass, field

from kmedoids_core._support.arrays import Floats

OPTIMAL_GAP = 2e-7  # A smaller gap counts as none: the search's float32 costs cannot resolve it.
_ROUND_OFF = 1e-12  # Of an objective's own sum, relative to it.


class UnsoundBoundError(RuntimeError):
    """A lower bound lies above a solution. It is a fault in gmed, never in the caller's input."""


@dataclass(frozen=True, eq=False)
class Proof:
    """No solution costs less than `value`. The multipliers, one for each client, prove it."""

    value: float
    multipliers: Floats = field(repr=False)
    nodes: int = 1

    def check_against(self, objective: float) -> None:
        if not self.value <= objective * (1 + _ROUND_OFF):
            raise UnsoundBoundError(
                f"the lower bound {self.value!r} is above the objective {objective!r} of a solution. "
                "This is a fault in gmed: please report it, with the data"
            )
