"""What a search returns."""

from dataclasses import dataclass, field

from kmedoids_core._support.arrays import Floats, Integers
from kmedoids_core.model.proof import Proof


class UnservedError(ValueError):
    """The best solution found leaves `clients` with forbidden pairs only. If `proven`, every solution does
    that to some client."""

    def __init__(self, clients: Integers, k: int, proven: bool) -> None:
        super().__init__(clients, k, proven)
        self.clients, self.k, self.proven = clients, k, proven

    def __str__(self) -> str:
        return self.describe([str(client) for client in self.clients])

    def describe(self, names: list[str]) -> str:
        """The message, with these `names` for the clients."""
        choice = f"no choice of {self.k} site{'s' * (self.k > 1)}"
        verdict = (
            f"{choice} serves every client, which is proven"
            if self.proven
            else f"{choice} was found that serves every client, though it is not proven that none does"
        )
        more = f" and {len(names) - 10} more" if len(names) > 10 else ""
        return f"{verdict}. The best solution leaves {len(names)} unserved: {', '.join(names[:10])}{more}"


@dataclass(frozen=True, eq=False, kw_only=True)
class Result:
    """A solution, with its objective recomputed from the data in float64."""

    medoids: Integers  # Sorted site numbers.
    labels: Integers = field(repr=False)  # Client i belongs to medoids[labels[i]].
    distances: Floats = field(repr=False)  # Each client's unweighted cost at its medoid.
    objective: float
    lower_bound: float | None = None
    multipliers: Floats | None = field(default=None, repr=False)  # Of the proof's root, one a client.
    proof: Proof | None = field(default=None, repr=False)
    optimal: bool = False
    seconds: float
    seconds_to_best: float
    iterations: int
    stop_reason: str
    matrix_free: bool
    trace: list[tuple[float, float]] = field(repr=False)  # Seconds and objective at each gain.
    notes: tuple[str, ...] = ()  # What the caller should know, such as why there is no bound.

    @property
    def gap(self) -> float | None:
        """The share of the objective that a better solution could save at most."""
        return None if self.lower_bound is None else relative_gap(self.objective, self.lower_bound)

    @property
    def nodes(self) -> int | None:
        """The size of the proof: 1 for a bound without branching."""
        return None if self.proof is None else self.proof.nodes


def relative_gap(objective: float, bound: float) -> float:
    return max(0.0, 1 - bound / objective) if objective else 0.0
